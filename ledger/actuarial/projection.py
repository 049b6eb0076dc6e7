"""通常予測給付現価 and 給与現価 of active members, year by year to the 最終年齢.

Contributions are paid through each year by those in service at its start. Leaving, dying and retiring
happen at its end, on that year's salary. Members of one sex and age share every probability, so each such
cohort is one matrix of members by years.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ledger.actuarial.annuities import Annuities, certain
from ledger.actuarial.arrays import AGES, Columns, Floats, Ints, blocks
from ledger.actuarial.basis import MONTHS, SLACK, Basis, Section
from ledger.actuarial.members import Staff
from ledger.actuarial.tables import Multiples


@dataclass(frozen=True, slots=True)
class Path:
    """One cohort's coming years. The four probabilities are all as seen from today."""

    ages: Ints  # at the start of each year
    in_service: Floats
    dying: Floats
    leaving: Floats
    retiring: Floats
    raises: Floats  # each year's salary as a multiple of today's


@dataclass(frozen=True)
class Values(Columns):
    """Present values for each member."""

    benefit: Floats
    payroll: Floats
    heads: Floats  # of one yen at each payment
    accrued: Floats  # the part of `benefit` that belongs to past service
    accruing: Floats  # the part that belongs to the coming year


@dataclass(frozen=True, slots=True)
class Years:
    """The projection of one cohort: matrices of members by years, and rows that hold for all of them."""

    path: Path
    lump_sum: Floats  # on retirement or death at the end of the year
    benefit: Floats
    payroll: Floats
    heads: Floats
    weights: tuple[Floats, Floats]  # the present value of one yen at the full and at the voluntary rate


def service_path(section: Section, mortality: Floats, age: int) -> Path:
    """One who has reached the 最終年齢 leaves within the year (実務基準 第1節3(4)③)."""
    workforce = section.workforce
    assert workforce.final_age is not None
    ages = np.arange(age, max(workforce.final_age, age + 1))
    dies = mortality[ages]
    leaves = np.minimum(workforce.withdrawal.by_age()[ages] if workforce.withdrawal else 0 * dies, 1 - dies)
    leaves[-1] = 0
    staying = np.cumprod(1 - dies - leaves)
    in_service = np.concatenate(([1], staying[:-1]))
    retired = ages + 1 >= (workforce.retirement_age or AGES)
    leaving = in_service * leaves * ~retired
    retiring = np.where(ages == ages[-1], staying, in_service * leaves * retired)
    index = workforce.salary_index()
    raises = index[ages] / index[age] * (1 + workforce.salary_growth) ** (ages - age)
    return Path(ages, in_service, in_service * dies, leaving, retiring, raises)


