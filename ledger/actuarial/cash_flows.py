"""The payments behind the present values, year by year.

Each is the same payment that the valuation discounts, at its own time. One due at a year's end belongs
to that year, and one due in advance to the year that it opens.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ledger.actuarial.annuities import Annuities, certain
from ledger.actuarial.arrays import Floats, Ints, blocks
from ledger.actuarial.basis import Basis
from ledger.actuarial.design import DEATH, SLACK
from ledger.actuarial.funding import ACCRUED_METHODS, Funding, growth_of
from ledger.actuarial.liabilities import ongoing_annuities
from ledger.actuarial.members import Group, Recipients, Staff
from ledger.actuarial.projection import Projection, Years, cohorts

HORIZON = 300  # years: past the longest deferment and the longest guarantee together
PENSIONS, LUMP_SUMS, CONTRIBUTIONS = range(3)


@dataclass(frozen=True, slots=True)
class Flows:
    """By kind and year, on one discount factor. `moments` is each kind's Σ time × present value."""

    v: float
    amounts: Floats = field(default_factory=lambda: np.zeros((3, HORIZON)))
    values: Floats = field(default_factory=lambda: np.zeros((3, HORIZON)))
    moments: Floats = field(default_factory=lambda: np.zeros(3))
    beyond: Floats = field(default_factory=lambda: np.zeros(3))  # the value of what falls past the horizon

    def add(self, kind: int, time: Floats, value: Floats, *, in_advance: bool) -> None:
        time, value = (each.ravel() for each in np.broadcast_arrays(time, value))
        time, value = time[value != 0], value[value != 0]
        year = np.clip(np.floor(time + (SLACK if in_advance else -SLACK)), 0, HORIZON - 1).astype(np.int64)
        self.amounts[kind] += np.bincount(year, value / self.v**time, HORIZON)
        self.values[kind] += np.bincount(year, value, HORIZON)
        self.moments[kind] += value @ time


def of_recipients(basis: Basis, group: Group) -> Flows:
    rate, people = float(basis.interest_of(group.section)), group.recipients
    flows, annuities = Flows(1 / (1 + rate)), ongoing_annuities(basis, group.section, rate, basis.multiples)
    _add_pensions(flows, annuities, people, np.zeros(len(people)))
    wait = people.lump_sum_wait
    flows.add(LUMP_SUMS, wait.astype(float), people.lump_sum * annuities.discount[wait], in_advance=False)
    return flows


def of_staff(basis: Basis, group: Group, funding: Funding) -> Flows:
    return _of_active(basis, group, group.staff, funding.rates, np.ones(len(group.staff)))


def of_future_entrants(basis: Basis, group: Group, funding: Funding) -> Flows:
    """One year's entrants, again in every year from the next, on that year's level of pay."""
    assert funding.entrants is not None
    entrants, rates = funding.entrants, np.full(2, float(funding.rate or 0))
    once = _of_active(basis, group, entrants.pair, rates, entrants.count * entrants.mix)
    of_benefit, of_pay = growth_of(group.section)
    flows, joining = Flows(once.v), np.arange(HORIZON)
    for kind, growth in enumerate(
        (of_benefit, of_benefit, 0 if group.section.contribution.per_member else of_pay)
    ):
        level, ratio = (1.0 + growth) ** joining * (joining > 0), (1 + growth) * once.v
        flows.amounts[kind] = np.convolve(once.amounts[kind], level)[:HORIZON]
        flows.values[kind] = np.convolve(once.values[kind], level * once.v**joining)[:HORIZON]
        if value := once.values[kind].sum():
            flows.beyond[kind] = value * ratio / (1 - ratio) - flows.values[kind].sum()
            flows.moments[kind] = (once.moments[kind] + value / (1 - ratio)) * ratio / (1 - ratio)
    return flows


