"""All plans side by side for one fiscal year, from the read model: counted filters, sorting and totals."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, get_args

from sqlalchemy import (
    ColumnElement,
    Connection,
    Float,
    RowMapping,
    Select,
    Subquery,
    and_,
    case,
    cast,
    false,
    func,
    literal,
    null,
    or_,
    select,
    true,
    union_all,
)

from ledger.core.glossary import Figure
from ledger.plan.books import HEADLINE
from projections.model_rows import LATEST_YEAR, RATIOS, month_number, search_key
from projections.read_models import day, figures, plan_years, recalculated

Flag = Literal[
    "failed_test",
    "going_concern_failed",
    "discontinuance_failed",
    "overdue",
    "closing_missing",
    "restated",
    "restated_after_sign_off",
    "awaiting_approval",
    "ended",
]
FLAGS: tuple[Flag, ...] = get_args(Flag)
SORTS = ("plan", "name", "year_end", "warnings", "first_due", *HEADLINE, *RATIOS)

# What a plan's latest row also says of a year that it has not closed.
_OF_THE_PLAN = ("plan", "earlier", "name", "first_due", "ended_on", "next_year", "next_month")


@dataclass(frozen=True, slots=True)
class PlanYear:
    """`at_closing` is the year as closed. `after_recalculation` is from the last recalculation with a base date
    from that year-end up to the next, and is None if there was none. A year
    whose closing is missing has no `year_end` and no figure.

    `first_due` is the plan's earliest deadline today. `in_totals` is False for the first of two years of one name.
    """

    plan: str
    name: str | None
    fiscal_year: int | None
    year_end: date | None
    standard: str | None
    flags: tuple[Flag, ...]
    going_concern_failed: bool | None
    discontinuance_failed: bool | None
    warnings: int | None
    first_due: date | None
    ended_on: date | None
    at_closing: dict[str, Figure]
    recalculation_base_date: date | None
    after_recalculation: dict[str, Figure] | None
    in_totals: bool


@dataclass(frozen=True, slots=True)
class Total:
    """Over the `plans` whose figure is known."""

    amount: int | None
    plans: int


@dataclass(frozen=True, slots=True)
class Portfolio:
    """`fiscal_year` is None for each plan's latest closing, and `years` are those that any plan has closed.

    `listed` and `counts` follow the search alone. `matching`, the totals and the rows also follow the filters, and
    `narrowed` is how many of those rows have each flag.
    The totals are of every page, at closing, and without plans that have ended unless a year is asked for.
    """

    fiscal_year: int | None
    today: date
    years: tuple[int, ...]
    listed: int
    counts: dict[str, int]
    matching: int
    totals: dict[str, Total]
    rows: tuple[PlanYear, ...]
    offset: int
    next_offset: int | None
    narrowed: dict[str, int]


@dataclass(frozen=True, slots=True)
class Query:
    """A row has every one of `filters`."""

    fiscal_year: int | None = None
    filters: Sequence[Flag] = ()
    search: str | None = None
    sort: str = "plan"
    descending: bool = False
    offset: int = 0
    limit: int | None = None


def portfolio(
    connection: Connection, only: Collection[str] | None, awaiting: Collection[str], today: date, query: Query
) -> Portfolio:
    # Each part is counted alone, and an empty one left out of the page: a union costs twice a plain scan.
    closed, *unclosed = _parts(query, only, today)
    parts = [closed, *(part for part in unclosed if connection.scalar(select(part.exists())))]
    tallies = [_tally(connection, part.subquery(), awaiting, today, query) for part in parts]
    tally = {key: sum(each[key] or 0 for each in tallies) for key in tallies[0]}
    filled = [part for part, each in zip(parts, tallies, strict=True) if each["matching"]]
    rows = (union_all(*filled) if len(filled) > 1 else (filled or parts)[0]).subquery()
    tests = _tests(rows, query.fiscal_year, awaiting, today)
    chosen = and_(true(), *(tests[flag] for flag in query.filters))
    totals = {
        name: Total(int(tally[f"sum_{name}"]) if tally[f"with_{name}"] else None, tally[f"with_{name}"])
        for name in HEADLINE
    }
    flags = (case((test, 1), else_=0).label(f"is_{flag}") for flag, test in tests.items())
    page = select(rows, *flags).where(chosen).order_by(*_order(rows, query))
    found = connection.execute(page.offset(query.offset).limit(query.limit)).mappings().all()
    end = query.offset + len(found)
    return Portfolio(
        query.fiscal_year,
        today,
        _years(connection, only),
        tally["listed"],
        {flag: tally[flag] for flag in tests},
        tally["matching"],
        totals,
        tuple(_plan_year(dict(row)) for row in found),
        query.offset,
        end if end < tally["matching"] else None,
        {flag: tally[f"also_{flag}" if query.filters else flag] for flag in tests},
    )


def _tally(
    connection: Connection, rows: Subquery, awaiting: Collection[str], today: date, query: Query
) -> RowMapping:
    """Every count and total, in one pass."""
    tests = _tests(rows, query.fiscal_year, awaiting, today)
    chosen = and_(true(), *(tests[flag] for flag in query.filters))
    counted = {"listed": true(), "matching": chosen} | {str(flag): test for flag, test in tests.items()}
    if query.filters:
        counted |= {f"also_{flag}": and_(chosen, test) for flag, test in tests.items()}
    running = rows.c.ended_on.is_(None) if query.fiscal_year is None else true()
    summed = and_(chosen, running, rows.c.earlier == 0)
    columns = [
        *(func.count().filter(test).label(name) for name, test in counted.items()),
        *(func.sum(rows.c[name]).filter(summed).label(f"sum_{name}") for name in HEADLINE),
        *(func.count(rows.c[name]).filter(summed).label(f"with_{name}") for name in HEADLINE),
    ]
    return connection.execute(select(*columns).select_from(rows)).mappings().one()


def _parts(query: Query, only: Collection[str] | None, today: date) -> list[Select[*tuple[Any, ...]]]:
    """The year's closings, and a blank row for each plan whose year has ended without one."""
    c, year = plan_years.c, query.fiscal_year
    scope: list[ColumnElement[bool]] = [] if only is None else [c.plan.in_(list(only))]
    if query.search:
        scope.append(c.search.contains(search_key(query.search), autoescape=True))
    shown = [column for column in c if column.name not in ("year", "search", "approval_required")]
    closed = select(*shown).where(c.year == (LATEST_YEAR if year is None else year), *scope)
    if year is None:
        return [closed]
    blank = {"fiscal_year": literal(year)} | {name: c[name] for name in _OF_THE_PLAN}
    unclosed = select(*(blank.get(each.name, cast(null(), each.type)).label(each.name) for each in shown))
    has_ended = c.next_month + 12 * (year - c.next_year) < month_number(today)
    return [closed, unclosed.where(c.year == LATEST_YEAR, c.next_year <= year, has_ended, *scope)]


