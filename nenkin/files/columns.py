"""A long table read column by column into arrays, so that a million rows take seconds.

Each distinct spelling in a column goes once through the same parsers as any other file. No row is passed
over in silence: a remark or a total under the headings is reported, and anything else must be a record.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import islice

import numpy as np

from ledger.events.fiscal import UNIT_SIZE
from ledger.rules.findings import Finding, Problem, Refused
from ledger.rules.glossary import Kind, field_label
from ledger.rules.text import Text, joined, verbatim
from ledger.valuation.arrays import Flags, Floats, Ints
from nenkin.files.cells import Flawed
from nenkin.files.fields import Field, Shape, unknown_name, unreadable
from nenkin.files.grid import Grid, Row, read_grids
from nenkin.files.headings import Captions, Heading, heading, is_note, is_unit, resolve, words_of
from nenkin.files.layouts import HEADING_WITHIN
from nenkin.files.numbers import Unreadable, parse_yen
from nenkin.files.source import Source, folded
from nenkin.files.values import is_blank, parse_choice, parse_text, parse_value

MAX_PROBLEMS = 1000

_BATCH = 10_000
_UNREADABLE = -np.inf
_TOTAL = re.compile(r"(?:総?合計|小計|総計|計|(?:grand |sub)?total):?", re.IGNORECASE)
_AGE_UNITS = ("歳", "才")
_IDENTIFIER = re.compile(r"[^\s:]{0,12}[0-9][-_A-Za-z0-9]*|[A-Za-z]{1,3}")

Parser = Callable[[object], float]


class Mistakes:
    """Problems by row. A column that is wrong throughout must not make a million messages."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.unlisted = 0

    def add(self, problem: Problem) -> None:
        self.each([0], lambda _: problem)

    def each(self, rows: Sequence[int] | Ints, describe: Callable[[int], Problem]) -> None:
        """Every kind of mistake shows a few of its rows, however many came before it."""
        room = max(MAX_PROBLEMS - len(self.problems), 3 if len(self.problems) < 2 * MAX_PROBLEMS else 0)
        self.problems += [describe(int(row)) for row in rows[:room]]
        self.unlisted += max(len(rows) - room, 0)

    def refuse_if_any(self) -> None:
        more = Text("{n:,} more problems are not listed.", "ほかに{n:,}件の問題があります。", n=self.unlisted)
        if self.problems:
            raise Refused([*self.problems, *[Problem("more_problems", more)] * bool(self.unlisted)])


@dataclass(frozen=True, slots=True)
class Layout:
    """`anchors`: a heading row has one of them. `parsers` replace the usual reading of a field."""

    shape: Shape
    anchors: tuple[str, ...]
    parsers: Mapping[str, Parser]
    texts: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()


class Records:
    """The rows of every sheet that has the table. A number that is blank or unreadable is NaN."""

    def __init__(self, source: Source, layout: Layout, mistakes: Mistakes) -> None:
        self.source, self.mistakes = source, mistakes
        self.findings: list[Finding] = []
        self._sheets: list[_Sheet] = []
        for grid in (grids := read_grids(source)):
            sheet = _Sheet(grid, layout, mistakes)
            if not grid.hidden and sheet.read():
                self._sheets.append(sheet)
            elif len(grids) > 1 and any(any(row) for row in grid.rows()):
                message = Text(
                    "{sheet} was not read: it is hidden, or lacks the headings.",
                    "{sheet}は、非表示か見出しがないため読み込んでいません。",
                    sheet=grid.place(),
                )
                self.findings.append(Finding("sheet_not_read", "warning", message))
        if not self._sheets:
            message = Text(
                "No table with the expected headings was found: {names}.",
                "必要な見出しのある表が見つかりません: {names}。",
                names=joined(map(field_label, (*layout.anchors, *layout.shape.required))),
            )
            raise source.refusal("no_table", message)
        self._starts = np.cumsum([0, *(len(sheet.numbers) for sheet in self._sheets)])
        self.count = int(self._starts[-1])
        self.present = {name for sheet in self._sheets for name in sheet.positions}
        self.remarks = [remark for sheet in self._sheets for remark in sheet.remarks]
        self.texts = {name: [t for sheet in self._sheets for t in sheet.texts[name]] for name in layout.texts}
        self.values: dict[str, Floats] = {}
        self.unreadable = np.zeros(self.count, dtype=bool)
        for name in layout.shape.fields.keys() - {*layout.texts, *layout.ignored}:
            self.values[name] = self._gathered(name)
        if skipped := [sheet.grid.place(n) for sheet in self._sheets for n in sheet.skipped]:
            message = Text(
                "Rows taken as remarks or totals, and not as records: {n:,} ({places}).",
                "注記・合計とみなして読み飛ばした行が{n:,}行あります（{places}）。",
                n=len(skipped),
                places=joined([*skipped[:10], *[verbatim("…")] * (len(skipped) > 10)], "; "),
            )
            self.findings.append(Finding("rows_skipped", "info", message))
        if not self.count and not mistakes.problems:
            raise source.refusal("no_rows", Text("The table has no rows.", "表にデータの行がありません。"))

    def _gathered(self, name: str) -> Floats:
        if name not in self.present or not self.count:
            return np.broadcast_to(np.nan, self.count)
        parts = [sheet.parts.pop(name, []) or [np.full(len(sheet.numbers), np.nan)] for sheet in self._sheets]
        values = np.concatenate([part for sheet in parts for part in sheet])
        bad = values == _UNREADABLE
        self.unreadable |= bad
        values[bad] = np.nan
        return values

    def place(self, record: int, field: str | None = None) -> Text:
        number = int(np.searchsorted(self._starts, record, side="right")) - 1
        sheet = self._sheets[number]
        return sheet.grid.place(
            sheet.numbers[record - self._starts[number]], sheet.positions.get(field or "")
        )

    def object_to(
        self, rows: Flags, code: str, field: str, message: Text, article: str | None = None
    ) -> None:
        """A row with an unreadable cell has been reported, and what seems to be missing there may not be."""
        if code == "missing_field":
            rows = rows & ~self.unreadable
        self.mistakes.each(
            np.flatnonzero(rows), lambda row: Problem(code, message, article, field, self.place(row, field))
        )

    def require(self, *names: str) -> None:
        for name in names:
            message = Text("{field} is required.", "{field}の入力が必要です。", field=field_label(name))
            if name in self.present:
                self.object_to(np.isnan(self.values[name]), "missing_field", name, message)
            else:
                self.mistakes.add(no_column(name, verbatim(self.source.name)))


