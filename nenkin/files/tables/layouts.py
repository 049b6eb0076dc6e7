"""The two ways in which offices lay out a table: a row for each record, or a column for each year."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from ledger.core.findings import Problem
from ledger.core.glossary import Kind
from ledger.core.text import Text
from ledger.events.fiscal import UNIT_SIZE
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.fields import Shape, list_items, unknown_heading
from nenkin.files.parsing.numbers import Unreadable, can_read, parse_yen
from nenkin.files.parsing.values import is_blank, key_of
from nenkin.files.source import Located, Pairs
from nenkin.files.tables.captions import Captions, is_caption
from nenkin.files.tables.grid import Grid, Row, too_big
from nenkin.files.tables.headings import Heading, heading, is_note, is_unit, resolve, words_of

HEADING_WITHIN = 60  # rows from the top
MAX_YEAR_LAYOUT_ROWS = 5000

# May be given once, beside the table, for all of its records.
SHARED = ("plan", "name", "standard", "year_end_month")
_TIMING = frozenset(("type", "date", "fiscal_year"))
_DITTO = ("〃", "同上")


class Record(Pairs):
    """From a table, whose headings serve records of every type. `by_year`: it is a column of a year."""

    by_year = False
    untyped = False  # the table has no 種別


class TableReader:
    """Reads the records of one sheet. `anchors` are the fields of which a heading row has at least one."""

    def __init__(
        self, grid: Grid, shape: Shape, problems: list[Problem], anchors: Iterable[str] = _TIMING
    ) -> None:
        self.grid, self.shape, self.problems, self.anchors = grid, shape, problems, frozenset(anchors)
        self.captions = Captions()
        self.shared: dict[str, Located] = {}
        self.complained: set[int] = set()

    def records(self) -> Iterator[Located] | None:
        """None if the sheet has no table."""
        top = list(islice(self.grid.rows(), HEADING_WITHIN))
        self.captions.read(words_of(self.grid.sheet), self.grid.place())
        if (heading_row := self.heading_row(top)) is not None:
            return self._by_rows(top, heading_row)
        columns = Counter(n for row in top for n, cell in enumerate(row) if self._named(cell))
        label, count = columns.most_common(1)[0] if columns else (0, 0)
        return self._by_columns(label) if count >= 2 and self.anchors == _TIMING else None

    def heading_row(self, top: list[Row]) -> int | None:
        """Of a table with a row for each record."""
        names = [{found[0] for cell in row if (found := self._named(cell))} for row in top]
        for number, named in enumerate(names):
            following = names[number + 1] if number + 1 < len(names) else set()
            if named & self.anchors and (
                len(named) >= 3
                or (len(named) == 2 and len(named | following) >= 3 and self._no_values(top[number]))
            ):
                return number
        return None

    def _named(self, cell: object) -> tuple[str, object] | None:
        words = words_of(cell)
        return resolve(self.shape, words) if words and len(words) < 80 else None

    def _no_values(self, row: Row) -> bool:
        return all(
            is_blank(cell) or (isinstance(cell, str) and not re.search("[0-9]{2}", words_of(cell)))
            for cell in row
        )

    # A row for each record

    def _by_rows(self, top: list[Row], main: int) -> Iterator[Located]:
        first = main - 1 if main and self._is_group_row(top[main - 1], top[main]) else main
        last = main
        while last + 1 < min(len(top), main + 3) and self._continues_heading(top[last + 1], top[main]):
            last += 1
        band, headings, group = top[first : last + 1], [], ""
        for column in range(max(map(len, band))):
            stack = [_at(row, column) for row in band]
            if first < main and is_caption(words_of(stack[0])) and not self._named(stack[0]):
                self.captions.read(words_of(stack[0]), self.grid.place(first, column))
            headings.append(
                heading(self.shape, stack, group, self.grid.place(last if stack[-1] else main, column))
            )
            self._read_heading_unit(headings[-1], stack)
            group = (headings[-1].key or "").rpartition(".")[0]
        self._read_surroundings(enumerate(top[:first]))
        # A caption may stand under the table, so the notes are read before any record.
        self._read_surroundings(
            (n, row)
            for n, row in islice(enumerate(self.grid.rows()), last + 1, None)
            if _is_remark(row, headings)
        )
        for number, row in islice(enumerate(self.grid.rows()), last + 1, None):
            if _is_remark(row, headings) or row in band or not self._aligned(number, row, len(headings)):
                continue
            cells = [
                (column, cell, self.grid.place(number, column))
                for column, cell in enumerate(row)
                if not is_blank(cell)
            ]
            yield from self._record(headings, cells, self.grid.place(number))

    def _is_group_row(self, row: Row, below: Row) -> bool:
        """Words that span the headings under them, as against a title or a caption."""
        named = [found for cell in row if (found := resolve(self.shape, words_of(cell)))]
        if any(key in (*SHARED, "unit") for key, _ in named) and not any(
            key in self.anchors for key, _ in named
        ):
            return False
        return any(field.kind is Kind.GROUP for _, field in named) or (
            not is_note(row) and self._no_values(row) and any(below)
        )

    def _continues_heading(self, row: Row, main: Row) -> bool:
        """Nothing under the type or date but their own merged heading, and only names or units elsewhere."""
        for column, cell in enumerate(main):
            found = self._named(cell)
            if (
                found
                and found[0] in self.anchors
                and not is_blank(_at(row, column))
                and _at(row, column) != cell
            ):
                return False
        fresh = [cell for column, cell in enumerate(row) if not is_blank(cell) and cell != _at(main, column)]
        return self._no_values(row) and (
            any(is_unit(c) or self._named(c) for c in fresh) or (bool(fresh) and not is_note(row))
        )

    def _aligned(self, number: int, row: Row, width: int) -> bool:
        """In a text file, an amount with unquoted commas pushes every later value under the wrong heading."""
        split = self.grid.sheet is None and len(row) > width
        for column in range(1, len(row)) if split else ():
            if re.fullmatch(r"[-△▲]?[0-9]{1,3}", str(row[column - 1])) and re.fullmatch(
                r"[0-9]{3}円?", str(row[column])
            ):
                message = Text(
                    "“{a},{b}” looks like one amount split at its comma: the row has more cells than the heading. "
                    "Put the amount in quotation marks.",
                    "「{a},{b}」は、1つの金額がカンマで分かれたようです（見出しよりセルが多い行です）。金額を引用符で囲んでください。",
                    a=row[column - 1],
                    b=row[column],
                )
                self.problems.append(
                    Problem("misplaced_comma", message, place=self.grid.place(number, column - 1))
                )
                return False
        return True

    # A column for each year, or for each event

    def _by_columns(self, label: int) -> Iterator[Located]:
        rows = list(islice(self.grid.rows(), MAX_YEAR_LAYOUT_ROWS + 1))
        if len(rows) > MAX_YEAR_LAYOUT_ROWS:
            raise too_big(self.grid.source, MAX_YEAR_LAYOUT_ROWS)
        keys = [(self._named(_at(row, label)) or ("", None))[0] for row in rows]
        timing = [
            n
            for n, row in enumerate(rows)
            if keys[n] in _TIMING or (not keys[n] and _years_across(row[label + 1 :]))
        ]
        if not timing:
            message = Text(
                "No row gives the years (such as 2023年度) or the dates of the columns.",
                "各列の年度（2023年度 など）または日付を示す行がありません。",
            )
            self.problems.append(Problem("missing_field", message, place=self.grid.place()))
            return
        start, width = timing[0], max(map(len, rows))
        aside = [c for c in range(label + 1, width) if self._is_aside([_at(row, c) for row in rows[start:]])]
        units = [c for c in aside if any(is_unit(_at(row, c)) for row in rows[start:])]
        headings: list[Heading] = []
        group = ""
        marks: Row = []
        for number, row in enumerate(rows):
            if not any(words_of(_at(row, c)) in _DITTO for c in units):
                marks = [_at(row, c) for c in units if is_unit(_at(row, c))]
            cells = [*(_at(row, c) for c in range(label + 1)), *marks]
            filled = [
                cell
                for c, cell in enumerate(row)
                if c > label
                and (number < start or c not in aside)
                and not is_blank(cell)
                and not is_caption(words_of(cell))
            ]
            once = len(set(filled)) == 1 and (number < start or keys[number] == "plan" or "type" not in keys)
            found = heading(self.shape, cells, group, self.grid.place(number, label))
            if number == start and not keys[number]:
                found = Heading("", "fiscal_year", self.shape.fields["fiscal_year"], None, found.place)
                self._read_surroundings([(number, row[: label + 1])])
            elif (once and keys[number] in (*SHARED, "unit")) or (
                not found.key and (number < start or is_note(row))
            ):
                self._read_surroundings([(number, row)])
                found = Heading("#", None, None, None, found.place)
            elif not filled and found.field and found.field.kind is Kind.GROUP:
                group = found.key or ""
            self._read_heading_unit(found, [*cells, *(_at(row, c) for c in aside)])
            headings.append(found)
            group = group if not filled else (found.key or "").rpartition(".")[0]
        for column in (c for c in range(label + 1, width) if c not in aside):
            cells_down = [(n, _at(row, column), self.grid.place(n, column)) for n, row in enumerate(rows)]
            stated = [
                item
                for item in cells_down
                if not is_blank(item[1], Kind.YEN) and headings[item[0]].words != "#"
            ]
            if any(
                headings[n].key not in (*SHARED, "type", "unit", "fiscal_year") for n, _, _ in stated
            ) or self._is_bare_event(headings, stated):
                for record in self._record(headings, stated, self.grid.place(None, column)):
                    assert isinstance(record.value, Record)
                    record.value.by_year = True
                    yield record

    @staticmethod
    def _is_bare_event(headings: Sequence[Heading], stated: Sequence[tuple[int, object, Text]]) -> bool:
        """A year with no figures yet is left for later, but an appropriation never has any."""
        return any(
            headings[n].key == "type" and re.search("処[分理]|appropriation", str(cell))
            for n, cell, _ in stated
        ) and any(headings[n].key == "fiscal_year" for n, _, _ in stated)

    def _is_aside(self, cells: Row) -> bool:
        """A column of units or of remarks, between or beside the years."""
        top, named = words_of(cells[0]), self._named(cells[0])
        filled = [cell for cell in cells if not is_blank(cell)]
        return (
            top.startswith("#")
            or bool(named and named[0] in ("note", "unit"))
            or (bool(filled) and all(map(is_unit, filled)))
        )

    # Both layouts

    def _read_heading_unit(self, found: Heading, cells: Row) -> None:
        """A caption in a heading that is not of an amount, such as 年度（単位：千円）, can only be the sheet's."""
        if found.words.startswith("#"):
            return
        for words in map(words_of, cells):
            if is_caption(words) and (not found.words or found.key in _TIMING):
                self.captions.read(words, found.place)
            else:
                self.captions.notice(words, found.place)

    def _share(self, name: str, value: Located) -> None:
        first = self.shared.setdefault(name, value)
        if name in ("plan", "year_end_month") and key_of(str(first.value)) != key_of(str(value.value)):
            message = Text(
                "“{value}” differs from “{other}”, which {first} gives for the whole sheet. "
                "Keep one plan to a sheet, or give 制度 a column.",
                "「{value}」が、{first}でシート全体に指定した「{other}」と異なります。"
                "制度ごとにシートを分けるか、「制度」の列を設けてください。",
                value=value.value,
                other=first.value,
                first=first.place,
            )
            self.problems.append(Problem("duplicate_field", message, place=value.place))

    def _read_surroundings(self, rows: Iterable[tuple[int, Row]]) -> None:
        for number, row in rows:
            cells = list(
                {
                    words_of(c) or c: (n, c) for n, c in reversed(list(enumerate(row))) if not is_blank(c)
                }.values()
            )[::-1]
            for (column, cell), following in zip(cells, chain(cells[1:], [None]), strict=False):
                place = self.grid.place(number, column)
                name, _, rest = words_of(cell).partition(":")
                found = self._named(name)
                value = (
                    Located(rest.strip(), place)
                    if rest.strip()
                    else following and Located(following[1], self.grid.place(number, following[0]))
                )
                if found and value and found[0] in SHARED:
                    self._share(found[0], value)
                elif found and value and found[0] == "unit" and not rest.strip():
                    self.captions.add(words_of(value.value).strip("()"), str(value.value), value.place)
                else:
                    self.captions.read(words_of(cell), place)

    def _record(
        self, headings: Sequence[Heading], cells: Sequence[tuple[int, object, Text]], place: Text
    ) -> Iterator[Located]:
        record, bare = Record(), None
        for index, cell, at in cells:
            found = headings[index] if index < len(headings) else None
            if found and found.words.startswith("#"):
                continue
            if found is None or found.key is None or found.field is None:
                self._complain(index, found, cell, at)
            elif not is_blank(cell, found.field.kind):
                money = found.field.kind in (Kind.YEN, Kind.SIGNED, Kind.UNIT_YEN)
                fits = money != (found.unit == "%")
                record.append((found.key, Located(found.qualified(cell) if fits else cell, at)))
                if self.captions.in_doubt and not bare and _lacks_unit(found, cell):
                    bare = at
        stated = dict(record)
        if bare and "unit" not in stated:
            self.problems.append(self.captions.doubt(bare))
        if self.captions.unit and self.captions.place and "unit" in self.shape.fields:
            own = stated.get("unit")
            if isinstance(own, Located) and words_of(own.value) != self.captions.unit:
                message = Text(
                    "The unit “{own}” differs from {unit}, which {first} gives for the sheet.",
                    "単位「{own}」が、{first}にあるシートの単位（{unit}）と異なります。",
                    own=own.value,
                    unit=self.captions.unit,
                    first=self.captions.place,
                )
                self.problems.append(Problem("two_units", message, place=own.place))
            elif own is None:
                record.append(("unit", Located(self.captions.unit, self.captions.place)))
        if stated:
            record += [(key, value) for key, value in self.shared.items() if key not in stated]
            yield Located(record, place)

    def _complain(self, index: int, found: Heading | None, cell: object, at: Text) -> None:
        if index in self.complained or is_blank(cell, Kind.YEN):
            return
        self.complained.add(index)
        if found and found.words:
            self.problems.append(unknown_heading(found.words, self.shape, found.place))
        else:
            message = Text(
                "“{value}” has no heading.", "「{value}」に見出しがありません。", value=str(cell)[:60]
            )
            self.problems.append(Problem("unknown_field", message, place=at))


