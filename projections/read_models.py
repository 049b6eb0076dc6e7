"""SQL read models: every plan's latest state and each of its years. They hold nothing that the events do not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Connection,
    Index,
    Integer,
    MetaData,
    String,
    Table,
    and_,
    delete,
    insert,
    select,
    text,
)

from ledger.core.glossary import Figure
from ledger.plan import errata
from ledger.plan.aggregate import Plan
from ledger.plan.books import HEADLINE
from ledger.plan.timeline import Timeline
from ledger.store.bulk import insert_rows
from ledger.store.tables import PlanId
from projections import model_rows
from projections.model_rows import LATEST_YEAR, RATIOS, Row, search_key

# Rows of any other edition are not used. Raise the first part whenever `project` would give other rows.
EDITION = f"3.{errata.LATEST}"

metadata = MetaData()
_IS_LATEST = text(f"year = {LATEST_YEAR}")

# Dates are ISO text, which sorts and compares alike on both databases.
plans = Table(
    "plans",
    metadata,
    Column("plan", PlanId, primary_key=True),
    Column("name", String),
    Column("seq", Integer, nullable=False),
    Column("head_hash", String, nullable=False),
    Column("as_of", String),
    Column("valuation_date", String),
    Column("fiscal_year", Integer),
    Column("standard", String),
    Column("warnings", Integer, nullable=False),
    *(Column(name, BigInteger) for name in HEADLINE),
    *(Column(name, String) for name in RATIOS),
)

obligations = Table(
    "obligations",
    metadata,
    Column("plan", PlanId, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("code", String, nullable=False),
    Column("about", String),
    Column("due", String),
    Column("amount", BigInteger),
    Column("detail", String),
)

# A row for each year as closed, and one more, under `LATEST_YEAR`, for the latest of them. Each repeats what
# a filter asks about its plan, so that a year's list reads one range of one table.
plan_years = Table(
    "plan_years",
    metadata,
    Column("year", Integer, primary_key=True, autoincrement=False),
    Column("plan", PlanId, primary_key=True),
    Column(
        "earlier", Integer, primary_key=True, autoincrement=False
    ),  # 1 for the first of two years of one name
    Column("name", PlanId),
    Column("search", String, nullable=False),
    Column("fiscal_year", Integer),
    Column("as_of", String),
    Column("valuation_date", String),
    Column("standard", String),
    Column("warnings", Integer, nullable=False),
    Column("going_concern_failed", Boolean),
    Column("discontinuance_failed", Boolean),
    Column("restated", Integer, nullable=False),
    Column("restated_after_sign_off", Integer, nullable=False),
    Column("approval_required", Boolean, nullable=False),
    Column("first_due", String),
    Column("ended_on", String),
    Column("next_year", Integer),
    Column("next_month", Integer),
    *(Column(name, BigInteger) for name in HEADLINE),
    *(Column(name, String) for name in RATIOS),
    Column("recalculation_base_date", String),
    *(Column(f"recalculated_{name}", BigInteger) for name in HEADLINE),
    # Given one in order, PostgreSQL may read a page of one year by walking through every year of every plan.
    Index("ix_plan_years_plan", "plan", postgresql_using="hash"),
    # To find the plans that lack a year's closing without reading them all.
    Index("plan_years_next_year", "next_year", sqlite_where=_IS_LATEST, postgresql_where=_IS_LATEST),
    sqlite_with_rowid=False,
)

editions = Table("read_model_edition", metadata, Column("edition", String, primary_key=True))

TABLES = (plans, obligations, plan_years)

# One plan's, by table name. Each row is in the order of its table's columns, and so is cheap to send and to compare.
Rows = dict[str, list[tuple[Any, ...]]]
_IN_ORDER = {table.name: itemgetter(*table.c.keys()) for table in TABLES}


@dataclass(frozen=True, slots=True)
class PlanSummary:
    """A plan whose opening was voided has its seq and hash and nothing else.

    `restated` and `restated_after_sign_off` count years: all of the plan's, or the one that was asked for.
    `figures` are as the books stand, with the ratios of the last closing. To show one moment, use `at_closing` or
    `after_recalculation`, which are as in a `PlanYear`.
    """

    plan: str
    name: str | None
    seq: int
    head_hash: str
    as_of: date | None
    valuation_date: date | None
    fiscal_year: int | None
    standard: str | None
    warnings: int
    figures: dict[str, Figure]
    restated: int = 0
    restated_after_sign_off: int = 0
    approval_required: bool = False
    at_closing: dict[str, Figure] = field(default_factory=dict)
    after_recalculation: dict[str, Figure] | None = None
    ended_on: date | None = None


def project(plan: Plan) -> Rows:
    return _in_order(model_rows.project(plan))


def unreadable(plan: str, seq: object, head_hash: str) -> Rows:
    """For a damaged history: no figure, but still the seq that it once reached."""
    rows = model_rows.project(Plan(plan))
    rows["plans"][0].update(seq=seq, head_hash=head_hash)
    return _in_order(rows)


def _in_order(tables: dict[str, list[Row]]) -> Rows:
    return {name: list(map(_IN_ORDER[name], rows)) for name, rows in tables.items()}


def listed(rows: Rows, column: str) -> Any:
    """From the plan's row in `plans`; None if it has none."""
    return rows["plans"][0][plans.c.keys().index(column)] if rows["plans"] else None


