"""The contribution that keeps a plan's assets from running out (規則64条), and what follows from it."""

from datetime import date

from ledger.core.worksheet import BookedFacts
from ledger.plan.funding.year_end import follow_up
from ledger.plan.posting import Posting


def add_emergency_contribution(post: Posting, amount: int, day: date) -> None:
    """It counts among the last closing's next-year contributions, unless that stated them."""
    books, code = post.books, "emergency_recalculation"
    post.set("emergency_contribution", post.facts["emergency_contribution"].otherwise(0) + amount)
    earlier = sum(owed.amount or 0 for owed in books.obligations if owed.code == code)
    post.discharge(code)
    post.owe(code, day, None, earlier + amount)
    if not books.footing["next_contributions"].known:
        books.footing = BookedFacts(
            books.footing, next_emergency_contribution=post.facts["emergency_contribution"]
        )
        if books.footing["funding_shortfall"].positive and not post.facts["shortfall_contribution"].known:
            follow_up(post)
