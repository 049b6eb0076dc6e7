"""Rates by age or by service, and the 基準死亡率 with its multiples."""

from dataclasses import dataclass

import numpy as np

from ledger.actuarial.arrays import AGES, Floats

MALE, FEMALE = 0, 1
DISABLED_ROWS = 2  # added to a sex, it gives the row of the disabled in `Mortality.former`

# A multiple may push a rate past 1. Members of that age exist all the same, and must have a value.
_ALMOST_CERTAIN = 1 - 1e-6


@dataclass(frozen=True, slots=True)
class Table:
    """One value for each whole age or year of service from `first`, without a gap."""

    first: int
    values: Floats

    @property
    def last(self) -> int:
        return self.first + len(self.values) - 1

    def by_age(self) -> Floats:
        """For every age, with the first and the last value held beyond the ends."""
        return self.values[np.clip(np.arange(AGES) - self.first, 0, len(self.values) - 1)]

    def at(self, years: Floats) -> Floats:
        """Linear between whole years (月割); zero before the first, and level after the last."""
        return np.asarray(np.interp(years, np.arange(self.first, self.last + 1), self.values, left=0))


@dataclass(frozen=True, slots=True)
class Multiples:
    """Of the 基準死亡率, for the four kinds of person in 規則43条2項2号."""

    active: float = 1
    male: float = 1
    female: float = 1
    disabled: float = 1


@dataclass(frozen=True, slots=True)
class Mortality:
    """The 基準死亡率 of men and of women. Each table ends with a rate of 1."""

    by_sex: tuple[Table, Table]
    invented: bool = False

    def active(self, multiples: Multiples) -> Floats:
        """Rates by sex and age."""
        return np.array([_scaled(table, multiples.active) for table in self.by_sex])

    def former(self, multiples: Multiples) -> Floats:
        """Rates by age for men, women, disabled men and disabled women."""
        factors = multiples.male, multiples.female, multiples.disabled, multiples.disabled
        return np.array([_scaled(*pair) for pair in zip(self.by_sex * 2, factors, strict=True)])


def _scaled(table: Table, multiple: float) -> Floats:
    rates = np.minimum(table.by_age() * multiple, _ALMOST_CERTAIN)
    rates[: table.first] = 0
    rates[table.last :] = 1
    return rates
