"""最低保全給付 and 最低積立基準額 of active members (規則54, 55; 実務基準 第4節2(1), (2))."""

from dataclasses import dataclass

import numpy as np

from ledger.actuarial.annuities import Annuities
from ledger.actuarial.arrays import AGES, Columns, Flags, Floats, Ints, blocks, to_yen
from ledger.actuarial.basis import AgeFactor, Design, Protection, Section
from ledger.actuarial.members import Staff


@dataclass(frozen=True)
class Protected(Columns):
    """最低保全給付 = base × rate × share × conversion. Its value is that × (guaranteed + life)."""

    base: Floats
    rate: Floats  # 支給率
    share: Floats  # the part for service to date (1号), or the factor for the member's age (2号)
    conversion: Floats  # the yearly pension for one yen of lump sum; 1 for a lump sum
    guaranteed: Floats  # for a lump sum, its discount
    life: Floats
    as_pension: Flags
    floor: Floats

    @property
    def benefit(self) -> Floats:
        return self.base * self.rate * self.share * self.conversion

    @property
    def value(self) -> Floats:
        return self.benefit * (self.guaranteed + self.life)


def minimum_of_staff(section: Section, staff: Staff, annuities: Annuities) -> tuple[Ints, Ints, Flags]:
    """Each member's 最低保全給付, its value, and whether it is a yearly pension."""
    benefit, value, as_pension = np.empty(len(staff)), np.empty(len(staff)), np.empty(len(staff), dtype=bool)
    for block in blocks(len(staff), 8192):
        found = protected(section, staff[block], annuities)
        floored = found.floor > found.value
        benefit[block] = np.where(floored, found.floor, found.benefit)
        value[block] = np.maximum(found.value, found.floor)
        as_pension[block] = found.as_pension & ~floored
    return to_yen(benefit), to_yen(value), as_pension


def protected(section: Section, staff: Staff, annuities: Annuities) -> Protected:
    """Reading: today's service decides who has a right to a pension, to a lump sum, or to nothing."""
    design, terms, pension = section.design, section.protection, section.pension
    assert design is not None and terms is not None
    entitled = design.pensionable(staff.service)
    start = np.maximum(staff.age, pension.start_age or 0)
    earned = design.rates(staff.service)[1]
    if terms.method == "projected":
        paid_at = np.maximum(staff.age, terms.exit_age)
        start = np.maximum(start, paid_at)
        base = _base(design, terms, staff, paid_at - staff.age)
        rate, at_exit = design.rates(staff.service + paid_at - staff.age)
        share = np.divide(earned, at_exit, out=np.zeros_like(earned), where=at_exit > 0)
        deferral = terms.revaluation if design.deferral is None else design.deferral
        conversion = (1 + deferral) ** (start - paid_at) / design.conversion
    else:
        # A lump sum is not discounted; a pension, and the lump sum in its place, are from the start age.
        # Interest for deferment is left out (規則54条1項2号), but not revaluation (規則55条2項).
        paid_at = np.where(entitled, start, staff.age)
        base = _base(design, terms, staff, 0 * staff.age) * (1 + terms.revaluation) ** (paid_at - staff.age)
        rate = earned
        share = np.where(
            entitled,
            1 if terms.pension_factor == "discount" else age_factor(terms.pension_factor, section, staff),
            age_factor(terms.lump_sum_factor, section, staff),
        )
        conversion = np.full(len(staff), 1 / design.conversion)

    form = start, pension.guarantee or 0, pension.life
    as_pension = entitled
    if terms.compare_lump_sum:
        as_pension = entitled & (conversion * annuities.factor(staff.sex, paid_at, *form) >= 1 - 1e-12)
    guaranteed, life = annuities.parts(staff.sex, staff.age, *form)
    return Protected(
        base,
        rate,
        share * design.vested(staff.service),
        np.where(as_pension, conversion, 1),
        np.where(as_pension, guaranteed, annuities.discount[paid_at - staff.age]),
        life * as_pension,
        as_pension,
        staff.member_funded * terms.member_funded_floor,
    )


def _base(design: Design, terms: Protection, staff: Staff, years: Ints) -> Floats:
    """Today's salary or points. An account is revalued, and never counts for less than was paid into it."""
    if design.formula == "flat":
        return np.full(len(staff), design.unit)
    if design.formula == "final_salary":
        return staff.salary
    return np.asarray(np.maximum(staff.balance * (1 + terms.revaluation) ** years, staff.principal))


def age_factor(kind: AgeFactor, section: Section, staff: Staff) -> Floats:
    """加入者の年齢に応じて定めた率: the examples ① to ⑥ of 実務基準 第4節2(1)①イ."""
    design, terms = section.design, section.protection
    assert design is not None and terms is not None
    start = section.pension.start_age
    final = section.workforce.final_age or start or 0
    age = np.minimum(staff.age, final)
    index = section.workforce.salary_index()
    entry = np.clip(staff.age - staff.service, 0, age)
    factor: Floats
    match kind:
        case "one":
            factor = np.ones(len(staff))
        case "discount":
            factor = (1.0 + (design.deferral or 0)) ** (age - final)
        case "service":
            factor = np.divide(age - entry, final - entry, out=np.ones(len(staff)), where=entry < final)
        case "salary_sum":
            sums = np.concatenate(([0], np.cumsum(index)))
            before = np.interp(entry, np.arange(AGES + 1), sums)
            factor = (sums[age + 1] - before) / (sums[final + 1] - before)
        case "salary_ratio":
            factor = index[age] / index[final]
        case "bands":
            firsts, factors = np.array(terms.bands).T
            factor = factors[np.searchsorted(firsts, staff.age, side="right") - 1]
        case "linear":
            factor = 1 - terms.slope * (final - age)
        case "revaluation":
            # Not capped at 1: under a negative index it has to undo a fall.
            return np.asarray((1.0 + terms.revaluation) ** np.minimum(staff.age - (start or final), 0))
    return np.where(staff.age >= (start or final), 1, np.clip(factor, 0, 1))
