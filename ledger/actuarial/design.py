"""給付設計: what the plan's rules pay, by service, age and cause of leaving."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ledger.actuarial.arrays import Flags, Floats, Ints
from ledger.actuarial.tables import Table

Formula = Literal["final_salary", "points", "cash_balance", "flat", "career_average"]

MONTHS = 12
# Months are not exact in binary: 19 11/12 + 1/12 years must still reach 20.
SLACK = 1e-6

CAUSES = ("death", "retirement", "company", "voluntary")  # 死亡, 定年, 会社都合, 自己都合
DEATH, RETIREMENT, COMPANY, VOLUNTARY = range(4)


@dataclass(frozen=True, slots=True)
class Pension:
    """How a section's pensions run. A member's own terms in the census come first."""

    life: bool = True
    guarantee: float | None = None
    start_age: int | None = None
    increase: float = 0
    minimum_increase: float = 0  # the index that the plan's rules name for 規則55条2項


@dataclass(frozen=True, slots=True)
class Right:
    """One way to earn a pension: by this much service, on leaving at this age or later, for this cause."""

    service: float
    age: int = 0
    cause: int | None = None


@dataclass(frozen=True, slots=True)
class Option:
    """A form of pension, and the share of new pensioners who choose it."""

    life: bool
    guarantee: float
    conversion: float
    share: float


@dataclass(frozen=True, slots=True)
class Design:
    """The lump sum on leaving is a base times a rate by service and one by age; a pension is that ÷ `conversion`.

    The base is the monthly salary, its career average, the points at their unit value, the account, or a
    flat amount. The tables go by cause, and causes that share their rates share one table.
    """

    formula: Formula
    by_service: tuple[Table, ...]
    by_age: tuple[Table | None, ...] = (None,) * len(CAUSES)
    unit: float = 1  # yen for a point, or the flat amount
    credit_rate: float = 0
    revaluation: float = 0
    salary_cap: float = np.inf
    whole_years: bool = False
    lump_sum_service: float = 0
    rights: tuple[Right, ...] = ()
    conversion: float = 1
    options: tuple[Option, ...] = ()  # with the section's own form, so that the shares add up to 1
    deferral: float | None = None
    death_benefit: bool = True

    @property
    def accumulates(self) -> bool:
        """Whether the base itself grows with each year served."""
        return self.formula in ("points", "cash_balance")

    @property
    def deferral_interest(self) -> float:
        return self.revaluation if self.deferral is None else self.deferral

    @property
    def has_rates(self) -> bool:
        return any((table.values != 1).any() for table in self.by_service)

    def rate(self, cause: int, service: Floats) -> Floats:
        """支給率."""
        counted = np.floor(service + SLACK) if self.whole_years else service + SLACK**2
        return self.by_service[cause].at(counted)

    def age_multiple(self, cause: int, age: Ints) -> Floats | float:
        table = self.by_age[cause]
        return 1.0 if table is None else table.by_age()[age]

    def vested(self, service: Floats) -> Flags:
        return service + SLACK >= self.lump_sum_service

    def pensionable(self, cause: int, service: Floats, age: Ints) -> Flags:
        found = np.zeros(service.shape, dtype=bool)
        for right in self.rights if cause != DEATH else ():
            if right.cause in (None, cause):
                served = service >= right.service - SLACK
                found |= served & (age >= right.age) if right.age else served
        return found
