"""A table that knows nothing of its medium."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from ledger.core.findings import Finding
from ledger.core.glossary import MONEY, TERMS, Figure, Kind, as_figure, spoken
from ledger.core.text import Language, Text, fiscal_year_name, joined
from projections.viewpoint import Report

ITEM = Text("Item", "項目")
AMOUNT = Text("Amount (yen) or value", "金額（円）・値")
YEN = Text("Amount (yen)", "金額（円）")
SEQ = Text("Seq", "連番")
DATE = Text("Date", "日付")
YEAR = Text("FY", "年度")
ARTICLE = Text("Source", "根拠")

SEVERITY = {"warning": Text("Warning", "要確認"), "info": Text("Note", "参考")}


@dataclass(frozen=True, slots=True)
class Value:
    """A figure, of the kind that the glossary gives its name. `linked`: it has a worksheet to open.

    `line` is its name on that worksheet, if another. `reconciliation` is the worksheet's key, if it is one
    of the year's statements.
    """

    name: str
    figure: Figure
    linked: bool = False
    fiscal_year: int | date | None = None  # a year-end, where two years have one name
    line: str | None = None
    reconciliation: str | None = None

    @property
    def kind(self) -> Kind:
        return TERMS[self.name].kind


@dataclass(frozen=True, slots=True)
class Seq:
    """A reference to an event."""

    seq: int


class PlanName(str):
    """A plan's id, which a page turns into a link."""


class Linked(Text):
    """Words that a page turns into a link. The path is within the plan, unless it begins with a slash."""

    __slots__ = ("path", "query")

    def __init__(self, words: Text, *path: object, **query: object) -> None:
        super().__init__("{words}", "{words}", words=words)
        self.path, self.query = path, query


Cell = Text | Value | Seq | str | int | date | None


@dataclass(slots=True)
class Table:
    title: Text | None
    columns: Sequence[Text] = ()
    rows: list[Sequence[Cell]] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    totals: tuple[int, ...] = ()  # the rows to stress
    key: str = ""

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Value) for row in self.rows)


def written(cell: Cell, language: Language) -> str:
    if isinstance(cell, Value):
        return _figure(cell, language)
    if isinstance(cell, Text):
        return cell.render(language)
    if isinstance(cell, Seq):
        return f"#{cell.seq}"
    if isinstance(cell, datetime):
        # Rounded up, so that the time shown, given as `known_at`, includes its own event.
        return (cell + timedelta(microseconds=999_999)).astimezone().isoformat(" ", "seconds")
    return "" if cell is None else str(cell)


def _figure(value: Value, language: Language) -> str:
    figure, kind = value.figure, value.kind
    if kind in MONEY and isinstance(figure, int | Decimal):
        digits = f"{abs(figure):,}" if isinstance(figure, int) else f"{abs(figure):,.2f}"
        return digits if figure >= 0 else ("△" if language == "ja" else "-") + digits
    if isinstance(figure, Decimal):
        figure = as_figure(kind, Fraction(figure))
    return spoken(value.name, figure).render(language)


def seq_cell(seq: int | None) -> Seq | None:
    return None if seq is None else Seq(seq)


def restated_mark(year_end: date, from_seq: int, named: int | None = None) -> Linked:
    """It opens the difference between that year as known at `from_seq` and as known now."""
    mark = Text("restated (訂正あり)", "訂正あり")
    words = mark if named is None else joined([fiscal_year_name(named), mark], " ", " ")
    return Linked(words, "diff", as_of=year_end, from_known_at=from_seq)


def heading(report: Report, *more: tuple[Text, Cell]) -> Table:
    name = Text("{name} ({plan})", "{name}（{plan}）", name=report.name, plan=report.plan)
    rows: list[Sequence[Cell]] = [(Text("As of", "基準日"), report.as_of), *more]
    rows.append((Text("As known at", "記録時点"), known_at(report)))
    rows.append((Text("Head hash", "末尾のハッシュ値"), report.head_hash))
    return Table(name, rows=rows, key="heading")


def known_at(report: Report) -> Text:
    time = written(report.recorded_at, "en")
    return Text("seq {seq}, recorded {time}", "連番{seq}（{time} 記録）", seq=report.seq, time=time)


def findings_table(findings: Iterable[Finding]) -> list[Table]:
    rows: list[Sequence[Cell]] = [
        (SEVERITY[f.severity], seq_cell(f.seq), f.message, f.article) for f in findings
    ]
    columns = Text("Level", "区分"), SEQ, Text("Finding", "内容"), ARTICLE
    return [Table(Text("Findings", "確認事項"), columns, rows, key="findings")] if rows else []
