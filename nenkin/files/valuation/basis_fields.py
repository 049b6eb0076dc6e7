"""The fields of a basis file (評価の前提), as stated. None means "not stated"."""

import datetime
from decimal import Decimal
from typing import Literal

from ledger.actuarial.basis import AgeFactor, FundingMethod, RateRounding
from ledger.events.parts import Stated

# Known by name, so that they are refused as designs and not as misspellings.
UNVALUED_FORMULAS = ("career_average", "risk_sharing", "greater_of", "joint_life")


class AgeBand(Stated):
    age: int
    band_factor: Decimal


class StatedImprovement(Stated):
    date: datetime.date
    amount: int
    discontinuance_rate: Decimal | None = None


class StatedSection(Stated):
    name: str
    # The benefit
    benefit_formula: (
        Literal[
            "final_salary",
            "points",
            "cash_balance",
            "flat",
            "career_average",
            "risk_sharing",
            "greater_of",
            "joint_life",
        ]
        | None
    ) = None
    benefit_rates: str | None = None
    accrual_rate: Decimal | None = None
    whole_years: bool | None = None
    flat_amount: int | None = None
    point_value: int | None = None
    credit_rate: Decimal | None = None
    revaluation_rate: Decimal | None = None
    lump_sum_service: Decimal | None = None
    death_benefit: bool | None = None
    # The pension
    pension_service: Decimal | None = None
    pension_form: Literal["life", "certain"] | None = None
    guarantee_years: Decimal | None = None
    start_age: int | None = None
    conversion_rate: Decimal | None = None
    conversion_factor: Decimal | None = None
    deferral_rate: Decimal | None = None
    pension_increase: Decimal | None = None
    # 基礎率
    final_age: int | None = None
    retirement_age: int | None = None
    withdrawal_rates: str | None = None
    salary_scale: str | None = None
    salary_growth: Decimal | None = None
    lump_sum_share: Decimal | None = None
    entry_age: int | None = None
    new_entrants: Decimal | None = None
    entrant_salary: int | None = None
    entrant_points: Decimal | None = None
    male_share: Decimal | None = None
    # 標準掛金
    contribution_base: Literal["payroll", "member"] | None = None
    contributions_per_year: int | None = None
    rate: Decimal | None = None
    per_member: int | None = None
    rate_rounding: RateRounding | None = None
    actuarial_assets: int | None = None
    # 最低保全給付
    minimum_method: Literal["projected", "accrued", "combined"] | None = None
    standard_exit_age: int | None = None
    age_factor: AgeFactor | None = None
    pension_age_factor: str | None = None  # takes the choices of `age_factor`
    age_bands: tuple[AgeBand, ...] | None = None
    age_factor_slope: Decimal | None = None
    minimum_revaluation_rate: Decimal | None = None
    compare_lump_sum: bool | None = None
    member_funded_floor: bool | None = None


class StatedBasis(Stated):
    date: datetime.date
    mortality: str
    invented_mortality: bool | None = None
    note: str | None = None
    payments_per_year: int | None = None
    payment_timing: Literal["advance", "arrears"] | None = None
    age_basis: Literal["completed", "nearest"] | None = None
    fractional_ages: Literal["woolhouse", "uniform_deaths"] | None = None
    discontinuance_rate: Decimal | None = None
    improvements: tuple[StatedImprovement, ...] | None = None
    net_assets: int | None = None
    interest_rate: Decimal | None = None
    funding_method: FundingMethod | None = None
    active_multiple: Decimal | None = None
    male_multiple: Decimal | None = None
    female_multiple: Decimal | None = None
    disabled_multiple: Decimal | None = None
    floor_rate: Decimal | None = None
    ceiling_contribution: Literal["in_force", "recomputed"] | None = None
    sections: tuple[StatedSection, ...] | None = None
