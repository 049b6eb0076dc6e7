"""A basis file and the tables that it names, which are looked for beside it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

from ledger.actuarial.annuities import Payments
from ledger.actuarial.basis import AgeFactor, Basis, Improvement, Section, WindingUp
from ledger.actuarial.tables import Mortality, Multiples
from ledger.core.findings import Finding, Problem, Refused
from ledger.core.text import Text, verbatim
from nenkin.files.documents import as_pairs, read_structured
from nenkin.files.parsing.fields import FieldReader, unreadable
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import is_blank, key_of, parse_choice
from nenkin.files.source import Located, Pairs, Source
from nenkin.files.tables.captions import stated_unit
from nenkin.files.tables.formats import is_table, read_grids
from nenkin.files.tables.headings import is_note, words_of
from nenkin.files.valuation.age_tables import read_mortality
from nenkin.files.valuation.basis_checks import Checker, check_basis
from nenkin.files.valuation.basis_fields import StatedBasis, StatedSection
from nenkin.files.valuation.census_headings import Dialect, dialect_of
from nenkin.files.valuation.named_tables import TABLE_FIELDS, NamedTables
from nenkin.files.valuation.sections import section_of

BasisInput = str | Path | Mapping[str, object] | Source

# In a basis the date is the valuation's, and the payments are those of pensions.
OWN_WORDS = {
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
    dialect: Dialect


def read_basis(given: BasisInput, tables: Sequence[Source] | None = None) -> BasisFile:
    """With `tables`, or a basis that is no file on this machine, no table is looked for on the disk.

    Otherwise those of a basis given as a mapping are looked for in the current folder.
    """
    problems: list[Problem] = []
    if isinstance(given, Mapping):
        document = Located(as_pairs(given), Text("basis", "評価の前提"))
        named = NamedTables(Path() if tables is None else tables, None, problems)
    else:
        source = given if isinstance(given, Source) else Source.of(given)
        beside = () if isinstance(given, Source) else Path(given).parent
        document, named = (
            _document(source),
            NamedTables(beside if tables is None else tables, source, problems),
        )
    pairs = document.value
    if isinstance(pairs, Pairs):
        pairs = Pairs((OWN_WORDS.get(key_of(key), key), value) for key, value in pairs)
    reader = FieldReader()
    stated = reader.model(StatedBasis, pairs, document.place)
    if stated is None:
        raise Refused(reader.problems)
    cells = reader.cells | {"": document.place}
    sections = tuple(
        _with_pension_factor(Checker(section, f"sections.{n}.", cells, problems), section)
        for n, section in enumerate(stated.sections or (), 1)
    )
    stated = stated.model_copy(update={"sections": sections or None})
    problems += check_basis(stated, cells)
    reader_of_rates = partial(read_mortality, invented=bool(stated.invented_mortality))
    mortality, revised = (
        named.read(name, reader_of_rates) for name in (stated.mortality, stated.statutory_mortality)
    )
    found = [table for table in (mortality, revised) if table]
    built = tuple(
        section_of(Checker(section, f"sections.{n}.", cells, problems), section, stated, named, found)
        for n, section in enumerate(sections, 1)
    )
    dialect = dialect_of(Checker(stated, "", cells, problems), stated)
    if problems or mortality is None:
        raise Refused(dict.fromkeys(problems))
    mortality = replace(mortality, invented=any(table.invented for table in found))
    kept = (
        stated.stated()
        | {"tables": named.hashes}
        | ({"invented_mortality": True} if mortality.invented else {})
    )
    text = json.dumps(_names_only(kept), ensure_ascii=False, separators=(",", ":"))
    return BasisFile(_basis(stated, mortality, revised, built), text, _defaults_used(stated), dialect)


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
            filled[1:] = [item for item in filled[1:] if not words_of(item[1]).startswith("※")]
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


def _names_only(kept: dict[str, Any]) -> dict[str, Any]:
    """Each table as its file's name and SHA-256. A folder may be named after a person, and a note may name one."""
    hashes = kept.pop("tables")
    kept.pop("note", None)
    for group in (kept, *kept.get("sections", ())):
        for field in TABLE_FIELDS:
            if field in group:
                group[field] = {
                    "file": Path(group[field].replace("\\", "/")).name,
                    "sha256": hashes[group[field]],
                }
    return kept


def _basis(
    stated: StatedBasis, mortality: Mortality, revised: Mortality | None, sections: tuple[Section, ...]
) -> Basis:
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
        revised,
        stated.attribution or "service",
        _winding_up(stated),
    )


def _winding_up(stated: StatedBasis) -> WindingUp | None:
    residue = stated.net_assets if stated.residue is None else stated.residue
    asked = stated.residue is not None or bool(stated.distribution_method or stated.excess_key)
    method, key = stated.distribution_method or "pro_rata", stated.excess_key or "minimum_funding"
    return None if residue is None else WindingUp(residue, method, key, asked)


def _defaults_used(stated: StatedBasis) -> tuple[Finding, ...]:
    if stated.payments_per_year is not None:
        return ()
    message = Text(
        "payments_per_year (年間支給回数) is not stated, so pensions are valued as paid once a year.",
        "年間支給回数の入力がないため、年1回払として評価しています。",
    )
    return (Finding("yearly_payments_assumed", "warning", message),)
