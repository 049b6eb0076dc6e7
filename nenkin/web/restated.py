"""The years that a page of a plan offers, and the restated ones that it has to mention."""

from collections.abc import Sequence
from datetime import date

from ledger.core.findings import NenkinError
from nenkin.api import Ledger
from nenkin.api.opened import year_or_its_end
from nenkin.files.parsing import arguments
from projections.assurance import YearStanding


def years_of(ledger: Ledger, plan: str, known_at: str | None) -> tuple[YearStanding, ...]:
    try:
        return ledger.assurance(plan, known_at=known_at).years
    except NenkinError:
        return ()  # the page itself says what is wrong


def restated_in_sight(years: Sequence[YearStanding], fy: str | None, as_of: str | None) -> list[YearStanding]:
    """The year shown, the one before, which its statements repeat, and any that waits to be signed off again."""
    try:
        year, day = year_or_its_end(fy), arguments.day(as_of) or date.max
    except NenkinError:
        return []
    day, last_year = (year, 9999) if isinstance(year, date) else (day, year or 9999)
    closed = [each for each in years if each.seq and each.year_end <= day and each.fiscal_year <= last_year]
    return [
        each
        for each in reversed(years)
        if each.restated_after_sign_off or (each.restated and each in closed[-2:])
    ]


def before_restatement(years: Sequence[YearStanding], as_of: str | None, mark: str) -> int | None:
    """The seq before the year that ends on `as_of` was restated, or before any was."""
    chosen = [each for each in years if as_of in (None, each.year_end.isoformat())]
    if mark == "restated_after_sign_off":
        return min((each.sign_offs[-1].seq for each in chosen if each.restated_after_sign_off), default=None)
    return min((each.restated.from_seq for each in chosen if each.restated), default=None)
