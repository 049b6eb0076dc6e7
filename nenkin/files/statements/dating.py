"""The year-end of each column of a statement: from its head, its title or the user, and never by a guess."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from ledger.core.findings import Problem
from ledger.core.text import Text, fiscal_year_name, joined, verbatim
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.year_ends import YearEnds
from nenkin.files.statements.periods import Period
from nenkin.files.statements.publication import Section
from nenkin.files.statements.tokens import When

# What makes a short number a year: 平成, 令和, or the century.
_FIRST_YEARS = (1988, 2018, 2000)


class Undated(Exception):
    def __init__(self, code: str, message: Text, place: Text) -> None:
        self.problem = Problem(code, message, place=place)


class Dating:
    def __init__(self, year_ends: YearEnds, stated: int | None) -> None:
        self.year_ends, self.stated = year_ends, stated

    def of_columns(self, section: Section, sections: Sequence[Section]) -> dict[Period, tuple[date, bool]]:
        """Each column's year-end, and whether the statement names that year."""
        periods = [period for period in section.periods if period.has_figures]
        try:
            ends = {period: (self._end(period.when), True) for period in periods if period.when}
            if len(ends) < len(periods):
                latest = max((end for end, _ in ends.values()), default=None)
                if latest and any(period.role == "current" and not period.when for period in periods):
                    latest = self.year_ends.years_around(latest).after(latest)
                current = latest or self._of_title(section, sections)
                before = self.year_ends.years_around(current).before(current)
                ends |= {
                    p: (before, False) if p.role == "previous" else (current, True)
                    for p in periods
                    if not p.when
                }
            if (
                self.stated is not None
                and all(self.year_ends.name(end) != self.stated for end, _ in ends.values())
                and ends
            ):
                raise Undated(
                    "year_and_date_differ", _other_year(self.stated, max(ends.values())[0]), section.place
                )
        except Unreadable as error:
            raise Undated(error.code, Text("{why}.", "{why}。", why=error.reason), section.place) from None
        return ends

    def _of_title(self, section: Section, sections: Sequence[Section]) -> date:
        whens = section.whens or [when for each in sections for when in each.whens]
        whens = whens or [p.when for each in sections for p in each.periods if p.when and p.role == "current"]
        days = {when.value for when in whens if isinstance(when.value, date) and when.as_of}
        days = days or {when.value for when in whens if isinstance(when.value, date)}
        years = [when for when in whens if when.sort != "date"]
        if len(days) == 1 and all(self._year(when) == self.year_ends.name(*days) for when in years):
            return days.pop()
        if not days and len({self._year(when) for when in years}) == 1:
            return self._end(years[0])
        if not whens and self.stated is not None:
            return self.year_ends.end_of(self.stated)
        if whens:
            message = Text(
                "The titles name different years: {all}. Keep only that of the statement.",
                "表題の年度・日付が一致しません（{all}）。この決算書のものだけを残してください。",
                all=joined(map(verbatim, list(dict.fromkeys(when.printed for when in whens))[:8])),
            )
            raise Undated("year_and_date_differ", message, section.place)
        raise Undated("year_not_given", _NO_YEAR, section.place)

    def _end(self, when: When) -> date:
        return when.value if isinstance(when.value, date) else self.year_ends.end_of(self._year(when))

    def _year(self, when: When) -> int:
        assert isinstance(when.value, int)
        if when.sort == "year":
            return when.value
        years = {first + when.value for first in _FIRST_YEARS}
        span = self.year_ends.span()
        near = {year for year in years if span and span[0] - 1 <= year <= span[1] + 3}
        if self.stated in years:
            return self.stated
        if self.stated is not None and self.stated - 1 in years:
            return self.stated - 1
        if len(near) != 1:
            raise Unreadable(
                "year_not_given",
                "The plan's years do not settle the era of “{words}”. Give the year with --fy, or write the era",
                "「{words}」の元号を制度の年度から決められません。元号を書くか、年度（--fy）を指定してください",
                words=when.printed,
            )
        return near.pop()


def _other_year(stated: int, end: date) -> Text:
    return Text(
        "The statement is of the year that ends on {end}, and not of {year} as was given (--fy).",
        "この決算書は{end}に終わる年度のもので、指定された{year}ではありません。",
        end=end,
        year=fiscal_year_name(stated),
    )


_NO_YEAR = Text(
    "The statement does not say its year. Give it with --fy, or add a title such as 令和5年度決算 or 2024年3月31日現在.",
    "決算書に年度がありません。年度（コマンドでは --fy）を指定するか、"
    "「令和5年度決算」「2024年3月31日現在」のような表題を加えてください。",
)
