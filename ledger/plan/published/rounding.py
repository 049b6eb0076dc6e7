"""How far the rounding of published figures can move what is derived from them.

A balance keeps the rounding of the year that it came from, so a statement to the yen that follows one in
百万円 is no difference.
"""

from decimal import Decimal
from fractions import Fraction

from ledger.core.glossary import Kind, as_figure
from ledger.core.quantity import Quantity
from ledger.core.worksheet import lines_behind, rounded_terms
from ledger.events.fiscal import Closing, Event, Opening
from ledger.plan.posting import Posting
from ledger.rules.statements import ASSETS, LIABILITIES

_BALANCES = ("separate_reserve", "carried_deficit")
_FEWEST_PLACES = {Kind.FACTOR: 2, Kind.YEARS: 1}
_CARRIED = ("net_assets", "deterioration_risk", "actuarial_liability", "special_contribution_pv")


def step(event: Event) -> int:
    """The most that rounding took from one of the event's amounts."""
    return 0 if event.unit_size == 1 else event.unit_size


def reach(event: Event, result: Quantity, at_least: int = 0) -> int:
    """The most that it took from a result, which rests on `at_least` so many of them."""
    return step(event) and step(event) * max(rounded_terms(result), at_least)


def agrees_as_printed(kind: Kind, theirs: Decimal, ours: Decimal) -> bool:
    """A report cuts or rounds a factor to its own digits. A spreadsheet drops the zeros that end it."""
    if kind is Kind.RATIO:
        return as_figure(kind, Fraction(theirs)) == ours
    if kind not in _FEWEST_PLACES:
        return theirs == ours
    last_digit = Fraction(1, 10 ** max(len(f"{theirs:f}".partition(".")[2]), _FEWEST_PLACES[kind]))
    gap = (Fraction(ours) - Fraction(theirs)) * (1 if ours >= 0 else -1)
    return -last_digit / 2 <= gap < last_digit


def printed_lines(event: Event, *headings: str) -> int:
    """How many printed amounts these headings add up. One that is printed as 0 was rounded too."""
    accounts = event.accounts if isinstance(event, Closing) else None
    if accounts is None:
        return 0
    return sum(len(accounts.parts(name)) or getattr(accounts, name) is not None for name in headings)


def allowed(post: Posting, event: Event, name: str, *, balances: bool = True) -> int:
    """For a figure as this event leaves it, with or without what the old balances bring."""
    carried = post.before.rounding
    if name not in post.derived:
        return step(event) + carried.get("balances" if name in _BALANCES else name, 0)
    result = post.derived[name]
    if not step(event) and not carried:
        return 0
    rests_on = _inputs(result) or {name}
    own = rounded_terms(result)
    if "net_assets" in rests_on:
        own += max(printed_lines(event, *ASSETS, *LIABILITIES) - 1, 0)
    earlier = [carried.get(each, 0) for each in rests_on - post.derived.keys() if each != "surplus"]
    if name in _BALANCES and "surplus" in rests_on:
        earlier.append(carried.get("result", 0))
    elif balances and not rests_on.isdisjoint(_BALANCES):
        earlier.append(carried.get("balances", 0))
    # Each of those has been counted once already, at this event's step.
    return own * step(event) + sum(max(amount - step(event), 0) for amount in earlier)


def carry(post: Posting, event: Event) -> None:
    before = post.before.rounding
    if not step(event) and not before:
        return
    now = dict(before)
    for name in post.derived.keys() & {*_CARRIED, "reserve"}:
        now[name] = allowed(post, event, name, balances=False)
    if isinstance(event, Opening):
        now["balances"] = step(event) * any(post.facts[name].value for name in _BALANCES)
    elif isinstance(event, Closing):
        # The old balances cancel out of the new ones, unless the assets lie within the balanced band.
        now["surplus"] = allowed(post, event, "surplus")
        now["result"] = allowed(post, event, "surplus", balances=post.facts["surplus"].value == 0)
    elif post.before.unappropriated is not None and post.books.unappropriated is None:
        now["balances"] = before.get("result", 0)
    elif not post.derived.keys().isdisjoint(_BALANCES):
        now["balances"] = before.get("balances", 0) + step(event)
    post.books.rounding = {name: amount for name, amount in now.items() if amount}


def take_over(post: Posting, base: Posting, event: Event) -> None:
    """A recalculation that was worked out on the books of its base date brings its rounding to today's."""
    carry(base, event)
    now, after = dict(post.books.rounding), base.books.rounding
    added = max(after.get("balances", 0) - base.before.rounding.get("balances", 0), 0)
    now |= {name: now.get(name, 0) + added for name in ("balances", "result")}
    now["deterioration_risk"] = max(each.get("deterioration_risk", 0) for each in (now, after))
    post.books.rounding = {name: amount for name, amount in now.items() if amount}


def _inputs(result: Quantity) -> set[str]:
    return {line.name for line in lines_behind(result) if not line.is_derived}
