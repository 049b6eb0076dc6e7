"""How a sheet is set up to be printed on A4."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

LINE = 16  # points
HEADING_FILL = "#E8EDF4"

_A4 = 595, 842  # points
_SIDE, _TOP = 0.5, 0.8  # inches
_CHARACTER = 5.25  # points; the least that Excel gives one, so that a page holds no less than we reckon
_WIDEST_UPRIGHT = 150  # characters


def new_workbook(out: BytesIO) -> Any:
    font = {"font_name": "Yu Gothic", "font_size": 10}
    return Workbook(out, {"in_memory": True, "default_format_properties": font})


def set_up_page(sheet: Any, characters: int) -> float:
    """Shrinks the sheet to the page's width, and returns the height of the rows that a page then holds."""
    width, height = _A4
    if characters > _WIDEST_UPRIGHT:
        sheet.set_landscape()
        width, height = height, width
    sheet.set_paper(9)
    sheet.set_margins(_SIDE, _SIDE, _TOP, _TOP)
    sheet.fit_to_pages(1, 0)
    scale = min(1, (width - 2 * 72 * _SIDE) / (characters * _CHARACTER))
    return (height - 2 * 72 * _TOP) / scale


def page_breaks(tables: Sequence[tuple[int, int]], page: float) -> list[int]:
    """From each table's first row and height: the rows to start a page at, so that none is cut needlessly."""
    breaks, used = [], 0.0
    for row, height in tables:
        if used and used + height > page:
            breaks.append(row)
            used = 0
        used += height
    return breaks


def margin_text(words: str) -> str:
    """In a header or footer & begins a code, and Excel allows 255 characters in all."""
    kept = " ".join(words.split())[:60]
    # XlsxWriter takes the G of a doubled & for a picture too. Bold on and off between the two prints nothing.
    while len((text := kept.replace("&", "&&").replace("&G", "&&B&BG")).encode("utf-16-le")) > 2 * 180:
        kept = kept[:-1]
    return text


def literal(words: str) -> str:
    """XlsxWriter passes a string wrapped in <r> tags through as XML."""
    return f"{words} " if words.endswith("</r>") else words
