"""Setting a contribution: its level, its rounding and its terms (規則46条, 46条の2; 実務基準 第3節)."""

from collections.abc import Callable, Sequence
from datetime import date
from fractions import Fraction
from typing import Literal

from ledger.core.quantity import Number, Quantity, larger, rounded, rounded_down, rounded_up
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.annuity import annuity, discount, term_of
from ledger.rules.law import Law
from ledger.rules.layers import ACTUARIAL_LEVEL, LEVEL, STANDARD, Basis, next_balance, yearly_base
from ledger.rules.tekinen import years_line

Rounding = Literal["half_up", "up"]

ROUNDING = "実務基準 第3節2(2)"

# Decimal places of a 規約上掛金: the yen, a rate to 0.001, ten yen a member.
PLACES = {"fixed": 0, "payroll": 3, "member": -1}

# (terms below this many years, their shortest term): 規則46条1項2号 and 46条の2第1項第2号.
_SHORTEST = {
    "special": ((5, 3), (7, 4), (9, 5), (11, 6), (13, 7), (14, 8), (15, 9)),
    "risk": ((9, 5), (11, 6), (13, 7), (14, 8), (15, 9)),
}
_SHORTEST_OF_LONG_TERMS = 10

_MOST_DECLINING_YEARS = 400
_FINEST = 10  # decimal places


def shortest_term(kind: str, years: Number) -> int:
    return next((shortest for bound, shortest in _SHORTEST[kind] if years < bound), _SHORTEST_OF_LONG_TERMS)


def rule_level(
    actuarial: Quantity, basis: Basis, rounding: Rounding | None, places: int | None = None
) -> Quantity:
    """規約上掛金 from 数理上掛金. A negative one is cut toward zero."""
    how = rounded_down if (0 - actuarial).positive else rounded_up if rounding == "up" else rounded
    return how(actuarial, PLACES[basis] if places is None else places)


def places_of(basis: Basis, *levels: Quantity) -> int:
    """The 規約's own precision. The usual one is "as a rule, about", so it may be finer."""
    places = PLACES[basis]
    while places < _FINEST and any((level.value or 0) * Fraction(10) ** places % 1 for level in levels):
        places += 1
    return places


def rounding_reach(facts: Facts, amount: Quantity, law: Law, day: date) -> Quantity:
    """Our reading of how far half a step of rounding can move a present value: over the longest term, or 1%."""
    per_year = facts["payments_per_year"].otherwise(12)
    steps = [
        yearly * Fraction(10) ** -PLACES[basis] / 2
        for basis, yearly in (("payroll", facts["payroll"]), ("member", facts["members"] * per_year))
        if yearly.known
    ]
    if not steps:
        return amount / 100
    years = years_line(Sheet("", facts), law, "special_years_max", day)
    return larger(steps[0], steps[-1]) * annuity(
        years, discount(facts["interest_rate"].otherwise(0)), per_year
    )


def level_contribution(facts: Facts, basis: Basis, rounding: Rounding | None, *, arrears: bool) -> Sheet:
    """The level that pays off `amount_to_fund` over `years`, starting `delay_years` after the base date."""
    sheet = Sheet("new_contribution", facts)
    amount = _left_to_fund(sheet)
    per_year = sheet.given("payments_per_year")
    v = discount(sheet.given("interest_rate"), sheet.given("growth") if facts["growth"].value else None)
    divisor: Quantity = sheet.derive(
        "factor", annuity(sheet.given("years"), v, per_year, arrears=arrears), STANDARD
    )
    if facts["delay_years"].value:
        divisor = divisor * v ** sheet.given("delay_years")
    if basis != "fixed":
        divisor = yearly_base(sheet, basis, per_year) * divisor
    actuarial = sheet.derive(ACTUARIAL_LEVEL[basis], amount / divisor, STANDARD)
    sheet.derive(
        LEVEL[basis],
        rule_level(actuarial, basis, rounding),
        ROUNDING,
        mark="reading" if basis == "fixed" else None,
    )
    return sheet


def declining_contribution(facts: Facts) -> Sheet:
    sheet = Sheet("new_contribution", facts)
    balance, rate = _left_to_fund(sheet), sheet.given("interest_rate")
    if facts["delay_years"].value:
        balance = sheet.derive(
            "balance", rounded(balance * (1 + rate) ** sheet.given("delay_years")), STANDARD
        )
    else:
        balance = sheet.derive("balance", rounded(balance))
    yearly = sheet.derive("yearly_amount", rounded(balance * sheet.given("share")), STANDARD)
    if facts["payments_per_year"].known:
        sheet.derive("payment", rounded(yearly / sheet.given("payments_per_year")))
    return sheet


