"""What is payable on a date, and the payments and balances of each year to come."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import get_args

from ledger.core.findings import Finding
from ledger.core.glossary import TERMS, Figure, as_figure
from ledger.core.quantity import Quantity, total
from ledger.plan.books import FIGURE_GROUPS, Books
from ledger.plan.contributions.running import FUNDED
from ledger.rules.calendar import day_at, end_of, last_day_before, start_of
from ledger.rules.layers import (
    ACTUARIAL_LEVEL,
    FOREVER,
    LEVEL,
    ContributionKind,
    Layer,
    LevelLayer,
    last_end,
    worth,
)
from projections.viewpoint import Report, Viewpoint

LEAST_YEARS, MOST_YEARS = 5, 40


@dataclass(frozen=True, slots=True)
class ContributionLayer:
    """`level` is the 規約上 figure on its `basis`, or the share of a declining balance. `until` is None with no end."""

    kind: str
    method: str
    role: str
    basis: str
    level: Figure
    actuarial_level: Figure
    upper_level: Figure
    start: date
    until: date | None
    in_force: bool
    yearly_amount: int | None
    seq: int
    section: str | None = None
    employer: str | None = None


@dataclass(frozen=True, slots=True)
class ContributionYear:
    """By kind. `balances` are the present values at the year's end; `shortfall` is a decided 規則59条 payment."""

    fiscal_year: int
    payments: dict[str, int | None]
    balances: dict[str, int | None]
    year_end: date
    months: int  # fewer than the year has, where the valuation is in the middle of it


@dataclass(frozen=True, slots=True)
class ContributionPlan(Report):
    """The years run from the latest valuation, on its payroll, headcount and 予定利率."""

    valuation_date: date
    figures: dict[str, Figure]
    layers: tuple[ContributionLayer, ...]
    years: tuple[ContributionYear, ...]
    findings: tuple[Finding, ...]


def contribution_plan(view: Viewpoint) -> ContributionPlan:
    books, now = view.books, start_of(view.as_of)
    layers = [layer for kind in get_args(ContributionKind) for layer in books.layers(kind) if layer.end > now]
    return ContributionPlan(
        *view.stamp(),
        books.valuation_date,
        books.figures(FIGURE_GROUPS["contributions"], view.as_of),
        tuple(_described(layer, books, now) for layer in layers),
        () if books.ended else _years(books),
        view.caveats,
    )


def _described(layer: Layer, books: Books, now: Fraction) -> ContributionLayer:
    name, end = LEVEL[layer.basis], last_end([layer])
    if isinstance(layer, LevelLayer):
        stated = (name, layer.level), (ACTUARIAL_LEVEL[layer.basis], layer.actuarial), (name, layer.upper)
    else:
        stated = ("share", layer.share), (name, None), (name, None)
    level, actuarial, upper = (as_figure(TERMS[term].kind, value) for term, value in stated)
    return ContributionLayer(
        layer.kind,
        layer.method,
        layer.role,
        layer.basis,
        level,
        actuarial,
        upper,
        day_at(layer.start),
        None if end is None or end == FOREVER else last_day_before(end),
        layer.start <= now,
        layer.yearly(books.facts, max(now, layer.start)).yen,
        layer.seq,
        *(layer.part.key if layer.part else (None, None)),
    )


def _years(books: Books) -> tuple[ContributionYear, ...]:
    at = end_of(books.valuation_date)
    horizon = min(
        max([at + LEAST_YEARS, *(layer.end for kind in FUNDED for layer in books.layers(kind))]),
        at + MOST_YEARS,
    )
    due = {
        kind: [each for layer in books.layers(kind) for each in layer.payments(books.facts, at, horizon + 1)]
        for kind in FUNDED
    }
    years, year_end, opens = [], books.valuation_date, at
    while opens < horizon:
        year_end = books.years.after(year_end)
        closes = end_of(year_end)
        payments: dict[str, int | None] = {}
        for kind in get_args(ContributionKind):
            if kind in due and kind in books.schedules:
                paid = (p.amount for p in due[kind] if p.is_paid_by(closes) and not p.is_paid_by(opens))
                payments[kind] = total(Quantity(0), *map(Quantity, paid)).yen
            else:
                payments[kind] = _by_time(books, kind, opens, closes).yen
        payments["shortfall"] = _shortfall_payment(books, year_end)
        balances: dict[str, int | None] = {kind: _balance(books, kind, at, closes) for kind in FUNDED}
        months = round(12 * (closes - opens))
        years.append(ContributionYear(books.years.name(year_end), payments, balances, year_end, months))
        opens = closes
    return tuple(years)


def _by_time(books: Books, kind: ContributionKind, opens: Fraction, closes: Fraction) -> Quantity:
    """A contribution with no end counts for the part of the year in which each level is in force."""
    layers = books.layers(kind)
    if not any(layer.start <= opens for layer in layers):
        return books.yearly(kind, opens) * (closes - opens)
    spans = ((layer, max(layer.start, opens), min(layer.end, closes)) for layer in layers)
    return total(
        Quantity(0),
        *(x.yearly(books.facts, first) * (last - first) for x, first, last in spans if first < last),
    )


def _shortfall_payment(books: Books, year_end: date) -> int | None:
    owed = [o for o in books.obligations if o.due == year_end and o.code.startswith("shortfall_")]
    return total(
        Quantity(0), *(Quantity(o.amount if o.code == "shortfall_payment" else None) for o in owed)
    ).yen


def _balance(books: Books, kind: ContributionKind, valued: Fraction, at: Fraction) -> int | None:
    if kind not in books.schedules:
        return 0 if books.facts[f"{kind}_contribution_pv"].value == 0 else None
    values = [Quantity(0)]
    for layer in books.layers(kind):
        growth = layer.growth if isinstance(layer, LevelLayer) else 0
        values.append(worth([layer], books.facts, at) * Quantity(1 + growth) ** (at - valued))
    return total(*values).yen