def no_column(name: str, place: Text) -> Problem:
    message = Text("There is no column {field}.", "{field}の列がありません。", field=field_label(name))
    return Problem("missing_field", message, field=name, place=place)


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
            self.errors[cell], value = error, _UNREADABLE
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


class _Sheet:
    def __init__(self, grid: Grid, layout: Layout, mistakes: Mistakes) -> None:
        self.grid, self.layout, self.mistakes = grid, layout, mistakes
        self.captions = Captions()
        self.positions: dict[str, int] = {}
        self.numbers: list[int] = []
        self.skipped: list[int] = []
        self.remarks: list[str] = []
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
        for number, row in enumerate(top[:first]):
            self._read_remark(number, row)
        last = first + any(self._continues(row, top[first]) for row in top[first + 1 : first + 2])
        band = top[first : last + 1]
        width = max(map(len, band))
        self._name_columns([[*row, *[None] * (width - len(row))] for row in band], first)
        records = self._records(islice(enumerate(self.grid.rows()), last + 1, None), band, width)
        while batch := list(islice(records, _BATCH)):
            self._convert(list(zip(*batch, strict=True)), self.numbers[-len(batch) :])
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
                self.captions.read(cell, self.grid.place(number, column))

    def _name_columns(self, band: list[Row], number: int) -> None:
        unit = UNIT_SIZE[self.captions.unit or "円"]
        for position, cells in enumerate(zip(*band, strict=True)):
            words = [cell for cell in cells if cell not in _AGE_UNITS]
            found = heading(self.layout.shape, words, "", self.grid.place(number, position))
            if found.words.startswith("#") or found.key in self.layout.ignored:
                continue
            if found.field is None:
                self._strange[position] = found
            elif found.field.name in self.positions:
                name = found.field.name
                message = Text(
                    "{field} is given twice.", "{field}が2回入力されています。", field=field_label(name)
                )
                self.mistakes.add(Problem("duplicate_field", message, field=name, place=found.place))
            else:
                name = found.field.name
                self.positions[name] = position
                self._columns[position] = _Column(found, found.field, unit, self.layout.parsers.get(name))

    def _records(self, rows: Iterable[tuple[int, Row]], band: list[Row], width: int) -> Iterator[Row]:
        for number, row in rows:
            lead = row[0] if len(row) == width else None
            plain = (
                type(lead) is str
                and lead.isascii()
                and lead[-1:].isdigit()
                and lead[0] != "#"
                and lead != row[1]
            )
            if not (plain and row[1]):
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
            self.mistakes.each(np.flatnonzero(values == _UNREADABLE), describe)
        for position in [n for n in self._strange if not all(is_blank(cell) for cell in cells[n])]:
            found = self._strange.pop(position)
            message = Text(
                "{said} To have it ignored, begin its heading with #.",
                "{said}読み込まない項目は、見出しの先頭に # を付けてください。",
                said=unknown_name(found.words, self.layout.shape),
            )
            self.mistakes.add(Problem("unknown_field", message, place=found.place))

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
