"""Reading XML Spreadsheet 2003, which accounting systems write under the name .xls."""

from __future__ import annotations

from datetime import date, datetime

from nenkin.files.parsing.cells import error_cell, number_cell, unsaved_formula
from nenkin.files.source import Source
from nenkin.files.tables.grid import Grid
from nenkin.files.tables.shown import MAX_CELL_TEXT, Sheets, parse_xml, too_much


def read_xml_2003(source: Source) -> list[Grid]:
    reader = _Workbook(source)
    parse_xml(source, source.text().lstrip(), reader.start, reader.text, reader.end)
    return reader.sheets.grids


class _Workbook:
    def __init__(self, source: Source) -> None:
        self.source, self.sheets = source, Sheets(source)
        self.formats: dict[str, str] = {}
        self.column_styles: dict[int, str] = {}
        self.style = self.row_style = self.kind = self.words = ""
        self.row = self.column = 0
        self.cell: dict[str, str] = {}
        self.in_text = self.aside = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("Comment", "PhoneticText"):
            self.aside = True
        elif tag == "Cell":
            self.column = int(attributes.get("Index", self.column + 1))
            self.cell, self.kind, self.words = attributes, "", ""
        elif tag == "Data" and not self.aside:
            self.kind, self.in_text = attributes.get("Type", "String"), True
        elif tag == "Row":
            self.row, self.column = int(attributes.get("Index", self.row + 1)), 0
            self.row_style = attributes.get("StyleID", "")
            self.row += int(attributes.get("Span", 0))
        elif tag == "Column":
            first = int(attributes.get("Index", self.column + 1))
            self.column = first + min(int(attributes.get("Span", 0)), 256)
            if first <= 2000:
                self.column_styles |= dict.fromkeys(
                    range(first, self.column + 1), attributes.get("StyleID", "")
                )
        elif tag == "Worksheet":
            self.sheets.begin(attributes.get("Name", ""))
            self.row, self.column, self.column_styles = 0, 0, {}
        elif tag == "Style":
            self.style = attributes.get("ID", "")
            self.formats[self.style] = self.formats.get(attributes.get("Parent", ""), "")
        elif tag == "NumberFormat":
            code = attributes.get("Format", "")
            self.formats[self.style] = {"Percent": "0%", "General": ""}.get(code, code)
        elif tag == "Visible":
            self.words, self.in_text = "", True

    def text(self, text: str) -> None:
        if self.in_text:
            self.words += text
            if len(self.words) > MAX_CELL_TEXT:
                raise too_much(self.source)

    def end(self, tag: str) -> None:
        if tag in ("Comment", "PhoneticText"):
            self.aside = False
        elif tag == "Data":
            self.in_text = False
        elif tag == "Cell":
            down, across = (int(self.cell.get(name, 0)) for name in ("MergeDown", "MergeAcross"))
            self.sheets.put(self._value(), self.row - 1, self.column - 1, down + 1, across + 1)
            self.column += across
        elif tag == "Visible":
            self.sheets.hidden, self.in_text = "Hidden" in self.words, False
        elif tag == "Worksheet":
            self.sheets.end()

    def _value(self) -> object:
        if not self.kind and "Formula" in self.cell:
            return unsaved_formula(self.cell["Formula"].lstrip("=")[:200])
        if self.kind == "Number" and self.words.strip():
            style = self.cell.get("StyleID") or self.row_style or self.column_styles.get(self.column, "")
            code = self.formats.get(style, "")
            return number_cell(float(self.words), code, is_date=False, epoch=date(1899, 12, 30))
        if self.kind == "DateTime":
            return datetime.fromisoformat(self.words.strip())
        if self.kind == "Boolean":
            return self.words.strip() == "1"
        return error_cell(self.words) if self.kind == "Error" else self.words
