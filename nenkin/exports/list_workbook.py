"""A list of the whole book as a workbook, with a filter on each column and live totals."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any

from rich.cells import cell_len
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from ledger.core.glossary import MONEY
from ledger.core.text import Language, Text
from nenkin.exports.pages import HEADING_FILL, LINE, literal, new_workbook, set_up_page
from nenkin.views.listings import Listing
from nenkin.views.tables import Cell, Value, written

_WIDEST, _MEASURED_ROWS = 70, 200


def write_list_workbook(listing: Listing, language: Language) -> bytes:

    out = BytesIO()
    with new_workbook(out) as book:
        writer = _Writer(book, language)
        writer.choice(listing, writer.rows(listing))
    return out.getvalue()


class _Writer:
    def __init__(self, book: Any, language: Language) -> None:

        self.book, self.language = book, language
        self.heading = book.add_format(
            {"bold": True, "bg_color": HEADING_FILL, "bottom": 1, "text_wrap": True, "valign": "top"}
        )
        self.money = book.add_format({"num_format": '#,##0;"△"#,##0' if language == "ja" else "#,##0"})
        self.ratio = book.add_format({"num_format": "0.00"})
        self.day = book.add_format(
            {"num_format": "yyyy/m/d" if language == "ja" else "yyyy-mm-dd", "align": "right"}
        )
        self.right = book.add_format({"align": "right"})

    def rows(self, listing: Listing) -> str:
        """Returns the sheet's name."""

        table, sheet = listing.rows, self.book.add_worksheet(listing.title.render(self.language))
        widths = []
        for n, name in enumerate(table.columns):
            # A column of figures is measured whole, since one that is too narrow shows ### in their place.
            rows = table.rows if table.is_numeric(n) else table.rows[:_MEASURED_ROWS]
            longest = max((self._length(row[n]) for row in rows), default=0)
            widths.append(min(max(longest, cell_len(name.render(self.language)) // 2 + 2) + 3, _WIDEST))
            sheet.set_column(n, n, widths[-1])
        self._row(sheet, 0, table.columns, self.heading)
        sheet.set_row(0, 3 * LINE)
        for n, row in enumerate(table.rows, 1):
            self._row(sheet, n, row)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.freeze_panes(1, 2)
        sheet.repeat_rows(0)
        set_up_page(sheet, sum(widths))
        return str(sheet.name)

    def choice(self, listing: Listing, listed_on: str) -> None:
        """A sheet of its own, where sorting the list cannot move the totals."""

        totals = listing.totals
        title = Text("Totals and choice", "合計と条件") if totals else Text("Choice", "条件")
        sheet = self.book.add_worksheet(title.render(self.language))
        sheet.set_column(0, 1, 26)
        sheet.set_column(2, 2, 10)
        for n, pair in enumerate(listing.chosen):
            self._row(sheet, n, pair, None, self.right)
        if totals is None:
            return

        def column(n: int) -> str:
            return f"{quote_sheetname(listed_on)}!${xl_col_to_name(n)}:${xl_col_to_name(n)}"

        first, counted = len(listing.chosen) + 2, column(len(listing.rows.columns) - 1)
        self._row(sheet, first - 1, [totals.title, *totals.columns[1:]], self.heading)
        for n, (row, summed) in enumerate(zip(totals.rows, listing.summed, strict=True), first):
            name, total, plans = row
            self._row(sheet, n, (name, total, int(str(plans).replace(",", ""))))
            if isinstance(total, Value) and total.figure is not None:
                sheet.write_formula(n, 1, f"=SUMIF({counted},1,{column(summed)})", self.money, total.figure)
        for n, note in enumerate(totals.notes, first + len(totals.rows) + 1):
            self._row(sheet, n, [note])

    def _length(self, cell: Cell) -> int:
        if isinstance(cell, Value) and isinstance(cell.figure, int):
            return len(f"{cell.figure:,}") + 1
        return cell_len(written(cell, self.language))

    def _row(self, sheet: Any, row: int, cells: Sequence[Cell], *styles: Any) -> None:
        """The last of `styles` is also that of the texts after it."""

        for column, cell in enumerate(cells):
            if isinstance(cell, Value) and isinstance(cell.figure, int | Decimal):
                sheet.write_number(row, column, cell.figure, self.money if cell.kind in MONEY else self.ratio)
            elif isinstance(cell, date):
                sheet.write_datetime(row, column, cell, self.day)
            elif isinstance(cell, int):
                sheet.write_number(row, column, cell)
            elif words := written(cell, self.language):
                style = (
                    self.right
                    if isinstance(cell, Value)
                    else styles[min(column, len(styles) - 1)]
                    if styles
                    else None
                )
                sheet.write_string(row, column, literal(words), style)
