"""Fiscal years, and time measured in years for discounting."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from math import ceil

DAY = timedelta(days=1)


@lru_cache(maxsize=4096)
def month_end(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


@lru_cache(maxsize=4096)
def add_months(day: date, months: int) -> date:
    """The same day of a later month. A month's last day stays a last day."""
    end = month_end(day, months)
    return end if day == month_end(day) else end.replace(day=min(day.day, end.day))


@dataclass(frozen=True, slots=True)
class Years:
    """A plan's year-ends: those in its books, then the next. Before and after them, a year is twelve months."""

    ends: tuple[date, ...]

    @classmethod
    def around(cls, year_end: date) -> Years:
        return cls((year_end, add_months(year_end, 12)))

    @property
    def next_end(self) -> date:
        return self.ends[-1]

    def closed_on(self, day: date) -> Years:
        return Years(
            (*self.ends[: bisect_left(self.ends, day, hi=len(self.ends) - 1)], day, add_months(day, 12))
        )

    def with_next_end(self, day: date) -> Years:
        return Years((*self.ends[:-1], day))

    def after(self, day: date, count: int = 1) -> date:
        """The first of the year-ends that are later than `day`, or the second, and so on."""
        index = bisect_right(self.ends, day)
        while index <= 0 and self._end(index - 1) > day:
            index -= 1
        while self._end(index) <= day:
            index += 1
        return self._end(index + count - 1)

    def before(self, year_end: date, count: int = 1) -> date:
        index = bisect_left(self.ends, year_end)
        if index == len(self.ends) or self.ends[index] != year_end:
            return add_months(year_end, -12 * count)
        return self._end(index - count)

    def name(self, year_end: date) -> int:
        """A 年度 is named by the year in which it starts."""
        return (self.before(year_end) + DAY).year

    def is_usual(self, year_end: date) -> bool:
        """Whether that year lasts twelve months."""
        return add_months(year_end, -12) == self.before(year_end)

    def _end(self, index: int) -> date:
        if 0 <= index < len(self.ends):
            return self.ends[index]
        nearest = 0 if index < 0 else len(self.ends) - 1
        return add_months(self.ends[nearest], 12 * (index - nearest))


def fiscal_year(year_end: date) -> int:
    """The name of a year of twelve months. Where there are books, `Years.name` knows their lengths."""
    return year_end.year if year_end.month == 12 else year_end.year - 1


def statutory_year(day: date) -> int:
    """The April–March year that contains the day."""
    return day.year if day.month >= 4 else day.year - 1


@lru_cache(maxsize=4096)
def start_of(day: date) -> Fraction:
    """The start of a day on a scale of years in which all months are equally long."""
    days = monthrange(day.year, day.month)[1]
    return Fraction((day.year * 12 + day.month - 1) * days + day.day - 1, 12 * days)


@lru_cache(maxsize=4096)
def end_of(day: date) -> Fraction:
    return start_of(day + DAY)


def day_at(moment: Fraction) -> date:
    """The day that contains a moment: the inverse of `start_of`."""
    months, part = divmod(moment.numerator * 12, moment.denominator)
    year, month = divmod(months, 12)
    return date(year, month + 1, 1 + part * monthrange(year, month + 1)[1] // moment.denominator)


def last_day_before(moment: Fraction) -> date:
    """The last day of a period that ends at this moment."""
    months, part = divmod(moment * 12, 1)
    year, month = divmod(months, 12)
    return date(year, month + 1, 1) + (ceil(part * monthrange(year, month + 1)[1]) - 1) * DAY
