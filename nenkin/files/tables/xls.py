"""Reading Excel 97–2003 workbooks with xlrd."""

from datetime import date
from functools import partial
from io import StringIO
from typing import Any

import xlrd

from nenkin.files.parsing.cells import JAPANESE_DATE_FORMATS, error_cell, merged, number_cell
from nenkin.files.source import MEGABYTE, Source, too_large
from nenkin.files.tables.grid import BAD_WORKBOOK, Grid

MAX_XLS_BYTES = 16 * MEGABYTE


def read_xls(source: Source) -> list[Grid]:
    if len(source.data) > MAX_XLS_BYTES:
        raise too_large(source.name, MAX_XLS_BYTES)
    try:
        book = xlrd.open_workbook(
            file_contents=source.data, formatting_info=True, ragged_rows=True, logfile=StringIO()
        )
        grids = []
        for sheet in book.sheets():
            ranges = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
            cells = ([_value(book, cell) for cell in sheet.row(n)] for n in range(sheet.nrows))
            grids.append(
                Grid(
                    source,
                    sheet.name,
                    partial(iter, list(merged(cells, ranges, sheet.ncols))),
                    bool(sheet.visibility),
                )
            )
    except Exception:  # a damaged file can fail in any layer of the library
        raise source.refusal("bad_workbook", BAD_WORKBOOK) from None
    return grids


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value or None
    key = book.xf_list[cell.xf_index].format_key
    code = book.format_map[key].format_str if key in book.format_map else ""
    is_date = cell.ctype == xlrd.XL_CELL_DATE or key in JAPANESE_DATE_FORMATS
    epoch = date(1904, 1, 1) if book.datemode else date(1899, 12, 30)
    return number_cell(cell.value, code or "", is_date=is_date, epoch=epoch)
