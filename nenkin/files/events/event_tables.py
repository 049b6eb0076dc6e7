"""What a table's records need before they are events: their type, their date, and each figure's place."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS, Kind
from ledger.core.text import Text
from ledger.events.accounts import Accounts
from ledger.events.fiscal import STATED_TYPES
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.fields import Field, Shape, reported_shape, shape_of
from nenkin.files.parsing.numbers import Unreadable, parse_yen
from nenkin.files.parsing.values import is_blank, key_of
from nenkin.files.source import Located, Source
from nenkin.files.tables.formats import read_grids
from nenkin.files.tables.layouts import Record, TableReader

# Read by `event_dates`, and not part of any event.
DATING = ("fiscal_year", "year_end_month", "appropriation_date")


@cache
def table_shape() -> Shape:
    """Every heading that a table of events may have. A field of an event wins over a figure of that name."""
    fields: dict[str, Field] = {}
    for shape in (reported_shape(), shape_of(Accounts), *map(shape_of, STATED_TYPES.values())):
        fields |= shape.fields
    return Shape.of([*(fields | {name: Field(name, TERMS[name].kind) for name in DATING}).values()])


def read_event_tables(source: Source, problems: list[Problem], notices: list[Finding]) -> Iterator[Located]:
    grids, found = read_grids(source), False
    for grid in grids:
        if (grid.sheet or "").startswith("#") or not any(
            not is_blank(cell) for row in grid.rows() for cell in row
        ):
            continue
        records = None if grid.hidden else TableReader(grid, table_shape(), problems).records()
        if records is None:
            message = Text(
                "{place} was not read: it is hidden, or has no table with headings such as 種別, 日付 and 純資産額.",
                "{place}は読み込んでいません。非表示であるか、種別・日付・純資産額などの見出しがある表がありません。",
                place=grid.place(),
            )
            notices.append(Finding("sheet_not_read", "warning", message))
            continue
        found = True
        first = next(records, None)
        if first and isinstance(first.value, Record) and first.value.by_year:
            yield from _typed_years([first, *records], problems)
        elif first:
            yield first
            yield from records
    if not found and notices:
        problems += (Problem("no_table", notice.message) for notice in notices)


def _typed_years(columns: list[Located], problems: list[Problem]) -> list[Located]:
    """Oldest first. With no 種別 they are closings, and the first is the opening if 名称 and 基準 are given."""
    times = [_time(column) for column in columns]
    if times[0] and times[-1] and times[0] > times[-1]:
        columns.reverse()
    for number, column in enumerate(columns):
        record = column.value
        assert isinstance(record, Record)
        stated = dict(record)
        if "type" not in stated:
            opens = number == 0 and "name" in stated and "standard" in stated
            record.append(("type", "opening" if opens else "closing"))
            for name in ("surplus", "deficit") if opens else ():
                if isinstance(cell := stated.get(name), Located) and not _is_zero(cell.value):
                    message = Text(
                        "The first year is the opening (開始残高), whose balances are those after its 剰余金処分. "
                        "Move “{value}” into the 別途積立金 or 繰越不足金.",
                        "最初の年度は開始残高となり、剰余金処分後の残高を入力します。「{value}」を別途積立金か繰越不足金に振り替えてください。",
                        value=cell.value,
                    )
                    problems.append(Problem("opening_not_appropriated", message, place=cell.place))
    return columns


def _is_zero(value: object) -> bool:
    try:
        return parse_yen(value)[0] == 0
    except Unreadable:
        return False


def _time(column: Located) -> int | None:
    stated = dict(column.value) if isinstance(column.value, Record) else {}
    cell = stated.get("date") or stated.get("fiscal_year")
    value = cell.value if isinstance(cell, Located) else None
    for read in (parse_fiscal_year, lambda v: parse_date(v).year):
        try:
            return read(value)
        except Unreadable:
            continue
    return None


def routed(record: Record, shape: Shape, plan_name: object) -> Record:
    """An account goes to the closing's accounts, and a calculated figure is one to check."""
    placed = Record()
    for key, cell in record:
        value = cell.value if isinstance(cell, Located) else cell
        if key.partition(".")[0] in shape.fields or key in DATING:
            is_label = (
                key == "name"
                and "standard" not in shape.fields
                and key_of(str(value)) == key_of(str(plan_name))
            )
            placed += [] if is_label else [(key, cell)]
        # Release 1 stored a closing's 別途積立金積増金 as reported, and the same file must give the same event.
        elif key in shape_of(Accounts).fields and "accounts" in shape.fields and key != "reserve_top_up":
            placed.append((f"accounts.{key}", cell))
        elif key in reported_shape().fields:
            placed.append((f"reported.{key}", cell))
        elif key != "name" or (plan_name is not None and key_of(str(value)) != key_of(str(plan_name))):
            # Offices repeat the plan's name on every row. Another name there is a mistake or a 規約変更.
            is_amount = table_shape().fields[key.partition(".")[0]].kind in (Kind.YEN, Kind.SIGNED)
            if not (is_amount and _is_zero(value)):
                placed.append((key, cell))
    placed.by_year = record.by_year
    return placed