def _of_active(basis: Basis, group: Group, staff: Staff, rates: Floats, heads: Floats) -> Flows:
    section = group.section
    projection = Projection(basis, section, float(basis.interest_of(section)), basis.multiples)
    design, flows, retiring = projection.design, Flows(projection.v), []
    for members in cohorts(staff):
        cohort, count = staff[members], heads[members, None]
        years = projection.years(cohort)
        lump_sums, funds = np.zeros((2, *years.service.shape))
        for cause, probability in years.exits.items():
            value = count * years.base * design.rate(cause, years.service) * probability * flows.v**years.time
            share = 1 - section.workforce.lump_sum_shares[cause] if cause != DEATH else 0
            as_pension = value * share * design.pensionable(cause, years.service, years.full_ages)
            lump_sums, funds = lump_sums + value - as_pension, funds + as_pension
        flows.add(LUMP_SUMS, *_merged(years, lump_sums)[1:], in_advance=False)
        year, time, fund = _merged(years, funds)
        retiring.append(np.array([np.full(len(year), cohort.sex[0]), years.path.exit_ages[year], time, fund]))
        income = _income(projection, cohort, years, rates[members], accrued=basis.method in ACCRUED_METHODS)
        _add_contributions(flows, section.contribution.per_year, *_merged(years, count * income))

    found = np.concatenate(retiring, axis=1)
    sex, age, time, fund = found[:, found[3] != 0]
    ages, same = age.astype(np.int64), np.ones(len(age), dtype=np.int64)
    start = same * (section.pension.start_age or 0)
    for option in design.options:
        pension = fund * projection.deferment(ages) * option.share / option.conversion
        terms = start, np.full(len(age), option.guarantee), same == option.life
        leavers = Recipients(same, sex.astype(np.int64), ages, pension, *terms, np.zeros(len(age)), 0 * same)
        _add_pensions(flows, projection.annuities, leavers, time)
    return flows


def _income(projection: Projection, cohort: Staff, years: Years, rates: Floats, *, accrued: bool) -> Floats:
    """The value of each year's 標準掛金. Under an accrued method it is what that year adds to the benefits."""
    terms = projection.section.contribution
    if not accrued:
        return rates[:, None] * years.paying * (terms.per_year if terms.per_member else years.pay)
    earned = [projection.earned(cohort, years, after) for after in range(len(years.path.ages) + 1)]
    return np.diff(earned, axis=0).T


def _merged(years: Years, values: Floats) -> tuple[Ints, Floats, Floats]:
    """Years, times of exit and sums over members. Only a last year cut short differs from one to another."""
    count = values.shape[1]
    if len(years.time) == 1:
        return np.arange(count), years.time[0], values.sum(axis=0)
    last, which = np.unique(years.time[:, -1], return_inverse=True)
    return (
        np.append(np.arange(count - 1), np.full(len(last), count - 1)),
        np.append(years.time[0, :-1], last),
        np.append(values[:, :-1].sum(axis=0), np.bincount(which, values[:, -1])),
    )


def _add_contributions(flows: Flows, per_year: int, year: Ints, end: Floats, value: Floats) -> None:
    steps = np.arange(per_year + 1) / per_year
    paid = certain(np.minimum(steps, (end - year)[:, None]), flows.v, per_year)
    each = value[:, None] * np.diff(paid) / paid[:, -1:]
    flows.add(CONTRIBUTIONS, year[:, None] + steps[:-1], each, in_advance=True)


def _add_pensions(flows: Flows, annuities: Annuities, people: Recipients, delay: Floats) -> None:
    """Each `pension` is discounted already over its `delay`, the time until its holder is of that age."""
    terms = np.array(
        [people.table, people.age, np.maximum(people.start, people.age), people.guarantee, people.life, delay]
    )
    _, first, which = np.unique(terms, axis=1, return_index=True, return_inverse=True)
    alike = replace(people[first], pension=np.bincount(which.ravel(), people.pension).astype(float))
    for block in blocks(len(alike), 256):
        some = alike[block]
        for time, value in annuities.schedules(some.table, some.age, some.start, some.guarantee, some.life):
            when = time + delay[first[block], None]
            flows.add(
                PENSIONS, when, value * some.pension[:, None], in_advance=not annuities.payments.arrears
            )
