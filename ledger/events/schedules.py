"""Contributions as their user states them."""

import datetime
from decimal import Decimal
from typing import Literal

from ledger.events.parts import Stated
from ledger.rules.amortisation import Rounding
from ledger.rules.layers import Basis, Method


class Level(Stated):
    """A 規約上掛金 from a date: a rate of payroll, yen per member and payment, or yen a year."""

    start: datetime.date | None = None
    rate: Decimal | None = None
    per_member: int | None = None
    amount: int | None = None

    def levels(self) -> dict[Basis, int | Decimal]:
        """By basis. A well-formed one has at most one."""
        stated: dict[Basis, int | Decimal | None] = {
            "payroll": self.rate,
            "member": self.per_member,
            "fixed": self.amount,
        }
        return {basis: level for basis, level in stated.items() if level is not None}


class Ongoing(Level):
    """標準掛金 or 事務費掛金. Stating its base's present value asks for the negative adjustment."""

    actuarial_rate: Decimal | None = None
    actuarial_per_member: Decimal | None = None
    rounding: Rounding | None = None
    payroll_pv: int | None = None
    member_pv: Decimal | None = None


class Finite(Level):
    basis: Basis | None = None
    rounding: Rounding | None = None
    growth: Decimal | None = None
    immediate: bool | None = None


class Exceptional(Finite):
    """特例掛金 under 規則47条: level, until the day before the next recalculation's contributions start."""

    until: datetime.date


class Schedule(Finite):
    """特別掛金 or リスク対応掛金."""

    method: Method
    years: Decimal | None = None
    share: Decimal | None = None
    lump_sum_finish: bool | None = None
    steps: tuple[Level, ...] | None = None
    layering: Literal["combined", "separate"] | None = None


class SpecialSchedule(Schedule):
    old_years: Decimal | None = None
    rate_cut_liability: int | None = None
    rate_cut_years: Decimal | None = None
    keep_rate_cut: bool | None = None


class Contributions(Stated):
    normal_contribution: Ongoing | None = None
    special_contribution: SpecialSchedule | None = None
    risk_contribution: Schedule | None = None
    exceptional_contribution: Exceptional | None = None
    admin_contribution: Ongoing | None = None


class PresentValues(Stated):
    special_contribution_pv: int | None = None
    risk_contribution_pv: int | None = None
    exceptional_contribution_pv: int | None = None


class Part(Stated):
    """A 給付区分, an 実施事業所, or one employer within one section, that has contributions of its own."""

    section: str | None = None
    employer: str | None = None
    payroll: int | None = None
    members: int | None = None


class ScheduledPart(Contributions, PresentValues, Part):
    """Each present value is what the part's schedule of that kind is to fund."""


class ChangedPart(ScheduledPart):
    special_flexible_payment: Level | None = None
    risk_flexible_payment: Level | None = None
