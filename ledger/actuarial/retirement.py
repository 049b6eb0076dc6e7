"""The day on which each member's 定年 falls."""

from datetime import date

import numpy as np

from ledger.actuarial.arrays import Floats
from ledger.actuarial.census import month_and_day, month_of
from ledger.actuarial.design import MONTHS
from ledger.rules.calendar import DAY

_LONGEST_MONTH = 31


def years_to_retirement(born: Floats, day: date, age: int, months: tuple[int, ...]) -> Floats:
    """From the end of `day` to the end of the last day of service; NaN if that is past, or unknown.

    That is the day of reaching `age`, the day before the birthday (年齢計算ニ関スル法律), or else the next
    end of one of `months`. Whole months count as twelfths of a year, as they do in service.
    """
    today = day + DAY
    if months:
        month = month_and_day(born - 1)[0] + age * MONTHS
        month += np.min([(end - 1 - month) % MONTHS for end in months], axis=0) + 1
        first_day: Floats | int = 1
    else:
        month, first_day = month_and_day(born)
        month += age * MONTHS
    years = (month - month_of(today) + (first_day - today.day) / _LONGEST_MONTH) / MONTHS
    return np.where(years > 0, years, np.nan)
