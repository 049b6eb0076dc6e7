"""A file's statements as printed: their lines and columns, before any account is added up."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ledger.core.findings import Problem
from ledger.core.text import Text
from nenkin.files.source import Located, Supplied
from nenkin.files.statements.periods import Period
from nenkin.files.statements.tokens import Token, When
from nenkin.files.statements.vocabulary import Word

Book = Literal["pension", "expenses", "budget", "other"]

MAX_ROWS = 5000
MAX_CHARACTERS = 100_000
MAX_LINES = 500
MAX_AMOUNTS = 3000
MAX_HEADS = 200

# In text without cells, a line that stands alone on its row may belong to either side.
EITHER_LANE = (0, 1)


@dataclass(slots=True)
class Line:
    """`lane` is the first and last column that it takes, which tells the left side from the right."""

    words: str
    word: Word
    place: Text
    lane: tuple[int, int]
    inside: bool = False
    indent: int = 0
    unit: str | None = None
    cells: dict[Period, tuple[Token, Text]] = field(default_factory=dict)


@dataclass(slots=True)
class Section:
    """One statement, or several under one title."""

    place: Text
    title: str = ""
    book: Book = "pension"
    whens: list[When] = field(default_factory=list)
    unit: str | None = None
    unit_doubt: tuple[str, Text] | None = None  # words that speak of a unit and state none
    in_cells: bool = True
    lines: list[Line] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # they count only if the section is read

    @property
    def periods(self) -> list[Period]:
        return list(dict.fromkeys(period for line in self.lines for period in line.cells))


@dataclass(slots=True)
class Publication:
    supplied: Supplied
    sections: list[Section] = field(default_factory=list)
    about: dict[str, Located] = field(default_factory=dict)  # 制度, 名称, 基準 and 決算月
    lines: int = 0
    amounts: int = 0
    remarks: list[tuple[str, Text]] = field(default_factory=list)  # sentences that give the 過去勤務債務残高


TOO_LARGE = Text(
    "A statement is read up to {rows:,} rows and {size:,} characters, with {lines} accounts, {amounts:,} amounts and "
    "{heads} heads of columns. Give the 貸借対照表 and 損益計算書 alone.",
    "決算書として読めるのは、{rows:,}行・{size:,}文字、科目{lines}件、金額{amounts:,}個、列の見出し{heads}個までです。"
    "貸借対照表と損益計算書だけにしてください。",
    rows=MAX_ROWS,
    size=MAX_CHARACTERS,
    lines=MAX_LINES,
    amounts=MAX_AMOUNTS,
    heads=MAX_HEADS,
)
