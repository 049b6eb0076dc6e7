"""What a table's records need before they are events: their type, their date, and each figure's place."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice

from ledger.core.findings import Finding, Problem, Refused
from ledger.core.glossary import TERMS, Kind
from ledger.core.text import Text, joined, verbatim
from ledger.events.accounts import Accounts
from ledger.events.fiscal import STATED_TYPES, Closing, Opening
from ledger.rules.chart import chart
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.fields import Field, Shape, reported_shape, shape_of
from nenkin.files.parsing.numbers import Unreadable, parse_yen
from nenkin.files.parsing.values import is_blank, key_of
from nenkin.files.source import Located, Source
from nenkin.files.statements.scanning import scan
from nenkin.files.statements.years import SHAPE
from nenkin.files.tables.formats import read_grids
from nenkin.files.tables.grid import Grid, Row
from nenkin.files.tables.headings import resolve, words_of
from nenkin.files.tables.layouts import HEADING_WITHIN, Record, TableReader

# Read by `event_dates`, and not part of any event.
DATING = ("fiscal_year", "year_end_month", "appropriation_date")

_PUBLISHED = re.compile(
    "貸借対照表|損益計算書|積立状況|(?:資産|負債|費用|収益)勘定|^(?:合計|差引額|増減額?|[当前]年度)$|記録先の制度"
)


@cache
def table_shape() -> Shape:
    """Every heading that a table of events may have. A field of an event wins over a figure of that name."""
    fields: dict[str, Field] = {}
    for shape in (reported_shape(), shape_of(Accounts), *map(shape_of, STATED_TYPES.values())):
        fields |= shape.fields
    shape = Shape.of([*(fields | {name: Field(name, TERMS[name].kind) for name in DATING}).values()])
    for account in chart().values():
        name = "unamortised_pv" if account.name == "special_contribution_pv" else account.name
        shape.fields.setdefault(name, Field(name, Kind.SIGNED))
        for words in account.spellings if name not in ("fund_surplus", "fund_deficit") else ():
            shape.names.setdefault(key_of(words), name)
    return shape


def read_tables(source: Source, problems: list[Problem], notices: list[Finding]) -> Iterator[Located]:
    """A table of events, or else a statement as published. What release 1 read as events is still read so."""
    grids = read_grids(source)
    shown = [grid for grid in grids if not grid.hidden and not (grid.sheet or "").startswith("#")]
    top = [(grid, _top(grid)) for grid in shown]
    words = {words_of(cell) for _, rows in top for row in rows for cell in row}
    named = {
        found[0]
        for each in words
        if len(each) < 200 and (found := resolve(table_shape(), each.partition(":")[0]))
    }
    by_rows = any(TableReader(grid, table_shape(), []).heading_row(rows) is not None for grid, rows in top)
    is_published = any(_PUBLISHED.search(each.replace(" ", "")) for each in words)
    if "type" in named or by_rows:
        yield from _event_tables(source, grids, problems, notices)
        return
    found_problems, found_notices = list[Problem](), list[Finding]()
    as_events: list[Located] = []
    if may_be_events := "plan" in named or {"name", "standard"} <= named:
        try:
            as_events = list(_event_tables(source, grids, found_problems, found_notices))
        except Refused as refusal:
            found_problems += refusal.problems
    is_read = as_events and all(_has_plan(record) for record in as_events) and not found_problems
    if not may_be_events or not as_events or (is_published and not is_read):
        publication = scan(source, shown)
        sections = publication.sections
        has_accounts = any(line.word.sort == "account" and line.cells for s in sections for line in s.lines)
        is_dated = any(each.whens or any(period.when for period in each.periods) for each in sections)
        if (has_accounts and (is_dated or not may_be_events)) or (is_published and sections):
            notices += (_not_read(grid) for grid in grids if grid.hidden and any(map(any, grid.rows())))
            yield Located(publication, verbatim(source.name))
            return
    if not may_be_events:
        as_events = list(_event_tables(source, grids, found_problems, found_notices))
    problems += found_problems
    notices += found_notices
    yield from as_events


def _top(grid: Grid) -> list[Row]:
    """Pasted text may have a stray quotation mark, which the reader of events will report if it comes to that."""
    rows: list[Row] = []
    with suppress(Refused):
        for row in islice(grid.rows(), HEADING_WITHIN):
            rows.append(row)
    return rows


def _has_plan(record: Located) -> bool:
    stated = dict(record.value) if isinstance(record.value, Record) else {}
    return "plan" in stated or "standard" in stated


def _not_read(grid: Grid) -> Finding:
    message = Text(
        "{place} was not read: it is hidden, or has no table with headings such as 種別, 日付 and 純資産額.",
        "{place}は読み込んでいません。非表示であるか、種別・日付・純資産額などの見出しがある表がありません。",
        place=grid.place(),
    )
    return Finding("sheet_not_read", "warning", message)


def _event_tables(
    source: Source, grids: list[Grid], problems: list[Problem], notices: list[Finding]
) -> Iterator[Located]:
    found = False
    for grid in grids:
        if (grid.sheet or "").startswith("#") or not any(
            not is_blank(cell) for row in grid.rows() for cell in row
        ):
            continue
        records = None if grid.hidden else TableReader(grid, table_shape(), problems).records()
        if records is None:
            notices.append(_not_read(grid))
            continue
        found = True
        first = next(records, None)
        if first and isinstance(first.value, Record) and first.value.by_year:
            yield from _typed_years([first, *records], problems)
        elif (
            first
            and source.supplied.plan
            and isinstance(first.value, Record)
            and "type" not in dict(first.value)
        ):
            yield from _typed_rows([first, *records], problems)
        elif first:
            yield first
            yield from records
    if not found and notices:
        problems += (Problem("no_table", joined([notice.message, SHAPE], " ", "")) for notice in notices)


def _typed_rows(rows: list[Located], problems: list[Problem]) -> list[Located]:
    """With a plan supplied and no 種別 at all, a row for each year is as a column for each."""
    records = [row.value for row in rows if isinstance(row.value, Record)]
    if any("type" in dict(record) for record in records):
        return rows
    for record in records:
        record.by_year = True
    return _typed_years(rows, problems)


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
            record.untyped = True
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
    placed, is_year = Record(), shape is shape_of(Closing) or shape is shape_of(Opening)
    for key, cell in record:
        value = cell.value if isinstance(cell, Located) else cell
        head = key.partition(".")[0]
        if head in shape.fields or key in DATING or (is_year and head in ("accounts", "unamortised_pv")):
            is_label = (
                key == "name"
                and "standard" not in shape.fields
                and key_of(str(value)) == key_of(str(plan_name))
            )
            placed += [] if is_label else [(key, cell)]
        # Release 1 stored a closing's 別途積立金積増金 as reported, and the same file must give the same event.
        elif (
            is_year
            and key in chart()
            and chart()[key].heading in Accounts.model_fields
            and key != "reserve_top_up"
        ):
            placed.append((f"accounts.{key}", cell))
        elif key in reported_shape().fields:
            placed.append((f"reported.{key}", cell))
        elif key != "name" or (plan_name is not None and key_of(str(value)) != key_of(str(plan_name))):
            # Offices repeat the plan's name on every row. Another name there is a mistake or a 規約変更.
            is_amount = table_shape().fields[head].kind in (Kind.YEN, Kind.SIGNED)
            if not (is_amount and _is_zero(value)):
                placed.append((key, cell))
    placed.by_year, placed.untyped = record.by_year, record.untyped
    return placed
