"""The fields of a basis file (評価の前提), as stated. None means "not stated"."""

import datetime
from decimal import Decimal
from typing import Literal

from ledger.actuarial.basis import (
    AgeFactor,
    Attribution,
    Distribution,
    ExcessKey,
    FundingMethod,
    Proration,
    RateRounding,
)
from ledger.events.parts import Stated

# Known by name, so that they are refused as designs and not as misspellings.
UNVALUED_FORMULAS = ("risk_sharing", "greater_of", "joint_life")


class AgeBand(Stated):
    age: int
    band_factor: Decimal


class StatedImprovement(Stated):
    date: datetime.date
    amount: int
    discontinuance_rate: Decimal | None = None


class StatedRight(Stated):
    service: Decimal
    age: int | None = None
    exit_cause: Literal["retirement", "company", "voluntary"] | None = None


class StatedOption(Stated):
    pension_form: Literal["life", "certain"]
    guarantee_years: Decimal
    option_share: Decimal
    conversion_rate: Decimal | None = None
    conversion_factor: Decimal | None = None


class ColumnName(Stated):
    census_heading: str
    read_as: str


class ColumnCode(Stated):
    read_as: str
    census_code: str
    code_meaning: str


class CensusPart(Stated):
    census_file: str
    status: Literal["active", "deferred", "pensioner", "survivor", "disabled"] | None = None
    section: str | None = None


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
    age_rates: str | None = None
    accrual_rate: Decimal | None = None
    whole_years: bool | None = None
    flat_amount: int | None = None
    point_value: int | None = None
    credit_rate: Decimal | None = None
    revaluation_rate: Decimal | None = None
    salary_cap: int | None = None
    lump_sum_service: Decimal | None = None
    death_benefit: bool | None = None
    # The pension
    pension_service: Decimal | None = None
    pension_rights: tuple[StatedRight, ...] | None = None
    pension_form: Literal["life", "certain"] | None = None
    guarantee_years: Decimal | None = None
    start_age: int | None = None
    conversion_rate: Decimal | None = None
    conversion_factor: Decimal | None = None
    pension_options: tuple[StatedOption, ...] | None = None
    deferral_rate: Decimal | None = None
    pension_increase: Decimal | None = None
    # 基礎率
    interest_rate: Decimal | None = None
    final_age: int | None = None
    retirement_age: int | None = None
    retirement_timing: Literal["birthday", "month_end", "year_end"] | None = None
    retirement_months: tuple[int, ...] | None = None
    withdrawal_rates: str | None = None
    company_share: Decimal | None = None
    salary_scale: str | None = None
    points_scale: str | None = None
    salary_growth: Decimal | None = None
    lump_sum_share: Decimal | None = None
    retirement_lump_sum_share: Decimal | None = None
    company_lump_sum_share: Decimal | None = None
    voluntary_lump_sum_share: Decimal | None = None
    entry_age: int | None = None
    new_entrants: Decimal | None = None
    entrant_salary: int | None = None
    entrant_points: Decimal | None = None
    male_share: Decimal | None = None
    # 標準掛金
    contribution_base: Literal["payroll", "member", "points"] | None = None
    contributions_per_year: int | None = None
    rate: Decimal | None = None
    per_member: int | None = None
    rate_rounding: RateRounding | None = None
    actuarial_assets: int | None = None
    member_paid_share: Decimal | None = None
    # 最低保全給付
    minimum_method: Literal["projected", "accrued", "combined"] | None = None
    standard_exit_age: int | None = None
    proration: Proration | None = None
    age_factor: AgeFactor | None = None
    pension_age_factor: str | None = None  # takes the choices of `age_factor`
    age_bands: tuple[AgeBand, ...] | None = None
    age_factor_slope: Decimal | None = None
    minimum_revaluation_rate: Decimal | None = None
    minimum_pension_increase: Decimal | None = None
    compare_lump_sum: bool | None = None
    member_funded_floor: bool | None = None


class StatedBasis(Stated):
    date: datetime.date
    mortality: str
    statutory_mortality: str | None = None
    invented_mortality: bool | None = None
    note: str | None = None
    payments_per_year: int | None = None
    payment_timing: Literal["advance", "arrears"] | None = None
    age_basis: Literal["completed", "nearest"] | None = None
    fractional_ages: Literal["woolhouse", "uniform_deaths"] | None = None
    discontinuance_rate: Decimal | None = None
    improvements: tuple[StatedImprovement, ...] | None = None
    net_assets: int | None = None
    residue: int | None = None
    distribution_method: Distribution | None = None
    excess_key: ExcessKey | None = None
    interest_rate: Decimal | None = None
    funding_method: FundingMethod | None = None
    attribution: Attribution | None = None
    active_multiple: Decimal | None = None
    male_multiple: Decimal | None = None
    female_multiple: Decimal | None = None
    disabled_multiple: Decimal | None = None
    floor_rate: Decimal | None = None
    ceiling_contribution: Literal["in_force", "recomputed"] | None = None
    census_columns: tuple[ColumnName, ...] | None = None
    census_codes: tuple[ColumnCode, ...] | None = None
    census_parts: tuple[CensusPart, ...] | None = None
    sections: tuple[StatedSection, ...] | None = None
