"""Closed years whose figures moved after they were first recorded, or after they were signed off."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from ledger.core.findings import Finding
from ledger.core.glossary import choice_label, plain
from ledger.core.text import Text, fiscal_year_name
from ledger.events.entry import Entry
from ledger.events.fiscal import Void
from ledger.events.memoranda import MEMORANDUM_TYPES, SignOff
from ledger.plan.aggregate import Plan
from ledger.plan.evolve import Step
from ledger.plan.memoranda.register import in_force
from ledger.plan.timeline import Timeline, Versions
from ledger.plan.years import year_ends


@dataclass(frozen=True, slots=True)
class Restated:
    """Up to seq `from_seq` the year stood as first recorded. The file that last moved it ended at `seq`."""

    fiscal_year: int
    from_seq: int
    seq: int


def timeline_at(plan: Plan, seq: int) -> Timeline:
    """As known at that seq. It shares its unchanged steps with the plan's own timeline."""
    return plan.timeline if seq >= plan.seq else plan.timeline.refolded(Versions(plan.entries[:seq]))


def moved_years(before: Timeline, after: Timeline) -> list[int]:
    """The years closed in `before` that `after` has with other figures or accounts, or not at all."""
    new = year_ends(after)
    return [
        year
        for year, index in year_ends(before).items()
        if year not in new or _differ(before.steps[index], after.steps[new[year]])
    ]


def restated_years(plan: Plan) -> dict[int, Restated]:
    """A year that was moved and then put back as it was is not among them."""
    found: dict[int, Restated] = {}
    files = list(_files_reaching_back(plan))
    known = {seq: timeline_at(plan, seq) for seq in {seq for file in files for seq in file}}
    for start, end in files:
        for year in moved_years(known[start], known[end]):
            found[year] = Restated(year, found[year].from_seq if year in found else start, end)
    moved = {
        start: moved_years(known[start], plan.timeline) for start in {r.from_seq for r in found.values()}
    }
    return {year: found[year] for year in sorted(found) if year in moved[found[year].from_seq]}


def is_outdated(plan: Plan, entry: Entry, signed: SignOff) -> bool:
    """Whether the year has moved since this sign-off, by a later event or by a corrected rule."""
    index = year_ends(plan.timeline).get(signed.fiscal_year)
    if index is None:
        return True
    books = plan.timeline.steps[index].after
    if any(plain(books.figure(name)) != sealed for name, sealed in entry.figures.items()):
        return True
    if not any(start >= entry.batch_end for start, _ in _files_reaching_back(plan)):
        return False
    return signed.fiscal_year in moved_years(timeline_at(plan, entry.batch_end), plan.timeline)


def latest_sign_offs(plan: Plan) -> dict[int, tuple[Entry, SignOff]]:
    """By fiscal year."""
    return {signed.fiscal_year: (entry, signed) for entry, signed in in_force(plan.versions, SignOff)}


def year_findings(plan: Plan) -> dict[int, tuple[Finding, ...]]:
    """By fiscal year, what every report on it has to say. A year with nothing to say is left out."""
    found: dict[int, tuple[Finding, ...]] = {}
    for year, restated in restated_years(plan).items():
        message = Text(
            "訂正あり: the figures of {year} have moved since they were first recorded. "
            "For the difference, compare with the books as known at seq {seq}.",
            "訂正あり：{year}の決算の数値は、最初に記録した後に変わっています。連番{seq}の時点との差分で確認できます。",
            year=fiscal_year_name(year),
            seq=restated.from_seq,
        )
        found[year] = (Finding("year_restated", "info", message, seq=restated.seq),)
    for year, (entry, signed) in latest_sign_offs(plan).items():
        if is_outdated(plan, entry, signed):
            message = Text(
                "The figures of {year} have moved since the {role}, {by}, signed them off on {date}. "
                "Have the year signed off again.",
                "{year}の決算の数値は、{date}に{role}（{by}）が確認した後に変わっています。改めて確認を受けてください。",
                year=fiscal_year_name(year),
                role=choice_label("role", signed.role),
                by=signed.by,
                date=signed.date,
            )
            warning = Finding("restated_after_sign_off", "warning", message, seq=entry.seq)
            found[year] = (warning, *found.get(year, ()))
    return found


def findings_at(plan: Plan, timeline: Timeline) -> tuple[Finding, ...]:
    """Of the timeline's latest year, and of a signed-off year that is no longer in the books at all."""
    found = year_findings(plan)
    if not found:
        return ()
    shown, closed = max(year_ends(timeline), default=0), year_ends(plan.timeline)
    gone = [f for year in found if year not in closed for f in found[year] if f.severity == "warning"]
    return (*found.get(shown, ()), *gone)


def _differ(old: Step, new: Step) -> bool:
    if old is new:
        return False
    accounts = [getattr(step.entry.event, "accounts", None) for step in (old, new)]
    return accounts[0] != accounts[1] or old.after.figures() != new.after.figures()


def _files_reaching_back(plan: Plan) -> Iterator[tuple[int, int]]:
    """For each file that may have moved a closed year: the seq before it, and its own last."""
    closed, start = date.min, 0
    if plan.entries and plan.entries[0].batch_end >= plan.seq:
        return
    for end, entry in enumerate(plan.entries, 1):
        if end not in (entry.batch_end, plan.seq):
            continue
        events = [each.event for each in plan.entries[start:end] if each.event.type not in MEMORANDUM_TYPES]
        if start and any(isinstance(e, Void) or e.corrects or e.date <= closed for e in events):
            yield start, end
        closed = max([closed, *(e.date for e in events if e.type in ("closing", "opening", "termination"))])
        start = end