def _at(row: Row, column: int) -> object:
    return row[column] if column < len(row) else None


def _lacks_unit(found: Heading, cell: object) -> bool:
    if found.unit in UNIT_SIZE or not found.field or found.field.kind not in (Kind.YEN, Kind.SIGNED):
        return False
    try:
        return any(amount and unit is None for amount, unit in map(parse_yen, list_items(cell)))
    except Unreadable:
        return False


def _is_remark(row: Row, headings: Sequence[Heading]) -> bool:
    """A record may begin as a note does: with ※ under 備考, with a plan called 注文住宅, or with #REF!."""
    if not is_note(row):
        return False
    filled = [(found, cell) for found, cell in zip(headings, row, strict=False) if not is_blank(cell)]
    if not filled:
        return True
    (found, first), *rest = filled
    if re.match(r"#(?![A-Z/0]+[!?]|N/A|#+$)", words_of(first)) and not found.words.startswith("#"):
        return True
    values = {str(cell) for found, cell in rest if found.key and cell != first}
    return len(values) < 2 or not any(re.search(r"\d", value) for value in values)


def _years_across(cells: Row) -> bool:
    def is_time(cell: object) -> bool:
        could_be_an_amount = re.fullmatch(r"[0-9]{7}(\.0)?", str(cell))
        return can_read(parse_fiscal_year, cell) or (can_read(parse_date, cell) and not could_be_an_amount)

    filled = [cell for cell in cells if not is_blank(cell)]
    # A single date beside a title is the day on which the sheet was made.
    return sum(map(is_time, filled)) >= 2 or any(
        "年度" in words_of(cell) and is_time(cell) for cell in filled
    )
