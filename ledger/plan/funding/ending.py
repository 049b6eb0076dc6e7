"""The end of a plan's books: by termination, or by merging into another plan."""

from datetime import date

from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.posting import Posting
from ledger.plan.reserve.separate_reserve import release_valuation
from ledger.rules.layers import CONTRIBUTION_KINDS

_STILL_OWED = ("report", "lump_sum_payment", "exception")
_ENDED = [name for group, names in FIGURE_GROUPS.items() if group != "life" for name in names]


def end_plan(post: Posting, day: date) -> None:
    """No figure of the last valuation is left to be read beside those of the last day."""
    books = post.books
    release_valuation(post)
    post.forget(*_ENDED)
    post.state(separate_reserve=0, carried_deficit=0, successor_reserve=0)
    books.ended = books.valuation_date = day
    books.unappropriated, books.recovery, books.deferred = None, None, ()
    books.schedules = dict.fromkeys(CONTRIBUTION_KINDS, ())
    post.state(annual_normal_contribution=0, annual_admin_contribution=0)
    books.obligations = tuple(owed for owed in books.obligations if owed.code in _STILL_OWED)
