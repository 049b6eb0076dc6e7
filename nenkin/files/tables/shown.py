"""Sheets from the formats that spell each cell out: OpenDocument, XML Spreadsheet 2003 and HTML."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import IO
from xml.parsers import expat

from ledger.core.text import Text
from nenkin.files.parsing.cells import Range, merged
from nenkin.files.source import MEGABYTE, Source
from nenkin.files.tables.grid import MAX_COLUMNS, Grid, Row, too_big

MAX_UNPACKED_BYTES = 128 * MEGABYTE
MAX_SHEET_ROWS = 200_000
MAX_CELLS = 3_000_000
MAX_CELL_TEXT = 131_072
MAX_SHEETS = 2000
_MAX_MERGES = 100_000
_MAX_DEPTH = 100


def too_much(source: Source) -> Exception:
    message = Text(
        "Unpacked, the workbook is beyond the limit of {size} MB or {cells:,} cells. Save the table alone, or as CSV.",
        "ブックの中身が上限（展開後{size}MB、{cells:,}セル）を超えています。表だけを保存し直すか、CSVにしてください。",
        size=MAX_UNPACKED_BYTES // MEGABYTE,
        cells=MAX_CELLS,
    )
    return source.refusal("too_large", message)


class Sheets:
    """Cells as a reader meets them. Blank ones cost nothing: a sheet may end with a million empty rows."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.grids: list[Grid] = []
        self._cells = 0
        self.begin("")

    def begin(self, name: str) -> None:
        self.name, self.hidden = name, False
        self._rows: list[Row] = []
        self._merges: list[Range] = []
        self._width = 0

    def put(self, value: object, row: int, column: int, down: int = 1, across: int = 1) -> None:
        """A value that covers `down` rows and `across` columns."""
        if value is None or value == "":
            return
        if not (0 <= row < row + down <= MAX_SHEET_ROWS and 0 <= column < column + across <= MAX_COLUMNS):
            raise too_big(self.source, MAX_SHEET_ROWS)
        self._width = max(self._width, column + across)
        self._rows += ([] for _ in range(row + down - len(self._rows)))
        if self._cells + len(self._rows) * self._width > MAX_CELLS or len(self._merges) > _MAX_MERGES:
            raise too_much(self.source)
        cells = self._rows[row]
        cells += [None] * (column + 1 - len(cells))
        cells[column] = value
        if down * across > 1:
            self._cells += down * across  # ranges that overlap would cost more than the sheet's size
            self._merges.append((row, column, row + down - 1, column + across - 1))

    def end(self) -> None:
        if len(self.grids) >= MAX_SHEETS:
            raise too_much(self.source)
        self._cells += len(self._rows) * self._width
        rows = list(merged(self._rows, self._merges, self._width))
        self.grids.append(Grid(self.source, self.name, partial(iter, rows), self.hidden))


def parse_xml(
    source: Source,
    file: IO[bytes] | str,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None],
    end: Callable[[str], None],
) -> None:
    """With tags and attributes by their local names."""
    depth = count = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > _MAX_DEPTH or count > MAX_CELLS:
            raise too_much(source)
        # The first of two that differ only in their prefix is the standard's own.
        start(tag.rpartition(":")[2], {k.rpartition(":")[2]: v for k, v in reversed(attributes.items())})

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def doctype(*_: object) -> None:
        raise ValueError("a workbook has no document type, and entities could expand without bound")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, doctype
    if isinstance(file, str):
        parser.Parse(file, True)
    else:
        while piece := file.read(4 * MEGABYTE):
            parser.Parse(piece)
        parser.Parse(b"", True)


def format_of_shown(value: float, shown: str) -> str:
    """A number format that says what the shown text says: its unit, and whether it hides the last digits."""
    unit = re.search(r"(?:億|百万|万|千)?円|%|％", shown)
    digits = re.fullmatch(r"[^0-9]*([0-9][0-9,]*(?:\.[0-9]+)?)[^0-9]*", shown)
    hides = digits and abs(value) >= 500 * (Decimal(digits[1].replace(",", "")) + Decimal("0.5"))
    return ("0," if hides else "0") + (f'"{unit[0]}"' if unit else "")
