"""Which restated years a page of a plan has to mention."""

from datetime import date

from ledger.core.findings import NenkinError
from nenkin.api import Ledger
from nenkin.api.opened import year_or_its_end
from nenkin.files.parsing import arguments
from projections.assurance import YearStanding


def restated_in_sight(
    ledger: Ledger, plan: str, fy: str | None, as_of: str | None, known_at: str | None
) -> list[YearStanding]:
    """The year shown, the one before, which its statements repeat, and any that waits to be signed off again."""
    try:
        years = ledger.assurance(plan, known_at=known_at).years
        year, day = year_or_its_end(fy), arguments.day(as_of) or date.max
    except NenkinError:
        return []  # the page itself says what is wrong
    day, last_year = (year, 9999) if isinstance(year, date) else (day, year or 9999)
    closed = [each for each in years if each.seq and each.year_end <= day and each.fiscal_year <= last_year]
    return [
        each
        for each in reversed(years)
        if each.restated_after_sign_off or (each.restated and each in closed[-2:])
    ]
