"""通常予測給付現価 and 給与現価 of active members, year by year to the 最終年齢.

Contributions are paid through each year by those in service at its start. Leaving, dying and retiring
happen at its end, on that year's salary. A stated day of 定年 cuts the last year short. Members of one sex
and age share every probability, so each such cohort is one matrix of members by years.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ledger.actuarial.annuities import Annuities, certain
from ledger.actuarial.arrays import AGES, OLDEST, Columns, Floats, Ints, blocks
from ledger.actuarial.basis import Basis, Section
from ledger.actuarial.design import CAUSES, COMPANY, DEATH, MONTHS, RETIREMENT, SLACK, VOLUNTARY
from ledger.actuarial.members import Staff
from ledger.actuarial.tables import Multiples


@dataclass(frozen=True, slots=True)
class Path:
    """One cohort's coming years. The four probabilities are all as seen from today."""

    ages: Ints  # at the start of each year
    exit_ages: Ints
    in_service: Floats
    dying: Floats
    leaving: Floats
    retiring: Floats
    raises: Floats  # each year's salary as a multiple of today's
    points: Floats  # and each year's points


@dataclass(frozen=True)
class Values(Columns):
    """Present values for each member."""

    benefit: Floats
    payroll: Floats
    heads: Floats  # of one yen at each payment
    accrued: Floats  # the part of `benefit` that belongs to past service
    accruing: Floats  # the part that belongs to the coming year
    coming_payroll: Floats
    coming_heads: Floats


@dataclass(frozen=True, slots=True)
class Years:
    """The projection of one cohort: matrices of members by years, or one row where it holds for all."""

    path: Path
    time: Floats  # from today to each year's exits
    length: Floats
    service: Floats
    full_ages: Ints  # on leaving
    salaries: Floats
    credits: Floats
    base: Floats
    exits: dict[int, Floats]  # by cause, the probability of being paid, times the rate by age
    weights: dict[
        int, Floats
    ]  # the value today of one yen of lump sum, by the first cause of each rate table
    benefit: Floats
    paying: Floats  # the value today of 1 a year, paid in instalments by those in service
    pay: Floats  # the yearly base of a contribution on payroll or points


def service_path(section: Section, mortality: Floats, age: int, count: int = 0) -> Path:
    """One who has reached the 最終年齢 leaves within the year (実務基準 第1節3(4)③).

    `count` is the number of years begun before a known day of 定年.
    """
    workforce = section.workforce
    assert workforce.final_age is not None
    limit = workforce.age_limit
    compulsory = workforce.retirement_months is not None and (count > 0 or age < limit)
    last = limit if compulsory else max(workforce.final_age, age + 1)
    ages = np.arange(age, age + count if count else last)
    exit_ages = np.minimum(ages + 1, last)
    exit_ages[-1] = last
    dies = mortality[ages]
    leaves = np.minimum(workforce.withdrawal.by_age()[ages] if workforce.withdrawal else 0 * dies, 1 - dies)
    leaves[exit_ages == last] = 0
    staying = np.cumprod(1 - dies - leaves)
    in_service = np.concatenate(([1], staying[:-1]))
    retired = exit_ages >= (workforce.retirement_age or AGES)
    leaving = in_service * leaves * ~retired
    retiring = np.where(ages == ages[-1], staying, in_service * leaves * retired)
    raises, points = (level[ages] / level[age] for level in workforce.levels())
    return Path(ages, exit_ages, in_service, in_service * dies, leaving, retiring, raises, points)


