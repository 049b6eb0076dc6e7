"""A basis file and the tables that it names, which are looked for beside it."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar, cast, get_args

import numpy as np

from ledger.actuarial.annuities import Payments, certain
from ledger.actuarial.arrays import AGES
from ledger.actuarial.basis import (
    ENTRANT_METHODS,
    MONTHS,
    AgeFactor,
    Basis,
    Contribution,
    Design,
    Formula,
    Improvement,
    Pension,
    Protection,
    Section,
    Workforce,
)
from ledger.actuarial.tables import Mortality, Multiples, Table
from ledger.core.findings import Finding, Problem, Refused
from ledger.core.glossary import field_label
from ledger.core.text import Text, verbatim
from nenkin.files.documents import as_pairs, read_structured
from nenkin.files.parsing.fields import FieldReader, unreadable
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import is_blank, key_of, parse_choice
from nenkin.files.source import Located, Pairs, Source
from nenkin.files.tables.captions import stated_unit
from nenkin.files.tables.formats import is_table, read_grids
from nenkin.files.tables.headings import is_note, words_of
from nenkin.files.valuation.age_tables import read_benefit_rates, read_by_age, read_mortality
from nenkin.files.valuation.basis_checks import Checker, check_basis, is_per_member
from nenkin.files.valuation.basis_fields import StatedBasis, StatedSection

T = TypeVar("T")

BasisInput = str | Path | Mapping[str, object]

# In a basis the date is the valuation's, and the payments are those of pensions.
_OWN_WORDS = {
    "計算基準日": "date",
    "基準日": "date",
    "valuationdate": "date",
    "年間支給回数": "payments_per_year",
    "支給時期": "payment_timing",
}
_ITEM_HEADINGS = ("項目", "item", "field", "key")


@dataclass(frozen=True, slots=True)
class BasisFile:
    """`text` is the basis as compact JSON, with the SHA-256 of each table: what an event keeps of it."""

    basis: Basis
    text: str
    findings: tuple[Finding, ...]


def read_basis(given: BasisInput) -> BasisFile:
    """The tables of a basis given as a mapping are looked for in the current folder."""
    if isinstance(given, Mapping):
        folder, document = Path(), Located(as_pairs(given), Text("basis", "評価の前提"))
    else:
        folder, document = Path(given).parent, _document(Source.of(given))
    pairs = document.value
    if isinstance(pairs, Pairs):
        pairs = Pairs((_OWN_WORDS.get(key_of(key), key), value) for key, value in pairs)
    reader = FieldReader()
    stated = reader.model(StatedBasis, pairs, document.place)
    if stated is None:
        raise Refused(reader.problems)
    cells = reader.cells | {"": document.place}
    problems: list[Problem] = []
    sections = tuple(
        _with_pension_factor(Checker(section, f"sections.{n}.", cells, problems), section)
        for n, section in enumerate(stated.sections or (), 1)
    )
    stated = stated.model_copy(update={"sections": sections or None})
    problems += check_basis(stated, cells)
    tables = _Tables(folder, problems)
    mortality = tables.read(
        stated.mortality, lambda s: read_mortality(s, invented=bool(stated.invented_mortality))
    )
    built = tuple(
        _section(Checker(section, f"sections.{n}.", cells, problems), section, stated, tables, mortality)
        for n, section in enumerate(sections, 1)
    )
    if problems or mortality is None:
        raise Refused(dict.fromkeys(problems))
    kept = (
        stated.stated()
        | {"tables": tables.hashes}
        | ({"invented_mortality": True} if mortality.invented else {})
    )
    text = json.dumps(_names_only(kept), ensure_ascii=False, separators=(",", ":"))
    return BasisFile(_basis(stated, mortality, built), text, _defaults_used(stated))


def _document(source: Source) -> Located:
    if is_table(source) and source.data.lstrip()[:1] != b"{":
        return _two_columns(source)
    documents = list(read_structured(source))
    if len(documents) != 1:
        message = Text(
            "A basis file holds exactly one basis.", "評価の前提は、1つのファイルに1件だけ記載します。"
        )
        raise source.refusal("not_a_group", message)
    return documents[0]


def _two_columns(source: Source) -> Located:
    """A name and its value on each row, with dotted names such as `sections.1.final_age`."""
    pairs = Pairs()
    for grid in [grid for grid in read_grids(source) if not grid.hidden][:1]:
        for number, row in enumerate(grid.rows()):
            filled = [(column, cell) for column, cell in enumerate(row) if not is_blank(cell)]
            if any(stated_unit(words_of(cell)) not in (None, "円") for _, cell in filled):
                message = Text(
                    "A basis has no unit of its own. Write it in each amount, as in 260,000千円.",
                    "評価の前提では、単位をまとめて指定できません。「260,000千円」のように金額ごとに付けてください。",
                )
                raise source.refusal("two_units", message, number + 1)
            if len(filled) < 2 or words_of(filled[0][1]).lower() in _ITEM_HEADINGS:
                continue
            if not is_note(row):
                (_, name), (column, value) = filled[:2]
                pairs.append((words_of(name), Located(value, grid.place(number, column))))
            if grid.sheet is None and len(filled) > 2 and str(filled[2][1])[:1].isdigit():
                message = Text(
                    "The value is split over several cells. If it has commas, put it in quotation marks.",
                    "値が複数のセルに分かれています。カンマを含む値は引用符で囲んでください。",
                )
                raise source.refusal("misplaced_comma", message, number + 1)
    return Located(pairs, verbatim(source.name))


def _with_pension_factor(check: Checker, section: StatedSection) -> StatedSection:
    if section.pension_age_factor is None:
        return section
    try:
        choice = parse_choice("age_factor", get_args(AgeFactor), section.pension_age_factor)
    except Unreadable as error:
        name = "pension_age_factor"
        check.object(
            error.code, name, unreadable(error, section.pension_age_factor, None, name, name).message
        )
        choice = "one"
    return section.model_copy(update={"pension_age_factor": choice})


class _Tables:
    def __init__(self, folder: Path, problems: list[Problem]) -> None:
        self.folder, self.problems = folder, problems
        self.hashes: dict[str, str] = {}

    def read(self, name: str | None, reader: Callable[[Source], T]) -> T | None:
        if name is None:
            return None
        try:
            source = Source.of(self.folder / name.replace("\\", "/"))
            self.hashes[name] = source.sha256
            return reader(source)
        except Refused as refusal:
            self.problems += refusal.problems
            return None


def _names_only(kept: dict[str, Any]) -> dict[str, Any]:
    """Each table as its file's name and SHA-256. A folder may be named after a person, and a note may name one."""
    hashes = kept.pop("tables")
    kept.pop("note", None)
    for group in (kept, *kept.get("sections", ())):
        for field in ("mortality", "benefit_rates", "withdrawal_rates", "salary_scale"):
            if field in group:
                group[field] = {
                    "file": Path(group[field].replace("\\", "/")).name,
                    "sha256": hashes[group[field]],
                }
    return kept