def _tests(
    rows: Subquery, year: int | None, awaiting: Collection[str], today: date
) -> dict[Flag, ColumnElement[bool]]:
    c = rows.c
    return {
        "failed_test": or_(c.going_concern_failed, c.discontinuance_failed),
        "going_concern_failed": c.going_concern_failed,
        "discontinuance_failed": c.discontinuance_failed,
        "overdue": c.first_due < today.isoformat(),
        "closing_missing": c.next_month < month_number(today) if year is None else c.as_of.is_(None),
        "restated": c.restated > 0,
        "restated_after_sign_off": c.restated_after_sign_off > 0,
        "awaiting_approval": c.plan.in_(list(awaiting)) if awaiting else false(),
        "ended": c.ended_on.is_not(None),
    }


def _order(rows: Subquery, query: Query) -> list[Any]:
    """What is unknown comes last, either way."""
    column: ColumnElement[Any] = rows.c["as_of" if query.sort == "year_end" else query.sort]
    column = cast(column, Float) if query.sort in RATIOS else column
    first = column.desc() if query.descending else column.asc()
    return (
        [first, rows.c.earlier] if query.sort == "plan" else [first.nulls_last(), rows.c.plan, rows.c.earlier]
    )


def _years(connection: Connection, only: Collection[str] | None) -> tuple[int, ...]:
    """From the first to the last. Asked for apart, each end is one look at the key."""
    c = plan_years.c
    scope = [c.year > LATEST_YEAR, *([] if only is None else [c.plan.in_(list(only))])]
    first, last = connection.execute(
        select(*(select(end(c.year)).where(*scope).scalar_subquery() for end in (func.min, func.max)))
    ).one()
    return () if first is None else tuple(range(first, last + 1))


def _plan_year(row: dict[str, Any]) -> PlanYear:
    return PlanYear(
        row["plan"],
        row["name"],
        row["fiscal_year"],
        day(row["as_of"]),
        row["standard"],
        tuple(flag for flag in FLAGS if row[f"is_{flag}"]),
        row["going_concern_failed"],
        row["discontinuance_failed"],
        row["warnings"],
        day(row["first_due"]),
        day(row["ended_on"]),
        figures(row),
        day(row["recalculation_base_date"]),
        recalculated(row),
        not row["earlier"],
    )
