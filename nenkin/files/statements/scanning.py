"""Finding the statements on a sheet or in pasted text: their titles, units, columns and lines."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from ledger.core.glossary import MONEY, Kind
from ledger.core.text import Text
from nenkin.files.parsing.values import is_blank
from nenkin.files.source import Located, Source
from nenkin.files.statements import periods
from nenkin.files.statements.entries import Entry, entries_of, fill
from nenkin.files.statements.pasted import spaced_text
from nenkin.files.statements.periods import Head, Period
from nenkin.files.statements.publication import (
    EITHER_LANE,
    MAX_AMOUNTS,
    MAX_CHARACTERS,
    MAX_HEADS,
    MAX_LINES,
    MAX_ROWS,
    TOO_LARGE,
    Line,
    Publication,
    Section,
)
from nenkin.files.statements.subjects import EXPENSES, TITLE, Subject, names_budget_and_result
from nenkin.files.statements.tokens import Token, When, bare_time, is_prose, tokens_of
from nenkin.files.statements.vocabulary import UNKNOWN, Word, figure_shape, meaning
from nenkin.files.tables.captions import Captions, mentions_unit, stated_unit
from nenkin.files.tables.grid import Grid, Row
from nenkin.files.tables.headings import resolve, words_of
from nenkin.files.tables.layouts import SHARED

_BOTH_BOOKS = re.compile("(?:科目|区分|項目)?(?:年金経理|業務経理(?:業務会計)?){2}(?:合?計)?")
_LAST_YEAR_IN_BRACKETS = re.compile(
    r"(?:\( *\)|かっこ|カッコ|括弧)内(?:の(?:数[字値]|金額))?は、?前(?:年|期)"
)
_MOST_IN_A_CELL = 2000


def scan(source: Source, grids: list[Grid]) -> Publication:
    publication, size = Publication(source.supplied), 0
    whens: list[When] = []
    count = 0
    for grid in map(spaced_text, grids):
        rows = list(islice(grid.rows(), MAX_ROWS + 1))
        count += len(rows)
        size += sum(len(str(cell)) for row in rows for cell in row if cell is not None)
        if count > MAX_ROWS or size > MAX_CHARACTERS:
            raise source.refusal("too_large", TOO_LARGE)
        scanner = _Scanner(grid, publication, whens, in_cells=any(len(row) > 1 for row in rows))
        scanner.last_in_brackets = any(
            _LAST_YEAR_IN_BRACKETS.search(words_of(c)) for row in rows for c in row
        )
        if grid.sheet:
            scanner.read_titles(tokens_of([grid.sheet], in_cells=False), -1)
        for number, row in enumerate(rows):
            if grid.sheet is None or row != rows[number - 1] or not number:  # a merged row comes twice
                scanner.read(number, row)
        scanner.finish()
        whens = scanner.whens
    return publication


@lru_cache(maxsize=1)
def _columns_of(heads: tuple[Head, ...]) -> list[Head]:
    return periods.sort_out(heads)[1]


class _Scanner:
    """What stands above a line holds for it, until other words take its place."""

    def __init__(self, grid: Grid, publication: Publication, whens: list[When], *, in_cells: bool) -> None:
        self.grid, self.publication, self.in_cells = grid, publication, in_cells
        self.whens, self.title, self.subject = whens, "", Subject()
        self.last_in_brackets = self.awaits_remark = False
        self.sections: list[Section] = []
        self.section: Section | None = None
        self.heads: list[Head] = []
        self.title_whens: list[When] = []
        self.columns: list[Head] = []
        self.captions, self.unit = Captions(), None  # type: Captions, str | None
        self.doubt: tuple[str, Text] | None = None
        self.sides: list[Line] = []
        # A name whose amounts may follow on the next rows.
        self.pending: tuple[int, list[Token]] | None = None

    def finish(self) -> None:
        self._flush()
        self._caption_below()
        for section in self.sections:
            section.unit_doubt = self.doubt
        self.publication.sections += self.sections

    def read(self, number: int, row: Row) -> None:
        row = self._without_prose(number, row)
        tokens = self._stated_as_text(number, row)
        if tokens is None:
            tokens = tokens_of(row, in_cells=self.in_cells and len(row) > 1)
        if any(token.sort == "amount" for token in tokens):
            tokens = [token for token in tokens if token.column not in self.subject.foreign]
        tokens = self._without_remark(row, tokens)
        tokens = self._with_years(tokens)
        if not tokens or self._continues(tokens):
            return
        if self.pending and self._joins(tokens):
            self.pending = None
        self._flush()
        only = tokens[-1]
        if len({token.column for token in tokens}) == 1 and self._may_await_amounts(tokens):
            self.pending = number, tokens
        elif any(token.sort == "amount" and token.value is not None for token in tokens) or (
            only.sort == "amount" and tokens[0].sort == "words"
        ):
            self._read_lines(tokens, number)
        else:
            self.read_titles(tokens, number)

    # Text that came one cell to a line

    def _may_await_amounts(self, tokens: list[Token]) -> bool:
        last = tokens[-1]
        is_title = last.word is UNKNOWN and (TITLE.search(last.text) or EXPENSES.search(last.text))
        named = last.word.sort not in ("side", "column", "corner")
        return all(token.sort == "words" for token in tokens) and named and not is_title

    def _continues(self, tokens: list[Token]) -> bool:
        if self.pending is None or any(token.sort not in ("amount", "unit") for token in tokens):
            return False
        held = self.pending[1]
        count = sum(token.sort == "amount" for token in (*held, *tokens))
        if (
            tokens[0].column > held[0].column
            or tokens[0].sort == "unit"
            or count > periods.width(self._ahead())
        ):
            return False
        held += (replace(token, alone=False) for token in tokens)
        self.awaits_remark = count == periods.width(self._ahead())
        return True

    def _ahead(self) -> list[Head]:
        return list(_columns_of(tuple(self.heads))) or self.columns

    def _joins(self, tokens: list[Token]) -> bool:
        """A name that was printed on two lines."""
        assert self.pending
        last, first = self.pending[1][-1], tokens[0]
        if (
            last.sort != "words"
            or first.sort != "words"
            or (first.word.sort == "account" and last.word is not UNKNOWN and not first.inside)
        ):
            return False
        words = last.text + (f"({first.text})" if first.inside else first.text)
        for attempt in (words, f"{last.text}・{first.text}"):
            if (word := meaning(attempt)).sort == "account" and (word != last.word or first.word is UNKNOWN):
                tokens[0] = replace(first, text=attempt, word=word, inside=False)
                return True
        return False

    def _flush(self) -> None:
        if self.pending:
            (number, tokens), self.pending = self.pending, None
            (self._read_lines if tokens[-1].sort != "words" else self.read_titles)(tokens, number)

    # Around the lines

    def _without_prose(self, number: int, row: Row) -> Row:
        kept: Row = []
        for column, cell in enumerate(row):
            words, place = words_of(cell), self.grid.place(number, column if self.in_cells else None)
            if words and cell not in row[max(column - 1, 0) : column] and mentions_unit(words):
                self.doubt = self.doubt or (words[:60], place)
            if words.startswith("#") and not any(kept):
                return []
            if not is_prose(words) and len(words) <= _MOST_IN_A_CELL:
                kept.append(cell)
                continue
            kept.append(None)
            if self.subject.read_sentence(words):
                self._flush()
                self._end_section()
            if unit := stated_unit(words):
                self.captions.add(unit, words, place)
            if "過去勤務債務" in words.replace(" ", "") and self.subject.book in ("pension", "other"):
                self.publication.remarks.append((words, place))
        return kept

    def _without_remark(self, row: Row, tokens: list[Token]) -> list[Token]:
        """Under 備考 stand words and numbers that belong to no account."""
        columns, follows_amount = self._ahead(), self.awaits_remark
        self.awaits_remark = follows_amount and not row
        remarks = [head for head in columns if head.period == periods.REMARKS]
        amounts = [n for n, token in enumerate(tokens) if token.sort == "amount"]
        if not remarks or not tokens:
            return tokens
        if len(row) > 1 and remarks[0].column is not None:
            beside = {head.column for head in remarks}
            figures = {head.column for head in columns if head.period.has_figures}
            is_line = any(tokens[n].column in figures for n in amounts)
            return [token for token in tokens if not is_line or token.column not in beside]
        if follows_amount:
            is_name = len(tokens) == 1 and (tokens[0].word is not UNKNOWN or tokens[0].sort == "amount")
            return tokens if is_name or TITLE.search(words_of(row[0])) else []
        width = periods.width(columns)
        return tokens[: amounts[width - 1] + 1] if len(remarks) == 1 and len(amounts) >= width else tokens

    def _stated_as_text(self, number: int, row: Row) -> list[Token] | None:
        """A row such as 制度,kikin or 理由,…, whose values are no amounts."""
        filled = [(column, cell) for column, cell in enumerate(row) if not is_blank(cell)]
        name, _, rest = words_of(filled[0][1]).partition(":") if filled else ("", "", "")
        found = resolve(figure_shape(), name) if 0 < len(name) < 80 else None
        if found is None or found[1].kind in MONEY or meaning(name).sort != "field":
            return None
        values = (
            [(filled[0][0], rest.strip())]
            if rest.strip()
            else [each for each in filled[1:] if each[1] != filled[0][1]]
        )
        if found[0] in SHARED and values:
            value = Located(values[0][1], self.grid.place(number, values[0][0]))
            first = self.publication.about.setdefault(found[0], value)
            if found[0] == "plan" and words_of(first.value) != words_of(value.value):
                raise self.grid.source.refusal("other_plan", _TWO_PLANS, number + 1)
            return (
                tokens_of([None if n <= values[0][0] else cell for n, cell in enumerate(row)], in_cells=True)
                if found[0] == "plan" and not rest and len({str(v) for _, v in values}) > 1
                else []
            )
        if found[1].kind not in (Kind.TEXT, Kind.CHOICE, Kind.FLAG, Kind.DATE):
            return None
        label = Token("words", name, filled[0][0], word=Word("field", found[0]))
        return [label, *(Token("amount", str(cell), column, cell, alone=True) for column, cell in values)]

    def _with_years(self, tokens: list[Token]) -> list[Token]:
        """Bare numbers such as 2023 and 5060331 are times where nothing but 科目 stands before them."""
        amounts = [token for token in tokens if token.sort == "amount"]
        words = [
            token for token in tokens if token.sort == "words" and token.word.sort not in ("corner", "column")
        ]
        years = [bare_time(token) for token in amounts]
        is_head = self.section is None or len(tokens) > len(amounts)
        if (
            not amounts
            or not all(years)
            or any(token.text != "年度" for token in words)
            or not is_head
            or self.pending
        ):
            return tokens
        whens = {id(t): when for t, when in zip(amounts, years, strict=True)}
        return [replace(t, sort="time", value=whens[id(t)]) if id(t) in whens else t for t in tokens]

    def read_titles(self, tokens: list[Token], number: int) -> None:
        place = self.grid.place(number if number >= 0 else None)
        unknown = [token for token in tokens if token.sort == "words" and token.word is UNKNOWN]
        heads = periods.heads_of(tokens, number, in_cells=self.in_cells and number >= 0)
        words = "".join(token.text for token in tokens if token.sort == "words").replace(" ", "")
        if not self.in_cells and _BOTH_BOOKS.fullmatch(words):
            books = re.findall("年金経理|業務経理|計$", words.replace("業務会計", ""))
            self._end_section()
            self.subject.expenses = False
            self.title_whens += (head.period.when for head in heads if head.period.when)
            self.heads += (
                Head(Period("amount" if book == "年金経理" else "foreign"), number, None) for book in books
            )
            tokens, unknown, heads, words = [token for token in tokens if token.sort == "unit"], [], [], ""
        several = len({(head.period.role, head.period.when) for head in heads}) > 1
        both = names_budget_and_result(words)
        has_corner = any(token.word.sort == "corner" for token in tokens)
        is_title = bool(unknown) and (not several or (both and not has_corner))
        follows_total = self.section and self.section.lines and self.section.lines[-1].word.sort == "total"
        if (
            self.subject.read(tokens, words, is_heads=several)
            or (heads and self.section)
            or TITLE.search(words)
            or (unknown and follows_total)
        ):
            self._end_section()
        if title := TITLE.search(words):
            self.title, self.columns = title[0], self.columns if self.in_cells or not heads else []
        if is_title or (number < 0):
            self.title_whens += (head.period.when for head in heads if head.period.when and not both)
        else:
            self.heads += heads
        units = [token for token in tokens if token.sort == "unit"]
        if under := periods.with_units(self.heads, units if self.in_cells and not heads else []):
            self.heads = under
        elif len({token.value for token in units}) == 1 or not all(
            head.period.unit for head in heads[-1:] or [Head(Period(), 0, 0)]
        ):
            for token in units:
                self.captions.add(str(token.value), token.text, place)
        marks = [token for token in tokens if token.word.sort in ("side", "account")]
        self._count(len(marks), 0, number)
        for index, token in enumerate(marks):
            lane = (
                (token.column, token.column + 1)
                if self.in_cells
                else (index, index)
                if len(marks) == 2
                else EITHER_LANE
            )
            if token.word.name not in ("net_assets", "surplus", "deficit"):
                self.sides.append(Line(token.text, Word("side", side=token.word.side), place, lane))

    def _end_section(self) -> None:
        self._caption_below()
        self.section = None

    def _caption_below(self) -> None:
        if self.section and self.captions.unit and self.section.unit is None:
            self.section.unit, self.captions = self.captions.unit, Captions()

    # The lines

    def _open_section(self, number: int) -> Section:
        if self.section and self.captions.unit and self.captions.unit != self.section.unit:
            self.section = None
        if self.section is None:
            titles, columns = periods.sort_out(self.heads)
            if dated := [*self.title_whens, *titles]:
                # A 年度 in the page's title stays, and a statement's own date comes beside it.
                kept = [w for w in self.whens if w.sort != "date" and not self.sections]
                self.whens = [
                    *(kept if all(w.sort == "date" for w in dated) and not self.publication.sections else ()),
                    *dated,
                ]
            self.columns = columns or ([] if dated else self.columns)
            self.unit = self.captions.unit or self.unit
            self.section = Section(
                self.grid.place(number),
                self.title,
                self.subject.book,
                self.whens,
                self.unit,
                None,
                self.in_cells,
            )
            self.sections.append(self.section)
            self.heads, self.title_whens, self.title = [], [], ""
        self.captions = Captions()
        self.section.lines += self.sides
        self.sides = []
        return self.section

    def _read_lines(self, tokens: list[Token], number: int) -> None:
        dated = [token.value for token in tokens if isinstance(token.value, When)]
        if dated and self.section is None:
            self.title_whens += dated
        section = self._open_section(number)
        entries = entries_of(tokens, self.columns, has_merges=self.grid.sheet is not None)
        self._count(len(entries), len(tokens) - len(entries), number)
        for index, entry in enumerate(entries):
            label, amounts, unit = entry
            place = self.grid.place(number, label.column if self.in_cells else None)
            if self.in_cells and amounts[0].alone:
                lane = label.column, amounts[-1].column
            else:
                lane = (index, index) if len(entries) == 2 else EITHER_LANE
            line = Line(label.text, label.word, place, lane, label.inside, label.indent, unit)
            if problem := fill(line, *self._settled(line, entry), self.grid, number):
                section.problems.append(problem)
            section.lines.append(line)

    def _count(self, lines: int, amounts: int, number: int) -> None:
        """Every line is held against every other, so their number is bounded."""
        found = self.publication
        found.lines, found.amounts = found.lines + lines, found.amounts + amounts
        if found.lines > MAX_LINES or found.amounts > MAX_AMOUNTS or len(self.heads) > MAX_HEADS:
            raise self.grid.source.refusal("too_large", TOO_LARGE, number + 1)

    def _settled(self, line: Line, entry: Entry) -> tuple[Entry, list[Head]]:
        """What a line means by where it stands, and the columns that hold for it."""
        only = [head.period for head in self.columns if head.period.has_figures][:1] or [Period()]
        is_single = periods.width(self.columns) == 1
        before = Head(Period("previous", unit=only[0].unit), 0, None)
        if line.word.sort == "side":  # with an amount, it is a subtotal
            line.word = Word("group", side=line.word.side)
        elif line.word == Word("aside", "ratio") and self.subject.ratio:
            line.word = Word("field", self.subject.ratio)
        elif line.word == Word("aside", "opening") and is_single:
            line.word = Word("account", "net_assets", "asset")
            return entry, [before]
        elif self.last_in_brackets and is_single and [t.inside for t in entry.amounts] == [False, True]:
            amounts = [replace(token, inside=False, alone=False) for token in entry.amounts]
            return entry._replace(amounts=amounts), [Head(only[0], 0, None), before]
        return entry, self.columns


_TWO_PLANS = Text(
    "The statements name two plans. Keep one plan to a file.",
    "決算書に2つの制度が指定されています。制度ごとにファイルを分けてください。",
)
