"""A census as columns of numbers, and the words that its numbers stand for."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from ledger.actuarial.arrays import Floats
from ledger.actuarial.design import MONTHS

STATUSES = ("active", "deferred", "pensioner", "survivor", "disabled")
ACTIVE, DEFERRED, PENSIONER, SURVIVOR, DISABLED = range(5)
SEXES = ("male", "female")
FORMS = ("certain", "life")

WORKING_AGE = 15  # 労働基準法56条
OLDEST_ACTIVE = 100
EARLIEST_PENSION_AGE = 50  # below it, an old-age pension or a 定年 is taken for a slip

# By glossary name. A choice is its position among the options, a date is its ordinal, and what is not
# stated is NaN.
Census = Mapping[str, Floats]

_EPOCH = date(1970, 1, 1).toordinal()


def filled(values: Floats, default: float) -> Floats:
    return np.where(np.isnan(values), default, values)


def month_and_day(ordinals: Floats) -> tuple[Floats, Floats]:
    """Of each date: its month counted from January of the year 0, and its day of that month."""
    known = ~np.isnan(ordinals)
    days = (ordinals[known] - _EPOCH).astype(np.int64).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    month, day = np.full(len(ordinals), np.nan), np.full(len(ordinals), np.nan)
    month[known] = months.astype(np.int64) + 1970 * MONTHS
    day[known] = (days - months).astype(np.int64) + 1
    return month, day


def month_of(day: date) -> int:
    return day.year * MONTHS + day.month - 1


def months_until(ordinals: Floats, day: date) -> Floats:
    """Whole months from the start of each date to the start of `day`; NaN where there is no date."""
    month, day_of_month = month_and_day(ordinals)
    return np.asarray(month_of(day) - month - (day_of_month > day.day))
