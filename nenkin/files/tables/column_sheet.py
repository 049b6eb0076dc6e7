"""One sheet of a long table: its headings, which rows are records, and their cells as numbers.

Each distinct spelling in a column goes once through the same parsers as any other file.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import islice

import numpy as np

from ledger.actuarial.arrays import Floats
from ledger.core.findings import Problem
from ledger.core.glossary import Kind
from ledger.core.text import Text
from ledger.events.fiscal import UNIT_SIZE
from nenkin.files.parsing.cells import Flawed
from nenkin.files.parsing.fields import Field, Shape, given_twice, unknown_heading, unreadable
from nenkin.files.parsing.numbers import Unreadable, parse_yen
from nenkin.files.parsing.values import is_blank, parse_choice, parse_text, parse_value
from nenkin.files.source import folded
from nenkin.files.tables.captions import Captions
from nenkin.files.tables.grid import Grid, Row
from nenkin.files.tables.headings import Heading, heading, is_note, is_unit, resolve, words_of
from nenkin.files.tables.layouts import HEADING_WITHIN
from nenkin.files.tables.mistakes import Mistakes

_BATCH = 10_000
UNREADABLE = -np.inf
_TOTAL = re.compile(r"(?:総?合計|小計|総計|計|(?:grand |sub)?total):?", re.IGNORECASE)
_ASIDE = re.compile(f"# |{_TOTAL.pattern}$", re.IGNORECASE)
_AGE_UNITS = ("歳", "才")
_MONTHLY = ("salary", "entrant_salary")
_PER_YEAR = re.compile(r"[(\[【]\s*(?:単位\s*:?\s*)?年\s*[)\]】]|^年$")
_IDENTIFIER = re.compile(r"[^\s:]{0,12}[0-9][-_A-Za-z0-9]*|[A-Za-z]{1,3}")

Parser = Callable[[object], float]


@dataclass(frozen=True, slots=True)
class Layout:
    """`anchors`: a heading row has one of them. `parsers` replace the usual reading of a field.

    `stranger` judges a filled column that names no field, given the fields present: with no problem, it is
    passed over. A column whose heading is among `second_choices` gives way to another for the same field.
    """

    shape: Shape
    anchors: tuple[str, ...]
    parsers: Mapping[str, Parser]
    texts: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()
    stranger: Callable[[Heading, Collection[str]], Problem | None] | None = None
    second_choices: Callable[[str], bool] = lambda _: False


class _Column(dict[object, float]):
    """The number that each spelling stands for."""

    def __init__(self, found: Heading, field: Field, unit: int, parser: Parser | None) -> None:
        self.heading, self.field, self.parser = found, field, parser
        self.money = field.kind is Kind.YEN
        self.unit = UNIT_SIZE.get(found.unit or "", unit)
        self.errors: dict[object, Unreadable] = {}

    def __missing__(self, cell: object) -> float:
        try:
            value = np.nan if is_blank(cell, Kind.COUNT) else self._parse(cell)
        except Unreadable as error:
            self.errors[cell], value = error, UNREADABLE
        self[cell] = value
        return value

    def _parse(self, cell: object) -> float:
        field = self.field
        if isinstance(cell, Flawed):
            raise cell.error
        if self.heading.unit == "%":
            cell = self.heading.qualified(cell)
        if self.parser:
            return self.parser(cell)
        if field.options:
            return field.options.index(parse_choice(field.name, field.options, parse_text(cell)))
        value = parse_yen(cell, self.unit, signed=False)[0] if self.money else parse_value(field.kind, cell)
        number = value.toordinal() if isinstance(value, date) else float(value)
        if number < 0:
            raise Unreadable("out_of_range", "it cannot be negative", "負の値にはできません")
        return number

    def read(self, cells: Sequence[object]) -> Floats:
        if len(self) > 200_000:
            self.clear()
            self.errors.clear()
        # Amounts seldom repeat, so plain ones go past the parser and its memory.
        if self.money and self.unit == 1 and self.heading.unit != "%":
            return np.array(
                [
                    int(c) if type(c) is str and c.isdigit() and c.isascii() and len(c) < 16 else self[c]
                    for c in cells
                ],
                dtype=float,
            )
        return np.fromiter(map(self.__getitem__, cells), float, len(cells))


class ColumnSheet:
    def __init__(self, grid: Grid, layout: Layout, mistakes: Mistakes) -> None:
        self.grid, self.layout, self.mistakes = grid, layout, mistakes
        self.captions = Captions()
        self.positions: dict[str, int] = {}
        self.numbers: list[int] = []
        self.skipped: list[int] = []
        self.remarks: list[str] = []
        self.unread: list[str] = []
        self.parts: dict[str, list[Floats]] = {}
        self.texts: dict[str, list[str]] = {name: [] for name in layout.texts}
        self._columns: dict[int, _Column] = {}
        self._strange: dict[int, Heading] = {}

    def read(self) -> bool:
        """False if the sheet has no such table."""
        top = list(islice(self.grid.rows(), HEADING_WITHIN))
        first = next((n for n, row in enumerate(top) if self._is_heading(row)), None)
        if first is None:
            return False
        self.captions.read(words_of(self.grid.sheet), self.grid.place())
        for number, row in enumerate(top[:first]):
            self._read_remark(number, row)
        last = first + any(self._continues(row, top[first]) for row in top[first + 1 : first + 2])
        band = top[first : last + 1]
        width = max(map(len, band))
        self._name_columns([[*row, *[None] * (width - len(row))] for row in band], first)
        self._check_units()
        self._check_above(top[:first])
        records = self._records(islice(enumerate(self.grid.rows()), last + 1, None), band, width)
        while batch := list(islice(records, _BATCH)):
            self._convert(list(zip(*batch, strict=True)), self.numbers[-len(batch) :])
        bare = [c.heading.place for c in self._columns.values() if c.money and c.heading.unit is None]
        if bare and self.captions.in_doubt:
            self.mistakes.add(self.captions.doubt(bare[0]))
        return True

    def _names(self, row: Row) -> set[str]:
        words = (words_of(cell) for cell in row)
        return {found[0] for w in words if 0 < len(w) < 80 and (found := resolve(self.layout.shape, w))}

    def _is_heading(self, row: Row) -> bool:
        names = self._names(row)
        return len(names) >= 2 and not names.isdisjoint(self.layout.anchors)

    def _continues(self, row: Row, main: Row) -> bool:
        """A row of units, or the lower half of merged headings."""
        filled = [(n, cell) for n, cell in enumerate(row) if not is_blank(cell)]
        return bool(filled) and all(
            is_unit(cell) or cell in _AGE_UNITS or main[n : n + 1] == [cell] for n, cell in filled
        )

    def _read_remark(self, number: int, row: Row) -> None:
        for column, cell in enumerate(row):
            if words := words_of(cell):
                self.remarks.append(words)
                self.captions.read(words, self.grid.place(number, column))

    def _name_columns(self, band: list[Row], number: int) -> None:
        unit = UNIT_SIZE[self.captions.unit or "円"]
        headings = []
        for position, cells in enumerate(zip(*band, strict=True)):
            words = [cell for cell in cells if cell not in _AGE_UNITS]
            found = heading(self.layout.shape, words, "", self.grid.place(number, position))
            headings.append((position, cells, found))
        preferred = {found.key for *_, found in headings if not self.layout.second_choices(found.words)}
        for position, cells, found in headings:
            if found.words.startswith("#") or found.key in self.layout.ignored:
                continue
            if found.field is None:
                self._strange[position] = found
                self.captions.notice(" ".join(map(words_of, cells)), found.place)
            elif found.key in preferred and self.layout.second_choices(found.words):
                self.unread.append(found.words)
            elif found.field.name in self.positions:
                name = found.field.name
                self.mistakes.add(
                    Problem("duplicate_field", given_twice(name), field=name, place=found.place)
                )
            else:
                name = found.field.name
                self.positions[name] = position
                if name in _MONTHLY and any(_PER_YEAR.search(words_of(cell)) for cell in cells):
                    message = Text(
                        "Salaries are monthly amounts. Divide a yearly one by 12, and change the heading.",
                        "給与は月額で入力します。年額は12で割り、見出しも直してください。",
                    )
                    self.mistakes.add(Problem("two_units", message, field=name, place=found.place))
                self._columns[position] = _Column(found, found.field, unit, self.layout.parsers.get(name))

    def _check_units(self) -> None:
        """千円 over a table of factors would be ignored, and every benefit come out a thousand times too small."""
        columns = self._columns.values()
        stray = [(c.heading.unit, c.heading.place) for c in columns if not c.money]
        if not any(field.kind is Kind.YEN for field in self.layout.shape.fields.values()):
            stray.append((self.captions.unit, self.captions.place or self.grid.place()))
        for unit, place in stray:
            if UNIT_SIZE.get(unit or "", 1) > 1:
                message = Text(
                    "These values are not amounts, so {unit} cannot apply. "
                    "For a flat benefit, state the unit as flat_amount.",
                    "金額ではない値に単位（{unit}）は使えません。定額制の単位は、定額単価（flat_amount）で指定します。",
                    unit=unit,
                )
                self.mistakes.add(Problem("two_units", message, place=place))

    def _check_above(self, rows: list[Row]) -> None:
        """Sorting a sheet can move its headings down, and the records left above would pass for titles."""
        columns = [
            (position, column)
            for position, column in self._columns.items()
            if column.field.name not in self.texts
        ]
        message = Text(
            "This looks like a record, but it is above the headings. Move the headings to the top.",
            "データの行のようですが、見出しより上にあります。見出しを先頭に移してください。",
        )
        anchor = next((self.positions[name] for name in self.layout.anchors if name in self.positions), 0)
        for number, row in enumerate(rows):
            if anchor >= len(row) or is_blank(row[anchor]) or _TOTAL.fullmatch(words_of(row[anchor])):
                continue
            values = [column[row[position]] for position, column in columns if position < len(row)]
            stated = [value for value in values if not np.isnan(value)]
            filled = [str(cell).strip() for cell in row if not is_blank(cell)]
            numbers_the_columns = filled == [str(n + 1) for n in range(len(filled))]
            readable = sum(value != UNREADABLE for value in stated)
            if readable >= max(2, len(stated) - 1) and not numbers_the_columns:
                self.mistakes.add(Problem("above_headings", message, place=self.grid.place(number)))

    def _records(self, rows: Iterable[tuple[int, Row]], band: list[Row], width: int) -> Iterator[Row]:
        # Two different values under two required headings mark a record, and spare it the closer look.
        telling = [
            self.positions[n]
            for n in (*self.layout.anchors, *self.layout.shape.required)
            if n in self.positions
        ]
        a, b = [*dict.fromkeys(telling), 0, 0][:2]
        title = band[0][a] if a < len(band[0]) else None
        for number, row in rows:
            plain = len(row) == width and row[a] and row[b] and row[b] != row[a] != title
            if not plain or _ASIDE.match(str(row[0])) or _TOTAL.fullmatch(str(row[a])):
                if not self._is_record(number, row, band) or not self._fits(number, row, width):
                    continue
                row = [*row, *[None] * width][:width]
            self.numbers.append(number)
            yield row

    def _is_record(self, number: int, row: Row, band: list[Row]) -> bool:
        filled = [cell for cell in row if not is_blank(cell)]
        if not filled or row in band:
            return False
        words = words_of(filled[0])
        alone = len(set(filled)) == 1 or not any(row[n] for n in self._columns if 0 < n < len(row))
        remark = alone and is_note(filled) and not _IDENTIFIER.fullmatch(words)
        if not remark and not _TOTAL.fullmatch(words) and not (words[:2] == "# " and self.grid.sheet is None):
            return True
        unit = self.captions.unit or "円"
        self._read_remark(number, row)
        if (self.captions.unit or "円") != unit and any(column.money for column in self._columns.values()):
            message = Text(
                "Give the unit above the table or in the headings, not among or under the rows.",
                "単位は、表の途中や下ではなく、表の上か見出しに記載してください。",
            )
            self.mistakes.add(Problem("two_units", message, place=self.grid.place(number)))
        self.skipped.append(number)
        return False

    def _fits(self, number: int, row: Row, width: int) -> bool:
        split = self.grid.sheet is None and re.search(
            r"(?<![^|])[0-9]{1,3}\|[0-9]{3}(?![0-9])", "|".join(map(str, row))
        )
        if len(row) <= width or (not split and all(map(is_blank, row[width:]))):
            return True
        message = Text(
            "The row has more cells than the heading. If an amount has commas, put it in quotation marks.",
            "見出しよりセルが多い行です。カンマを含む金額は引用符で囲んでください。",
        )
        self.mistakes.add(Problem("misplaced_comma", message, place=self.grid.place(number)))
        return False

    def _convert(self, cells: list[tuple[object, ...]], numbers: list[int]) -> None:
        self._check_quotes(cells, numbers)
        for name in self.texts.keys() - self.positions.keys():
            self.texts[name] += [""] * len(numbers)
        for position, column in self._columns.items():
            name = column.field.name
            if name in self.texts:
                self.texts[name] += map(_identifier, cells[position])
                continue
            values = column.read(cells[position])
            self.parts.setdefault(name, []).append(values)
            describe = partial(self._unreadable, position, cells[position], numbers)
            self.mistakes.each(np.flatnonzero(values == UNREADABLE), describe)
        for position in [n for n in self._strange if not all(is_blank(cell) for cell in cells[n])]:
            found = self._strange.pop(position)
            # A column without a heading may be the end of a row that a stray comma has pushed along.
            if self.layout.stranger is None or not found.words:
                self.mistakes.add(unknown_heading(found.words, self.layout.shape, found.place))
            elif problem := self.layout.stranger(found, self.positions.keys()):
                self.mistakes.add(problem)
            else:
                self.unread.append(found.words)

    def _check_quotes(self, cells: list[tuple[object, ...]], numbers: list[int]) -> None:
        """Two stray quotation marks in a column that is not read make one cell of every row between them."""
        if self.grid.sheet is not None:
            return
        message = Text(
            "This cell runs over several lines, and they look like rows. Remove the stray quotation marks.",
            "このセルは複数行にわたり、データの行を含んでいるようです。余分な引用符を削除してください。",
        )
        separators = max(len(cells) - 1, 2)
        for position in sorted(set(range(len(cells))) - self._columns.keys()):
            for index, cell in enumerate(cells[position]):
                if type(cell) is str and "\n" in cell and max(map(cell.count, ",\t;")) >= separators:
                    place = self.grid.place(numbers[index], position)
                    self.mistakes.add(Problem("misplaced_quote", message, place=place))

    def _unreadable(self, position: int, cells: Sequence[object], numbers: list[int], index: int) -> Problem:
        column, cell = self._columns[position], cells[index]
        place = self.grid.place(numbers[index], position)
        return unreadable(column.errors[cell], cell, place, column.field.name, column.field.name)


def _identifier(cell: object) -> str:
    """Blank if it cannot serve as one."""
    if type(cell) is str and cell.isascii() and cell.isalnum():
        return cell
    try:
        return (
            ""
            if cell is None or isinstance(cell, Flawed)
            else " ".join(folded(parse_text(cell, 100)).split())
        )
    except Unreadable:
        return ""
