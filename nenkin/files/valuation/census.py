"""The census (加入者データ): one row for each person in each 給付区分."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np

from ledger.actuarial.arrays import Floats, Ints
from ledger.actuarial.basis import MONTHS, Basis
from ledger.actuarial.enrolment import ACTIVE, FORMS, SEXES, STATUSES, faults
from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS, field_label
from ledger.core.text import Text, verbatim
from ledger.rules.calendar import DAY
from nenkin.files.parsing.fields import Field, Shape
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import key_of, parse_text
from nenkin.files.source import Source
from nenkin.files.tables.column_sheet import Layout
from nenkin.files.tables.columns import Records, no_column
from nenkin.files.tables.mistakes import Mistakes

_OPTIONS = {"sex": SEXES, "status": STATUSES, "pension_form": FORMS}
_NAMES = """member_id section sex age birth_date status service entry_date past_service salary points
    yearly_points account_balance unrevalued_balance member_funded member_reserve annual_pension
    guarantee_years start_age pension_form member_name note remarks"""
_SHAPE = Shape.of(
    [
        Field(name, TERMS[name].kind, name in ("sex", "status"), options=_OPTIONS.get(name, ()))
        for name in _NAMES.split()
    ]
)
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True, slots=True)
class CensusFile:
    """`person` is, for each row, the first row with the same id."""

    ids: list[str]
    person: Ints
    columns: dict[str, Floats]
    sha256: str
    findings: tuple[Finding, ...]


def read_census(source: Source, basis: Basis) -> CensusFile:
    names = [section.name for section in basis.sections]
    layout = Layout(
        _SHAPE,
        ("member_id",),
        {"section": partial(_section, names)},
        ("member_id",),
        ("member_name", "note", "remarks"),
    )
    records = Records(source, layout, Mistakes())
    columns, ids = records.values, records.texts["member_id"]
    records.require("sex", "status")
    if len(names) > 1:
        records.require("section")
    else:
        columns["section"] = np.zeros(records.count)
    columns["age"] = _ages(records, basis)
    columns["service"] = _service(records, basis.day)
    person = _people(records, ids)
    absent = set()
    for fault in faults(columns, basis):
        if fault.code != "missing_field" or {fault.field, _INSTEAD.get(fault.field)} & records.present:
            records.object_to(fault.rows, fault.code, fault.field, fault.message, fault.article)
        elif fault.rows.any() and fault.field not in absent:
            absent.add(fault.field)
            records.mistakes.add(no_column(fault.field, records.place(int(fault.rows.argmax()))))
    records.mistakes.refuse_if_any()
    return CensusFile(ids, person, columns, source.sha256, tuple(records.findings))


_INSTEAD = {"service": "entry_date"}


def _section(names: list[str], cell: object) -> float:
    keys = [key_of(name) for name in names]
    if (key := key_of(parse_text(cell))) not in keys:
        raise Unreadable(
            "unknown_section",
            "the basis has no such section. It has: {names}",
            "評価の前提にない給付区分です。定義されているのは次のとおりです: {names}",
            names=", ".join(names) or "-",
        )
    return keys.index(key)


def _months_until(ordinals: Floats, day: date) -> Floats:
    """Whole months from the start of each date to the start of `day`; NaN where there is no date."""
    known = ~np.isnan(ordinals)
    days = (ordinals[known] - _EPOCH).astype(np.int64).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    short = (days - months).astype(np.int64) + 1 > day.day
    found = np.full(len(ordinals), np.nan)
    found[known] = (day.year - 1970) * MONTHS + day.month - 1 - months.astype(np.int64) - short
    return found


def _ages(records: Records, basis: Basis) -> Floats:
    """An age is attained at the end of the day before the birthday (年齢計算ニ関スル法律)."""
    stated, born = records.values["age"], records.values["birth_date"]
    if not {"age", "birth_date"} & records.present:
        records.mistakes.add(no_column("age", verbatim(records.source.name)))
        return stated
    message = Text(
        "{age} or {born} is required.",
        "{age}か{born}の入力が必要です。",
        age=field_label("age"),
        born=field_label("birth_date"),
    )
    records.object_to(np.isnan(stated) & np.isnan(born), "missing_field", "age", message)
    unborn = born > basis.day.toordinal()
    records.object_to(unborn, "impossible_date", "birth_date", _later_than(basis.day))
    months = _months_until(np.where(unborn, np.nan, born), basis.day + DAY)
    ages = (months + MONTHS // 2 * basis.nearest_age) // MONTHS
    # A spreadsheet counts an age on the day itself, a day behind the law.
    lowest = _months_until(born, basis.day) // MONTHS
    message = Text("The age does not agree with the date of birth.", "年齢が生年月日と合いません。")
    records.object_to(~unborn & ((stated < lowest) | (stated > ages)), "contradiction", "age", message)
    return np.where(np.isnan(ages), stated, ages)


def _service(records: Records, day: date) -> Floats:
    """Stated service comes first, since leave may not count. It cannot exceed what the dates allow."""
    values = records.values
    stated, entered = values["service"], values["entry_date"]
    future = entered > day.toordinal()
    records.object_to(future, "impossible_date", "entry_date", _later_than(day))
    message = Text("The date of entry is before the date of birth.", "加入年月日が生年月日より前です。")
    early = entered < values["birth_date"]
    records.object_to(early, "impossible_date", "entry_date", message)
    by_date = np.maximum(_months_until(entered, day + DAY), 0) / MONTHS + np.nan_to_num(
        values["past_service"]
    )
    message = Text(
        "The service is longer than the date of entry allows. State service from before it as {field}.",
        "加入者期間が加入年月日からの期間を超えています。加入前の期間は{field}に入力してください。",
        field=field_label("past_service"),
    )
    longer = (values["status"] == ACTIVE) & ~future & (stated >= by_date + 1)
    records.object_to(longer, "contradiction", "service", message)
    return np.where(np.isnan(stated), np.where(early, 0, by_date), stated)


def _later_than(day: date) -> Text:
    return Text("This is after the valuation date, {day}.", "計算基準日（{day}）より後の日付です。", day=day)


def _people(records: Records, ids: list[str]) -> Ints:
    seen: dict[str, int] = {}
    person = np.fromiter(map(seen.setdefault, ids, range(len(ids))), np.int64, len(ids))
    nameless = person == seen.get("", -1)
    message = Text(
        "{field} is required: one line of at most 100 characters.",
        "{field}を100文字以内で入力してください。",
        field=field_label("member_id"),
    )
    records.object_to(nameless, "missing_field", "member_id", message)
    if len(seen) == len(ids):
        return person

    section = records.values["section"]
    keys = person * 1024 + np.nan_to_num(section).astype(np.int64)
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    first = firsts[inverse]
    twice = (first != np.arange(len(ids))) & ~nameless & ~np.isnan(section)

    def duplicate(row: int) -> Problem:
        message = Text(
            "Member {id} is already in {first}.",
            "加入者番号{id}は{first}にもあります。",
            id=ids[row],
            first=records.place(int(first[row])),
        )
        return Problem("duplicate_member", message, field="member_id", place=records.place(row, "member_id"))

    records.mistakes.each(np.flatnonzero(twice), duplicate)
    for name in ("sex", "age"):
        message = Text(
            "The same member has another {field} in an earlier row.",
            "同じ加入者番号の前の行と{field}が異なります。",
            field=field_label(name),
        )
        values = records.values[name]
        records.object_to(
            (np.abs(values - values[person]) > 0) & ~twice & ~nameless, "contradiction", name, message
        )
    return person
