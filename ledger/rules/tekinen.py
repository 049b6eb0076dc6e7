"""The longer terms and the lower share of a plan that succeeded to a 適格退職年金 (規則 制定時附則8条, 10条)."""

from datetime import date

from ledger.core.quantity import Quantity
from ledger.core.worksheet import Sheet
from ledger.rules.law import Law

ARTICLE = "規則 制定時附則8条, 10条"


def whole_years(succession: date, law: Law) -> int:
    first = law.day("tekinen_first_day", succession)
    return succession.year - first.year - ((succession.month, succession.day) < (first.month, first.day))


def years_line(sheet: Sheet, law: Law, name: str, day: date) -> Quantity:
    """Twenty years under that name, or thirty less the years from 2002-04-01 to the succession."""
    if not sheet.facts["tekinen_years"].known:
        return law.line(sheet, name, day)
    return sheet.derive(name, law.line(sheet, "tekinen_term", day) - sheet.given("tekinen_years"), ARTICLE)


def least_share(sheet: Sheet, law: Law, day: date) -> Quantity:
    if not sheet.facts["tekinen_years"].known:
        return law.line(sheet, "share_min", day)
    rise = law.line(sheet, "tekinen_share_step", day) * sheet.given("tekinen_years")
    return sheet.derive("share_min", law.line(sheet, "tekinen_share", day) + rise, ARTICLE)
