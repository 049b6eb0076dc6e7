"""What a recorded file did to each plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ledger.core.findings import Finding
from ledger.core.glossary import Figure
from ledger.core.text import Text
from ledger.events.fiscal import Closing
from ledger.plan.decide import Decision
from nenkin.files.statements.read_line import ReadLine
from projections.difference import Change, moved_by_recording
from projections.outcomes import Outcome, outcomes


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
    lines: tuple[ReadLine, ...] = ()  # of a published statement, each beside what it was read as
    outcomes: tuple[Outcome, ...] = ()  # of the new events; left out of a file of a whole book


@dataclass(frozen=True, slots=True)
class Receipt:
    """With `approval_required` nothing was recorded, as in a dry run; `submission` is then the id of what waits."""

    dry_run: bool
    added: int
    repeated: int
    plans: Sequence[PlanReceipt]
    findings: tuple[Finding, ...]  # about the file as a whole
    approval_required: bool = False
    submission: int | None = None


def plan_receipt(decision: Decision, today: date, *, brief: bool = False) -> PlanReceipt:
    before, after = decision.before, decision.after
    books = after.timeline.books
    # A finding that a later event withdrew is gone from the books by the end of its year.
    steps = after.timeline.steps
    year_ends = {step.after.year_seq: step.after for step in steps}
    known = {finding for step in before.timeline.steps for finding in step.findings}
    findings = [
        f for books_then in year_ends.values() for f in books_then.findings if not known or f not in known
    ]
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
        outcomes=() if brief else outcomes(after, decision.added),
    )
