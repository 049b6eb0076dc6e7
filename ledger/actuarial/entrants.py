"""新規加入者: the standard entrant, and how many join each year (実務基準 第1節3(6))."""

from dataclasses import dataclass

import numpy as np

from ledger.actuarial.arrays import Floats, Ints
from ledger.actuarial.members import Staff
from ledger.actuarial.projection import Projection, service_path
from ledger.actuarial.tables import FEMALE, MALE


@dataclass(frozen=True, slots=True)
class Entrants:
    """A man and a woman at the entry age on today's salary level, and their shares of a year's `count`."""

    pair: Staff
    mix: Floats
    count: float


def newcomers(sex: Ints, age: Ints, salary: float, credit: float) -> Staff:
    zero = np.zeros(len(sex))
    pay = zero + salary, zero + credit
    return Staff(np.arange(len(sex)), sex, age, age, zero, zero, zero + np.nan, *pay, zero, zero, zero, zero)


def stationary(
    in_service: Floats, static_raises: Floats, members: float, payroll: float
) -> tuple[float, float]:
    """The yearly entrants, L ÷ e, and their salary, that would keep up today's headcount and payroll."""
    count = members / float(in_service.sum())
    return count, payroll / count / float(in_service @ static_raises)


def expected_entrants(projection: Projection, staff: Staff) -> Entrants:
    section, design = projection.section, projection.design
    workforce = section.workforce
    age = workforce.entry_age
    assert age is not None
    men = float(np.mean(staff.sex == MALE)) if workforce.male_share is None else workforce.male_share
    mix = np.array([men, 1 - men])
    paths = [service_path(section, rates, age) for rates in projection.mortality]
    in_service = mix @ np.array([path.in_service for path in paths])
    index = workforce.salary_index()
    raises = index[paths[0].ages] / index[age]  # without ベア, as the standard says

    count, salary = stationary(in_service, raises, len(staff), float(staff.salary.sum()))
    if workforce.entrant_salary is not None:
        salary = workforce.entrant_salary
    if workforce.entrant_points is not None:
        credit = workforce.entrant_points * design.unit
    else:
        raises = paths[0].points if workforce.points_scale else raises
        credit = stationary(in_service, raises, len(staff), float(staff.credit.sum()))[1]
    pair = newcomers(np.array([MALE, FEMALE]), np.array([age, age]), salary, credit)
    return Entrants(pair, mix, count if workforce.entrants is None else workforce.entrants)
