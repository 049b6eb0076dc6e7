"""What moved between two dates or two states of knowledge, and which events lie between."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ledger.core.findings import Finding
from ledger.core.glossary import Figure
from ledger.plan.aggregate import Plan
from ledger.plan.books import Books
from ledger.plan.timeline import Timeline
from ledger.plan.years import closed_years
from projections.log import LoggedEvent, log
from projections.viewpoint import Report, Viewpoint


@dataclass(frozen=True, slots=True)
class Change:
    """`fiscal_year` names the closing whose figure moved; None stands for the state as a whole."""

    fiscal_year: int | None
    name: str
    before: Figure
    after: Figure
    difference: int | Decimal | None


@dataclass(frozen=True, slots=True)
class Difference:
    """`effective`: the events that count on one side only. `recorded`: those known on one side only."""

    before: Report
    after: Report
    changes: tuple[Change, ...]
    restated: tuple[Change, ...]
    effective: tuple[LoggedEvent, ...]
    recorded: tuple[LoggedEvent, ...]
    findings: tuple[Finding, ...]


def difference(first: Viewpoint, second: Viewpoint) -> Difference:
    earlier, later = sorted((first.plan, second.plan), key=lambda plan: plan.seq)
    counted = [{step.entry.seq for step in view.timeline.steps} for view in (first, second)]
    events = log(later).events
    return Difference(
        Report(*first.stamp()),
        Report(*second.stamp()),
        changes(None, first.books, second.books, (first.as_of, second.as_of)),
        restated_years(first.timeline, second.timeline),
        tuple(event for event in events if event.seq in counted[0] ^ counted[1]),
        events[earlier.seq :],
        tuple(dict.fromkeys((*first.caveats, *second.caveats))),
    )


def changes(
    year: int | None, before: Books, after: Books, days: tuple[date | None, date | None] = (None, None)
) -> tuple[Change, ...]:
    """`days` matter because contributions start and end between events."""
    if before is after and days[0] == days[1]:
        return ()
    old, new = before.figures(on=days[0]), after.figures(on=days[1])
    return tuple(
        Change(year, name, old[name], new[name], _gap(old[name], new[name]))
        for name in old
        if old[name] != new[name]
    )


def restated_years(before: Timeline, after: Timeline) -> tuple[Change, ...]:
    old, new = closed_years(before), closed_years(after)
    return tuple(
        change
        for end, index in old.items()
        if end in new
        for change in changes(
            before.steps[index].after.fiscal_year, before.steps[index].after, after.steps[new[end]].after
        )
    )


def moved_by_recording(before: Plan, after: Plan) -> tuple[Change, ...]:
    """The figures already in the books that new events changed: each closed year's, then the latest."""
    old = before.timeline
    if old.books is None:
        return ()
    last = old.steps[-1].entry
    known = {before.versions.slot_of[step.entry.seq] for step in old.steps}
    steps = after.timeline.steps
    kept = [n for n, step in enumerate(steps, 1) if after.versions.slot_of[step.entry.seq] in known]
    backdated = [n for n, step in enumerate(steps, 1) if step.entry.event.date < last.event.date]
    new = Timeline(steps[: max([0, *kept, *backdated])])
    restated = restated_years(old, after.timeline)
    if new.books is None or (old.books.year_seq == last.seq and last.event.date in closed_years(new)):
        return restated
    return restated + changes(None, old.books, new.books)


def _gap(before: Figure, after: Figure) -> int | Decimal | None:
    if (
        isinstance(before, int | Decimal)
        and isinstance(after, int | Decimal)
        and not isinstance(before, bool)
    ):
        return after - before
    return None
