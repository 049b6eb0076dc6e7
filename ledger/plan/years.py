"""The years that a timeline has closed."""

from ledger.events.fiscal import Closing, Opening
from ledger.plan.timeline import Timeline
from ledger.rules.calendar import fiscal_year


def year_ends(timeline: Timeline) -> dict[int, int]:
    """By fiscal year, the index of the step that closed or opened it."""
    return {
        fiscal_year(step.after.year_end): index
        for index, step in enumerate(timeline.steps)
        if isinstance(step.entry.event, Closing | Opening) and step.after.year_seq == step.entry.seq
    }