def write(connection: Connection, projected: Sequence[Rows]) -> None:
    """Replace these plans' rows."""
    ids = [listed(rows, "plan") for rows in projected]
    for table in TABLES:
        connection.execute(delete(table).where(table.c.plan.in_(ids)))
        # By key, so that PostgreSQL finds a year's rows on a few pages and not on one for each plan.
        found = (row for rows in projected for row in rows[table.name])
        insert_rows(connection, table, sorted(found, key=itemgetter(0)))


def clear(connection: Connection) -> None:
    for table in TABLES:
        connection.execute(delete(table))


def is_current(connection: Connection) -> bool:
    return connection.scalars(select(editions)).all() == [EDITION]


def mark_current(connection: Connection) -> None:
    connection.execute(delete(editions))
    connection.execute(insert(editions).values(edition=EDITION))


def stored(connection: Connection, ids: Sequence[str]) -> dict[str, Rows]:
    found: dict[str, Rows] = {id: {table.name: [] for table in TABLES} for id in ids}
    for table in TABLES:
        query = select(table).where(table.c.plan.in_(ids)).order_by(table.c.plan, *table.primary_key)
        plan = table.c.keys().index("plan")
        for row in map(tuple, connection.execute(query).all()):
            found[row[plan]][table.name].append(row)
    return found


# These three read only what every schema has, and every edition writes alike.


def seqs(connection: Connection, ids: Sequence[str]) -> dict[str, object]:
    return {plan: seq for plan, (seq, _) in heads(connection, ids).items()}


def heads(connection: Connection, ids: Sequence[str]) -> dict[str, tuple[Any, str]]:
    query = select(plans.c.plan, plans.c.seq, plans.c.head_hash).where(plans.c.plan.in_(ids))
    return {plan: (seq, digest) for plan, seq, digest in connection.execute(query) if plan in ids}


def plan_ids(connection: Connection, *, current: bool = False) -> set[str]:
    tables = TABLES if current else (plans,)
    return {id for table in tables for id in connection.scalars(select(table.c.plan).distinct())}


def summaries(
    connection: Connection,
    after: str | None,
    limit: int | None,
    only: Iterable[str] | None,
    search: str | None = None,
    fy: int | None = None,
) -> list[PlanSummary]:
    """As they stand, or as that year was closed. Of two years of that name, this is the later."""
    year = plan_years.c
    columns: dict[str, ColumnElement[Any]] = {each.name: each for each in plans.c}
    columns |= {name: year[name] for name in (*model_rows.MARKS, "ended_on")}
    if fy is not None:
        columns |= {name: year[name] for name in columns if name in year}
    columns |= {f"closed_{name}": year[name].label(f"closed_{name}") for name in (*HEADLINE, *RATIOS)}
    columns |= {each.name: each for each in year if each.name.startswith("recalculat")}
    query = (
        select(*columns.values())
        .join_from(
            plan_years,
            plans,
            and_(year.plan == plans.c.plan, year.year == (LATEST_YEAR if fy is None else fy)),
        )
        .where(year.earlier == 0, year.plan > (after or ""), plans.c.plan > (after or ""))
        .order_by(year.plan)
        .limit(limit)
    )
    if only is not None:
        query = query.where(year.plan.in_(list(only)))
    if search:
        query = query.where(year.search.contains(search_key(search), autoescape=True))
    return [_summary(dict(zip(columns, row, strict=True))) for row in connection.execute(query).all()]


def summary_of(plan: Plan, timeline: Timeline, *, of_a_year: bool) -> PlanSummary:
    """`timeline` is the plan's, as far as the date or the closing asked for."""
    return _summary(model_rows.summary_row(plan, timeline, of_a_year=of_a_year))


def _summary(row: Row) -> PlanSummary:
    stamp = (
        row["plan"],
        row["name"],
        row["seq"],
        row["head_hash"],
        day(row["as_of"]),
        day(row["valuation_date"]),
    )
    return PlanSummary(
        *stamp,
        row["fiscal_year"],
        row["standard"],
        row["warnings"],
        figures(row),
        row["restated"],
        row["restated_after_sign_off"],
        row["approval_required"],
        figures(row, "closed_"),
        recalculated(row),
        day(row["ended_on"]),
    )


def figures(row: Row, prefix: str = "") -> dict[str, Figure]:
    amounts = {name: row[prefix + name] for name in HEADLINE}
    return amounts | {name: _ratio(row[prefix + name]) for name in RATIOS}


def recalculated(row: Row) -> dict[str, Figure] | None:
    return (
        {name: row[f"recalculated_{name}"] for name in HEADLINE} if row["recalculation_base_date"] else None
    )


def day(stored: str | None) -> date | None:
    try:
        return date.fromisoformat(stored) if stored else None
    except ValueError:
        return None  # an edited row: `verify` reports it


def _ratio(stored: str | None) -> Decimal | None:
    try:
        return Decimal(stored) if stored else None
    except ArithmeticError:
        return None
