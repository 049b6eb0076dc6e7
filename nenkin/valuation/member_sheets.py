"""One member's worksheets. The factors come from the same code that valued the whole census."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ledger.actuarial import liabilities
from ledger.actuarial.annuities import Annuities
from ledger.actuarial.arrays import Floats, Ints, to_yen
from ledger.actuarial.census import SEXES, STATUSES
from ledger.actuarial.design import RETIREMENT
from ledger.actuarial.funding import ACCRUED_METHODS
from ledger.actuarial.members import Group, Recipients, Staff
from ledger.actuarial.minimum import has_pension_right, protected
from ledger.actuarial.projection import Projection
from ledger.core.findings import NotFound
from ledger.core.glossary import Figure, choice_label
from ledger.core.quantity import Quantity, larger, rounded
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from nenkin.files.source import folded
from nenkin.valuation.member_table import member_amounts
from nenkin.valuation.residue import residue_sheet
from nenkin.valuation.run import Run
from nenkin.valuation.totals import minimum_with, published
from projections.explanation import Worksheet, worksheet

_VALUE = "実務基準 第4節2(2)②"
_LIABILITY = "実務基準 第4節1(1)"


@dataclass(frozen=True, slots=True)
class MemberStatement:
    """Of one member in one section. `years` is an active member's projection to the final age."""

    member_id: str
    section: str
    figures: dict[str, Figure]
    worksheets: tuple[Worksheet, ...]
    years: tuple[dict[str, Figure], ...]


def member_statements(run: Run, member_id: str) -> tuple[MemberStatement, ...]:
    wanted = " ".join(folded(member_id).split())
    rows = [row for row, found in enumerate(run.census.ids) if found == wanted]
    if not rows:
        message = Text(
            "The census has no member {id}.", "加入者データに加入者番号{id}はありません。", id=member_id[:100]
        )
        raise NotFound("unknown_member", message)
    amounts = member_amounts(run)
    return tuple(
        _statement(run, row, {name: int(values[row]) for name, values in amounts.items()}) for row in rows
    )


def _statement(run: Run, row: int, amounts: dict[str, int]) -> MemberStatement:
    columns = run.census.columns
    number = int(columns["section"][row])
    group = run.groups[number]
    staff, recipient = group.staff[group.staff.row == row], group.recipients[group.recipients.row == row]
    facts = Facts().plus(**amounts, age=int(columns["age"][row]))
    sheets, years = [], ()
    if run.minimum:
        sheets.append(_minimum_sheet(run, group, staff, group.protected[group.protected.row == row], facts))
    if (terms := run.basis.winding_up) and terms.asked and run.sharing and run.sharing.shares is not None:
        sheets.append(residue_sheet(terms, run.sharing, minimum_with(run, Decimal(0)) or 0, row))
    if run.basis.interest_rate is not None:
        sheet, rate = Sheet("member_liability", facts), float(run.basis.interest_of(group.section))
        sheet.given("interest_rate", run.basis.interest_of(group.section))
        if len(staff):
            _contributions(sheet, run, number, int(np.searchsorted(group.staff.row, row)))
        else:
            annuities = liabilities.ongoing_annuities(run.basis, group.section, rate, run.basis.multiples)
            value = _pension(sheet, "annual_pension", recipient, annuities)
            sheet.derive("actuarial_liability", rounded(value), _LIABILITY)
        sheets.append(sheet)
    projected = _years(run, group, staff) if len(staff) and run.ongoing else years
    who: dict[str, Figure] = {
        "status": STATUSES[int(columns["status"][row])],
        "sex": SEXES[int(columns["sex"][row])],
        "age": int(columns["age"][row]),
    }
    return MemberStatement(
        run.census.ids[row], group.section.name, who | amounts, tuple(map(worksheet, sheets)), projected
    )


def _shown(values: Floats | Ints) -> Fraction:
    """Fourteen digits: enough for the formulas to give the same yen, and none of a float's noise."""
    return Fraction(f"{values[0]:.14g}")


def _pension(sheet: Sheet, name: str, recipient: Recipients, annuities: Annuities) -> Quantity:
    sheet.given("age")
    if not recipient.lump_sum[0]:
        return _annuity(sheet, name, recipient, annuities)
    value: Quantity = sheet.given("deferred_lump_sum", _shown(recipient.lump_sum), "令37条4号")
    if recipient.lump_sum_wait[0]:
        value *= sheet.given(
            "discount_factor", _shown(annuities.discount[recipient.lump_sum_wait]), mark="reading"
        )
    return value + _annuity(sheet, name, recipient, annuities) if recipient.pension[0] else value


def _annuity(sheet: Sheet, name: str, recipient: Recipients, annuities: Annuities) -> Quantity:
    if recipient.start[0] > recipient.age[0]:
        sheet.given("start_age", _shown(recipient.start))
    sheet.given("guarantee_years", _shown(recipient.guarantee))
    guaranteed, life = map(_shown, recipient.parts(annuities))
    amount = sheet.given(name, _shown(recipient.pension))
    return amount * (
        sheet.given("guaranteed_factor", guaranteed, _VALUE) + sheet.given("life_factor", life, _VALUE)
    )