def _basis(stated: StatedBasis, mortality: Mortality, sections: tuple[Section, ...]) -> Basis:
    multiples = (
        stated.active_multiple,
        stated.male_multiple,
        stated.female_multiple,
        stated.disabled_multiple,
    )
    return Basis(
        stated.date,
        mortality,
        Payments(
            stated.payments_per_year or 1,
            stated.payment_timing == "arrears",
            stated.fractional_ages == "uniform_deaths",
        ),
        sections or (Section(),),
        stated.age_basis == "nearest",
        stated.discontinuance_rate,
        stated.interest_rate,
        stated.floor_rate,
        stated.funding_method,
        Multiples(*(1.0 if multiple is None else float(multiple) for multiple in multiples)),
        stated.ceiling_contribution == "recomputed",
        tuple(Improvement(i.date, i.amount, i.discontinuance_rate) for i in stated.improvements or ()),
        stated.net_assets,
    )


def _defaults_used(stated: StatedBasis) -> tuple[Finding, ...]:
    if stated.payments_per_year is not None:
        return ()
    message = Text(
        "payments_per_year (年間支給回数) is not stated, so pensions are valued as paid once a year.",
        "年間支給回数（payments_per_year）の入力がないため、年1回払として評価しています。",
    )
    return (Finding("yearly_payments_assumed", "warning", message),)


def _section(
    check: Checker, stated: StatedSection, basis: StatedBasis, tables: _Tables, mortality: Mortality | None
) -> Section:
    rates = tables.read(stated.benefit_rates, read_benefit_rates)
    workforce = Workforce(
        stated.final_age,
        tables.read(stated.withdrawal_rates, lambda source: read_by_age(source, "withdrawal_rate")),
        tables.read(stated.salary_scale, lambda source: read_by_age(source, "salary_index")),
        float(stated.salary_growth or 0),
        float(stated.lump_sum_share or 0),
        stated.entry_age,
        _number(stated.new_entrants),
        _number(stated.entrant_salary),
        _number(stated.entrant_points),
        _number(stated.male_share),
        stated.retirement_age,
    )
    _check_reach(check, stated, basis, workforce, rates or (), mortality)
    if rates:
        _check_voluntary(check, *rates)
    pension = Pension(
        stated.pension_form != "certain",
        _number(stated.guarantee_years),
        stated.start_age,
        float(stated.pension_increase or 0),
    )
    in_force = stated.rate if stated.per_member is None else Decimal(stated.per_member)
    contribution = Contribution(
        is_per_member(stated),
        stated.contributions_per_year or MONTHS,
        in_force,
        stated.rate_rounding or "half_up",
        stated.actuarial_assets,
    )
    design = _design(stated, basis, rates) if stated.benefit_formula and not check.problems else None
    return Section(stated.name, pension, design, workforce, contribution, _protection(stated))


