"""A plan year by year."""

import datetime
from dataclasses import dataclass

from ledger.core.findings import Finding
from ledger.core.glossary import Figure
from ledger.events.fiscal import Opening
from ledger.plan.memoranda.restated import Restated, restated_years, year_findings
from ledger.plan.restatements import restatements
from ledger.plan.years import closed_years
from ledger.rules.calendar import end_of
from projections.separate_reserve import ReserveMovement, reserve_movements
from projections.viewpoint import Report, Viewpoint


@dataclass(frozen=True, slots=True)
class Year:
    """The figures are those of the year as closed. The findings run on until the next closing."""

    fiscal_year: int
    date: datetime.date
    seq: int
    standard: str
    figures: dict[str, Figure]
    findings: tuple[Finding, ...]
    restated: Restated | None = None
    months: int = 12
    has_twin: bool = False  # another year starts in the same calendar year

    @property
    def key(self) -> int | datetime.date:
        """What picks it as `fy`."""
        return self.date if self.has_twin else self.fiscal_year


@dataclass(frozen=True, slots=True)
class History(Report):
    years: tuple[Year, ...]
    reserve_movements: tuple[ReserveMovement, ...]
    findings: tuple[Finding, ...]


def history(view: Viewpoint) -> History:
    steps = view.timeline.steps
    starts = closed_years(view.timeline)
    ends = [*list(starts.values())[1:], len(steps)]
    names = [steps[index].after.fiscal_year for index in closed_years(view.timeline).values()]
    years, restated, remarks = [], restated_years(view.plan), year_findings(view.plan)
    for (day, start), end in zip(starts.items(), ends, strict=True):
        books, moved = steps[start].after, restatements(view.plan, steps[start:end])
        findings = (*moved, *remarks.get(day, ()), *steps[end - 1].after.findings)
        entry, figures = steps[start].entry, books.figures()
        if isinstance(entry.event, Opening):
            # It states the balances after its year's 剰余金処分, so that year's result is not known.
            figures = figures | {"surplus": None}
        name, months = books.fiscal_year, round(12 * (end_of(day) - end_of(books.years.before(day))))
        stamp = name, day, entry.seq, books.standard
        years.append(Year(*stamp, figures, findings, restated.get(day), months, names.count(name) > 1))
    yearly = [finding for year in years for finding in year.findings]
    findings = (*(caveat for caveat in view.caveats if caveat not in yearly), *yearly)
    return History(*view.stamp(), tuple(years), reserve_movements(view.timeline), findings)
