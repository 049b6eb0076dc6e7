"""Reading OpenDocument spreadsheets, as LibreOffice saves them."""

from __future__ import annotations

import zipfile
from datetime import date, datetime

from nenkin.files.parsing.cells import error_cell, number_cell, unsaved_formula
from nenkin.files.source import MEGABYTE, Source
from nenkin.files.tables.grid import MAX_COLUMNS, Grid, too_big
from nenkin.files.tables.shown import (
    MAX_CELL_TEXT,
    MAX_CELLS,
    MAX_SHEET_ROWS,
    MAX_UNPACKED_BYTES,
    Sheets,
    format_of_shown,
    parse_xml,
    too_much,
)

_CELLS = ("table-cell", "covered-table-cell")
_ASIDE = ("annotation", "frame", "shapes", "custom-shape", "ruby-text", "tracked-changes", "dde-links")


def read_ods(source: Source, archive: zipfile.ZipFile) -> list[Grid]:
    if archive.getinfo("content.xml").file_size > MAX_UNPACKED_BYTES:
        raise too_much(source)
    with archive.open("content.xml") as file:
        # Counting is a hundred times as quick as parsing up to the limit.
        pieces = iter(lambda: file.read(4 * MEGABYTE), b"")
        if sum(piece.count(b"<") - piece.count(b"</") for piece in pieces) > MAX_CELLS:
            raise too_much(source)
    reader = _Content(source)
    with archive.open("content.xml") as file:
        parse_xml(source, file, reader.start, reader.text, reader.end)
    return reader.sheets.grids


class _Content:
    def __init__(self, source: Source) -> None:
        self.source, self.sheets = source, Sheets(source)
        self.style, self.hidden_styles = "", set[str]()
        self.row = self.column = self.repeats = self.aside = 0
        self.cell: dict[str, str] | None = None
        self.shown = ""
        self.values: list[tuple[object, int, int, int]] = []  # of this row, with column and spans

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.aside or tag in _ASIDE:
            self.aside += 1
        elif tag in _CELLS:
            self.cell, self.shown = attributes, ""
        elif tag == "table-row":
            self.column, self.values, self.repeats = 0, [], int(attributes.get("number-rows-repeated", 1))
        elif tag == "table":
            self.sheets.begin(attributes.get("name", ""))
            self.row, self.sheets.hidden = 0, attributes.get("style-name") in self.hidden_styles
        elif tag == "style":
            self.style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self.hidden_styles.add(self.style)
        elif tag in ("s", "tab"):
            self.text(" " * min(int(attributes.get("c", 1)), 100))
        elif tag == "line-break" or (tag == "p" and self.shown):
            self.text("\n")

    def text(self, text: str) -> None:
        if self.cell is not None and not self.aside:
            self.shown += text
            if len(self.shown) > MAX_CELL_TEXT:
                raise too_much(self.source)

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag in _CELLS and (cell := self.cell) is not None:
            repeats, self.cell = int(cell.get("number-columns-repeated", 1)), None
            if tag == "table-cell" and (value := _value(cell, self.shown)) is not None:
                if repeats < 1 or self.column + repeats > MAX_COLUMNS:
                    raise too_big(self.source, MAX_SHEET_ROWS)
                spans = int(cell.get("number-rows-spanned", 1)), int(cell.get("number-columns-spanned", 1))
                self.values += ((value, self.column + n, *spans) for n in range(repeats))
            self.column += repeats
        elif tag == "table-row":
            if self.repeats * len(self.values) > MAX_CELLS:
                raise too_much(self.source)
            for row in range(self.row, self.row + self.repeats) if self.values else ():
                for value, column, down, across in self.values:
                    self.sheets.put(value, row, column, down, across)
            self.row += self.repeats
        elif tag == "table":
            self.sheets.end()


def _value(cell: dict[str, str], shown: str) -> object:
    kind = cell.get("value-type")
    if "formula" in cell and shown.startswith(("#", "Err:")) and kind not in ("float", "currency", "date"):
        return error_cell(shown)
    if kind in ("float", "currency", "percentage"):
        value = float(cell["value"])
        code = "0%" if kind == "percentage" else format_of_shown(value, shown)
        return number_cell(value, code, is_date=False, epoch=date.min)
    if kind == "date":
        return datetime.fromisoformat(cell["date-value"])
    if kind == "boolean":
        return cell["boolean-value"] == "true"
    if "formula" in cell and kind is None and not shown and '""' not in cell["formula"]:
        return unsaved_formula(cell["formula"].partition("=")[2][:200])
    return shown or None
