"""最低保全給付 and 最低積立基準額 of active members (規則54, 55; 実務基準 第4節2(1), (2))."""

from dataclasses import dataclass, replace

import numpy as np

from ledger.actuarial.annuities import Annuities
from ledger.actuarial.arrays import AGES, Columns, Flags, Floats, Ints, blocks, to_yen
from ledger.actuarial.basis import AgeFactor, Protection, Section
from ledger.actuarial.design import RETIREMENT, VOLUNTARY, Design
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


def has_pension_right(section: Section, staff: Staff) -> Flags:
    """令37条5号. Reading: it is the right that leaving today would give, by choice or past the 定年."""
    design = section.design
    if design is None:
        return np.zeros(len(staff), dtype=bool)
    voluntary, retired = (
        design.pensionable(cause, staff.service, staff.full_age) for cause in (VOLUNTARY, RETIREMENT)
    )
    return voluntary | (retired & (staff.full_age >= (section.workforce.age_limit or AGES)))


def protected(section: Section, staff: Staff, annuities: Annuities) -> Protected:
    design, terms, pension = section.design, section.protection, section.pension
    assert design is not None and terms is not None
    entitled = has_pension_right(section, staff)
    start = np.maximum(staff.age, pension.start_age or 0)
    if terms.method == "projected":
        paid_at = np.maximum(staff.age, terms.exit_age)
        start = np.maximum(start, paid_at)
        base = _base(design, terms, staff, paid_at - staff.age)
        service = staff.service + _years_to_exit(section, staff, paid_at)
        rate = design.rate(RETIREMENT, service) * design.age_multiple(RETIREMENT, paid_at)
        # 令37条6号 protects the lump sum that is due once its conditions are met, though they are not yet.
        share = _prorated(design, terms, staff.service, service) * design.vested(service)
        deferral = terms.revaluation if design.deferral is None else design.deferral
        conversion = (1 + deferral) ** (start - paid_at) / design.conversion
    else:
        # A lump sum is not discounted; a pension, and the lump sum in its place, are from the start age.
        # Interest for deferment is left out (規則54条1項2号), but not revaluation (規則55条2項).
        paid_at = np.where(entitled, start, staff.age)
        base = _base(design, terms, staff, 0 * staff.age) * (1 + terms.revaluation) ** (paid_at - staff.age)
        rate = design.rate(VOLUNTARY, staff.service) * design.age_multiple(VOLUNTARY, staff.full_age)
        share = np.where(
            entitled, _pension_factor(section, staff), age_factor(terms.lump_sum_factor, section, staff)
        ) * design.vested(staff.service)
        conversion = np.full(len(staff), 1 / design.conversion)

    form = start, pension.guarantee or 0, pension.life
    as_pension = entitled
    if terms.compare_lump_sum:
        as_pension = entitled & (conversion * annuities.factor(staff.sex, paid_at, *form) >= 1 - 1e-12)
    guaranteed, life = annuities.parts(staff.sex, staff.age, *form)
    return Protected(
        base,
        rate,
        share,
        np.where(as_pension, conversion, 1),
        np.where(as_pension, guaranteed, annuities.discount[paid_at - staff.age]),
        life * as_pension,
        as_pension,
        staff.member_funded * terms.member_funded_floor,
    )


def _years_to_exit(section: Section, staff: Staff, paid_at: Ints) -> Floats:
    """To the very day, where the 標準資格喪失年齢 is a 定年 whose day is known."""
    known = ~np.isnan(staff.to_retirement) & (paid_at == section.workforce.age_limit)
    return np.where(known, staff.to_retirement, paid_at - staff.age)


def _prorated(design: Design, terms: Protection, today: Floats, at_exit: Floats) -> Floats:
    """加入者期間に係る分として定めた率. Points or an account to date are already that part."""
    if terms.proration == "balance":
        return np.ones_like(today)
    if terms.proration == "benefit_rate":
        today, at_exit = design.rate(VOLUNTARY, today), design.rate(VOLUNTARY, at_exit)
    return np.asarray(np.divide(today, at_exit, out=np.zeros_like(today), where=at_exit > 0))


def _pension_factor(section: Section, staff: Staff) -> Floats | int:
    assert section.protection is not None
    kind = section.protection.pension_factor
    if kind == "revaluation":
        # It undoes the revaluation to the start age, so both must count the same years.
        staff = replace(staff, full_age=staff.age)
    return 1 if kind == "discount" else age_factor(kind, section, staff)


def _base(design: Design, terms: Protection, staff: Staff, years: Ints) -> Floats:
    """Today's salary or points. An account is revalued, and never counts for less than was paid into it."""
    if design.formula == "flat":
        return np.full(len(staff), design.unit)
    if design.formula == "final_salary":
        return np.minimum(staff.salary, design.salary_cap)
    if design.formula == "career_average":
        starting = np.nan_to_num(np.minimum(staff.salary, design.salary_cap))
        return np.asarray(np.divide(staff.balance, staff.service, out=starting, where=staff.service > 0))
    return np.asarray(np.maximum(staff.balance * (1 + terms.revaluation) ** years, staff.principal))


def age_factor(kind: AgeFactor, section: Section, staff: Staff) -> Floats:
    """加入者の年齢に応じて定めた率: the examples ① to ⑥ of 実務基準 第4節2(1)①イ, by completed age."""
    design, terms = section.design, section.protection
    assert design is not None and terms is not None
    start = section.pension.start_age
    final = section.workforce.final_age or start or 0
    if kind == "discount":
        final = section.workforce.age_limit  # 例示①: 定年からの割引現価率
    age = np.minimum(staff.full_age, final)
    index = section.workforce.salary_index()
    entry = np.clip(staff.full_age - staff.service, 0, age)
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
            factor = factors[np.searchsorted(firsts, staff.full_age, side="right") - 1]
        case "linear":
            factor = 1 - terms.slope * (final - age)
        case "revaluation":
            # Not capped at 1: under a negative index it has to undo a fall.
            return np.asarray((1.0 + terms.revaluation) ** np.minimum(staff.full_age - (start or final), 0))
    return np.where(staff.full_age >= (start or final), 1, np.clip(factor, 0, 1))
