"""Finding the statements on a sheet or in pasted text: their titles, units, columns and lines."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from io import StringIO
from itertools import islice

from ledger.core.findings import Problem
from ledger.core.glossary import MONEY, Kind
from ledger.core.text import Text
from nenkin.files.parsing.values import is_blank
from nenkin.files.source import Located, Source
from nenkin.files.statements import periods
from nenkin.files.statements.periods import Head, Period
from nenkin.files.statements.publication import EITHER_LANE, Book, Line, Publication, Section
from nenkin.files.statements.tokens import Token, When, is_money, is_prose, tokens_of
from nenkin.files.statements.vocabulary import UNKNOWN, Word, figure_shape, meaning
from nenkin.files.tables.captions import Captions, mentions_unit, stated_unit
from nenkin.files.tables.grid import Grid, Row
from nenkin.files.tables.headings import resolve, words_of
from nenkin.files.tables.layouts import SHARED

MAX_ROWS = 5000
MAX_CHARACTERS = 200_000

TITLE = re.compile(
    "貸借対照表|損益計算書|収支計算書|積立状況|積立水準|財政検証|財政状況|balancesheet|incomestatement|fundingtests",
    re.IGNORECASE,
)
_FUNDING = re.compile("積立状況|積立水準|財政検証")
_EXPENSES = re.compile("業務経理|業務会計|福祉(?:施設|事業)会計")
_BOTH_BOOKS = re.compile("(?:科目|区分|項目)?(?:年金経理|業務経理(?:業務会計)?){2}(?:合?計)?")
_BUDGET = re.compile("予算|予定(?!利率)|見込")
_MOST_IN_A_CELL = 2000


def spaced_text(grid: Grid) -> Grid:
    """Pasted text has commas in its amounts only, and they separate nothing."""
    if grid.sheet is not None or len(grid.source.data) > 4 * MAX_CHARACTERS:
        return grid
    text = grid.source.text()
    lines = [line for line in text.split("\n") if line.strip() and not is_prose(line)]
    separated = sum(bool(re.search(r"(?<![0-9０-９]),|,(?![0-9０-９]{3})|;", line)) for line in lines)
    if re.match('"?sep=', text) or (separated * 4 > len(lines) and text.count("\t") < separated):
        # The usual reader drops the spaces that indent a sub-account.
        return replace(grid, rows=lambda: _indented(grid, text))
    separator = "\t" if "\t" in text or "|" not in text else "|"
    try:
        rows: list[Row] = [list(row) for row in csv.reader(StringIO(text), delimiter=separator, strict=True)]
    except csv.Error:
        rows = [list(line.split(separator)) for line in text.split("\n")]
    _join_sentences(rows)
    return replace(grid, rows=lambda: iter(rows))


def _join_sentences(rows: list[Row]) -> None:
    """A PDF breaks a sentence wherever its line ends."""
    for number, row in enumerate(rows):
        if len(row) != 1 or not is_prose(first := str(row[0]).strip()) or first.endswith(("。", "た", "す")):
            continue
        for count, following in enumerate(rows[number + 1 : number + 6], 1):
            if (
                len(following) != 1
                or not re.search("[ぁ-ん、。]", words := str(following[0]))
                or re.search(r"\s[△▲]?[\d,]+\s*$", words)
            ):
                break
            if "。" in words:
                rows[number : number + count + 1] = [
                    ["".join(str(each[0]).strip() for each in rows[number : number + count + 1])],
                    *([] for _ in range(count)),
                ]
                break


def _indented(grid: Grid, text: str) -> Iterator[Row]:
    indented = set(re.findall(r"(?m)^( +)([^,;\t\n\"]+)", text))
    indents = {words: spaces for spaces, words in indented}
    for row in grid.rows():
        yield [indents.get(str(row[0]), "") + str(row[0]), *row[1:]] if row else row


def scan(source: Source, grids: list[Grid]) -> Publication:
    publication, size = Publication(source.supplied), 0
    whens: list[When] = []
    count = 0
    for grid in map(spaced_text, grids):
        rows = list(islice(grid.rows(), MAX_ROWS + 1))
        count += len(rows)
        size += sum(len(str(cell)) for row in rows for cell in row if cell is not None)
        if count > MAX_ROWS or size > MAX_CHARACTERS:
            message = Text(
                "A statement is read up to {rows:,} rows and {size:,} characters. Give the statements alone.",
                "決算書として読めるのは{rows:,}行、{size:,}文字までです。貸借対照表と損益計算書だけにしてください。",
                rows=MAX_ROWS,
                size=MAX_CHARACTERS,
            )
            raise source.refusal("too_large", message)
        scanner = _Scanner(grid, publication, whens, in_cells=any(len(row) > 1 for row in rows))
        if grid.sheet:
            scanner.read_titles(tokens_of([grid.sheet], in_cells=False), -1)
        for number, row in enumerate(rows):
            if grid.sheet is None or row != rows[number - 1] or not number:  # a merged row comes twice
                scanner.read(number, row)
        scanner.finish()
        whens = scanner.whens
    return publication


class _Scanner:
    """What stands above a line holds for it, until other words take its place."""

    def __init__(self, grid: Grid, publication: Publication, whens: list[When], *, in_cells: bool) -> None:
        self.grid, self.publication, self.in_cells = grid, publication, in_cells
        self.whens, self.title, self.expenses, self.budget = whens, "", False, False
        self.sections: list[Section] = []
        self.section: Section | None = None
        self.heads: list[Head] = []
        self.title_whens: list[When] = []
        self.columns: list[Head] = []
        self.captions, self.unit = Captions(), None  # type: Captions, str | None
        self.doubt: tuple[str, Text] | None = None
        self.foreign = range(0)  # the columns of a 業務経理 that stands beside the 年金経理
        self.sides: list[Line] = []
        self.pending: tuple[int, list[Token]] | None = (
            None  # a name whose amounts may follow on the next rows
        )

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
        if self.foreign and any(token.sort == "amount" for token in tokens):
            tokens = [token for token in tokens if token.column not in self.foreign]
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
        is_title = last.word is UNKNOWN and (TITLE.search(last.text) or _EXPENSES.search(last.text))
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
        return True

    def _ahead(self) -> list[Head]:
        return periods.sort_out(self.heads)[1] or self.columns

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
            if (word := meaning(attempt)).sort == "account" and word != last.word:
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
            if unit := stated_unit(words):
                self.captions.add(unit, words, place)
            if "過去勤務債務" in words.replace(" ", "") and not self.expenses and not self.budget:
                self.publication.remarks.append((words, place))
        return kept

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
        """Bare numbers such as 2022 and 2023 are years where nothing but 科目 stands before them."""
        amounts = [token for token in tokens if token.sort == "amount"]
        words = [
            token for token in tokens if token.sort == "words" and token.word.sort not in ("corner", "column")
        ]
        years = [re.fullmatch(r"((?:19|20)\d\d)(?:\.0|年)?", str(token.value)) for token in amounts]
        is_head = self.section is None or len(tokens) > len(amounts)
        if (
            not amounts
            or not all(years)
            or any(token.text != "年度" for token in words)
            or not is_head
            or self.pending
        ):
            return tokens
        whens = {id(t): When("year", int(y[1]), y[1]) for t, y in zip(amounts, years, strict=True) if y}
        return [replace(t, sort="time", value=whens[id(t)]) if id(t) in whens else t for t in tokens]

    def read_titles(self, tokens: list[Token], number: int) -> None:
        place = self.grid.place(number if number >= 0 else None)
        unknown = [token for token in tokens if token.sort == "words" and token.word is UNKNOWN]
        heads = periods.heads_of(tokens, number, in_cells=self.in_cells and number >= 0)
        words = "".join(token.text for token in tokens if token.sort == "words").replace(" ", "")
        if not self.in_cells and _BOTH_BOOKS.fullmatch(words):
            books = re.findall("年金経理|業務経理|計$", words.replace("業務会計", ""))
            self._end_section()
            self.expenses = False
            self.title_whens += (head.period.when for head in heads if head.period.when)
            self.heads += (
                Head(Period("amount" if book == "年金経理" else "foreign"), number, None) for book in books
            )
            tokens, unknown, heads, words = [token for token in tokens if token.sort == "unit"], [], [], ""
        several = len({(head.period.role, head.period.when) for head in heads}) > 1
        is_title = bool(unknown) and not several
        if (
            self._read_books(unknown, words, several=several)
            or (heads and self.section)
            or TITLE.search(words)
        ):
            self._end_section()
        if title := TITLE.search(words):
            self.title, self.columns = title[0], self.columns if self.in_cells or not heads else []
        if is_title or (number < 0):
            both = "決算" in words and bool(_BUDGET.search(words))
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

    def _read_books(self, unknown: list[Token], words: str, *, several: bool) -> bool:
        """Whether these words begin another book: the 業務経理, or a budget."""
        before = self.expenses, self.budget
        pension = [token.column for token in unknown if "年金経理" in token.text]
        expenses = [
            token.column
            for token in unknown
            if _EXPENSES.search(token.text) and not re.search("への|からの", token.text)
        ]
        if pension and expenses and pension[0] != expenses[0]:
            self.expenses = False
            self.foreign = (
                range(expenses[0], 10_000) if pension[0] < expenses[0] else range(expenses[0], pension[0])
            )
        elif expenses or pension or _FUNDING.search(words):
            self.expenses, self.foreign = bool(expenses), range(0)
        if not several and _BUDGET.search(words) and words != "予算額":
            self.budget = "決算" not in words or "見込" in words or bool(TITLE.search(words))
        elif not several and "決算" in words and words != "決算額":
            self.budget = False
        return before != (self.expenses, self.budget)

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
            book: Book = "expenses" if self.expenses else "budget" if self.budget else "pension"
            self.section = Section(
                self.grid.place(number), self.title, book, self.whens, self.unit, None, self.in_cells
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
        entries = self._entries(tokens)
        for index, (label, amounts, unit) in enumerate(entries):
            place = self.grid.place(number, label.column if self.in_cells else None)
            if self.in_cells and amounts[0].alone:
                lane = label.column, amounts[-1].column
            else:
                lane = (index, index) if len(entries) == 2 else EITHER_LANE
            line = Line(label.text, label.word, place, lane, label.inside, label.indent, unit)
            if label.word.sort != "field":
                amounts = [
                    token if is_money(token) else replace(token, value=None, text="") for token in amounts
                ]
            if any(token.text for token in amounts):
                self._fill(section, line, label, amounts, number)
            section.lines.append(line)

    def _entries(self, tokens: list[Token]) -> list[tuple[Token, list[Token], str | None]]:
        """Each name with its amounts. Amounts without a name are totals, one for each side."""
        numbered = len(tokens) > 2 and tokens[1].sort == "words" and _is_item_number(tokens[0])
        entries: list[tuple[Token, list[Token], str | None]] = []
        label: Token | None = None
        width, unit = periods.width(self.columns), None
        for token, following in zip(tokens, [*tokens[1:], None], strict=True):
            if token.sort == "unit":
                unit = str(token.value)
                entries[-1:] = (
                    [(*entry[:2], unit) for entry in entries[-1:]] if label is None else entries[-1:]
                )
            elif token.sort == "words":
                is_remark = label is None and entries and token.word is UNKNOWN and following is None
                label = None if is_remark or not token.text else token
            elif token.sort == "amount":
                if (
                    numbered
                    and following
                    and following.sort == "words"
                    and _is_item_number(token)
                    and label is None
                ):
                    continue
                if label is None and entries and not self._begins_total(entries[-1], token, width):
                    entries[-1][1].append(token)
                    continue
                entries.append(
                    (label or Token("words", "", max(token.column - 1, 0), word=Word("total")), [token], unit)
                )
                label = None
        return entries

    def _begins_total(self, entry: tuple[Token, list[Token], str | None], token: Token, width: int) -> bool:
        label, amounts, _ = entry
        if len(amounts) < width and not (token.alone and token.column > amounts[0].column + width):
            return False
        merged = (
            self.grid.sheet is not None
            and token.column == amounts[-1].column + 1
            and token.value == amounts[-1].value
        )
        beside_gap = token.alone and token.column > amounts[-1].column + 1
        aside = token.column in {head.column for head in self.columns if head.period.role == "aside"}
        return not merged and not aside and is_money(token) and (label.word.sort == "total" or beside_gap)

    def _fill(self, section: Section, line: Line, label: Token, amounts: list[Token], number: int) -> None:
        if not any(head.period.role in ("aside", "compared") for head in self.columns):
            amounts = [token for token in amounts if token.text]
        assigned = periods.assign(self.columns, label.column, amounts)
        for period, token in assigned or ():
            if period.role in ("aside", "budget", "foreign") or not token.text:
                line.cells |= {period: (token, line.place)} if period.role == "budget" else {}
                continue
            place = self.grid.place(number, token.column) if token.alone else line.place
            first, _ = line.cells.setdefault(period, (token, place))
            if first.value is None:
                line.cells[period] = token, place
            elif token.value not in (None, first.value):
                assigned = None
        if assigned is None:
            message = Text(
                "“{words}” has the amounts {amounts}, and the table has {n} column(s) of amounts. Head the columns "
                "(科目, 当年度, 前年度, 増減), put - in an empty one, and in CSV quote an amount that has commas.",
                "「{words}」の金額は {amounts} ですが、金額の列は{n}列です。列に見出し（科目、当年度、前年度、増減）を付け、"
                "空欄には「-」を入れてください。CSVでは、カンマを含む金額を引用符で囲みます。",
                words=line.words[:60],
                amounts=" / ".join(token.text for token in amounts[:8]),
                n=periods.width(self.columns),
            )
            section.problems.append(Problem("columns_unclear", message, place=line.place))


def _is_item_number(token: Token) -> bool:
    return (
        token.sort == "amount"
        and bool(re.fullmatch(r"\d{1,2}(\.0)?|\d{3,6}", str(token.value)))
        and "," not in str(token.value)
    )


_TWO_PLANS = Text(
    "The statements name two plans. Keep one plan to a file.",
    "決算書に2つの制度が指定されています。制度ごとにファイルを分けてください。",
)
