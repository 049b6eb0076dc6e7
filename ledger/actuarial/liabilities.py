"""Whole sections valued for one purpose: winding up, going on, or the funding ceiling."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ledger.actuarial.annuities import Annuities
from ledger.actuarial.arrays import Flags, Ints, to_yen
from ledger.actuarial.basis import Basis, Section
from ledger.actuarial.funding import Funding, fund
from ledger.actuarial.members import Group
from ledger.actuarial.minimum import minimum_of_staff
from ledger.actuarial.pensions import pension_values
from ledger.actuarial.projection import Projection
from ledger.actuarial.tables import Multiples
from ledger.rules.law import Law


@dataclass(frozen=True, slots=True)
class Discontinuance:
    """最低積立基準額 before the 未認識額. The first three arrays are of the active members."""

    protected: Ints
    staff: Ints
    as_pension: Flags
    recipients: Ints

    @property
    def total(self) -> int:
        return int(self.staff.sum() + self.recipients.sum())


@dataclass(frozen=True, slots=True)
class Ongoing:
    """A section without active members has no 標準掛金 (実務基準 第6節1)."""

    recipients: Ints
    funding: Funding | None

    @property
    def benefit_pv(self) -> int:
        staff = int(self.funding.benefit.sum()) + self.funding.future_benefit if self.funding else 0
        return staff + int(self.recipients.sum())

    @property
    def income(self) -> int:
        return int(self.funding.income.sum()) + self.funding.future_income if self.funding else 0

    @property
    def liability(self) -> int:
        return self.benefit_pv - self.income


def minimum_multiples(basis: Basis, law: Law) -> tuple[float, float] | None:
    male, female = (law.value(f"minimum_{sex}_multiple", basis.day).value for sex in ("male", "female"))
    return None if male is None or female is None else (float(male), float(female))


def ceiling_multiples(basis: Basis, law: Law) -> Multiples | None:
    found = [
        law.value(f"ceiling_{who}_multiple", basis.day).value
        for who in ("active", "male", "female", "disabled")
    ]
    return None if None in found else Multiples(*(float(value or 0) for value in found))


def minimum_annuities(basis: Basis, section: Section, rate: float, by_sex: tuple[float, float]) -> Annuities:
    """規則55条1項2号 goes by sex alone, so the disabled have the same rates as anyone else."""
    healthy = basis.statutory_mortality.former(Multiples(male=by_sex[0], female=by_sex[1]))[:2]
    increase = section.pension.minimum_increase
    return Annuities(np.concatenate((healthy, healthy)), rate, basis.payments, increase)


def ongoing_annuities(basis: Basis, section: Section, rate: float, multiples: Multiples) -> Annuities:
    return Annuities(basis.mortality.former(multiples), rate, basis.payments, section.pension.increase)


def discontinuance(basis: Basis, group: Group, rate: float, by_sex: tuple[float, float]) -> Discontinuance:
    annuities = minimum_annuities(basis, group.section, rate, by_sex)
    nobody = to_yen(np.zeros(0))
    staff = (
        minimum_of_staff(group.section, group.staff, annuities)
        if len(group.staff)
        else (nobody, nobody, nobody > 0)
    )
    return Discontinuance(*staff, pension_values(group.protected, annuities))


def ongoing(basis: Basis, group: Group) -> Ongoing:
    """On the plan's own 基礎率."""
    rate = float(basis.interest_of(group.section))
    return _ongoing(basis, group, rate, basis.multiples, None, keep_rates=False)


def with_same_contributions(
    basis: Basis, group: Group, own: Ongoing, change: Decimal = Decimal(0)
) -> Ongoing:
    """On another basis, or with interest moved by `change`, and the contributions that the plan's own gave."""
    rate = float(basis.interest_of(group.section) + change)
    return _ongoing(basis, group, rate, basis.multiples, own.funding, keep_rates=True)


def for_ceiling(basis: Basis, group: Group, floor_rate: float, multiples: Multiples, own: Ongoing) -> Ongoing:
    """規則62条1号. Reading: the 規約上掛金 stays, unless the basis asks for it to be worked out again.

    An aggregate rate worked out again would only return the assets, so that one always stays.
    """
    keep = not basis.ceiling_recomputed or basis.method == "aggregate"
    basis = replace(basis, mortality=basis.statutory_mortality)
    return _ongoing(basis, group, floor_rate, multiples, own.funding, keep_rates=keep)


def _ongoing(
    basis: Basis,
    group: Group,
    rate: float,
    multiples: Multiples,
    earlier: Funding | None,
    *,
    keep_rates: bool,
) -> Ongoing:
    pensions = pension_values(group.recipients, ongoing_annuities(basis, group.section, rate, multiples))
    if not len(group.staff):
        return Ongoing(pensions, None)
    method = basis.method
    assert method is not None
    if method == "open_group" and earlier and not keep_rates:
        # A fresh rate pays for all future service, which leaves past service even where entrants are endless.
        method = "projected_unit"
    projection = Projection(basis, group.section, rate, multiples)
    funding = fund(
        projection, group.staff, method, int(pensions.sum()), earlier=earlier, keep_rates=keep_rates
    )
    return Ongoing(pensions, funding)
