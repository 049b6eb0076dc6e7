"""標準掛金 and 数理債務 under the eight 財政方式 of 実務基準 第2節."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ledger.actuarial.arrays import Floats, Ints, to_yen, total_yen
from ledger.actuarial.basis import ENTRANT_METHODS, INDIVIDUAL_METHODS, MONTHS, Contribution, FundingMethod
from ledger.actuarial.entrants import Entrants, expected_entrants
from ledger.actuarial.members import Staff
from ledger.actuarial.projection import Projection, Values, whole_years
from ledger.core.quantity import Number, Quantity
from ledger.rules.amortisation import rule_level

ACCRUED_METHODS = ("projected_unit", "unit_credit")


class Endless(ArithmeticError):
    """Future entrants have no finite value: interest does not exceed the growth of their pay."""


@dataclass(frozen=True, slots=True)
class Funding:
    """Of one section's active members. The arrays hold yen for each member.

    A rate is a share of payroll, or yen for each member and payment. Under an individual method
    `actuarial_rate` is the average of `rates`, and the plan has no single `rate`.
    """

    benefit: Ints
    income: Ints  # 標準掛金収入現価
    yearly_contribution: Ints
    payroll_pv: Floats
    heads_pv: Floats
    rates: Floats
    actuarial_rate: float | None
    rate: Number | None
    entrants: Entrants | None
    future_benefit: int = 0
    future_income: int = 0
    future_payroll_pv: float = 0


def fund(
    projection: Projection,
    staff: Staff,
    method: FundingMethod,
    pensions: int,
    *,
    earlier: Funding | None = None,
    keep_rates: bool = False,
) -> Funding:
    """`pensions` is the value of the section's other benefits.

    On another interest rate, `earlier` is the valuation on the plan's own basis. Its entrants stay, and
    with `keep_rates` its contributions too; otherwise they are worked out afresh and not rounded.
    """
    terms = projection.section.contribution
    values = projection.values(staff)
    base = _base(terms, values)
    yearly_base = np.full(len(staff), float(terms.per_year)) if terms.per_member else MONTHS * staff.salary
    entrants = None
    if method in ENTRANT_METHODS:
        entrants = earlier.entrants if earlier else expected_entrants(projection, staff)
    future = _future(projection, entrants) if entrants and method == "open_group" else (0.0, 0.0, 0.0)
    future_benefit, future_payroll, future_heads = future
    future_base = future_heads if terms.per_member else future_payroll

    rate: Number | None = None
    if method in INDIVIDUAL_METHODS:
        rates = _individual_rates(projection, staff, values, method)
        actuarial: float | None = float(rates @ yearly_base / yearly_base.sum())
    else:
        if method == "entry_age":
            assert entrants is not None
            entrant = projection.values(entrants.pair)
            actuarial = float(entrants.mix @ entrant.benefit / (entrants.mix @ _base(terms, entrant)))
        elif method == "open_group":
            to_come = (values.benefit - values.accrued).sum() + future_benefit
            actuarial = float(to_come / (base.sum() + future_base))
        elif method in ACCRUED_METHODS:
            actuarial = float(values.accruing.sum() / (yearly_base.sum() * projection.instalments))
        elif terms.assets is not None:
            actuarial = float((values.benefit.sum() + pensions - terms.assets) / base.sum())
        else:
            actuarial = None
        rate = (
            Fraction(max(actuarial, 0)) if earlier and actuarial is not None else _plan_rate(terms, actuarial)
        )
        rates = np.full(len(staff), float(rate))
    if earlier and keep_rates:
        rate, rates = earlier.rate, earlier.rates

    income = values.benefit - values.accrued if method in ACCRUED_METHODS else rates * base
    return Funding(
        to_yen(values.benefit),
        to_yen(income),
        to_yen(rates * yearly_base),
        values.payroll,
        values.heads,
        rates,
        actuarial,
        rate,
        entrants,
        total_yen(future_benefit),
        total_yen(float(rate or 0) * future_base),
        future_payroll,
    )


def _base(terms: Contribution, values: Values) -> Floats:
    return values.heads if terms.per_member else values.payroll


def _plan_rate(terms: Contribution, actuarial: float | None) -> Number:
    """規約上掛金: to 0.001, or to 10 yen a member (実務基準 第3節2(2))."""
    if terms.in_force is not None:
        return Fraction(terms.in_force)
    assert actuarial is not None
    # Twelve digits, so that the noise in a float cannot round 0.03 up to 0.031.
    exact = Quantity(Fraction(f"{max(actuarial, 0):.12g}"))
    if terms.rounding != "none":
        exact = rule_level(exact, "member" if terms.per_member else "payroll", terms.rounding)
    assert exact.value is not None
    return exact.value


def _future(projection: Projection, entrants: Entrants) -> tuple[float, float, float]:
    """The benefits, payroll and headcount of those who join a year from now and every year after."""
    if not entrants.count:
        return 0, 0, 0
    growth = projection.section.workforce.salary_growth

    def for_ever(each: Floats, growth: float) -> float:
        if np.isnan(each).any():
            return np.nan
        ratio = (1 + growth) * projection.v
        if ratio >= 1 - 1e-12:
            raise Endless
        return entrants.count * float(entrants.mix @ each) * ratio / (1 - ratio)

    one = projection.values(entrants.pair)
    benefit = for_ever(one.benefit, 0 if projection.design.formula == "flat" else growth)
    return benefit, for_ever(one.payroll, growth), for_ever(one.heads, 0)


def _individual_rates(projection: Projection, staff: Staff, today: Values, method: FundingMethod) -> Floats:
    """Each member's level contribution, as it was fixed on entry.

    みなし加入年齢 goes back over all service. The other two go back to the day of joining, where 個人平準
    funds credited past service too and 到達年齢 leaves it to the 特別掛金. A stated reserve carries the
    history of benefit increases instead: what it does not cover is spread over the years to come.
    """
    terms = projection.section.contribution
    deemed = method == "deemed_entry_age"
    years = whole_years(staff.service if deemed else staff.service - staff.past_service)
    then = projection.values(projection.rewound(staff, years))
    left_out = then.accruing * staff.past_service if method == "attained_age" else 0
    rates = (then.benefit - left_out) / _base(terms, then)
    if deemed:
        return rates
    from_reserve = np.maximum(today.benefit - staff.reserve, 0) / _base(terms, today)
    return np.where(np.isnan(staff.reserve), rates, from_reserve)
