"""A plan's figures at one date: what `show` prints."""

from dataclasses import asdict, dataclass
from datetime import date

from ledger.core.findings import Finding
from ledger.core.glossary import Figure
from ledger.core.text import Text, fiscal_year_name
from ledger.plan.books import FIGURES
from ledger.plan.kinds import kind_of
from ledger.plan.years import closed_years
from projections.balance_sheet import Statement, balance_sheet
from projections.lineage import Exit, Lookup, Transfer, exits, matched, transfers
from projections.moments import Moment, moments
from projections.reserve import Reserve, reserve
from projections.risk_adequacy import RiskAdequacy, risk_adequacy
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
    reserve: Reserve
    risk_adequacy: RiskAdequacy
    year_end: date
    next_year_end: date | None  # None once the plan has ended
    ended: date | None
    plan_kind: str
    plan_form: str | None
    successor_reserve_movements: tuple[ReserveMovement, ...]
    transfers: tuple[Transfer, ...]
    exits: tuple[Exit, ...]
    employers: tuple[str, ...]  # those that the books know by name
    moments: tuple[Moment, ...]  # the same figures, with those of the closing kept apart from later ones
    fy: int | date  # what picks that closing: the year, or its last day where two years share a name


def state(view: Viewpoint, others: Lookup = lambda _: None) -> State:
    books = view.books
    held, adequacy = reserve(books), risk_adequacy(books)
    projected = asdict(adequacy) | asdict(held)
    figures = {
        name: projected[name] if name in projected else books.figure(name, view.as_of) for name in FIGURES
    }
    links, unmatched = matched(view.plan.id, transfers(view.timeline), others)
    # What the last closing called for has lapsed with the plan.
    findings = view.timeline.steps[-1].findings if books.ended else books.findings
    exceptions = (each for each in books.exceptions if each not in findings)
    successor = reserve_movements(view.timeline, "successor_reserve")
    known = view.plan.timeline
    namesakes = [
        n for n in closed_years(known).values() if known.steps[n].after.fiscal_year == books.fiscal_year
    ]
    return State(
        *view.stamp(),
        books.fiscal_year,
        books.valuation_date,
        books.standard,
        books.unappropriated is None,
        figures,
        (*view.caveats, *exceptions, *findings, *unmatched, *_stale(view)),
        balance_sheet(books.facts),
        reserve_movements(view.timeline),
        held,
        adequacy,
        books.year_end,
        None if books.ended else books.years.next_end,
        books.ended,
        kind_of(books).plan_kind,
        books.terms.plan_form,
        successor if any(each.balance for each in successor) else (),
        links,
        exits(view.timeline),
        tuple(dict.fromkeys(part.employer for part in books.parts.values() if part.employer)),
        moments(view),
        books.year_end if len(namesakes) > 1 else books.fiscal_year,
    )


def _stale(view: Viewpoint) -> list[Finding]:
    due = view.books.years.next_end
    if view.as_of < due or view.books.ended:
        return []
    message = Text(
        "There is no closing (決算) for {year}. The figures are those of the valuation at {date}.",
        "{year}の決算がありません。数値は{date}時点の評価によるものです。",
        year=fiscal_year_name(view.books.years.name(due)),
        date=view.books.valuation_date,
    )
    return [Finding("valuation_stale", "warning", message, "法61条")]
