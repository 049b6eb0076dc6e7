"""Recording one file: every plan in it is decided under the write lock, and all is stored or nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime

from ledger.core.findings import Finding, NenkinError, Problem, Refused
from ledger.core.text import Text
from ledger.events.entry import Origin
from ledger.plan.decide import Decision, decide, unknown_plan
from ledger.rules.law import Statutes
from ledger.store.application import plan_from
from ledger.store.recorder import StoredRow
from nenkin.files.events.event_file import EventFile, in_file_order
from nenkin.files.events.plan_events import MAX_PROBLEMS, read_plan_events
from nenkin.files.events.spool import Bundle
from nenkin.services.packed import Packed
from nenkin.services.receipts import PlanReceipt, Receipt, plan_receipt
from nenkin.services.transfer_halves import unmatched_halves
from nenkin.storage.store import Addition, Session, Store
from nenkin.storage.workers import PLANS_FOR_WORKERS, Workers
from projections.lineage import Transfer, transfers

_TRIED_FIRST = 2000  # events


@dataclass(frozen=True, slots=True)
class _Job:
    origin: Origin
    statutes: Statutes
    today: date
    unreadable_from: date
    packed: bool
    # Each plan's history, and the head hash that a preview saw.
    plans: list[tuple[str, list[StoredRow], str | None]]
    records: Bundle


@dataclass(slots=True)
class _Outcome:
    unreadable: list[tuple[int, Problem]] = field(default_factory=list)
    objections: list[tuple[str, Problem]] = field(default_factory=list)
    notices: list[Finding] = field(default_factory=list)
    additions: list[Addition] = field(default_factory=list)
    receipts: Sequence[PlanReceipt] = ()
    repeated: int = 0
    transfers: dict[str, Sequence[Transfer]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Recording:
    file: EventFile
    user: str
    clock: Callable[[], datetime]
    statutes: Statutes
    expect: Mapping[str, str]
    workers: Workers
    approver: str | None = None

    def require_rights(self, store: Store) -> None:
        for plan in self.file.plans if store.only is not None else ():
            if plan not in (store.only or ()):
                message = Text(
                    "You have no right to plan “{plan}”.",
                    "制度「{plan}」に記録する権限がありません。",
                    plan=plan,
                )
                raise NenkinError("forbidden", message)

    def run(self, store: Store, *, dry_run: bool) -> Receipt:
        self.require_rights(store)
        if dry_run and store.is_empty():
            return self.within(None, save=False)
        if store.database.absent and (self.file.problems or self.file.records.count <= _TRIED_FIRST):
            # So that a refusal leaves no file. A long import is not done twice: refused, it leaves one of no bytes.
            self.within(None, save=False)
        with store.reading() if dry_run else store.writing(create=True) as session:
            return self.within(session, save=not dry_run)

    def within(self, session: Session | None, *, save: bool) -> Receipt:
        """In the caller's transaction, which may have more to do."""
        file, now, ids = self.file, self.clock().astimezone(UTC), self.file.plans
        origin = Origin(
            session.stamp(now) if session else now, self.user, file.name, file.sha256, self.approver
        )
        packed = len(ids) >= PLANS_FOR_WORKERS

        def job(batch: Sequence[str]) -> _Job:
            rows = session.histories(batch) if session else {}
            plans = [(id, rows.get(id, []), self.expect.get(id)) for id in batch]
            today, records = now.astimezone().date(), file.records.bundle(batch)
            return _Job(origin, self.statutes, today, file.unreadable_from, packed, plans, records)

        unreadable, notices = list(file.problems), [*file.notices, *(session.doubts(now) if session else ())]
        objections: list[tuple[str, Problem]] = []
        receipts: list[Sequence[PlanReceipt]] = []
        moved: dict[str, Sequence[Transfer]] = {}
        added = repeated = 0
        for outcome in self.workers.map(_decide_plans, job, ids):
            unreadable += outcome.unreadable
            objections += outcome.objections
            if len(unreadable) + len(objections) > MAX_PROBLEMS:
                break
            if unreadable or objections:
                continue
            notices += outcome.notices
            receipts.append(outcome.receipts)
            added += sum(len(addition.events) for addition in outcome.additions)
            repeated += outcome.repeated
            moved |= outcome.transfers
            if session and save:
                session.save(outcome.additions)
        if unreadable or objections:
            raise Refused(in_file_order(unreadable, _with_suggestions(objections, ids, session)))
        notices += unmatched_halves(moved, set(ids), session)
        plans = Packed.joined(receipts) if packed else tuple(each for batch in receipts for each in batch)
        return Receipt(not save, added, repeated, plans, tuple(dict.fromkeys(notices)))


def _decide_plans(job: _Job) -> _Outcome:
    outcome, receipts, records = _Outcome(), [], job.records.by_plan()
    for id, rows, expected in job.plans:
        plan = plan_from(id, rows).unexplained() if job.packed else plan_from(id, rows)
        stated = read_plan_events(id, records[id], plan)
        until = min(job.unreadable_from, stated.unreadable_from)
        decision = decide(plan, stated.requests, job.origin, job.statutes, until)
        _require_expected(decision, expected)
        outcome.unreadable += stated.problems
        outcome.objections += ((id, problem) for problem in decision.problems)
        outcome.notices += stated.notices
        if until == date.max and not decision.problems:
            receipt = plan_receipt(decision, job.today, brief=job.packed)
            receipts.append(replace(receipt, lines=tuple(stated.lines)))
            outcome.repeated += len(decision.repeated)
            if moved := transfers(decision.timeline):
                outcome.transfers[id] = moved
            outcome.additions += [Addition.of(decision.after, decision.added)] if decision.added else []
    outcome.receipts = Packed(receipts) if job.packed else receipts
    return outcome


def _require_expected(decision: Decision, expected: str | None) -> None:
    """A second click on the same confirmation adds nothing, so it is not stale."""
    if (decision.added or decision.problems) and expected not in (None, decision.before.head_hash):
        message = Text(
            "Plan {plan} has changed since the preview, so nothing was recorded. Preview it again.",
            "確認画面を表示した後に制度{plan}の帳簿が変わったため、記録していません。もう一度確認してください。",
            plan=decision.before.id,
        )
        raise NenkinError("stale_preview", message)


def _with_suggestions(
    objections: list[tuple[str, Problem]], in_file: list[str], session: Session | None
) -> list[Problem]:
    """A plan that is not known may be a misspelling of one in the ledger or in the same file."""
    unknown = [id for id, problem in objections if problem.code == "unknown_plan"]
    known = sorted({*(session.listed_ids() if session and unknown else ()), *in_file} - set(unknown))

    def suggested(id: str) -> Text:
        return Text(
            "{said} A new plan begins with an opening (開始残高).",
            "{said}新しい制度は開始残高から記録します。",
            said=unknown_plan(id, known if id in unknown[:20] else ()),
        )

    return [replace(p, message=suggested(id)) if p.code == "unknown_plan" else p for id, p in objections]
