"""A plan's figures at one date: what `show` prints."""

from dataclasses import dataclass
from datetime import date

from ledger.core.findings import Finding
from ledger.core.glossary import Figure
from ledger.core.text import Text, fiscal_year_name
from projections.balance_sheet import Statement, balance_sheet
from projections.separate_reserve import ReserveMovement, reserve_movements
from projections.viewpoint import Report, Viewpoint


@dataclass(frozen=True, slots=True)
class State(Report):
    """`fiscal_year` is the latest year closed; `appropriated` says whether its result is."""

    fiscal_year: int
    valuation_date: date
    standard: str
    appropriated: bool
    figures: dict[str, Figure]
    findings: tuple[Finding, ...]
    balance_sheet: Statement
    reserve_movements: tuple[ReserveMovement, ...]


def state(view: Viewpoint) -> State:
    books = view.books
    return State(
        *view.stamp(),
        books.fiscal_year,
        books.valuation_date,
        books.standard,
        books.unappropriated is None,
        books.figures(on=view.as_of),
        (
            *view.caveats,
            *(each for each in books.exceptions if each not in books.findings),
            *books.findings,
            *_stale(view),
        ),
        balance_sheet(books.facts),
        reserve_movements(view.timeline),
    )


def _stale(view: Viewpoint) -> list[Finding]:
    due = view.books.years.next_end
    if view.as_of < due:
        return []
    message = Text(
        "There is no closing (決算) for {year}. The figures are those of the valuation at {date}.",
        "{year}の決算がありません。数値は{date}時点の評価によるものです。",
        year=fiscal_year_name(view.books.years.name(due)),
        date=view.books.valuation_date,
    )
    return [Finding("valuation_stale", "warning", message, "法61条")]
