"""The benefit design and the assumptions, checked and ready to calculate with."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

import numpy as np

from ledger.actuarial.annuities import Payments
from ledger.actuarial.arrays import AGES, Flags, Floats
from ledger.actuarial.tables import Mortality, Multiples, Table

Formula = Literal["final_salary", "points", "cash_balance", "flat"]
FundingMethod = Literal[
    "entry_age",
    "projected_unit",
    "open_group",
    "aggregate",
    "unit_credit",
    "individual_level",
    "attained_age",
    "deemed_entry_age",
]
MinimumMethod = Literal["projected", "accrued"]  # 1号方法, 2号方法
AgeFactor = Literal[
    "one", "discount", "service", "salary_sum", "salary_ratio", "bands", "linear", "revaluation"
]
RateRounding = Literal["half_up", "up", "none"]

INDIVIDUAL_METHODS = ("individual_level", "attained_age", "deemed_entry_age")
ENTRANT_METHODS = ("entry_age", "open_group")

MONTHS = 12
# Months are not exact in binary: 19 11/12 + 1/12 years must still reach 20.
SLACK = 1e-6


@dataclass(frozen=True, slots=True)
class Pension:
    """How a section's pensions run. A member's own terms in the census come first."""

    life: bool = True
    guarantee: float | None = None
    start_age: int | None = None
    increase: float = 0


@dataclass(frozen=True, slots=True)
class Design:
    """The lump sum on leaving is a base times a rate by service; a pension is that ÷ `conversion`.

    The base is the monthly salary, the points at their unit value, the account, or a flat amount.
    """

    formula: Formula
    full_rates: Table  # 定年, 死亡
    voluntary_rates: Table  # 自己都合
    unit: float = 1  # yen for a point, or the flat amount
    credit_rate: float = 0
    revaluation: float = 0
    whole_years: bool = False
    lump_sum_service: float = 0
    pension_service: float = np.inf
    conversion: float = 1
    deferral: float | None = None
    death_benefit: bool = True

    @property
    def accumulates(self) -> bool:
        return self.formula in ("points", "cash_balance")

    def rates(self, service: Floats) -> tuple[Floats, Floats]:
        """支給率 on retirement or death, and on leaving voluntarily."""
        counted = np.floor(service + SLACK) if self.whole_years else service + SLACK**2
        full = self.full_rates.at(counted)
        return full, full if self.voluntary_rates is self.full_rates else self.voluntary_rates.at(counted)

    def vested(self, service: Floats) -> Flags:
        return service + SLACK >= self.lump_sum_service

    def pensionable(self, service: Floats) -> Flags:
        return service + SLACK >= self.pension_service


@dataclass(frozen=True, slots=True)
class Workforce:
    """予定脱退率, 昇給指数, 最終年齢 and 新規加入者 (実務基準 第1節3). What is None follows from the census."""

    final_age: int | None = None
    withdrawal: Table | None = None
    salary_scale: Table | None = None
    salary_growth: float = 0  # ベア
    lump_sum_share: float = 0
    entry_age: int | None = None
    entrants: float | None = None
    entrant_salary: float | None = None
    entrant_points: float | None = None
    male_share: float | None = None
    retirement_age: int | None = None  # 定年年齢: those who leave at or after it get the full rate

    def salary_index(self) -> Floats:
        return self.salary_scale.by_age() if self.salary_scale else np.ones(AGES)


@dataclass(frozen=True, slots=True)
class Contribution:
    """標準掛金. `in_force` is the plan's own rate, or its yen for each member and payment."""

    per_member: bool = False
    per_year: int = MONTHS
    in_force: Decimal | None = None
    rounding: RateRounding = "half_up"
    assets: int | None = None


@dataclass(frozen=True, slots=True)
class Protection:
    """What the plan's rules say about the 最低保全給付 of its active members (規則54条1項)."""

    method: MinimumMethod
    exit_age: int = 0  # 標準資格喪失年齢
    lump_sum_factor: AgeFactor = "one"
    pension_factor: AgeFactor = "one"
    bands: tuple[tuple[int, float], ...] = ()
    slope: float = 0
    revaluation: float = 0  # 規則55条2項
    compare_lump_sum: bool = False
    member_funded_floor: bool = False


@dataclass(frozen=True, slots=True)
class Section:
    """給付区分. One without a design can hold only those who have left."""

    name: str = ""
    pension: Pension = Pension()
    design: Design | None = None
    workforce: Workforce = Workforce()
    contribution: Contribution = Contribution()
    protection: Protection | None = None


@dataclass(frozen=True, slots=True)
class Improvement:
    """給付改善等: by how much it raised the 最低積立基準額, and the rate at which that was measured."""

    day: date
    amount: int
    rate: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Basis:
    day: date
    mortality: Mortality
    payments: Payments = field(default_factory=Payments)
    sections: tuple[Section, ...] = (Section(),)
    nearest_age: bool = False
    discontinuance_rate: Decimal | None = None
    interest_rate: Decimal | None = None
    floor_rate: Decimal | None = None
    method: FundingMethod | None = None
    multiples: Multiples = field(default_factory=Multiples)
    ceiling_recomputed: bool = False
    improvements: tuple[Improvement, ...] = ()
    net_assets: int | None = None
