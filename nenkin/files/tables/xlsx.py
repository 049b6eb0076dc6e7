"""Reading .xlsx workbooks with openpyxl, after a look at what it would pass over or choke on."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from typing import Any
from xml.parsers import expat

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from nenkin.files.parsing.cells import (
    JAPANESE_DATE_FORMATS,
    Range,
    error_cell,
    merged,
    number_cell,
    unsaved_formula,
)
from nenkin.files.source import MEGABYTE, Source
from nenkin.files.tables.grid import MAX_COLUMNS, Grid, Row, too_big
from nenkin.files.tables.shown import MAX_CELLS, MAX_SHEET_ROWS, MAX_UNPACKED_BYTES, too_much
from nenkin.files.tables.xlsx_mending import is_strict, mended

MAX_PART_BYTES = 16 * MEGABYTE  # for all but the sheets: openpyxl holds these parts in memory
MAX_ELEMENTS = 600_000  # outside the sheets' rows


@dataclass(slots=True)
class _Survey:
    """Of one sheet: its merged ranges, its formulas with no value, and how far its values reach."""

    merges: list[Range] = field(default_factory=list)
    unsaved: dict[tuple[int, int], str] = field(default_factory=dict)
    rows: int = 0
    columns: int = 0


def read_xlsx(source: Source, archive: zipfile.ZipFile) -> list[Grid]:
    surveys = _survey(source, archive)
    if not is_strict(archive):
        with suppress(Exception):  # other programs write styles that the library rejects in any of its layers
            return _load(source, source.data, surveys)
    return _load(source, mended(source, archive), surveys)


def _load(source: Source, data: bytes, surveys: dict[str, _Survey]) -> list[Grid]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
        grids = []
        for sheet in book.worksheets:
            survey = surveys[sheet._worksheet_path]  # type: ignore[attr-defined]
            rows = list(merged(_rows(sheet, survey, book.epoch.date()), survey.merges, survey.columns))
            grids.append(Grid(source, sheet.title, partial(iter, rows), sheet.sheet_state != "visible"))
    return grids


def _rows(sheet: Any, survey: _Survey, epoch: Any) -> Iterator[Row]:
    if not survey.rows:
        return
    for number, cells in enumerate(sheet.iter_rows(1, survey.rows, 1, survey.columns)):
        row: Row = []
        for column, cell in enumerate(cells):
            value = cell.value
            if (number, column) in survey.unsaved:
                value = unsaved_formula(survey.unsaved[number, column])
            elif cell.data_type == "e":
                value = error_cell(str(value))
            elif type(value) in (int, float):
                japanese = cell.style_array.numFmtId in JAPANESE_DATE_FORMATS
                value = number_cell(value, cell.number_format, is_date=japanese, epoch=epoch)
            row.append(value)
        yield row


def _survey(source: Source, archive: zipfile.ZipFile) -> dict[str, _Survey]:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES or len(parts) > 2000:
        raise too_much(source)
    # A writer that leaves the calculation to Excel saves zeros, and asks for a recalculation on loading.
    pending = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    scanner = _Scanner(source, pending)
    surveys = {}
    for part in parts:
        with archive.open(part) as file:
            is_xml = file.read(200).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
        if is_xml and not part.filename.endswith((".vml", ".svg")):
            with archive.open(part) as file:
                surveys[part.filename] = scanner.scan(file)
            if part.file_size > MAX_PART_BYTES and not scanner.has_rows:
                raise too_much(source)
    if sum(survey.rows * survey.columns for survey in surveys.values()) > MAX_CELLS:
        raise too_much(source)
    return surveys


class _Scanner:
    def __init__(self, source: Source, pending: bool) -> None:
        self.source, self.pending = source, pending
        self.elements = self.cells = 0

    def scan(self, file: Any) -> _Survey:
        self.survey, self.has_rows = _Survey(), False
        self.row, self.column, self.in_row, self.row_elements = 0, 0, False, 0
        self.kind, self.inside = "", ""
        self.texts: dict[str, str] = {}
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._text, self._doctype
        parser.ParseFile(file)
        return self.survey

    def _doctype(self, *_: object) -> None:
        raise ValueError("a workbook has no document type, and entities could expand without bound")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = self.inside = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            self.in_row = self.has_rows = True
            self.row_elements = 0
        elif tag == "c" and self.in_row:
            self.column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else self.column + 1
            self.kind, self.texts = attributes.get("t", "n"), {}
        elif tag in ("f", "v", "t"):
            self.texts.setdefault(tag, "")
        elif tag == "mergeCell":
            left, top, right, bottom = (int(n or 1) - 1 for n in range_boundaries(attributes["ref"]))
            self.survey.merges.append((top, left, bottom, right))
        self.elements += not self.in_row
        self.cells += tag in ("c", "row")
        self.row_elements += self.in_row
        if self.elements > MAX_ELEMENTS or self.cells > MAX_CELLS or self.row_elements > 100_000:
            raise too_much(self.source)

    def _text(self, text: str) -> None:
        if self.in_row and self.inside in ("f", "v", "t") and len(self.texts[self.inside]) < 200:
            self.texts[self.inside] += text

    def _end(self, tag: str) -> None:
        tag, self.inside, texts, survey = tag.rpartition(":")[2], "", self.texts, self.survey
        if tag == "row":
            self.in_row = False
        if tag != "c" or not self.in_row or not ("f" in texts or any(texts.values())):
            return
        if self.row > MAX_SHEET_ROWS or self.column > MAX_COLUMNS:
            raise too_big(self.source, MAX_SHEET_ROWS)
        survey.rows, survey.columns = max(survey.rows, self.row), max(survey.columns, self.column)
        saved = texts.get("v", "")
        if "f" in texts and ((not saved and self.kind != "str") or (saved == "0" and self.pending)):
            survey.unsaved[self.row - 1, self.column - 1] = texts["f"]
