"""Fiscal years, and time measured in years for discounting."""

from calendar import monthrange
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


def year_end_after(day: date, any_year_end: date) -> date:
    """The first of the plan's year-ends that is later than `day`."""
    end = month_end(day, (any_year_end.month - day.month) % 12)
    return end if end > day else month_end(end, 12)


def fiscal_year(year_end: date) -> int:
    """A 年度 is named by the year in which it starts."""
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
