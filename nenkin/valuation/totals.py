"""The totals of a valuation: for the plan, for each 給付区分, and at other interest rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ledger.actuarial import liabilities
from ledger.actuarial.arrays import LARGEST_YEN, Flags, total_yen
from ledger.actuarial.basis import Section
from ledger.actuarial.census import ACTIVE, DEFERRED
from ledger.actuarial.funding import Funding, yearly_pay
from ledger.actuarial.members import Group
from ledger.actuarial.minimum import has_pension_right
from ledger.core.glossary import TERMS, Figure, as_figure
from ledger.core.quantity import Number
from ledger.core.worksheet import Sheet
from nenkin.valuation.other_plan import other_plan_sheet
from nenkin.valuation.run import Run

Figures = dict[str, Figure]

MINIMUM_PARTS = (
    "pensioners_minimum_funding",
    "deferred_minimum_funding",
    "pension_rights_minimum_funding",
    "lump_sum_rights_minimum_funding",
)
_ONGOING = (
    "benefit_pv",
    "active_benefit_pv",
    "future_benefit_pv",
    "former_benefit_pv",
    "payroll_pv",
    "future_payroll_pv",
    "normal_contribution_pv",
    "actuarial_liability",
    "annual_normal_contribution",
)
RATES = ("actuarial_rate", "rate", "actuarial_per_member", "per_member")


@dataclass(frozen=True, slots=True)
class SectionTotals:
    name: str
    figures: Figures


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """With both interest rates moved by `change`, and the contributions as they are."""

    change: Decimal
    figures: Figures


def published(name: str, value: float | Number | None) -> Figure:
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return None
    return as_figure(TERMS[name].kind, Fraction(value))


def section_totals(run: Run) -> tuple[SectionTotals, ...]:
    return tuple(
        SectionTotals(
            group.section.name,
            _headcounts(run, run.census.columns["section"] == number)
            | _minimum(run, number)
            | _ongoing(run, number),
        )
        for number, group in enumerate(run.groups)
    )


def plan_totals(run: Run, sections: Sequence[SectionTotals], other_plan: Sequence[Sheet]) -> Figures:
    def added(*names: str) -> Figures:
        return {name: _sum([section.figures[name] for section in sections]) for name in names}

    # Rates of different sections have different bases, and do not add up.
    staffed = [section for section in sections if section.figures["members"]]
    rates = {name: staffed[0].figures[name] if len(staffed) == 1 else None for name in RATES}
    minimum = added("minimum_funding_before", *MINIMUM_PARTS)
    unrecognised = run.unrecognised["unrecognised_amount"].yen if run.unrecognised else None
    before = minimum["minimum_funding_before"]
    net = before - unrecognised if isinstance(before, int) and unrecognised is not None else None
    return {
        **_headcounts(run, np.ones(len(run.census.ids), dtype=bool)),
        "discontinuance_rate": run.discontinuance_rate,
        **minimum,
        "unrecognised_amount": unrecognised,
        "minimum_funding": net,
        "interest_rate": run.basis.interest_rate,
        "funding_method": run.basis.method,
        **added(*_ONGOING),
        **rates,
        "other_plan_contribution": other_plan[0]["other_plan_contribution"].yen
        if len(other_plan) == 1
        else None,
        "floor_rate": run.floor_rate,
        **added("ceiling_liability"),
    }


def _sum(figures: Sequence[Figure]) -> int | None:
    amounts = [figure for figure in figures if isinstance(figure, int)]
    return sum(amounts) if len(amounts) == len(figures) else None


def _headcounts(run: Run, rows: Flags) -> Figures:
    """A person in several sections counts once, with the highest of their salaries."""
    person, status = run.census.person, run.census.columns["status"]

    def people(which: Flags) -> Flags:
        return np.bincount(person[rows & which], minlength=len(person)) > 0

    active = rows & (status == ACTIVE)
    salaries = np.full(len(person), np.nan)
    for group in run.groups:
        if len(group.staff) and rows[group.staff.row[0]]:
            np.fmax.at(salaries, person[group.staff.row], yearly_pay(group.section, group.staff))
    salaries = salaries[people(active)]
    return {
        "members": len(salaries),
        "deferred_members": int(people(status == DEFERRED).sum()),
        "pensioners": int(people(status > DEFERRED).sum()),
        "payroll": None if np.isnan(salaries).any() else total_yen(salaries),
    }


def _minimum(run: Run, number: int) -> Figures:
    if run.minimum is None:
        return dict.fromkeys(("minimum_funding_before", *MINIMUM_PARTS))
    group, found = run.groups[number], run.minimum[number]
    deferred = run.census.columns["status"][group.recipients.row] == DEFERRED
    entitled = has_pension_right(group.section, group.staff)
    parts = (
        found.recipients[~deferred],
        found.recipients[deferred],
        found.staff[entitled],
        found.staff[~entitled],
    )
    return {
        "minimum_funding_before": found.total,
        **{name: int(part.sum()) for name, part in zip(MINIMUM_PARTS, parts, strict=True)},
    }


def _ongoing(run: Run, number: int) -> Figures:
    figures: Figures = dict.fromkeys(
        (*_ONGOING, *RATES, "new_entrants", "entrant_salary", "other_plan_contribution")
    )
    section = run.groups[number].section
    if any(group.section.interest_rate is not None for group in run.groups):
        figures["interest_rate"] = run.basis.interest_of(section)
    figures["ceiling_liability"] = run.ceiling[number].liability if run.ceiling else None
    if run.ongoing is None:
        return figures
    found, funding = run.ongoing[number], run.ongoing[number].funding
    figures |= dict.fromkeys(_ONGOING, 0) | {
        "benefit_pv": found.benefit_pv,
        "former_benefit_pv": int(found.recipients.sum()),
        "normal_contribution_pv": found.income,
        "actuarial_liability": found.liability,
    }
    if funding is None:
        return figures
    future = funding.future_payroll_pv
    payroll = np.append(funding.payroll_pv, future if run.basis.method == "open_group" else 0)
    figures |= {
        "active_benefit_pv": int(funding.benefit.sum()),
        "future_benefit_pv": funding.future_benefit,
        "payroll_pv": None if np.isnan(payroll).any() else total_yen(payroll),
        "annual_normal_contribution": int(funding.yearly_contribution.sum()),
        "future_payroll_pv": total_yen(future) if funding.entrants and future < LARGEST_YEN else None,
        **contribution_rates(section, funding),
        "other_plan_contribution": other_plan_sheet(run, [number])["other_plan_contribution"].yen,
    }
    if funding.entrants:
        figures["new_entrants"] = published("new_entrants", funding.entrants.count)
        figures["entrant_salary"] = published("entrant_salary", float(funding.entrants.pair.salary[0]))
    return figures


def contribution_rates(section: Section, funding: Funding) -> Figures:
    actuarial, rate = RATES[2:] if section.contribution.per_member else RATES[:2]
    return {actuarial: published(actuarial, funding.actuarial_rate), rate: published(rate, funding.rate)}


def minimum_with(run: Run, change: Decimal, groups: Sequence[Group] | None = None) -> int | None:
    """最低積立基準額 with its rate moved by `change`, or of the same people on other terms."""
    if run.minimum is None:
        return None
    before = sum(part.total for part in (run.minimum_at(change, groups) if change or groups else run.minimum))
    return max(before - (run.unrecognised_at(change)["unrecognised_amount"].yen or 0), 0)


def sensitivity(run: Run, change: Decimal) -> Sensitivity:
    figures: Figures = dict.fromkeys(
        (
            "discontinuance_rate",
            "minimum_funding",
            "interest_rate",
            "benefit_pv",
            "normal_contribution_pv",
            "actuarial_liability",
        )
    )
    if run.minimum is not None and run.discontinuance_rate is not None:
        figures["discontinuance_rate"] = run.discontinuance_rate + change
        figures["minimum_funding"] = minimum_with(run, change)
    if run.basis.interest_rate is not None:
        figures["interest_rate"] = run.basis.interest_rate + change
        if found := run.revalued(
            lambda group, own: liabilities.with_same_contributions(run.basis, group, own, change)
        ):
            figures["benefit_pv"] = sum(part.benefit_pv for part in found)
            figures["normal_contribution_pv"] = sum(part.income for part in found)
            figures["actuarial_liability"] = sum(part.liability for part in found)
    return Sensitivity(change, figures)
