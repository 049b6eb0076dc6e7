"""What a workbook's cell means, given its number format, and the filling of merged ranges."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from nenkin.files.parsing.numbers import Unreadable

# Built-in formats that Japanese Excel shows as dates. The libraries hand such a cell over as a number.
JAPANESE_DATE_FORMATS = frozenset((*range(27, 32), *range(34, 37), *range(50, 59)))

Range = tuple[int, int, int, int]  # first row, first column, last row, last column; from zero


@dataclass(frozen=True, slots=True)
class Flawed:
    """A cell that has no value to read. It is an error only if it turns out to be needed."""

    text: str
    error: Unreadable

    def __str__(self) -> str:
        return self.text


def unsaved_formula(formula: str) -> Flawed:
    reason = Unreadable(
        "formula_without_value",
        "it is a formula with no saved value. Open the workbook in Excel and save it again",
        "計算結果が保存されていない数式です。Excelで開いて保存し直してください",
    )
    return Flawed(f"={formula}", reason)


def error_cell(text: str) -> Flawed:
    return Flawed(text, Unreadable("error_in_cell", "the cell holds an error", "セルがエラーになっています"))


def number_cell(value: float, number_format: str, *, is_date: bool, epoch: date) -> object:
    """A format can change what a number says: 2.5% is 0.025, and 1,234,000 may be shown as 1,234."""
    literal = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])))
    code = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]|_.|\*.', "", number_format).partition(";")[0]
    if (
        (is_date or re.search(r"^(g+e+|e+(?![a-z+-]))(?!n)", code.lower()))
        and 0 < value < 120_000
        and value == int(value)
    ):
        return epoch + timedelta(days=value)
    shown = f"{Decimal(f'{value:.15g}'):f}" if abs(value) < 1e30 else str(value)
    if "%" in code:
        return f"{Decimal(shown).scaleb(2):f}%"
    if re.search(r"[0#],+(?![0#,])", code):
        return _scaled(shown)
    unit = re.search(r"(?:億|百万|万|千)?円|%|％", literal + code)
    return f"{shown}{unit[0]}" if unit else value


def _scaled(shown: str) -> Flawed:
    reason = Unreadable(
        "two_units",
        "its number format hides the last digits, so the value is not in the unit that the sheet shows. "
        "Give it a plain format, and state the true unit",
        "表示形式が下の桁を隠しているため、値と表示の単位が異なります。通常の表示形式に戻し、実際の単位を指定してください",
    )
    return Flawed(shown, reason)


def merged(rows: Iterable[list[object]], ranges: Sequence[Range], width: int) -> Iterator[list[object]]:
    """Each range's first value in all of its cells, no further right than `width`."""
    starting: dict[int, list[Range]] = {}
    for area in ranges:
        starting.setdefault(area[0], []).append(area)
    open_ranges: list[tuple[Range, object]] = []
    for number, row in enumerate(rows):
        open_ranges = [item for item in open_ranges if item[0][2] >= number]
        open_ranges += [(area, row[area[1]]) for area in starting.get(number, ()) if area[1] < len(row)]
        for (_, first, _, last), value in open_ranges[:width]:
            end = min(last + 1, width)
            row += [None] * (end - len(row))
            row[first:end] = [value] * (end - first)
        yield row