class Projection:
    """One section on one interest rate and one set of mortality multiples."""

    def __init__(self, basis: Basis, section: Section, rate: float, multiples: Multiples) -> None:
        assert section.design is not None
        self.section, self.design, self.v = section, section.design, 1 / (1 + rate)
        self.mortality = basis.mortality.active(multiples)
        self.attribution = "earned" if basis.method == "unit_credit" else basis.attribution
        self.annuities = Annuities(
            basis.mortality.former(multiples), rate, basis.payments, section.pension.increase
        )
        self._pension_worth = np.array([self._worth(sex) for sex in (0, 1)])
        tables = self.design.by_service
        self._first_with_table = [[other is table for other in tables].index(True) for table in tables]

    def deferment(self, ages: Ints) -> Floats:
        """What one yen of lump sum at these ages has grown to by the start age."""
        wait = np.maximum((self.section.pension.start_age or 0) - ages, 0)
        return np.asarray((1.0 + self.design.deferral_interest) ** wait)

    def _worth(self, sex: int) -> Floats:
        """By age on leaving: what one yen of lump sum costs when it is taken as a pension."""
        ages, start = np.arange(AGES), self.section.pension.start_age or 0
        worth = np.zeros(AGES)
        for option in self.design.options:
            factor = self.annuities.factor(sex, ages, start, option.guarantee, option.life)
            worth += option.share / option.conversion * factor
        return worth * self.deferment(ages)

    def values(self, staff: Staff) -> Values:
        found = np.empty((7, len(staff)))
        per_year = self.section.contribution.per_year
        for members in cohorts(staff):
            some = staff[members]
            years = self.years(some)
            payroll = years.pay * years.paying
            found[0, members] = years.benefit.sum(axis=1)
            found[1, members] = payroll.sum(axis=1)
            found[2, members] = years.paying.sum(axis=1) * per_year
            found[3, members] = accrued = self.earned(some, years, 0)
            found[4, members] = self.earned(some, years, 1) - accrued
            found[5, members] = payroll[:, 0]
            found[6, members] = years.paying[:, 0] * per_year
        return Values(*found)

    def years(self, cohort: Staff) -> Years:
        design, terms, sex = self.design, self.section.contribution, int(cohort.sex[0])
        count = int(_years_begun(cohort.to_retirement[:1])[0])
        path = service_path(self.section, self.mortality[sex], int(cohort.age[0]), count)
        begun = np.arange(len(path.ages), dtype=np.float64)
        time: Floats = (
            np.minimum(begun + 1.0, cohort.to_retirement[:, None]) if count else begun[None, :] + 1.0
        )
        length, service = time - begun, cohort.service[:, None] + time
        full_ages = self._full_ages(cohort, path)
        salaries = np.minimum(cohort.salary[:, None] * path.raises, design.salary_cap)
        yearly = self._credits(salaries, cohort.credit[:, None], path.points)
        credits = yearly * length if count else yearly
        base = self._base(cohort, time, service, salaries, credits)

        exits = self._exits(path, length, service, full_ages)
        weights: dict[int, Floats] = {}
        discount, worth = self.v**time, self._pension_worth[sex, path.exit_ages]
        for cause, probability in exits.items():
            share = self.section.workforce.lump_sum_shares[cause]
            weight = probability * discount
            if cause != DEATH and design.rights:
                entitled = design.pensionable(cause, service, full_ages)
                weight = weight * np.where(entitled, share + (1 - share) * worth, 1)
            first = self._first_with_table[cause]
            weights[first] = weights[first] + weight if first in weights else weight
        benefit = base * self._rated(weights, service)
        paying = path.in_service * self.v**begun * certain(length, self.v, terms.per_year)
        pay = yearly if terms.on_points else MONTHS * salaries
        return Years(
            path,
            time,
            length,
            service,
            full_ages,
            salaries,
            credits,
            base,
            exits,
            weights,
            benefit,
            paying,
            pay,
        )

    def _full_ages(self, cohort: Staff, path: Path) -> Ints:
        """Those who retire have reached the age for it, however their ages were rounded."""
        behind = cohort.age - cohort.full_age
        if not behind.any():
            return path.exit_ages[None, :]
        ages = np.minimum(path.ages + 1 - behind[:, None], path.exit_ages)
        return np.where(path.retiring > 0, path.exit_ages, ages)

    def _exits(self, path: Path, length: Floats, service: Floats, full_ages: Ints) -> dict[int, Floats]:
        design, company = self.design, self.section.workforce.company_share
        dying = path.dying * length
        probabilities = {
            DEATH: dying * design.death_benefit,
            RETIREMENT: path.retiring + (path.dying - dying),
            COMPANY: path.leaving * company,
            VOLUNTARY: path.leaving * (1 - company),
        }
        vested = design.vested(service)
        return {
            cause: vested * (probabilities[cause] * design.age_multiple(cause, full_ages))
            for cause in range(len(CAUSES))
            if cause == RETIREMENT or probabilities[cause].any()
        }

    def _rated(self, weights: dict[int, Floats], service: Floats) -> Floats:
        return np.asarray(sum(self.design.rate(cause, service) * weight for cause, weight in weights.items()))

    def _credits(self, salaries: Floats, points: Floats, level: Floats) -> Floats:
        """What a whole year adds to the balance."""
        if self.design.formula == "points":
            return points * level
        if self.design.formula == "cash_balance":
            return salaries * (MONTHS * self.design.credit_rate)
        return salaries

    def _base(
        self, cohort: Staff, time: Floats, service: Floats, salaries: Floats, credits: Floats
    ) -> Floats:
        """At each exit, given each year's salary and credit."""
        design = self.design
        if design.formula == "flat":
            return np.full(salaries.shape, design.unit)
        if design.formula == "final_salary":
            return salaries
        if design.formula == "career_average":
            sums = cohort.balance[:, None] + np.cumsum(credits, axis=1)
            return np.asarray(np.divide(sums, service, out=salaries.copy(), where=service > 0))
        growth = (1 + design.revaluation) ** time
        revalued = (cohort.balance[:, None] + np.cumsum(credits / growth, axis=1)) * growth
        return np.asarray(np.maximum(revalued, cohort.principal[:, None] + np.cumsum(credits, axis=1)))

    def earned(self, cohort: Staff, years: Years, after: int) -> Floats:
        """The value today of the benefits that belong to service until so many years from now.

        Readings. By "service", each projected benefit is earned evenly up to its exit. By the
        "benefit_formula", the points, account or 支給率 stand still and salaries go on rising. What is
        "earned" (一時払積増方式) has its salary stand still too.
        """
        service = cohort.service[:, None] + np.minimum(years.time, after)
        if self.attribution == "service":
            return np.asarray((years.benefit * service / np.maximum(years.service, SLACK)).sum(axis=1))
        year = np.arange(len(years.path.ages))
        base, by_formula = years.base, self.attribution == "benefit_formula"
        if self.design.accumulates or not by_formula:
            salaries = years.salaries[:, np.minimum(year, after)]
            base = self._base(cohort, years.time, service, salaries, years.credits * (year < after))
        rated_by = years.service if self.design.accumulates and by_formula else service
        return np.asarray((base * self._rated(years.weights, rated_by)).sum(axis=1))

    def rewound(self, staff: Staff, years: Ints) -> Staff:
        """The members as they were some whole years ago, had the assumptions always held."""
        design, levels = self.design, self.section.workforce.levels()

        def pay(ago: Ints) -> list[Floats]:
            return [level[np.maximum(staff.age - ago, 0)] / level[staff.age] for level in levels]

        service = np.maximum(staff.service - years, 0)
        balance, principal = np.zeros(len(staff)), np.zeros(len(staff))
        sums = design.accumulates or design.formula == "career_average"
        for back in range(int(np.ceil(service.max(initial=0))) if sums else 0):
            salary, points = pay(years + back + 1)
            credit = self._credits(np.minimum(staff.salary * salary, design.salary_cap), staff.credit, points)
            credit = credit * np.clip(service - back, 0, 1)
            balance += credit * (1 + design.revaluation) ** back
            principal += credit
        salary, points = pay(years)
        return replace(
            staff,
            age=staff.age - years,
            full_age=staff.full_age - years,
            service=service,
            to_retirement=staff.to_retirement + years,
            salary=staff.salary * salary,
            credit=staff.credit * points,
            balance=balance,
            principal=principal,
        )

    def advanced(self, staff: Staff) -> Staff:
        """The members a year from now, if they stay and the assumptions hold."""
        design = self.design
        salary, points = (
            level[staff.age + 1] / level[staff.age] for level in self.section.workforce.levels()
        )
        credit = self._credits(np.minimum(staff.salary, design.salary_cap), staff.credit, np.ones(1))
        return replace(
            staff,
            age=staff.age + 1,
            full_age=staff.full_age + 1,
            service=staff.service + 1,
            to_retirement=np.where(staff.to_retirement > 1, staff.to_retirement - 1, np.nan),
            salary=staff.salary * salary,
            credit=staff.credit * points,
            balance=staff.balance * (1 + design.revaluation) + credit,
            principal=staff.principal + credit,
        )


def whole_years(years: Floats) -> Ints:
    return np.floor(years + SLACK).astype(np.int64)


def _years_begun(to_retirement: Floats) -> Ints:
    """Zero where the day is not known."""
    return np.nan_to_num(np.maximum(np.ceil(to_retirement - SLACK), 1)).astype(np.int64)


def cohorts(staff: Staff) -> Iterator[Ints]:
    """Members who share a sex, an age and the number of years left."""
    keys = (staff.age * 2 + staff.sex) * OLDEST + _years_begun(staff.to_retirement)
    narrow = keys.astype(np.uint16)  # so narrow a key is sorted in linear time
    order = np.argsort(narrow, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(narrow[order])) + 1):
        for block in blocks(len(members), 1024):
            yield members[block]
