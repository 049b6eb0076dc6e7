"""Reading a web page as one sheet: its tables, and the text around them as rows of one cell."""

from __future__ import annotations

import re
from dataclasses import replace
from html.parser import HTMLParser

from nenkin.files.source import MEGABYTE, Source
from nenkin.files.tables.grid import MAX_COLUMNS, Grid
from nenkin.files.tables.shown import MAX_CELL_TEXT, Sheets, too_much

_BREAKS = frozenset(
    ("p", "div", "br", "li", "dt", "dd", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "table")
)
_UNSEEN = frozenset(("script", "style", "title", "rt", "rp", "nav", "xml"))


def read_web_page(source: Source) -> list[Grid]:
    page, stream = _Page(source), source.stream()
    while piece := stream.read(MEGABYTE):
        page.feed(piece.lstrip("\ufeff"))
        if len(page.rawdata) > MEGABYTE:  # a tag that never closes is searched again with every piece
            raise too_much(source)
    page.close()
    page.end_cell()
    page.end_text()
    page.sheets.end()
    return [replace(page.sheets.grids[0], sheet="")]


class _Page(HTMLParser):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source, self.sheets = source, Sheets(source)
        self.row, self.column, self.words, self.unseen = -1, 0, "", ""
        self.spans: tuple[int, int] | None = None  # of the open cell
        self.taken: dict[int, int] = {}  # by column, the last row that a cell above reaches

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag in ("td", "th", "tr", "table"):
            self.end_cell()
            self.end_text()
            if tag == "tr":
                self.row, self.column = self.row + 1, 0
            elif tag == "table":
                self.taken = {}
            else:
                self.spans = _span(attrs, "rowspan"), _span(attrs, "colspan")
        elif tag in _BREAKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = ""
        elif tag in ("td", "th", "tr", "table"):
            self.end_cell()
        elif tag in _BREAKS:
            self._break()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.words += re.sub(r"[ \t\r\n]+", " ", data)
            if len(self.words) > MAX_CELL_TEXT:
                raise too_much(self.source)

    def _break(self) -> None:
        if self.spans:
            self.words = self.words.rstrip(" \n") + "\n"
        else:
            self.end_text()

    def end_text(self) -> None:
        words, self.words = self.words.strip(), ""
        if words:
            self.row += 1
            self.sheets.put(words, self.row, 0)

    def end_cell(self) -> None:
        if self.spans is None:
            return
        (down, across), self.spans, self.row = self.spans, None, max(self.row, 0)
        while self.taken.get(self.column, -1) >= self.row:
            self.column += 1
        if down > 1 and self.column < MAX_COLUMNS:
            self.taken |= dict.fromkeys(range(self.column, self.column + across), self.row + down - 1)
        self.sheets.put(self.words.strip(" \n").rstrip(), self.row, self.column, down, across)
        self.column, self.words = self.column + across, ""


def _span(attributes: list[tuple[str, str | None]], name: str) -> int:
    value = (dict(attributes).get(name) or "").strip()
    return max(int(value), 1) if re.fullmatch("[0-9]{1,3}", value) else 1
