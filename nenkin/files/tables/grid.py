"""A sheet or a text table as rows of cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ledger.core.text import Text
from nenkin.files.source import Source

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000

# A cell is text, a number, a boolean, a date, `Flawed`, or None. A merged cell's value fills its range.
Row = list[object]


@dataclass(frozen=True, slots=True)
class Grid:
    """`rows` may be called again. It yields every row from the first, empty ones too."""

    source: Source
    sheet: str | None  # None for text, and empty for a web page
    rows: Callable[[], Iterator[Row]]
    hidden: bool = False

    def place(self, row: int | None = None, column: int | None = None) -> Text:
        """Of a cell, a row or a column, counted from zero; or of the whole sheet."""
        name = self.source.name if not self.sheet else f"{self.source.name} [{self.sheet}]"
        if column is None and row is not None:
            return Text("{name}, row {n}", "{name} {n}行目", name=name, n=row + 1)
        if column is None:
            return Text("{name}", "{name}", name=name)
        letters = column_letters(column)
        if row is None:
            return Text("{name}, column {c}", "{name} {c}列", name=name, c=letters)
        return Text("{name}, cell {c}{n}", "{name} セル{c}{n}", name=name, c=letters, n=row + 1)


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


BAD_WORKBOOK = Text(
    "This is not a readable workbook. It may be damaged or protected by a password: save it again as .xlsx or CSV.",
    "ブックとして読めません。破損しているか、パスワードで保護されています。.xlsx かCSVで保存し直してください。",
)


def too_big(source: Source, rows: int = MAX_ROWS) -> Exception:
    message = Text(
        "The table is beyond the limit of {rows:,} rows or {columns:,} columns.",
        "表が上限（{rows:,}行、{columns:,}列）を超えています。",
        rows=rows,
        columns=MAX_COLUMNS,
    )
    return source.refusal("too_large", message)
