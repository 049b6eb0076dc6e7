"""A sheet or a text table as rows of cells, and the reader for CSV and its relatives."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from ledger.core.text import Text
from nenkin.files.source import MEGABYTE, Source

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls")

_SEPARATORS = ",\t;|"
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# A cell is text, a number, a boolean, a date, `Flawed`, or None. A merged cell's value fills its range.
Row = list[object]


@dataclass(frozen=True, slots=True)
class Grid:
    """`rows` may be called again. It yields every row from the first, empty ones too."""

    source: Source
    sheet: str | None  # None for text
    rows: Callable[[], Iterator[Row]]
    hidden: bool = False

    def place(self, row: int | None = None, column: int | None = None) -> Text:
        """Of a cell, a row or a column, counted from zero; or of the whole sheet."""
        name = self.source.name if self.sheet is None else f"{self.source.name} [{self.sheet}]"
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


def is_table(source: Source) -> bool:
    return source.suffix in TABLE_SUFFIXES or source.data.startswith((_ZIP, _OLE))


def read_grids(source: Source) -> list[Grid]:
    """By content, since a text file is often called .xls. The workbook libraries load only if needed."""
    if source.data.startswith(_ZIP):
        from nenkin.files.tables.xlsx import read_xlsx

        return read_xlsx(source)
    if source.data.startswith(_OLE):
        from nenkin.files.tables.xls import read_xls

        return read_xls(source)
    if source.suffix in (".xlsx", ".xlsm"):
        raise source.refusal("bad_workbook", BAD_WORKBOOK)
    return [_delimited(source)]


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


def _delimited(source: Source) -> Grid:
    head = source.stream().read(50_000).lstrip("\ufeff")
    declared = re.match(r'"?sep=(.)"?\n', head)
    separator = declared[1] if declared else _separator(head)

    def lines() -> Iterator[str]:
        stream = source.stream()
        for number, line in enumerate(iter(lambda: stream.readline(MEGABYTE), "")):
            if len(line) == MEGABYTE:
                raise too_big(source)
            yield "\n" if declared and number == 0 else line.lstrip("\ufeff").rstrip("\x1a")

    def rows() -> Iterator[Row]:
        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
        start = 1
        try:
            for count, row in enumerate(reader):
                if count >= MAX_ROWS or len(row) > MAX_COLUMNS:
                    raise too_big(source)
                yield list(row)
                start = reader.line_num + 1
        except csv.Error as error:
            message = Text(
                "A quotation mark is not closed or is out of place ({why}).",
                "引用符が閉じていないか、位置が正しくありません（{why}）。",
                why=error,
            )
            raise source.refusal("bad_syntax", message, start) from None

    return Grid(source, None, rows)


def _separator(sample: str) -> str:
    """The one that splits the most lines into the same number of cells. Commas inside amounts do not."""

    def score(separator: str) -> tuple[bool, int]:
        try:
            rows = list(islice(csv.reader(sample.splitlines(), delimiter=separator), 200))
        except csv.Error:
            return False, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        best = max((count * (width - 1) for width, count in widths.items()), default=0)
        # A tab, semicolon or bar on nearly every line is no accident, however many commas there are.
        on_most_lines = sum(widths.values()) * 2 > sum(map(bool, rows)) and max(widths.values()) > 1
        return separator != "," and on_most_lines, best

    return max(_SEPARATORS, key=score)
