"""By when things are owed."""

from datetime import date

from ledger.rules.calendar import DAY, Years, add_months
from ledger.rules.discontinuance import Timing
from ledger.rules.law import Law


def report_due(year_end: date, law: Law) -> date:
    """法100条1項."""
    return add_months(year_end, law.value("report_months", year_end).yen or 0)


def latest_next_base_date(base_date: date, law: Law) -> date:
    """法58条1項."""
    return add_months(base_date, 12 * (law.value("recalculation_years", base_date).yen or 0))


def latest_start(base_date: date, *, extended: bool = False) -> date:
    """New contributions start within a year of the base date (規則49条3号).

    After one of the events of 規則50条, a year-end base date may be eighteen months back (規則49条4号).
    """
    return add_months(base_date, 18 if extended else 12) + DAY


def start_of_year_after_next(years: Years, year_end: date) -> date:
    """By then a forced recalculation applies (規則57条2項), and a deduction has begun (規則61条1号)."""
    return years.after(year_end) + DAY


def payment_year_end(years: Years, year_end: date, timing: Timing) -> date:
    """The last day of the year in which a 特例掛金 is paid (規則59条1項)."""
    return years.after(year_end, 1 if timing == "next_year" else 2)
