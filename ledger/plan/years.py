"""The years that a timeline has closed."""

from datetime import date

from ledger.events.fiscal import Appropriation
from ledger.events.memoranda import OfAYear
from ledger.plan.timeline import Timeline


def closed_years(timeline: Timeline) -> dict[date, int]:
    """By year-end, the index of the step that closed or opened it."""
    return {
        step.after.year_end: index
        for index, step in enumerate(timeline.steps)
        if step.after.year_seq == step.entry.seq
    }


def appropriated_on(timeline: Timeline, year_end: date) -> date | None:
    """The date of that year's 剰余金処分."""
    events = (step.entry.event for step in timeline.steps if step.after.year_end == year_end)
    return next((event.date for event in events if isinstance(event, Appropriation)), None)


def year_ends(timeline: Timeline) -> dict[int, int]:
    """The same by fiscal year. Of two that start in one calendar year, this has the first."""
    found: dict[int, int] = {}
    for index in closed_years(timeline).values():
        found.setdefault(timeline.steps[index].after.fiscal_year, index)
    return found


def years_named(timeline: Timeline, event: OfAYear) -> list[date]:
    """The last days of the closed years that answer to the event's description."""
    ends = closed_years(timeline).items()
    return [
        end
        for end, index in ends
        if event.year_end in (None, end) and timeline.steps[index].after.fiscal_year == event.fiscal_year
    ]


def year_named(timeline: Timeline, event: OfAYear) -> date | None:
    """Where a second year of that name was closed later, the event is about the first."""
    return min(years_named(timeline, event), default=None)