def _minimum_sheet(run: Run, group: Group, staff: Staff, recipient: Recipients, facts: Facts) -> Sheet:
    assert run.discontinuance_rate is not None and run.minimum_multiples is not None
    sheet = Sheet("member_minimum", facts)
    sheet.given("discontinuance_rate", run.discontinuance_rate)
    sex = int(staff.sex[0] if len(staff) else recipient.table[0] % 2)
    run.law.line(sheet, f"minimum_{SEXES[sex]}_multiple", run.basis.day)
    annuities = liabilities.minimum_annuities(
        run.basis, group.section, float(run.discontinuance_rate), run.minimum_multiples
    )
    value = (
        _protected(sheet, group, staff, annuities)
        if len(staff)
        else _pension(sheet, "protected_benefit", recipient, annuities)
    )
    if not facts["unrecognised_amount"].positive:
        sheet.derive("minimum_funding", rounded(value), _VALUE)
        return sheet
    before = sheet.derive("minimum_funding_before", rounded(value), _VALUE)
    sheet.derive(
        "minimum_funding",
        before - sheet.given("unrecognised_amount", article="実務基準 第6節14"),
        "規則54条2項",
    )
    return sheet


def _protected(sheet: Sheet, group: Group, staff: Staff, annuities: Annuities) -> Quantity:
    terms = group.section.protection
    assert terms is not None
    found, first = protected(group.section, staff, annuities), terms.method == "projected"
    sheet.notes.append(choice_label("minimum_method", terms.method))
    sheet.given("age")
    if staff.full_age[0] != staff.age[0]:
        sheet.given("completed_age", int(staff.full_age[0]))
    sheet.given("service", _shown(staff.service))
    if first:
        sheet.given("standard_exit_age", terms.exit_age)
    amount = (
        sheet.given("benefit_base", _shown(found.base))
        * sheet.given("benefit_rate", _shown(found.rate))
        * sheet.given("service_share" if first else "age_factor_value", _shown(found.share))
    )
    article = "規則54条1項1号" if first else "規則54条1項2号"
    value: Quantity
    if found.as_pension[0]:
        amount = amount * sheet.given("pension_per_yen", _shown(found.conversion))
        value = sheet.derive("protected_benefit", amount, article) * (
            sheet.given("guaranteed_factor", _shown(found.guaranteed), _VALUE)
            + sheet.given("life_factor", _shown(found.life), _VALUE)
        )
    else:
        value = sheet.derive("protected_benefit", amount, article)
        value = value * sheet.given("discount_factor", _shown(found.guaranteed), _VALUE)
        if has_pension_right(group.section, staff)[0]:
            sheet.notes.append(
                Text(
                    "The lump-sum option (選択一時金) is worth more than the pension, and takes its place.",
                    "丈比べの結果、年金現価を上回る選択一時金を最低保全給付としています。",
                )
            )
    return (
        larger(value, sheet.given("member_funded", _shown(found.floor)))
        if terms.member_funded_floor
        else value
    )


def _contributions(sheet: Sheet, run: Run, number: int, index: int) -> None:
    assert run.ongoing is not None
    funding, method = run.ongoing[number].funding, run.basis.method
    assert funding is not None
    sheet.notes.append(choice_label("funding_method", method))
    benefit = sheet.given("benefit_pv")
    if method in ACCRUED_METHODS:
        formula = benefit - sheet.given("accrued_pv", sheet.facts["actuarial_liability"], mark="reading")
    elif run.groups[number].section.contribution.per_member:
        name = "actuarial_per_member" if funding.rate is None else "per_member"
        formula = rounded(
            sheet.given(name, _shown(funding.rates[index:]))
            * sheet.given("member_pv", _shown(funding.heads_pv[index:]))
        )
    else:
        name = "actuarial_rate" if funding.rate is None else "rate"
        formula = rounded(
            sheet.given(name, _shown(funding.rates[index:]))
            * sheet.given("payroll_pv", _shown(funding.payroll_pv[index:]))
        )
    sheet.derive(
        "actuarial_liability",
        benefit - sheet.derive("normal_contribution_pv", formula, "実務基準 第2節"),
        _LIABILITY,
    )


def _years(run: Run, group: Group, staff: Staff) -> tuple[dict[str, Figure], ...]:
    basis = run.basis
    projection = Projection(basis, group.section, float(basis.interest_of(group.section)), basis.multiples)
    years, design = projection.years(staff), projection.design
    path, service = years.path, years.service[0]
    rates = design.rate(RETIREMENT, service) * design.age_multiple(RETIREMENT, years.full_ages[0])

    def yen(amounts: Floats) -> list[Figure]:
        return [None] * len(amounts) if np.isnan(amounts).any() else list(to_yen(amounts).tolist())

    columns: dict[str, list[Figure]] = {
        "age": list(path.ages.tolist()),
        "in_service": [published("in_service", p) for p in path.in_service.tolist()],
        "exit_probability": [
            published("in_service", p) for p in (path.dying + path.leaving + path.retiring).tolist()
        ],
        "salary": yen(years.salaries[0]),
        "exit_lump_sum": yen(years.base[0] * rates * design.vested(service)),
        "benefit_pv": yen(years.benefit[0]),
        "payroll_pv": yen(years.pay[0] * years.paying[0]),
    }
    return tuple(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
