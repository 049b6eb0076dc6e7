"""Closed years whose figures moved after they were first recorded, or after they were signed off.

A year is known here by its last day, since two can start in one calendar year.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from ledger.core.findings import Finding, Notice
from ledger.core.glossary import choice_label, plain
from ledger.core.text import fiscal_year_name
from ledger.events.entry import Entry
from ledger.events.memoranda import MEMORANDUM_TYPES, SignOff
from ledger.plan.aggregate import Plan
from ledger.plan.evolve import Step
from ledger.plan.memoranda.register import in_force
from ledger.plan.timeline import Timeline, Versions
from ledger.plan.years import closed_years, year_named


@dataclass(frozen=True, slots=True)
class Restated:
    """Up to seq `from_seq` the year stood as first recorded. The file that last moved it ended at `seq`."""

    fiscal_year: int
    year_end: date
    from_seq: int
    seq: int


def timeline_at(plan: Plan, seq: int) -> Timeline:
    """As known at that seq. It shares its unchanged steps with the plan's own timeline."""
    return plan.timeline if seq >= plan.seq else plan.timeline.refolded(Versions(plan.entries[:seq]))


def moved_years(before: Timeline, after: Timeline) -> dict[date, int]:
    """With their names, the years closed in `before` that `after` has with other figures or accounts, or not at all."""
    new = closed_years(after)
    return {
        end: before.steps[index].after.fiscal_year
        for end, index in closed_years(before).items()
        if end not in new or _differ(before.steps[index], after.steps[new[end]])
    }


def restated_years(plan: Plan) -> dict[date, Restated]:
    """A year that was put back as it was, or is no longer in the books, is not among them."""
    files = list(_files_reaching_back(plan))
    if not files:
        return {}
    known = {seq: timeline_at(plan, seq) for seq in {seq for file in files for seq in file}}
    found: dict[date, Restated] = {}
    for start, last in files:
        for end, year in moved_years(known[start], known[last]).items():
            found[end] = Restated(year, end, found[end].from_seq if end in found else start, last)
    moved = {
        start: moved_years(known[start], plan.timeline) for start in {r.from_seq for r in found.values()}
    }
    return {
        end: found[end]
        for end in closed_years(plan.timeline)
        if end in found and end in moved[found[end].from_seq]
    }


def signed_year(plan: Plan, entry: Entry, signed: SignOff) -> date:
    """The year that it names; or if the books have lost that year, the one that it named then."""
    return (
        year_named(plan.timeline, signed)
        or year_named(timeline_at(plan, entry.batch_end), signed)
        or signed.date
    )


def is_outdated(plan: Plan, entry: Entry, signed: SignOff) -> bool:
    """Whether the year has moved since this sign-off, by a later event or by a corrected rule."""
    end = year_named(plan.timeline, signed)
    if end is None:
        return True
    books = plan.timeline.steps[closed_years(plan.timeline)[end]].after
    if any(plain(books.figure(name)) != sealed for name, sealed in entry.figures.items()):
        return True
    if not any(start >= entry.batch_end for start, _ in _files_reaching_back(plan)):
        return False
    then = timeline_at(plan, entry.batch_end)
    return year_named(then, signed) != end or end in moved_years(then, plan.timeline)


def latest_sign_offs(plan: Plan) -> dict[date, tuple[Entry, SignOff]]:
    return {
        signed_year(plan, entry, signed): (entry, signed)
        for entry, signed in in_force(plan.versions, SignOff)
    }


def year_findings(plan: Plan) -> dict[date, tuple[Finding, ...]]:
    """What every report on a year has to say. A year with nothing to say is left out."""
    found: dict[date, tuple[Finding, ...]] = {}
    for end, restated in restated_years(plan).items():
        message = RESTATED.text(year=fiscal_year_name(restated.fiscal_year), seq=restated.from_seq)
        found[end] = (Finding(RESTATED.code, "info", message, seq=restated.seq),)
    for end, (entry, signed) in latest_sign_offs(plan).items():
        if is_outdated(plan, entry, signed):
            found[end] = (
                Finding(OUTDATED.code, "warning", OUTDATED.text(**signer(signed)), seq=entry.seq),
                *found.get(end, ()),
            )
    return found


def findings_at(plan: Plan, timeline: Timeline) -> tuple[Finding, ...]:
    """Of the timeline's latest year, and of a signed-off year that is no longer in the books at all."""
    found = year_findings(plan)
    if not found:
        return ()
    shown, closed = max(closed_years(timeline), default=date.min), closed_years(plan.timeline)
    return (*found.get(shown, ()), *(finding for end in found if end not in closed for finding in found[end]))


def signer(signed: SignOff) -> dict[str, object]:
    """The values for a message about a sign-off."""
    role = choice_label("role", signed.role)
    return {"year": fiscal_year_name(signed.fiscal_year), "role": role, "by": signed.by, "date": signed.date}


def _differ(old: Step, new: Step) -> bool:
    if old is new:
        return False
    accounts = [getattr(step.entry.event, "accounts", None) for step in (old, new)]
    return accounts[0] != accounts[1] or old.after.figures() != new.after.figures()


def _files_reaching_back(plan: Plan) -> Iterator[tuple[int, int]]:
    """For each file that may have moved a closed year: the seq before it, and its own last."""
    closed, start = date.min, 0
    if not plan.entries or plan.entries[0].batch_end >= plan.seq:
        return
    for last, entry in enumerate(plan.entries, 1):
        if last != entry.batch_end and last != plan.seq:
            continue
        events = [each.event for each in plan.entries[start:last] if each.event.type not in MEMORANDUM_TYPES]
        if start and any(e.type == "void" or e.corrects or e.date <= closed for e in events):
            yield start, last
        closed = max([closed, *(e.date for e in events if e.type in ("closing", "opening"))])
        start = last


RESTATED = Notice(
    "year_restated",
    None,
    "Restated (訂正あり): the figures of {year} have moved since they were first recorded. "
    "For the difference, compare with the books as known at seq {seq}.",
    "訂正あり：{year}の決算の数値は、最初に記録した後に変わっています。連番{seq}の時点との差分で確認できます。",
)
OUTDATED = Notice(
    "restated_after_sign_off",
    None,
    "The figures of {year} have moved since the {role}, {by}, signed them off on {date}. Have the year signed off again.",
    "{year}の決算の数値は、{date}に{role}（{by}）が確認した後に変わっています。改めて確認を受けてください。",
)
