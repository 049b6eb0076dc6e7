"""標準掛金 and 数理債務 under the eight 財政方式 of 実務基準 第2節."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ledger.actuarial.arrays import Floats, Ints, to_yen, total_yen
from ledger.actuarial.basis import ENTRANT_METHODS, INDIVIDUAL_METHODS, Contribution, FundingMethod, Section
from ledger.actuarial.design import MONTHS
from ledger.actuarial.entrants import Entrants, expected_entrants
from ledger.actuarial.members import Staff
from ledger.actuarial.projection import Projection, Values, whole_years
from ledger.core.quantity import Number, Quantity
from ledger.rules.amortisation import rule_level

ACCRUED_METHODS = ("projected_unit", "unit_credit")
_NEARLY_ONE = 1 - 1e-12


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
    future_payroll_pv: float = 0  # under 加入年齢方式 too, where nothing else counts them; NaN if endless
    cost_and_heads: tuple[float, float] = (0, 0)  # the two present values of 令和3年省令150号3条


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
    yearly = yearly_base(projection.section, staff)
    entrants = None
    if method in ENTRANT_METHODS:
        entrants = earlier.entrants if earlier else expected_entrants(projection, staff)
    future = _future(projection, entrants) if entrants and method == "open_group" else (0.0, 0.0, 0.0)
    future_benefit, future_payroll, future_heads = future
    future_base = future_heads if terms.per_member else future_payroll

    cost, heads = float((values.benefit - values.accrued).sum()), float(values.heads.sum())

    rate: Number | None = None
    if method in INDIVIDUAL_METHODS:
        rates = _individual_rates(projection, staff, values, method)
        actuarial: float | None = _ratio(rates @ yearly, yearly.sum())
        cost = float(rates @ base)
    else:
        if method == "entry_age":
            assert entrants is not None
            entrant = projection.values(entrants.pair)
            cost, heads = float(entrants.mix @ entrant.benefit), float(entrants.mix @ entrant.heads)
            actuarial = _ratio(cost, entrants.mix @ _base(terms, entrant))
            future_payroll = _for_ever(
                projection, entrants, entrant.payroll, growth_of(projection.section)[1]
            )
        elif method == "open_group":
            cost, heads = cost + future_benefit, heads + future_heads
            actuarial = _ratio(cost, base.sum() + future_base)
        elif method in ACCRUED_METHODS:
            cost, heads = float(values.accruing.sum()), float(values.coming_heads.sum())
            actuarial = _ratio(cost, heads if terms.per_member else values.coming_payroll.sum())
        elif terms.assets is not None:
            actuarial = _ratio(values.benefit.sum() + pensions - terms.assets, base.sum())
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
        to_yen(rates * yearly),
        values.payroll,
        values.heads,
        rates,
        actuarial,
        rate,
        entrants,
        total_yen(future_benefit),
        total_yen(float(rate or 0) * future_base),
        future_payroll,
        (cost, heads),
    )


def yearly_base(section: Section, staff: Staff) -> Floats:
    terms = section.contribution
    return np.full(len(staff), float(terms.per_year)) if terms.per_member else yearly_pay(section, staff)


def yearly_pay(section: Section, staff: Staff) -> Floats:
    """What a contribution rate is a share of: salaries up to their cap, or the year's points at their value."""
    if section.contribution.on_points:
        return staff.credit
    return MONTHS * np.minimum(staff.salary, section.design.salary_cap if section.design else np.inf)


def growth_of(section: Section) -> tuple[float, float]:
    """From one year's entrants to the next: of their benefits, and of their pay."""
    workforce, formula = section.workforce, section.design and section.design.formula
    benefit = (
        0
        if formula == "flat"
        else workforce.points_growth
        if formula == "points"
        else workforce.salary_growth
    )
    return benefit, workforce.points_growth if section.contribution.on_points else workforce.salary_growth


def _ratio(cost: float | Floats, base: float | Floats) -> float:
    """A frozen plan may have no points left to charge a rate on."""
    return float(cost / base) if base else 0.0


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
    one, (of_benefit, of_pay) = projection.values(entrants.pair), growth_of(projection.section)
    if (
        entrants.count
        and (1 + max(of_benefit, of_pay * (not np.isnan(one.payroll).any()), 0)) * projection.v >= _NEARLY_ONE
    ):
        raise Endless
    return (
        _for_ever(projection, entrants, one.benefit, of_benefit),
        _for_ever(projection, entrants, one.payroll, of_pay),
        _for_ever(projection, entrants, one.heads, 0),
    )


def _for_ever(projection: Projection, entrants: Entrants, each: Floats, growth: float) -> float:
    ratio = (1 + growth) * projection.v
    if not entrants.count:
        return 0
    return (
        entrants.count * float(entrants.mix @ each) * ratio / (1 - ratio) if ratio < _NEARLY_ONE else np.nan
    )


def _individual_rates(projection: Projection, staff: Staff, today: Values, method: FundingMethod) -> Floats:
    """Each member's level contribution, as it was fixed on entry.

    みなし加入年齢 goes back over all service. The other two go back to the day of joining, where 個人平準
    funds credited past service too and 到達年齢 leaves it to the 特別掛金. A stated reserve carries the
    history of benefit increases instead: what it does not cover is spread over the years to come.
    """
    terms = projection.section.contribution
    deemed = method == "deemed_entry_age"
    years = whole_years(staff.service if deemed else staff.service - staff.past_service)
    earlier = projection.rewound(staff, years)
    then = projection.values(earlier)
    left_out = 0.0 if method != "attained_age" else then.accrued * _each(staff.past_service, earlier.service)
    rates = _each(then.benefit - left_out, _base(terms, then))
    if deemed:
        return rates
    from_reserve = _each(np.maximum(today.benefit - staff.reserve, 0), _base(terms, today))
    return np.where(np.isnan(staff.reserve), rates, from_reserve)


def _each(cost: Floats, base: Floats) -> Floats:
    return np.asarray(np.divide(cost, base, out=np.zeros(len(base)), where=base != 0))
