"""A row's names, each with its amounts, and each amount in its column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ledger.core.findings import Problem
from ledger.core.text import Text
from nenkin.files.statements import periods
from nenkin.files.statements.periods import Head, Period
from nenkin.files.statements.publication import Line
from nenkin.files.statements.tokens import Token, is_money
from nenkin.files.statements.vocabulary import UNKNOWN, Word
from nenkin.files.tables.grid import Grid


class Entry(NamedTuple):
    label: Token
    amounts: list[Token]
    unit: str | None


def entries_of(tokens: list[Token], columns: Sequence[Head], *, has_merges: bool) -> list[Entry]:
    """Amounts without a name are totals, one for each side."""
    numbered = len(tokens) > 2 and tokens[1].sort == "words" and _is_item_number(tokens[0])
    entries: list[Entry] = []
    label: Token | None = None
    unit = None
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.sort == "unit":
            unit = str(token.value)
            if label is None and entries:
                entries[-1] = entries[-1]._replace(unit=unit)
        elif token.sort == "words":
            is_remark = label is None and entries and token.word is UNKNOWN and following is None
            label = None if is_remark or not token.text else token
        elif token.sort == "amount":
            numbers_next = numbered and following and following.sort == "words" and _is_item_number(token)
            if label is None and numbers_next:
                continue
            if label is None and entries and not _begins_total(entries[-1], token, columns, has_merges):
                entries[-1].amounts.append(token)
                continue
            unnamed = Token("words", "", max(token.column - 1, 0), word=Word("total"))
            entries.append(Entry(label or unnamed, [token], unit))
            label = None
    return entries


def _begins_total(entry: Entry, token: Token, columns: Sequence[Head], has_merges: bool) -> bool:
    amounts, width = entry.amounts, periods.width(columns)
    if len(amounts) < width and not (token.alone and token.column > amounts[0].column + width):
        return False
    merged = has_merges and token.column == amounts[-1].column + 1 and token.value == amounts[-1].value
    beside_gap = token.alone and token.column > amounts[-1].column + 1
    aside = token.column in {head.column for head in columns if head.period.role == "aside"}
    return not merged and not aside and is_money(token) and (entry.label.word.sort == "total" or beside_gap)


def _is_item_number(token: Token) -> bool:
    return token.sort == "amount" and bool(re.fullmatch(r"\d{1,2}(\.0)?|\d{3,6}", str(token.value)))


def fill(line: Line, entry: Entry, columns: Sequence[Head], grid: Grid, row: int) -> Problem | None:
    """Gives the line its cells, unless nobody could tell which amount is of which column."""
    amounts = entry.amounts
    if line.word.sort != "field":
        amounts = [token if is_money(token) else replace(token, value=None, text="") for token in amounts]
    if line.word.sort == "aside":
        line.cells[Period("aside")] = replace(amounts[0], text=entry.amounts[0].text), line.place
    if line.word.sort == "aside" or not any(token.text for token in amounts):
        return None
    if not any(head.period.role in ("aside", "compared") for head in columns):
        amounts = [token for token in amounts if token.text]
    assigned = periods.assign(columns, entry.label.column, amounts)
    for period, token in assigned or ():
        if period.role in ("aside", "budget", "foreign") or not token.text:
            line.cells |= {period: (token, line.place)} if period.role == "budget" else {}
            continue
        place = grid.place(row, token.column) if token.alone else line.place
        first, _ = line.cells.setdefault(period, (token, place))
        if first.value is None:
            line.cells[period] = token, place
        elif token.value not in (None, first.value):
            assigned = None
    return _unclear(line, amounts, periods.width(columns)) if assigned is None else None


def _unclear(line: Line, amounts: list[Token], width: int) -> Problem:
    message = Text(
        "“{words}” has the amounts {amounts}, and the table has {n} column(s) of amounts. Head the columns "
        "(科目, 当年度, 前年度, 増減), put - in an empty one, and in CSV quote an amount that has commas.",
        "「{words}」の金額は {amounts} ですが、金額の列は{n}列です。列に見出し（科目、当年度、前年度、増減）を付け、"
        "空欄には「-」を入れてください。CSVでは、カンマを含む金額を引用符で囲みます。",
        words=line.words[:60],
        amounts=" / ".join(token.text for token in amounts[:8]),
        n=width,
    )
    return Problem("columns_unclear", message, place=line.place)
