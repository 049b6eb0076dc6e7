"""The day on which a plan's 年度 ends."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from ledger.core.findings import Finding
from ledger.core.text import Text, fiscal_year_name
from ledger.events.fiscal import Closing, FiscalEvent, Opening
from ledger.rules.calendar import Years, add_months, month_end
from nenkin.files.parsing.numbers import Unreadable

USUAL_MONTH = 3


class YearEnds:
    """By the month that the file gives, else by the ledger, else March with a notice.

    Once a year of the plan is not twelve months long, only the list of its year-ends can tell.
    """

    def __init__(
        self, plan: str | None, recorded: Callable[[], Years | None], notices: list[Finding]
    ) -> None:
        self.plan, self.recorded, self.notices = plan, recorded, notices
        self.month: int | None = None
        self._ends: set[date] = set()
        self._has_moved = False

    def learn(self, event: FiscalEvent) -> None:
        if isinstance(event, Opening | Closing):
            self.month = self.month or event.date.month
            self._ends.add(event.date)
        if moved := event.__dict__.get("next_year_end"):
            self._ends.add(moved)
            self._has_moved = True

    def end_of(self, year: int) -> date:
        years = self._irregular()
        if years is None:
            month = self._month()
            return month_end(date(year + (month != 12), month, 1))
        ends = [years.after(date(year, 1, 1), count) for count in range(1, 5)]
        ends = [end for end in ends if years.name(end) == year]
        if len(ends) != 1:
            raise Unreadable(
                "year_not_given",
                "since the year-end moved, {year} does not name one year of this plan. Give a date: {ends}",
                "事業年度を変更しているため、{year}だけでは年度を特定できません。日付で指定してください: {ends}",
                year=fiscal_year_name(year),
                ends=", ".join(map(str, ends or [years.after(date(year, 1, 1))])),
            )
        return ends[0]

    def years_around(self, end: date) -> Years:
        return self._irregular() or Years.around(end)

    def name(self, end: date) -> int:
        return self.years_around(end).name(end)

    def span(self) -> tuple[int, int] | None:
        """The first and the last year in the books."""
        years = self.recorded()
        return (years.name(years.ends[0]), years.name(years.ends[-2])) if years else None

    def _irregular(self) -> Years | None:
        years = self.recorded()
        if not self._has_moved and (years is None or all(map(years.is_usual, years.ends))):
            return None
        booked = () if years is None else years.ends[:-1] if years.is_usual(years.next_end) else years.ends
        ends = sorted({*booked, *self._ends})
        return Years((*ends, add_months(ends[-1], 12)))

    def _month(self) -> int:
        if self.month is None:
            years = self.recorded()
            self.month = years.next_end.month if years else USUAL_MONTH
            if years is None:
                message = Text(
                    "Plan {plan} is dated by 年度 only, and its years are taken to end in March. "
                    "If they do not, add 決算月 (year_end_month).",
                    "制度{plan}は年度だけが入力されているため、3月決算として記録します。異なる場合は「決算月」を入力してください。",
                    plan=self.plan,
                )
                self.notices.append(Finding("march_assumed", "warning", message))
        return self.month
