"""A list of the whole book as a file, to be sorted and filtered further in a spreadsheet."""

import csv
from datetime import date
from decimal import Decimal
from io import StringIO
from typing import Literal

from ledger.core.findings import UsageError
from ledger.core.text import Language, Text
from nenkin.files.output import inert
from nenkin.views.listings import Listing
from nenkin.views.tables import Cell, Value, written

ListFormat = Literal["xlsx", "csv"]


def write_list(listing: Listing, format: ListFormat, language: Language) -> bytes:
    """The CSV has the rows alone, so that a program can read it."""
    if format == "xlsx":
        from nenkin.exports.list_workbook import write_list_workbook

        return write_list_workbook(listing, language)
    if format != "csv":
        raise UsageError("unknown_format", Text("The format is xlsx or csv.", "形式は xlsx か csv です。"))
    out, table = StringIO(), listing.rows
    csv.writer(out).writerows(
        [_field(cell, language) for cell in row] for row in (table.columns, *table.rows)
    )
    return out.getvalue().encode("utf-8-sig")


def _field(cell: Cell, language: Language) -> str:
    """Yen and ISO dates, however the pages show them."""
    plain = cell.figure if isinstance(cell, Value) else cell
    return str(plain) if isinstance(plain, int | Decimal | date) else inert(written(cell, language))
