"""Tables by age or by service: mortality, withdrawal rates, salary scales and benefit rates."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ledger.actuarial.arrays import OLDEST, Ints
from ledger.actuarial.tables import Mortality, Table
from ledger.core.findings import Problem
from ledger.core.glossary import TERMS, Kind, field_label
from ledger.core.text import Text, verbatim
from nenkin.files.parsing.fields import Field, Shape
from nenkin.files.parsing.numbers import Unreadable, parse_count, parse_decimal, parse_rate
from nenkin.files.source import Source, folded
from nenkin.files.tables.column_sheet import Layout, Parser
from nenkin.files.tables.columns import Records
from nenkin.files.tables.mistakes import Mistakes

_INVENTED = re.compile("invented|架空", re.IGNORECASE)


def _probability(cell: object) -> float:
    """A spreadsheet writes a small rate as 8E-05, and loses nothing by it."""
    if isinstance(cell, str) and re.fullmatch(r"[0-9](?:\.[0-9]+)?[eE][-+][0-9]{1,2}", folded(cell)):
        cell = Decimal(folded(cell))
    return float(parse_rate(cell, Kind.SHARE))


def _factor(cell: object) -> float:
    """The share kept on leaving voluntarily is often written as 85%."""
    per_cent = isinstance(cell, str) and folded(cell).endswith("%")
    factor = parse_rate(cell, Kind.RATIO) if per_cent else parse_decimal(cell)
    if factor < 0:
        raise Unreadable("out_of_range", "it cannot be negative", "負の値にはできません")
    return float(factor)


def _layout(index: str, *names: str) -> Layout:
    parsers: dict[str, Parser] = {
        name: _probability if TERMS[name].kind is Kind.SHARE else _factor for name in names
    }
    shape = Shape.of(
        [Field(name, TERMS[name].kind, name in names[:2]) for name in (index, *names, "note", "remarks")]
    )
    return Layout(shape, (index,), parsers | {index: parse_count}, ignored=("note", "remarks"))


_RATES = (
    "benefit_rate",
    "death_benefit_rate",
    "retirement_benefit_rate",
    "company_benefit_rate",
    "voluntary_rate",
)
_MORTALITY = _layout("age", "male", "female")
_BY_AGE = _layout("age", "withdrawal_rate", "salary_index", "points_index")
_BY_CAUSE = {index: _layout(index, *_RATES) for index in ("service", "age")}


@dataclass(frozen=True, slots=True)
class TableFile:
    """A file, or one sheet of the workbook that holds the basis."""

    source: Source
    sheet: str | None = None

    def records(self, layout: Layout) -> Records:
        return Records(self.source, layout, Mistakes(), self.sheet)


def read_mortality(file: TableFile, *, invented: bool = False) -> Mortality:
    """A table calls itself invented by that word, or 架空, in its name, its title or a note."""
    records = file.records(_MORTALITY)
    order = _in_order(records, "age")
    male, female = (_until_certain(records, order, name) for name in ("male", "female"))
    records.mistakes.refuse_if_any()
    assert male and female
    words = file.sheet or file.source.name, *records.remarks
    return Mortality((male, female), invented or any(map(_INVENTED.search, words)))


def read_by_age(file: TableFile, name: str) -> Table:
    """One file may hold the withdrawal rates, the salary scale and the scale of points."""
    records = file.records(_BY_AGE)
    table = _column(records, _in_order(records, "age"), "age", name)
    message = Text("An index must be above zero.", "指数は0より大きい値にしてください。")
    for index in ("salary_index", "points_index"):
        records.object_to(records.values[index] == 0, "out_of_range", index, message)
    records.mistakes.refuse_if_any()
    assert table
    return table


def read_benefit_rates(file: TableFile, index: str = "service") -> tuple[Table | None, ...]:
    """For each of `CAUSES`. A cause without a column of its own has the general one.

    By service, 会社都合 or else 定年 stands for the general column where there is none. By age, such a
    cause has no table.
    """
    records = file.records(_BY_CAUSE[index])
    order = _in_order(records, index)
    names = [name for name in _RATES if name in records.present and not np.isnan(records.values[name]).all()]
    general = ["benefit_rate", *["company_benefit_rate", "retirement_benefit_rate"] * (index == "service")]
    if not names or (index == "service" and not set(general) & set(names)):
        names.append(next((name for name in general if name in records.present), "benefit_rate"))
    tables = {name: _column(records, order, index, name) for name in names}
    longest = max((table.last for table in tables.values() if table), default=0)
    records.require(*(name for name, table in tables.items() if table and table.last < longest))
    records.mistakes.refuse_if_any()
    default = next((tables[name] for name in general if name in tables), None)
    return tuple(tables.get(name, default) for name in _RATES[1:])


def _in_order(records: Records, index: str) -> Ints:
    """The rows that have an age or service, lowest first."""
    records.require(index)
    keys = records.values[index]
    message = Text("It must be from 0 to {n}.", "0から{n}の範囲で入力してください。", n=OLDEST)
    records.object_to(keys > OLDEST, "impossible_age", index, message)
    rows = np.flatnonzero(keys <= OLDEST)
    order = rows[np.argsort(keys[rows], kind="stable")]
    steps = np.diff(keys[order])

    def described(code: str, words: Callable[[int, int], Text]) -> Callable[[int], Problem]:
        return lambda n: Problem(
            code,
            words(int(keys[order[n]]), int(keys[order[n + 1]])),
            None,
            index,
            records.place(order[n + 1], index),
        )

    def twice(value: int, _: int) -> Text:
        return Text("{n} is in the table twice.", "{n}の行が2つあります。", n=value)

    def gap(before: int, after: int) -> Text:
        return Text(
            "The table has no row between {a} and {b}.", "{a}と{b}の間の行がありません。", a=before, b=after
        )

    records.mistakes.each(np.flatnonzero(steps == 0), described("duplicate_row", twice))
    if len(rows) == records.count:
        records.mistakes.each(np.flatnonzero(steps > 1), described("gap_in_table", gap))
    return order


def _column(records: Records, order: Ints, index: str, name: str) -> Table | None:
    """From its first value to its last. Blanks may stand before and after them, but not between."""
    values = records.values[name][order]
    stated = np.flatnonzero(~np.isnan(values))
    if not len(stated):
        records.require(name)
        return None
    span = slice(stated[0], stated[-1] + 1)
    gaps = np.zeros(records.count, dtype=bool)
    gaps[order[span]] = np.isnan(values[span])
    message = Text(
        "The table has a gap: {field} is blank.",
        "表に欠けがあります。{field}が空欄です。",
        field=field_label(name),
    )
    records.object_to(gaps & ~records.unreadable, "gap_in_table", name, message)
    return Table(int(records.values[index][order[stated[0]]]), values[span])


def _until_certain(records: Records, order: Ints, name: str) -> Table | None:
    table = _column(records, order, "age", name)
    if table is None or records.unreadable.any():
        return None
    ends = np.flatnonzero(table.values == 1)
    if len(ends) and not (table.values[ends[0] :] < 1).any():
        return Table(table.first, table.values[: ends[0] + 1])
    message = Text(
        "The rates must run up to a last age at which the rate is 1. A table cut short would understate every pension.",
        "死亡率は、率が1になる最終年齢まで必要です。途中で終わる表では年金現価が過小になります。",
    )
    stated = order[~np.isnan(records.values[name][order])]
    place = records.place(stated[-1], name) if len(stated) else verbatim(records.source.name)
    records.mistakes.add(Problem("gap_in_table", message, "規則43条2項2号", name, place))
    return None
