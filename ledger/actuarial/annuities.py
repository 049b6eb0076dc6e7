"""年金現価率: a guaranteed term discounted by interest alone, then a life annuity (実務基準 第4節2(2)②)."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import expm1, log, log1p

import numpy as np

from ledger.actuarial.arrays import AGES, Flags, Floats, Ints

_STEPS_BETWEEN_PAYMENTS = 12  # so that every month, and every payment day, is a point of the grid


@dataclass(frozen=True, slots=True)
class Payments:
    """How pensions are paid.

    Between whole ages the discounted number of survivors, Dx, is taken as linear, which gives the usual
    N − (m − 1) ÷ 2m × D. With `uniform_deaths` it is the number of survivors itself that is linear.
    """

    per_year: int = 1
    arrears: bool = False
    uniform_deaths: bool = False


def certain(years: Floats | float, v: float, per_year: int, *, arrears: bool = False) -> Floats:
    """確定年金現価率, (1 − vⁿ) ÷ (m(1 − v^(1/m))): `ledger.rules.annuity` for many terms at once."""
    force = log(v)
    if force == 0:
        return np.array(years, dtype=float)
    lag = v ** (1 / per_year) if arrears else 1
    return np.asarray(np.expm1(years * force) * (lag / (per_year * expm1(force / per_year))))


class Annuities:
    """The value of a pension of 1 a year, on one interest rate and rows of mortality rates by age."""

    def __init__(self, mortality: Floats, rate: float, payments: Payments, increase: float = 0) -> None:
        self.payments = payments
        self.net_v = (1 + increase) / (1 + rate)
        ages = np.arange(AGES)
        self.discount: Floats = np.exp(-log1p(rate) * ages)
        self._no_increase_yet = (1.0 + increase) ** -ages
        self._steps = _STEPS_BETWEEN_PAYMENTS * payments.per_year
        self._width = AGES * self._steps

        alive = np.ones_like(mortality)
        alive[:, 1:] = np.cumprod(1 - mortality[:, :-1], axis=1)
        whole = alive * self.net_v**ages
        self._per_survivor = np.divide(1, whole, out=np.zeros_like(whole), where=whole > 0).ravel()
        grid = np.arange(self._width) / self._steps
        if payments.uniform_deaths:
            fine = np.array([np.interp(grid, ages, row) for row in alive]) * self.net_v**grid
        else:
            fine = np.array([np.interp(grid, ages, row) for row in whole])
        by_payment = fine.reshape(len(fine), -1, _STEPS_BETWEEN_PAYMENTS)
        self._from_here_on = np.cumsum(by_payment[:, ::-1], axis=1)[:, ::-1].ravel() / payments.per_year
        self._slope = np.diff(self._from_here_on, append=0)

    def parts(
        self, row: Ints | int, age: Ints, start: Ints | int, guarantee: Floats | float, life: Flags | bool
    ) -> tuple[Floats, Floats]:
        """The guaranteed part and the life part, for a pension from the later of `age` and `start`."""
        begins = np.maximum(start, age)
        wait = begins - age
        terms = self.payments
        guaranteed = self.discount[wait] * certain(
            guarantee, self.net_v, terms.per_year, arrears=terms.arrears
        )

        return guaranteed, self._for_life(row, age, wait, begins + guarantee, life)

    def _for_life(self, row: Ints | int, age: Ints, wait: Ints, begins: Floats, life: Flags | bool) -> Floats:
        position = begins * float(self._steps) + self.payments.arrears * _STEPS_BETWEEN_PAYMENTS
        position = np.minimum(position, self._width - 2)
        point = position.astype(np.int64)
        position -= point
        point += row * self._width
        later = self._from_here_on[point] + position * self._slope[point]
        later *= self._per_survivor[row * AGES + age] * self._no_increase_yet[wait] * life
        return np.asarray(later)

    def schedules(
        self, row: Ints, age: Ints, start: Ints, guarantee: Floats, life: Flags
    ) -> Iterator[tuple[Floats, Floats]]:
        """The two `parts` payment by payment: matrices of the time of each, and of its value today."""
        terms, wait = self.payments, np.maximum(start - age, 0)[:, None]
        age, guarantee, lag = age[:, None], guarantee[:, None], terms.arrears / terms.per_year

        def steps(years: float) -> Floats:
            return np.arange(int(years * terms.per_year) + 2) / terms.per_year

        times = steps(guarantee.max())
        so_far = certain(np.minimum(times, guarantee), self.net_v, terms.per_year, arrears=terms.arrears)
        yield wait + times[:-1] + lag, self.discount[wait] * np.diff(so_far)
        times = guarantee + steps(max(AGES - (age + wait + guarantee).min(), 0))
        to_come = self._for_life(row[:, None], age, wait, age + wait + times, life[:, None])
        yield wait + times[:, :-1] + lag, -np.diff(to_come)

    def factor(
        self, row: Ints | int, age: Ints, start: Ints | int, guarantee: Floats | float, life: Flags | bool
    ) -> Floats:
        guaranteed, later = self.parts(row, age, start, guarantee, life)
        return guaranteed + later
