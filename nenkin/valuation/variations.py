"""One assumption moved alone: what it does to the liabilities, and the 標準掛金 that it would call for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ledger.actuarial import liabilities
from ledger.actuarial.arrays import AGES
from ledger.actuarial.basis import Basis, Section
from ledger.actuarial.enrolment import enrol
from ledger.actuarial.funding import Endless
from ledger.actuarial.liabilities import Ongoing
from ledger.actuarial.members import Group
from ledger.actuarial.tables import Multiples, Table
from ledger.core.findings import UsageError
from ledger.core.glossary import Kind, field_label
from ledger.core.text import Text
from nenkin.files.parsing.numbers import Unreadable, parse_rate
from nenkin.files.parsing.values import parse_choice
from nenkin.files.source import folded
from nenkin.valuation.inputs import argument
from nenkin.valuation.run import Run
from nenkin.valuation.totals import Figures, SectionTotals, contribution_rates, minimum_with

# The step of the usual set, each way. The last two are shares of the rates; the others are added to them.
STEPS = {
    "interest_rate": Decimal("0.005"),
    "discontinuance_rate": Decimal("0.005"),
    "salary_growth": Decimal("0.005"),
    "revaluation_rate": Decimal("0.005"),
    "lump_sum_share": Decimal("0.1"),
    "withdrawal_rates": Decimal("0.1"),
    "mortality": Decimal("0.1"),
}
PROPORTIONAL = ("withdrawal_rates", "mortality")
_FIGURES = (
    "minimum_funding",
    "benefit_pv",
    "actuarial_liability",
    "new_annual_contribution",
    "new_actuarial_liability",
)


@dataclass(frozen=True, slots=True)
class Variation:
    """`actuarial_liability` keeps the contributions. The `new_` figures and `sections` work them out afresh.

    With no `name`, nothing is moved: that is what the new contributions are to be compared with.
    """

    name: str | None
    change: Decimal
    figures: Figures
    sections: tuple[SectionTotals, ...]


def usual_changes(run: Run) -> Iterator[tuple[str, Decimal]]:
    for name, step in STEPS.items():
        if _applies(run, name):
            # 実務基準 第1節3(5) allows no negative ベア.
            growth = (
                min(group.section.workforce.salary_growth for group in run.groups if len(group.staff))
                if name == "salary_growth"
                else 1
            )
            yield from ((name, change) for change in (-step, step) if growth + float(change) >= 0)


def _applies(run: Run, name: str) -> bool:
    if name == "discontinuance_rate":
        return run.minimum is not None
    if name == "revaluation_rate":
        return any(_is_revalued(group.section) for group in run.groups)
    if run.ongoing is None or name in ("interest_rate", "mortality"):
        return run.ongoing is not None
    for section in (group.section for group in run.groups if len(group.staff)):
        assert section.design is not None
        by_salary = section.design.formula != "flat" and not section.workforce.points_scale
        uses = {
            "salary_growth": by_salary
            or not (section.contribution.per_member or section.contribution.on_points),
            "lump_sum_share": section.design.rights,
            "withdrawal_rates": section.workforce.withdrawal,
        }
        if uses[name]:
            return True
    return False


def _is_revalued(section: Section) -> bool:
    return bool(section.design and (section.design.formula == "cash_balance" or section.design.revaluation))


def read_change(run: Run, name: object, change: object) -> tuple[str, Decimal]:
    chosen = argument("varied_rate", name, lambda given: parse_choice("varied_rate", tuple(STEPS), given))
    limit = Decimal(1) if STEPS[chosen] >= Decimal("0.1") else Decimal("0.1")

    def parse(given: object) -> Decimal:
        text = folded(str(given))
        size = parse_rate(text.lstrip("-−△▲+"), Kind.SHARE)
        if size > limit:
            raise Unreadable(
                "out_of_range",
                "it must be within {n:.0%} either way",
                "±{n:.0%}の範囲で入力してください",
                n=limit,
            )
        return -size if text.startswith(tuple("-−△▲")) else size

    if not _applies(run, chosen):
        message = Text(
            "No figure of this valuation rests on {field}.",
            "この評価には{field}を使う数値がありません。",
            field=field_label(chosen),
        )
        raise UsageError("options_do_not_fit", message)
    return chosen, argument("rate_change", change, parse)


def _moved(basis: Basis, name: str | None, change: Decimal) -> Basis:
    if name == "mortality":
        own, by = basis.multiples, 1 + float(change)
        return replace(
            basis, multiples=Multiples(own.active * by, own.male * by, own.female * by, own.disabled * by)
        )
    if name == "interest_rate":
        sections = tuple(replace(s, interest_rate=basis.interest_of(s) + change) for s in basis.sections)
        return replace(basis, sections=sections)
    return replace(
        basis, sections=tuple(_section(section, name, float(change)) for section in basis.sections)
    )


def _section(section: Section, name: str | None, change: float) -> Section:
    workforce, design, terms = section.workforce, section.design, section.protection
    if name == "salary_growth":
        workforce = replace(workforce, salary_growth=workforce.salary_growth + change)
    elif name == "lump_sum_share":
        shares = tuple(min(max(share + change, 0), 1) for share in workforce.lump_sum_shares)
        workforce = replace(workforce, lump_sum_shares=shares)
    elif name == "withdrawal_rates" and workforce.withdrawal:
        # Rates from the 定年 on are retirements, and stay.
        by = np.where(np.arange(AGES) < workforce.age_limit - 1, 1 + change, 1)
        workforce = replace(workforce, withdrawal=Table(0, np.minimum(workforce.withdrawal.by_age() * by, 1)))
    elif name == "revaluation_rate" and design and _is_revalued(section):
        design = replace(design, revaluation=design.revaluation + change)
        terms = terms and replace(terms, revaluation=terms.revaluation + change)
    return replace(section, workforce=workforce, design=design, protection=terms)


def _afresh(basis: Basis, group: Group) -> Ongoing | None:
    """総合保険料方式 has no rate of its own without the assets."""
    terms = replace(group.section.contribution, in_force=None)
    if basis.method == "aggregate" and terms.assets is None and len(group.staff):
        return None
    return liabilities.ongoing(basis, replace(group, section=replace(group.section, contribution=terms)))


def variation(run: Run, name: str | None, change: Decimal) -> Variation:
    basis = _moved(run.basis, name, change)
    groups = enrol(run.census.columns, basis)
    figures: Figures = dict.fromkeys(_FIGURES)
    figures["minimum_funding"] = minimum_with(
        run, change * (name == "discontinuance_rate"), groups if name == "revaluation_rate" else None
    )
    if run.ongoing is None:
        return Variation(name, change, figures, ())
    try:
        kept = [
            liabilities.with_same_contributions(basis, *pair)
            for pair in zip(groups, run.ongoing, strict=True)
        ]
        fresh = [_afresh(basis, group) for group in groups]
    except Endless:
        return Variation(name, change, figures, ())
    figures["benefit_pv"] = sum(part.benefit_pv for part in kept)
    figures["actuarial_liability"] = sum(part.liability for part in kept)
    known = [part for part in fresh if part]
    if len(known) == len(fresh):
        figures["new_annual_contribution"] = sum(
            int(p.funding.yearly_contribution.sum()) for p in known if p.funding
        )
        figures["new_actuarial_liability"] = sum(part.liability for part in known)
    sections = tuple(
        SectionTotals(group.section.name, contribution_rates(group.section, part.funding))
        for group, part in zip(groups, fresh, strict=True)
        if part and part.funding
    )
    return Variation(name, change, figures, sections)