def _left_to_fund(sheet: Sheet) -> Quantity:
    amount = sheet.given("amount_to_fund")
    return amount - sheet.given("old_contribution_pv") if sheet.facts["old_contribution_pv"].value else amount


def declining_balances(
    first: int, share: Quantity, rate: Quantity, may_finish: Callable[[int, int], bool]
) -> tuple[tuple[int, ...], bool]:
    """Each year's opening balance, and whether they end in a lump sum. `may_finish` takes year and balance."""
    balances = [first]
    while not may_finish(len(balances) - 1, balances[-1]):
        following = next_balance(Quantity(balances[-1]), share, rate).yen or 0
        if not 0 < following < balances[-1] or len(balances) >= _MOST_DECLINING_YEARS:
            return tuple(balances), False
        balances.append(following)
    return tuple(balances), True


def term_limit(facts: Facts, law: Law, day: date, *, arrears: bool) -> Sheet:
    """規則46条2項2号: the old liability within its own limit, and the new over twenty years, as one term."""
    sheet = Sheet("term_limit", facts)
    old, new = sheet.given("old_liability"), sheet.given("new_liability")
    v, per_year = discount(sheet.given("interest_rate")), sheet.given("payments_per_year")
    terms = sheet.given("old_limit_years"), years_line(sheet, law, "special_years_max", day)
    factors = [sheet.derive("factor", annuity(term, v, per_year, arrears=arrears)) for term in terms]
    lowest = sheet.derive("lowest_contribution", old / factors[0] + new / factors[1], STANDARD)
    factor = sheet.derive("factor", (old + new) / lowest, STANDARD)
    sheet.given("term_limit", solved_term(factor, v, per_year, arrears=arrears), STANDARD)
    return sheet


def flexible_term(facts: Facts, *, arrears: bool) -> Sheet:
    """The term at a year-end, shortened for what was paid, and is known to come, above the lower limit."""
    sheet = Sheet("flexible_term", facts)
    lower, years = sheet.given("yearly_amount"), sheet.given("remaining_years")
    rate, per_year = sheet.given("interest_rate"), sheet.given("payments_per_year")
    v = discount(rate)
    one_year = sheet.derive("factor", annuity(1, v, per_year, arrears=arrears))
    ahead = (sheet.given("extra_payment") * (1 + rate) + sheet.given("next_extra_payment")) * one_year
    factor = sheet.derive(
        "factor", larger(annuity(years, v, per_year, arrears=arrears) - ahead / lower, 0), STANDARD
    )
    sheet.given("shortened_years", solved_term(factor, v, per_year, arrears=arrears), STANDARD)
    return sheet


def solved_term(factor: Quantity, v: Quantity, per_year: Quantity, *, arrears: bool) -> Quantity:
    if factor.value is None or v.value is None or not per_year.value:
        return Quantity(None)
    return Quantity(term_of(factor.value, v.value, int(per_year.value), arrears=arrears))


def normal_level(facts: Facts, basis: Basis, rounding: Rounding | None) -> Sheet:
    """The 規約上 標準掛金, lowered for a negative past service liability if its base's present value is given."""
    sheet = Sheet("normal_contribution", facts)
    name = LEVEL[basis]
    if facts[name].known:
        level = sheet.given(name)
    else:
        level = sheet.derive(name, rule_level(sheet.given(ACTUARIAL_LEVEL[basis]), basis, rounding), ROUNDING)
    base = "payroll_pv" if basis == "payroll" else "member_pv"
    if facts[base].known and (0 - facts["past_service_liability"]).positive:
        article = "実務基準 第3節2(3)"
        liability, pv = sheet.given("past_service_liability"), sheet.given(base)
        negative = sheet.derive(
            "negative_rate", larger(rule_level(liability / pv, basis, None), 0 - level), article
        )
        sheet.derive(name, level + negative, article)
        sheet.derive("negative_adjustment", rounded(negative * pv), article)
    return sheet


def irregular_step(start: Fraction, moments: Sequence[Fraction]) -> int | None:
    """The index of the first step that breaks the rhythm. The first may come sooner than the rest."""
    gaps = [later - earlier for earlier, later in zip([start, *moments], moments, strict=False)]
    for index, gap in enumerate(gaps):
        if gap <= 0 or (index > 0 and gap != gaps[1]) or (index == 0 and len(gaps) > 1 and gap > gaps[1] > 0):
            return index
    return None
