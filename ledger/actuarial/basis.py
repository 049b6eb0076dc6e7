"""The sections of a plan and the assumptions, checked and ready to calculate with."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

import numpy as np

from ledger.actuarial.annuities import Payments
from ledger.actuarial.arrays import AGES, Floats
from ledger.actuarial.design import CAUSES, MONTHS, Design, Pension
from ledger.actuarial.tables import Mortality, Multiples, Table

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
Proration = Literal["benefit_rate", "service", "balance"]
Attribution = Literal["service", "benefit_formula"]
Distribution = Literal[
    "pro_rata", "recipients_first", "contributors_first", "both_first"
]  # 令57条1項2号イ〜ニ
ExcessKey = Literal["minimum_funding", "actuarial_liability"]  # 規則99条
RateRounding = Literal["half_up", "up", "none"]

INDIVIDUAL_METHODS = ("individual_level", "attained_age", "deemed_entry_age")
ENTRANT_METHODS = ("entry_age", "open_group")


@dataclass(frozen=True, slots=True)
class Workforce:
    """予定脱退率, 昇給指数, 最終年齢 and 新規加入者 (実務基準 第1節3). What is None follows from the census."""

    final_age: int | None = None
    withdrawal: Table | None = None
    salary_scale: Table | None = None
    salary_growth: float = 0  # ベア
    lump_sum_shares: tuple[float, ...] = (0,) * len(CAUSES)  # 一時金選択率, by cause
    entry_age: int | None = None
    entrants: float | None = None
    entrant_salary: float | None = None
    entrant_points: float | None = None
    male_share: float | None = None
    retirement_age: int | None = None  # 定年年齢: those who leave at or after it get the full rate
    # If stated, everyone retires at the 定年: at the next end of one of these months, or with none, that day.
    retirement_months: tuple[int, ...] | None = None
    company_share: float = 0  # of withdrawals, those for 会社都合
    points_scale: Table | None = None

    @property
    def age_limit(self) -> int:
        """The 定年, for which the final age stands where none is stated."""
        return self.retirement_age or self.final_age or 0

    @property
    def points_growth(self) -> float:
        """Reading: points that have a scale of their own do not follow ベア."""
        return 0 if self.points_scale else self.salary_growth

    def levels(self) -> tuple[Floats, Floats]:
        """Salary and yearly points by age, with a year's ベア between one age and the next."""
        salary = self.salary_index() * (1.0 + self.salary_growth) ** np.arange(AGES)
        return salary, self.points_scale.by_age() if self.points_scale else salary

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
    on_points: bool = False  # a rate of the year's points at their value, and not of salaries
    member_share: float = 0  # the part that members pay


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
    proration: Proration = "benefit_rate"


@dataclass(frozen=True, slots=True)
class Section:
    """給付区分. One without a design can hold only those who have left."""

    name: str = ""
    pension: Pension = field(default_factory=Pension)
    design: Design | None = None
    workforce: Workforce = Workforce()
    contribution: Contribution = Contribution()
    protection: Protection | None = None
    interest_rate: Decimal | None = None  # if it has its own (実務基準 第1節3(1))


@dataclass(frozen=True, slots=True)
class Improvement:
    """給付改善等: by how much it raised the 最低積立基準額, and the rate at which that was measured."""

    day: date
    amount: int
    rate: Decimal | None = None


@dataclass(frozen=True, slots=True)
class WindingUp:
    """残余財産, and how the plan's rules share it out."""

    residue: int
    method: Distribution = "pro_rata"
    excess_key: ExcessKey = "minimum_funding"
    asked: bool = False  # and not only implied by the net assets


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
    revised_mortality: Mortality | None = None
    attribution: Attribution = "service"
    winding_up: WindingUp | None = None

    @property
    def statutory_mortality(self) -> Mortality:
        """The 基準死亡率 in force. The plan's own basis may keep an earlier one (実務基準 第1節2)."""
        return self.revised_mortality or self.mortality

    def interest_of(self, section: Section) -> Decimal:
        rate = self.interest_rate if section.interest_rate is None else section.interest_rate
        assert rate is not None
        return rate
