"""Writing as a user with a role: an auditor may only sign off, and a plan may hold back an administrator's events."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sqlalchemy import select

from ledger.core.findings import NenkinError, UsageError
from ledger.core.text import Text
from ledger.events.entry import Entry, Origin
from ledger.events.fiscal import FiscalEvent
from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.register import approval_required, is_auditors_mark
from ledger.store.tables import events as log
from nenkin.files.events.event_file import EventFile
from nenkin.files.events.plan_events import read_plan_events
from nenkin.files.source import Source
from nenkin.services import evidence
from nenkin.services.appending import Author, decided, only_own_sign_off, receipt_of, save
from nenkin.services.receipts import Receipt
from nenkin.services.recording import Recording
from nenkin.storage.store import Session, Store
from nenkin.storage.submissions import Submissions

MAX_PENDING = 100  # submissions of one plan

# A submission's effect is found by deciding it as if it were approved. This name is never stored.
_SOMEONE = "?"
_OF_A_SIGN_OFF = ("fiscal_year", "year_end", "role", "by", "date", "note")


def record_file(
    store: Store, recording: Recording, author: Author, kept: Source | None, *, dry_run: bool
) -> Receipt:
    """`kept` is a document to attach to the first of the events, in the same transaction."""
    file = recording.file
    if kept:
        author.require_administrator()
        _require_one_plan(file)
        evidence.require_keepable(kept)
    if author.role == "auditor":
        _require_own_sign_offs(file)
    recording.require_rights(store)
    may_be_held = author.role == "administrator" and not store.is_empty()
    if not may_be_held and (dry_run or not kept):
        return recording.run(store, dry_run=dry_run)
    if store.database.absent:
        recording.run(store, dry_run=True)  # so that a refusal leaves no file

    def write(session: Session, approver: str | None) -> Receipt:
        receipt = replace(recording, approver=approver).within(session, save=not dry_run)
        if kept and not dry_run:
            return _with_its_file(session, receipt, kept, author, approver)
        return receipt

    with store.reading() if dry_run else store.writing(create=True) as session:
        guarded = _requiring_approval(session, file.plans) if may_be_held else set()
        return _write_or_hold(session, author, guarded, write, kept.data if kept else None, dry_run=dry_run)


def record_made(
    store: Store,
    author: Author,
    plan_id: str,
    make: Callable[[Plan], FiscalEvent],
    document: bytes | None = None,
) -> Receipt:
    """One event that an operation makes from the plan as it stands under the write lock."""
    author.require_administrator()
    with store.writing() as session:
        plan = session.existing_plan(plan_id)
        event = make(plan)

        def write(session: Session, approver: str | None) -> Receipt:
            origin = Origin(author.stamp(session), author.name, approved_by=approver)
            decision = decided(plan, [event], origin, author.statutes)
            save(session, decision, document)
            return receipt_of([decision], author.today)

        is_held = approval_required(plan.entries) and (
            author.role is not None or event.type == "approval_rule"
        )
        return _write_or_hold(session, author, {plan.id} if is_held else set(), write, document)


def _write_or_hold(
    session: Session,
    author: Author,
    guarded: set[str],
    write: Callable[[Session, str | None], Receipt],
    document: bytes | None,
    *,
    dry_run: bool = False,
) -> Receipt:
    """A file is one whole: if it adds to any plan that requires approval, all of it waits."""
    if not guarded:
        return write(session, None)
    trial = session.connection.begin_nested()
    receipt = write(session, _SOMEONE)
    grown = [each for each in receipt.plans if each.added]
    added = [] if dry_run else [session.application.plan(p.plan).entries[p.added[0] - 1 :] for p in grown]
    trial.rollback()
    if not any(each.plan in guarded for each in grown):
        return write(session, None)
    held = replace(receipt, dry_run=True, approval_required=True)
    return held if dry_run else replace(held, submission=_submit(session, added, document))


def _submit(session: Session, added: Sequence[Sequence[Entry]], document: bytes | None) -> int:
    waiting, origin = Submissions(session.connection), added[0][0].origin
    plans = {entries[0].event.plan: entries[0].seq - 1 for entries in added}
    stated = tuple(entry.event.stated() for entries in added for entry in entries)
    for plan in plans:
        pending = waiting.select(plan=plan, status="pending")
        for other in pending:
            if other.events == stated:
                return other.id
        if len(pending) >= MAX_PENDING:
            message = Text(
                "Plan {plan} has {n} submissions waiting, which is the limit. Have some approved or returned first.",
                "制度{plan}の承認待ちが上限の{n}件に達しています。先に承認か差戻しを受けてください。",
                plan=plan,
                n=MAX_PENDING,
            )
            raise NenkinError("too_many_pending", message)
    return waiting.add(origin, plans, stated, document)


def _with_its_file(
    session: Session, receipt: Receipt, source: Source, author: Author, approver: str | None
) -> Receipt:
    [recorded] = receipt.plans
    plan = session.application.plan(recorded.plan)
    first = min(recorded.added or recorded.repeated)
    origin = (
        plan.entries[-1].origin
        if recorded.added
        else Origin(author.stamp(session), author.name, approved_by=approver)
    )
    decision = decided(
        plan, [evidence.attachment(plan, first, source, author.today)], origin, author.statutes
    )
    save(session, decision, source.data)
    added = (*recorded.added, *(entry.seq for entry in decision.added))
    after = replace(recorded, seq=decision.after.seq, head_hash=decision.after.head_hash, added=added)
    return replace(receipt, added=len(added), plans=(after,))


def _requiring_approval(session: Session, ids: Sequence[str]) -> set[str]:
    """By the events themselves: a read model can be edited without a trace."""

    def ever_set() -> Iterator[str]:
        query = select(log.c.plan).where(log.c.topic == "nenkin.approval_rule").distinct()
        for start in range(0, len(ids), 500):
            yield from session.connection.scalars(query.where(log.c.plan.in_(ids[start : start + 500]))).all()

    return {id for id in ever_set() if approval_required(session.application.plan(id).entries)}


def _require_one_plan(file: EventFile) -> None:
    if len(file.plans) > 1:
        message = Text(
            "This file has several plans. Its evidence would show each plan's users the others' figures. "
            "Record it without keeping it, or split it.",
            "このファイルには複数の制度が含まれるため、証憑を保存すると、他の制度の数値が見えてしまいます。"
            "保存せずに記録するか、制度ごとに分けてください。",
        )
        raise UsageError("evidence_of_many_plans", message)


def _require_own_sign_offs(file: EventFile) -> None:
    """A mistake in a sign-off's own fields is left for the recording to explain."""
    if file.problems or not file.plans:
        raise only_own_sign_off()
    for plan in file.plans:
        stated = read_plan_events(plan, file.records.of(plan), None)
        if any(problem.field not in _OF_A_SIGN_OFF for _, problem in stated.problems) or not all(
            is_auditors_mark(request.event) for request in stated.requests
        ):
            raise only_own_sign_off()
