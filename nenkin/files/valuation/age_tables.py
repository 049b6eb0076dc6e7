"""Tables by age or by service: mortality, withdrawal rates, salary scales and benefit rates."""

import re
from collections.abc import Callable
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
        [Field(name, TERMS[name].kind, name in names) for name in (index, *names, "note", "remarks")]
    )
    return Layout(shape, (index,), parsers | {index: parse_count}, ignored=("note", "remarks"))


_MORTALITY = _layout("age", "male", "female")
_BY_AGE = _layout("age", "withdrawal_rate", "salary_index")
_BY_SERVICE = _layout("service", "benefit_rate", "voluntary_rate")


def read_mortality(source: Source, *, invented: bool = False) -> Mortality:
    """A table calls itself invented by that word, or 架空, in its name, its title or a note."""
    records = Records(source, _MORTALITY, Mistakes())
    order = _in_order(records, "age")
    male, female = (_until_certain(records, order, name) for name in ("male", "female"))
    records.mistakes.refuse_if_any()
    assert male and female
    return Mortality((male, female), invented or any(map(_INVENTED.search, (source.name, *records.remarks))))


def read_by_age(source: Source, name: str) -> Table:
    """One file may hold both the withdrawal rates and the salary scale."""
    records = Records(source, _BY_AGE, Mistakes())
    table = _column(records, _in_order(records, "age"), "age", name)
    message = Text("A salary index must be above zero.", "昇給指数は0より大きい値にしてください。")
    records.object_to(records.values["salary_index"] == 0, "out_of_range", "salary_index", message)
    records.mistakes.refuse_if_any()
    assert table
    return table


def read_benefit_rates(source: Source) -> tuple[Table, Table]:
    """The full rates, and those on leaving voluntarily, which are the same unless they have a column."""
    records = Records(source, _BY_SERVICE, Mistakes())
    order = _in_order(records, "service")
    full = _column(records, order, "service", "benefit_rate")
    voluntary = full
    if "voluntary_rate" in records.present:
        voluntary = _column(records, order, "service", "voluntary_rate")
    if full and voluntary and voluntary.last != full.last:
        shorter = "voluntary_rate" if voluntary.last < full.last else "benefit_rate"
        records.require(shorter)
    records.mistakes.refuse_if_any()
    assert full and voluntary
    return full, voluntary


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