class Projection:
    """One section on one interest rate and one set of mortality multiples."""

    def __init__(self, basis: Basis, section: Section, rate: float, multiples: Multiples) -> None:
        assert section.design is not None
        self.section, self.design, self.v = section, section.design, 1 / (1 + rate)
        self.mortality = basis.mortality.active(multiples)
        self.unit_credit = basis.method == "unit_credit"
        # The value, at the start of a year, of 1 paid in instalments through it.
        self.instalments = float(certain(1, self.v, section.contribution.per_year))
        annuities = Annuities(
            basis.mortality.former(multiples), rate, basis.payments, section.pension.increase
        )
        self.pension_worth = np.array([self._pension_worth(annuities, sex) for sex in (0, 1)])

    def _pension_worth(self, annuities: Annuities, sex: int) -> Floats:
        """By age on leaving: what one yen of lump sum costs when a pension may be taken in its place."""
        design, pension, ages = self.design, self.section.pension, np.arange(AGES)
        if pension.start_age is None:
            return np.ones(AGES)
        deferral = design.revaluation if design.deferral is None else design.deferral
        yearly = (1 + deferral) ** np.maximum(pension.start_age - ages, 0) / design.conversion
        factor = annuities.factor(sex, ages, pension.start_age, pension.guarantee or 0, pension.life)
        share = self.section.workforce.lump_sum_share
        return np.asarray(share + (1 - share) * yearly * factor)

    def values(self, staff: Staff) -> Values:
        found = np.empty((5, len(staff)))
        for members in _cohorts(staff):
            some = staff[members]
            years = self.years(some)
            found[0, members] = years.benefit.sum(axis=1)
            found[1, members] = years.payroll.sum(axis=1)
            found[2, members] = years.heads.sum()
            found[3:, members] = self._earned(some, years) if self.unit_credit else _prorated(some, years)
        return Values(*found)

    def years(self, cohort: Staff) -> Years:
        design, sex = self.design, int(cohort.sex[0])
        path = service_path(self.section, self.mortality[sex], int(cohort.age[0]))
        elapsed = np.arange(1, len(path.ages) + 1)
        service = cohort.service[:, None] + elapsed
        payable = design.vested(service) * self.v**elapsed
        worth = np.where(design.pensionable(service), self.pension_worth[sex, path.ages + 1], 1)
        weights = (
            payable * (path.dying * design.death_benefit + path.retiring * worth),
            payable * path.leaving * worth,
        )
        base = self._base(cohort, path.raises, path.raises)
        full, voluntary = design.rates(service)
        paying = path.in_service * self.v ** (elapsed - 1) * self.instalments
        return Years(
            path,
            base * full * design.vested(service),
            base * (full * weights[0] + voluntary * weights[1]),
            MONTHS * cohort.salary[:, None] * (paying * path.raises),
            paying * self.section.contribution.per_year,
            weights,
        )

    def _base(self, cohort: Staff, salaries: Floats, credits: Floats) -> Floats:
        """At the end of each year, given that year's salary and credit as multiples of today's."""
        design = self.design
        if design.formula == "flat":
            return np.full((len(cohort), len(salaries)), design.unit)
        if design.formula == "final_salary":
            return cohort.salary[:, None] * salaries
        growth = (1 + design.revaluation) ** np.arange(1, len(credits) + 1)
        credit = cohort.credit[:, None]
        revalued = (cohort.balance[:, None] + credit * np.cumsum(credits / growth)) * growth
        return np.asarray(np.maximum(revalued, cohort.principal[:, None] + credit * np.cumsum(credits)))

    def _earned(self, cohort: Staff, years: Years) -> tuple[Floats, Floats]:
        """一時払積増方式: the benefit as it stands today, and as it will stand in a year, paid on each exit."""

        def frozen(after: int, salaries: Floats, credits: Floats) -> Floats:
            full, voluntary = self.design.rates(cohort.service[:, None] + after)
            cost = self._base(cohort, salaries, credits) * (
                full * years.weights[0] + voluntary * years.weights[1]
            )
            return np.asarray(cost.sum(axis=1))

        raises = years.path.raises
        year = np.arange(len(raises))
        today = frozen(0, np.ones_like(raises), np.zeros_like(raises))
        return today, frozen(1, raises[np.minimum(year, 1)], (year == 0) * 1.0) - today

    def rewound(self, staff: Staff, years: Ints) -> Staff:
        """The members as they were some whole years ago, had the assumptions always held."""
        workforce, design = self.section.workforce, self.design
        index = workforce.salary_index()

        def level(ago: Ints) -> Floats:
            then = index[np.maximum(staff.age - ago, 0)] / index[staff.age]
            return np.asarray(then / (1 + workforce.salary_growth) ** ago)

        service, now = np.maximum(staff.service - years, 0), level(years)
        balance, principal = np.zeros(len(staff)), np.zeros(len(staff))
        for back in range(int(np.ceil(service.max(initial=0))) if design.accumulates else 0):
            credit = staff.credit * level(years + back + 1) * np.clip(service - back, 0, 1)
            balance += credit * (1 + design.revaluation) ** back
            principal += credit
        return replace(
            staff,
            age=staff.age - years,
            service=service,
            salary=staff.salary * now,
            credit=staff.credit * now,
            balance=balance,
            principal=principal,
        )


def whole_years(years: Floats) -> Ints:
    return np.floor(years + SLACK).astype(np.int64)


def _prorated(cohort: Staff, years: Years) -> tuple[Floats, Floats]:
    """Reading: each projected benefit is earned evenly over the service up to its exit."""
    service = cohort.service[:, None] + np.arange(1, years.benefit.shape[1] + 1)
    yearly = (years.benefit / service).sum(axis=1)
    return yearly * cohort.service, yearly


def _cohorts(staff: Staff) -> Iterator[Ints]:
    keys = (staff.age * 2 + staff.sex).astype(np.int16)  # so narrow a key is sorted in linear time
    order = np.argsort(keys, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        for block in blocks(len(members), 1024):
            yield members[block]
