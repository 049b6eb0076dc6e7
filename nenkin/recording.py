"""Recording one file: every plan in it is decided under the write lock, and all is stored or nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime

from ledger.events.entry import Origin
from ledger.events.fiscal import Closing
from ledger.plan.aggregate import Plan
from ledger.plan.decide import Decision, decide, unknown_plan
from ledger.rules.findings import Finding, NenkinError, Problem, Refused
from ledger.rules.glossary import Figure
from ledger.rules.law import Statutes
from ledger.rules.text import Text
from nenkin.files.event_file import EventFile
from nenkin.store import Progress, Session, Store, in_chunks
from projections.difference import Change, moved_by_recording


@dataclass(frozen=True, slots=True)
class PlanReceipt:
    """What a file did to one plan. `added` and `repeated` are seqs; `figures` are the latest."""

    plan: str
    name: str | None
    previous_hash: str
    seq: int
    head_hash: str
    added: tuple[int, ...]
    repeated: tuple[int, ...]
    as_of: date | None
    figures: dict[str, Figure]
    moved: tuple[Change, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class Receipt:
    dry_run: bool
    added: int
    repeated: int
    plans: tuple[PlanReceipt, ...]
    findings: tuple[Finding, ...]  # about the file as a whole


@dataclass(frozen=True, slots=True)
class Recording:
    file: EventFile
    user: str
    clock: Callable[[], datetime]
    statutes: Statutes
    expect: Mapping[str, str]
    progress: Progress | None

    def run(self, store: Store, *, dry_run: bool) -> Receipt:
        for plan in self.file.requests if store.only is not None else ():
            if plan not in (store.only or ()):
                message = Text(
                    "You have no right to plan “{plan}”.",
                    "制度「{plan}」に記録する権限がありません。",
                    plan=plan,
                )
                raise NenkinError("forbidden", message)
        if store.is_empty():
            # A file that would be refused must not leave an empty ledger behind.
            receipt = self._pass(None, save=False)
            if dry_run:
                return receipt
        with store.reading() if dry_run else store.writing(create=True) as session:
            return self._pass(session, save=not dry_run)

    def _pass(self, session: Session | None, *, save: bool) -> Receipt:
        file, now = self.file, self.clock().astimezone(UTC)
        last = session.application.last_recorded_at() if session else None
        origin = Origin(max(now, last or now), self.user, file.name, file.sha256)
        problems = list(file.problems)
        receipts: list[PlanReceipt] = []
        for chunk in in_chunks(list(file.requests), self.progress):
            decisions = []
            for id in chunk:
                plan = session.application.plan(id) if session else Plan(id)
                decisions.append(
                    decide(plan, file.requests[id], origin, self.statutes, file.judged_until(id))
                )
                self._require_expected(decisions[-1])
                problems += (_with_suggestion(p, id, session) for p in decisions[-1].problems)
            if not problems:
                receipts += (_receipt(decision, now.astimezone().date()) for decision in decisions)
                if session and save:
                    session.save(decisions)
        if problems:
            raise Refused(problems)
        added, repeated = sum(len(r.added) for r in receipts), sum(len(r.repeated) for r in receipts)
        return Receipt(not save, added, repeated, tuple(receipts), tuple(file.notices))

    def _require_expected(self, decision: Decision) -> None:
        """A second click on the same confirmation adds nothing, so it is not stale."""
        plan = decision.before
        if (decision.added or decision.problems) and self.expect.get(
            plan.id, plan.head_hash
        ) != plan.head_hash:
            message = Text(
                "Plan {plan} has changed since the preview, so nothing was recorded. Preview it again.",
                "確認画面を表示した後に制度{plan}の帳簿が変わったため、記録していません。もう一度確認してください。",
                plan=plan.id,
            )
            raise NenkinError("stale_preview", message)


def _with_suggestion(problem: Problem, plan_id: str, session: Session | None) -> Problem:
    if problem.code != "unknown_plan" or session is None:
        return problem
    message = Text(
        "{said} A new plan begins with an opening (開始残高).",
        "{said}新しい制度は開始残高から記録します。",
        said=unknown_plan(plan_id, session.listed_ids()),
    )
    return Problem(problem.code, message, field=problem.field, place=problem.place)


def _receipt(decision: Decision, today: date) -> PlanReceipt:
    before, after = decision.before, decision.after
    books = after.timeline.books
    # A finding that a later event withdrew is gone from the books by the end of its year.
    steps = after.timeline.steps
    year_ends = {step.after.year_seq: step.after for step in steps}
    known = {finding for step in before.timeline.steps for finding in step.findings}
    findings = [f for books_then in year_ends.values() for f in books_then.findings if f not in known]
    for entry in decision.added:
        if isinstance(entry.event, Closing) and entry.event.date > today:
            message = Text(
                "The closing (決算) is dated {date}, which has not come yet.",
                "決算の日付{date}は、まだ到来していません。",
                date=entry.event.date,
            )
            findings.append(Finding("closing_in_future", "warning", message, seq=entry.seq))
    return PlanReceipt(
        after.id,
        books.terms.name if books else None,
        before.head_hash,
        after.seq,
        after.head_hash,
        tuple(entry.seq for entry in decision.added),
        decision.repeated,
        steps[-1].entry.event.date if books else None,
        books.figures() if books else {},
        moved_by_recording(before, after),
        (*decision.notices, *findings),
    )
