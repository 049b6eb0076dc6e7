"""A table that knows nothing of its medium."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from ledger.core.findings import Finding
from ledger.core.glossary import MONEY, TERMS, Figure, Kind, as_figure, spoken
from ledger.core.notation import PLAIN, Notation
from ledger.core.quantity import round_half_up
from ledger.core.text import UNIT, Language, Text, fiscal_year_name, joined
from projections.obligations import Due
from projections.viewpoint import Report

ITEM = Text("Item", "項目")
AMOUNT = Text("Amount ({u}) or value", "金額（{u}）・値", u=UNIT)
YEN = Text("Amount ({u})", "金額（{u}）", u=UNIT)
IN_UNITS = Text("Amounts are in {u}.", "金額の単位は{u}です。", u=UNIT)
SEQ = Text("Seq", "連番")
DATE = Text("Date", "日付")
YEAR = Text("FY", "年度")
ARTICLE = Text("Source", "根拠")

_SCALED = (Kind.YEN, Kind.SIGNED)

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


class FiscalYear(int):
    """A year alone in a cell, which 和暦 rewords. Any integer under the heading `YEAR` is taken for one."""


class Linked(Text):
    """Words that a page turns into a link. The path is within the plan, unless it begins with a slash."""

    __slots__ = ("path", "query")

    def __init__(self, words: Text, *path: object, **query: object) -> None:
        super().__init__("{words}", "{words}", words=words)
        self.path, self.query = path, query


class Remark(Text):
    """A finding or a duty, which a page follows with links to the places that answer it."""

    __slots__ = ("about",)

    def __init__(self, about: Finding | Due) -> None:
        super().__init__("{words}", "{words}", words=about.message)
        self.about = about


Cell = Text | Value | Seq | str | int | date | None


@dataclass(slots=True)
class Table:
    title: Text | None
    columns: Sequence[Text] = ()
    rows: list[Sequence[Cell]] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    totals: tuple[int, ...] = ()  # the rows to stress
    key: str = ""
    exact: bool = False  # always in yen, because an auditor adds it up

    def notation(self, chosen: Notation) -> Notation:
        """In the reader's unit only if the table names it, so that no heading can say 円 above thousands."""
        if chosen.size == 1:
            return chosen
        words = (self.title, *self.columns, *self.notes)
        return chosen if not self.exact and any(w and w.names_unit for w in words) else chosen.in_yen

    def shown_rows(self) -> list[list[Cell]]:
        years = [n for n, column in enumerate(self.columns) if column is YEAR]
        return [
            [FiscalYear(cell) if n in years and isinstance(cell, int) else cell for n, cell in enumerate(row)]
            for row in self.rows
        ]

    def shown_notes(self, chosen: Notation) -> list[Text]:
        """Among tables in thousands, one in yen says so."""
        has_yen = any(isinstance(cell, Value) and cell.kind in _SCALED for row in self.rows for cell in row)
        is_odd = has_yen and not self.exact and self.notation(chosen) != chosen
        return [*self.notes, *[IN_UNITS] * is_odd]

    def numeric_columns(self) -> set[int]:
        return set(filter(self.is_numeric, range(len(self.columns))))

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Value) for row in self.rows)


def written(cell: Cell, language: Language, notation: Notation = PLAIN) -> str:
    """An amount is scaled, so a unit other than yen must come from `Table.notation`."""
    if isinstance(cell, Value):
        return _figure(cell, language, notation)
    if isinstance(cell, Text):
        return cell.render(language, notation)
    if isinstance(cell, Seq):
        return f"#{cell.seq}"
    if isinstance(cell, datetime):
        return moment(cell).render(language, notation)
    if language == "ja" and isinstance(cell, date | FiscalYear):
        return notation.day(cell) if isinstance(cell, date) else notation.year(cell)
    return "" if cell is None else str(cell)


def moment(time: datetime) -> Text:
    """Rounded up, so that the time shown, given as `known_at`, includes its own event."""
    whole = (time + timedelta(microseconds=999_999)).replace(microsecond=0)
    return Text("{time}", "{time}", time=whole.astimezone())


def _figure(value: Value, language: Language, notation: Notation) -> str:
    figure, kind = value.figure, value.kind
    if kind in MONEY and isinstance(figure, int | Decimal):
        size: int | Decimal = figure if figure >= 0 else -figure
        if notation.size > 1 and kind in _SCALED:
            size = notation.scaled(round_half_up(Fraction(size)))
        digits = f"{size:,}" if isinstance(size, int) else f"{size:,.2f}"
        # An amount for one member stays in yen.
        own = Text(" yen", "円").render(language) if notation.size > 1 and kind not in _SCALED else ""
        return ("" if figure >= 0 else "△" if language == "ja" else "-") + digits + own
    if isinstance(figure, Decimal):
        figure = as_figure(kind, Fraction(figure))
    return spoken(value.name, figure).render(language, notation)


def rounding_note(notation: Notation) -> Text | None:
    if notation.size == 1:
        return None
    return Text(
        "Amounts in {u} are rounded half up, so they may not add up. Worksheets stay in yen.",
        "{u}単位の金額は四捨五入しているため、合計が合わないことがあります。計算過程は円単位です。",
        u=Text(UNIT.render("en", notation), UNIT.render("ja", notation)),
    )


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
    time = moment(report.recorded_at)
    return Text("seq {seq}, recorded {time}", "連番{seq}（{time} 記録）", seq=report.seq, time=time)


def findings_table(findings: Iterable[Finding]) -> list[Table]:
    rows: list[Sequence[Cell]] = [
        (SEVERITY[f.severity], seq_cell(f.seq), Remark(f), f.article) for f in findings
    ]
    columns = Text("Level", "区分"), SEQ, Text("Finding", "内容"), ARTICLE
    return [Table(Text("Findings", "確認事項"), columns, rows, key="findings")] if rows else []
