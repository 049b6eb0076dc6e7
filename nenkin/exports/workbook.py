"""The workbook. A derived cell is a live formula with its value saved, and text is only ever text."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any

from rich.cells import cell_len
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ledger.core.glossary import MONEY, Kind
from ledger.core.text import Language, Text
from nenkin.exports.pages import HEADING_FILL, LINE, margin_text, new_workbook, page_breaks, set_up_page
from nenkin.views.dossier import Chapter, chapters
from nenkin.views.tables import Cell, Table, Value, written
from nenkin.views.worksheets import worksheet_table
from projections.dossier import Dossier
from projections.explanation import Worksheet

_LINE_NUMBER = re.compile(r"[①-⑳㉑-㉟㊱-㊿]|\[\d+\]")
_NUMBER_FORMATS = {
    Kind.RATE: "0.00##%",
    Kind.SHARE: "0.0###%",
    Kind.RATIO: "0.00",
    Kind.YEARS: "0.00##",
    Kind.FACTOR: "0.0#########",
    Kind.COUNT: "#,##0",
}
_WIDEST = 46


def write_workbook(dossier: Dossier, language: Language) -> bytes:
    out, state = BytesIO(), dossier.state
    as_of = Text("As of {day}", "基準日 {day}", day=state.as_of).render(language)
    stamp = Text(
        "Seq {n}, hash {hash}", "連番{n} ハッシュ値 {hash}", n=state.seq, hash=state.head_hash
    ).render(language)
    with new_workbook(out) as book:
        book.set_calc_mode("auto")
        writer, parts = _Writer(book, language), chapters(dossier)
        sheets = [book.add_worksheet(chapter.title.render(language)) for chapter in parts]
        # The worksheets come first, so that the other sheets can point at their results.
        for chapter, sheet in sorted(
            zip(parts, sheets, strict=True), key=lambda pair: not pair[0].worksheets
        ):
            writer.chapter(sheet, chapter)
            sheet.set_header(f"&L&9 {margin_text(state.name or state.plan)}&R&9 {sheet.name}  {as_of}")
            sheet.set_footer(f"&L&8 {stamp}&R&9 &P / &N")
    return out.getvalue()


def spreadsheet_formula(formula: str, cells: Mapping[str, str]) -> str:
    """Rounding up or down is guarded: in binary arithmetic an exact 110 may come out a hair above it."""
    text = _LINE_NUMBER.sub(lambda match: cells[match[0]], formula)
    for match in reversed(list(re.finditer(r"ROUND(?:UP|DOWN)\(", text))):
        depth, end = 1, match.end()
        while depth:
            depth, end = depth + {"(": 1, ")": -1}.get(text[end], 0), end + 1
        amount, _, places = text[match.end() : end - 1].rpartition(",")
        text = f"{text[: match.end()]}ROUND({amount},{14 if int(places) > 0 else 4}),{places}){text[end:]}"
    return f"={text}"


class _Writer:
    def __init__(self, book: Any, language: Language) -> None:
        self.book, self.language = book, language
        self.formats: dict[str, Any] = {}
        # The latest cell that derives a figure of this value.
        self.results: dict[tuple[str, object], str] = {}
        self.sheet: Any = None
        self.row = self.height = 0
        self.widths: list[int] = []

    def chapter(self, sheet: Any, chapter: Chapter) -> None:
        tables = [*chapter.tables, *map(worksheet_table, chapter.worksheets)]
        self.sheet, self.row, self.widths = sheet, 0, self._widths(tables)
        for column, width in enumerate(self.widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        spans = []
        for table, worksheet in zip(
            tables, [*[None] * len(chapter.tables), *chapter.worksheets], strict=True
        ):
            first, self.height = self.row, 0
            self._table(table, worksheet, linked=chapter.key != "years")
            spans.append((first, self.height))
        sheet.set_h_pagebreaks(page_breaks(spans, set_up_page(sheet, sum(self.widths))))
        if chapter.key == "events":
            sheet.repeat_rows(1)
            sheet.freeze_panes(2, 0)

    def _widths(self, tables: list[Table]) -> list[int]:
        widths = [4] * max(2, *(len(table.columns) for table in tables))
        for table in tables:
            for row in (table.columns, *table.rows) if table.columns else (row[:1] for row in table.rows):
                for column, cell in enumerate(row):
                    longest = max(map(cell_len, written(cell, self.language).split("\n")))
                    widths[column] = max(
                        widths[column], min(longest + 4, 24 if row is table.columns else _WIDEST)
                    )
        return widths

    def _table(self, table: Table, worksheet: Worksheet | None, *, linked: bool) -> None:
        if table.title:
            self._text(0, written(table.title, self.language), bold=True, font_size=11)
            self._end_row(LINE + 4)
        if table.columns and table.rows:
            for column, name in enumerate(table.columns):
                align = "right" if table.is_numeric(column) else "left"
                self._text(
                    column,
                    written(name, self.language),
                    bold=True,
                    bg_color=HEADING_FILL,
                    bottom=1,
                    align=align,
                    text_wrap=True,
                )
            self._fit(table.columns)
        first = self.row
        cells = {
            line.number: xl_rowcol_to_cell(first + n, 2)
            for n, line in enumerate(worksheet.lines if worksheet else ())
        }
        for index, row in enumerate(table.rows):
            style: dict[str, object] = (
                {"bottom": 1, "bottom_color": "#C9D0DA", "valign": "top"} if table.columns else {}
            )
            style |= (
                {"bold": True, "top": 1, "bottom": 6, "bottom_color": "black"}
                if index in table.totals
                else {}
            )
            for column, cell in enumerate(row):
                formula = None
                if isinstance(cell, Value) and index in table.totals:
                    start = first + max((n + 1 for n in table.totals if n < index), default=0)
                    formula = (
                        f"=SUM({xl_rowcol_to_cell(start, column)}:{xl_rowcol_to_cell(self.row - 1, column)})"
                        if start < self.row
                        else None
                    )
                elif isinstance(cell, Value) and worksheet and (text := worksheet.lines[index].formula):
                    formula = spreadsheet_formula(text, cells)
                    self.results[cell.name, cell.figure] = (
                        f"={quote_sheetname(self.sheet.name)}!{xl_rowcol_to_cell(self.row, column)}"
                    )
                elif (
                    isinstance(cell, Value)
                    and linked
                    and cell.figure
                    and (table.key != "statement" or column == 2)
                ):
                    formula = self.results.get((cell.name, cell.figure))
                self._cell(column, cell, formula, style | ({"text_wrap": True} if table.columns else {}))
            self._fit(row if table.columns else ())
        for note in table.notes:
            words = written(note, self.language)
            self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", self._format())
            self._text(0, words, font_color="#525D6B", text_wrap=True, valign="top")
            self._end_row(LINE * (cell_len(words) // (sum(self.widths) - 4) + 1))
        self._end_row(LINE)

    def _end_row(self, height: int) -> None:
        self.sheet.set_row(self.row, height)
        self.row, self.height = self.row + 1, self.height + height

    def _fit(self, row: Any) -> None:
        """Ends a row, made as high as its wrapped text."""
        lines = (
            sum(cell_len(part) // (width - 2) + 1 for part in written(cell, self.language).split("\n"))
            for cell, width in zip(row, self.widths, strict=False)
        )
        self._end_row(LINE * max(lines, default=1))

    def _cell(self, column: int, cell: Cell, formula: str | None, style: dict[str, object]) -> None:
        figure = cell.figure if isinstance(cell, Value) else None
        if isinstance(cell, Value) and isinstance(figure, bool) and formula:
            yes, no = (written(Value(cell.name, answer), self.language) for answer in (True, False))
            formula = formula if "!" in formula else f'=IF({formula[1:]},"{yes}","{no}")'
            self.sheet.write_formula(
                self.row, column, formula, self._format(align="right", **style), yes if figure else no
            )
        elif isinstance(cell, Value) and isinstance(figure, int | Decimal) and not isinstance(figure, bool):
            number = figure if isinstance(figure, int) else float(figure)
            form = self._format(num_format=self._number_format(cell), **style)
            if formula:
                self.sheet.write_formula(self.row, column, formula, form, number)
            else:
                self.sheet.write_number(self.row, column, number, form)
        elif isinstance(cell, date) and not isinstance(cell, datetime):
            self.sheet.write_datetime(
                self.row,
                column,
                cell,
                self._format(num_format="yyyy-mm-dd", align="left", indent=min(column, 1), **style),
            )
        else:
            self._text(
                column,
                written(cell, self.language),
                align="right" if isinstance(cell, Value) else "left",
                **style,
            )

    def _number_format(self, value: Value) -> str:
        if value.kind not in MONEY:
            return _NUMBER_FORMATS[value.kind]
        digits = "#,##0" if isinstance(value.figure, int) else "#,##0.00"
        return f'{digits};"△"{digits}' if self.language == "ja" else digits

    def _text(self, column: int, words: str, **style: object) -> None:
        # The library passes a string wrapped in <r> tags through as XML.
        safe = f"{words} " if words.endswith("</r>") else words
        if column and style.get("align") == "left":
            style["indent"] = 1  # or it would touch a figure on its left
        if safe:
            self.sheet.write_string(self.row, column, safe, self._format(**style))
        else:
            self.sheet.write_blank(self.row, column, None, self._format(**style))

    def _format(self, **style: object) -> Any:
        key = repr(sorted(style.items()))
        if key not in self.formats:
            self.formats[key] = self.book.add_format(style)
        return self.formats[key]
