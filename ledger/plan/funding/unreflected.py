"""A recalculation that a closing does not reflect: approved after it, or left out with a reason (実務基準 第4節1(1)④).

Our reading: it is worked out on the books of its base date. Its rates, its risk amount and its schedules then take
effect, and the reserve, the result and the tests stand until the next valuation.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from ledger.core.quantity import ZERO
from ledger.core.worksheet import Facts
from ledger.plan.books import FIGURE_GROUPS, Approved, Books
from ledger.plan.contributions import parts
from ledger.plan.contributions.running import FUNDED, keep
from ledger.plan.posting import Posting
from ledger.plan.reserve.separate_reserve import hold_valuation
from ledger.rules import recalculation

_MOVEMENTS = ("reserve_drawdown", "reserve_top_up", "deficit_cleared")
# What it publishes on its own date.
_SHOWN = (*FIGURE_GROUPS["recalculation"], "other_plan_contribution")
_BASIS = ("interest_rate", "deterioration_risk", "risk_headroom")
_OF_THE_BASE_DATE = ("base_members", "base_liability", "base_minimum_funding", "base_funding_ceiling")


def books_at(books: Books, base_date: date) -> Books | None:
    """The balances of that date, under today's terms and contributions. None if the books begin later."""
    then: Books | None = books
    while then and then.valuation_date > base_date:
        then = then.earlier
    if then is None:
        return None
    base = then.successor()
    base.schedules, base.terms, base.years, base.day = books.schedules, books.terms, books.years, books.day
    base.obligations, base.parts = books.obligations, {**books.parts, **then.parts}
    base.schedules = parts.remeasured(base)
    base.rescheduled |= {kind for kind in FUNDED if then.schedules.get(kind) != base.schedules.get(kind)}
    return base


def take_over(post: Posting, base: Posting, first_reflected: date) -> None:
    """`base` has the recalculation on the books of its base date. Its contributions are owed from their own start."""
    books, then, old_schedules = post.books, base.books, post.books.schedules
    for kind in FUNDED:
        name = f"{kind}_contribution_pv"
        if base.facts[name].value == 0 and kind not in then.schedules:
            keep(
                base,
                kind,
                () if post.facts[name].value != 0 or books.layers(kind) else books.schedules.get(kind),
            )
        if (
            then.schedules.get(kind) != base.before.schedules.get(kind)
            or base.facts[name].value != base.before.facts[name].value
        ):
            books.rescheduled |= {kind}
    if then.layers("normal") != base.before.layers("normal") or base.derived.get(
        "annual_normal_contribution"
    ):
        post.carry("annual_normal_contribution", base.facts["annual_normal_contribution"])
    books.schedules, books.parts, books.obligations = (
        then.schedules,
        {**then.parts, **books.parts},
        then.obligations,
    )
    books.errata |= then.errata
    parts.remeasure(post)
    is_latest = then.valuation_date >= (books.base_date or then.valuation_date)
    names = (*_SHOWN, *_BASIS, *(_OF_THE_BASE_DATE if is_latest else ()))
    movements = Facts({name: base.movements.get(name, ZERO) for name in _MOVEMENTS})
    moved = then.moved_at_base - base.before.moved_at_base
    facts = Facts({name: base.facts[name] for name in names})
    books.deferred += (
        Approved(
            first_reflected, then.kind, then.standard, facts, movements, moved, then.adjustment, old_schedules
        ),
    )
    for name in _SHOWN:
        post.carry(name, facts[name])
    take_effect(post)


def take_effect(post: Posting, *, all_of_them: bool = False) -> bool:
    """Those that the next closing reflects. Returns whether there were any."""
    books = post.books
    due = [each for each in books.deferred if all_of_them or each.first_reflected <= books.years.next_end]
    books.deferred = tuple(each for each in books.deferred if not any(each is other for other in due))
    for approved in due:
        sheet = recalculation.late_movements(Facts(post.facts, **approved.movements))
        released, added, cleared = (sheet[name] for name in _MOVEMENTS)
        hold_valuation(post, added - released + cleared)
        if any(amount.value for amount in approved.movements.values()):
            post.adopt(sheet, "separate_reserve", "carried_deficit")
            post.move(reserve_drawdown=released, reserve_top_up=added, deficit_cleared=cleared)
        for name, value in approved.facts.items():
            post.carry(name, value)
        books.kind, books.standard = approved.kind, approved.standard
        # The 調整率 of a later closing stands, unless the recalculation starts it again at 1.
        if not approved.adjustment or min(approved.adjustment) >= min(books.adjustment, default=date.min):
            books.adjustment = approved.adjustment
        books.moved_at_base += approved.moved_assets
    return bool(due)


@contextmanager
def without_deferred(post: Posting) -> Iterator[None]:
    """For a closing: the contributions are valued by the schedules that it reflects."""
    books = post.books
    if not books.deferred:
        yield
        books.rescheduled = frozenset()
        return
    first, real, changed = books.deferred[0], books.schedules, books.rescheduled
    books.schedules, books.rescheduled = first.old_schedules, frozenset()
    parts.remeasure(post)
    yield
    books.deferred = (first._replace(old_schedules=books.schedules), *books.deferred[1:])
    books.schedules, books.rescheduled = real, changed