def _check_reach(
    check: Checker,
    stated: StatedSection,
    basis: StatedBasis,
    workforce: Workforce,
    rates: tuple[Table, ...],
    mortality: Mortality | None,
) -> None:
    """The tables must hold every age that the design itself calls for. Members' ages are checked later."""
    lowest = stated.entry_age if basis.funding_method in ENTRANT_METHODS else None
    final = stated.final_age or 0
    # These age factors divide by the index at the final age itself, which no projection reaches.
    by_salary = {stated.age_factor, stated.pension_age_factor} & {"salary_sum", "salary_ratio"}
    spans = [
        ("withdrawal_rates", workforce.withdrawal, final - 2),
        ("salary_scale", workforce.salary_scale, final if by_salary else final - 1),
    ]
    oldest = max(final, stated.start_age or 0, stated.standard_exit_age or 0)
    spans += [("mortality", table, oldest) for table in (mortality.by_sex if mortality else ())]
    for name, table, highest in spans:
        if table and (table.last < highest or table.first > (lowest or AGES)):
            message = Text(
                "{table} covers the ages {first} to {last}, but this section needs age {age}.",
                "{table}は{first}歳から{last}歳までですが、この給付区分には{age}歳の値が必要です。",
                table=field_label(name),
                first=table.first,
                last=table.last,
                age=highest if table.last < highest else lowest,
            )
            check.object("gap_in_table", "name" if name == "mortality" else name, message)
    if rates and (first := max(table.first for table in rates)) > (stated.lump_sum_service or 0):
        message = Text(
            "The benefit rates begin at {n} years. Add the rows before that, or state {field}.",
            "支給率が{n}年から始まっています。それより前の行を補うか、{field}を入力してください。",
            n=first,
            field=field_label("lump_sum_service"),
        )
        check.object("gap_in_table", "benefit_rates", message)


def _check_voluntary(check: Checker, full: Table, voluntary: Table) -> None:
    """Plans often print the share kept on leaving voluntarily. Taken as a rate, it would be far too small."""
    if 0 < voluntary.values.max() <= 1 and full.values.max() > 2:
        message = Text(
            "The voluntary rates (自己都合支給率) look like shares of the full rate. "
            "Give the rates themselves: each share times the full rate.",
            "自己都合支給率が、会社都合の支給率に対する割合のようです。割合を乗じた後の支給率を入力してください。",
        )
        check.object("contradiction", "benefit_rates", message)


def _design(stated: StatedSection, basis: StatedBasis, rates: tuple[Table, Table] | None) -> Design:
    if rates is None:
        table = Table(
            0,
            np.ones(AGES)
            if stated.accrual_rate is None
            else np.arange(AGES, dtype=np.float64) * float(stated.accrual_rate),
        )
        rates = table, table
    conversion = float(stated.conversion_factor or 1)
    if stated.conversion_rate is not None:
        v = float((1 + (stated.pension_increase or 0)) / (1 + stated.conversion_rate))
        arrears = basis.payment_timing == "arrears"
        conversion = float(
            certain(float(stated.guarantee_years or 0), v, basis.payments_per_year or 1, arrears=arrears)
        )
    return Design(
        cast(Formula, stated.benefit_formula),
        *rates,
        float(stated.point_value or stated.flat_amount or 1),
        float(stated.credit_rate or 0),
        float(stated.revaluation_rate or 0),
        bool(stated.whole_years),
        float(stated.lump_sum_service or 0),
        np.inf if stated.pension_service is None else float(stated.pension_service),
        conversion,
        _number(stated.deferral_rate),
        stated.death_benefit is not False,
    )


def _protection(stated: StatedSection) -> Protection | None:
    if stated.minimum_method is None or stated.minimum_method == "combined":
        return None
    own = stated.minimum_revaluation_rate
    return Protection(
        stated.minimum_method,
        stated.standard_exit_age or 0,
        stated.age_factor or "one",
        cast(AgeFactor, stated.pension_age_factor or stated.age_factor or "one"),
        tuple(sorted((band.age, float(band.band_factor)) for band in stated.age_bands or ())),
        float(stated.age_factor_slope or 0),
        float((stated.revaluation_rate if own is None else own) or 0),
        bool(stated.compare_lump_sum),
        bool(stated.member_funded_floor),
    )


def _number(value: Decimal | int | None) -> float | None:
    return None if value is None else float(value)
