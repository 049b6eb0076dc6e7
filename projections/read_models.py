"""SQL read models: every plan's latest state. They hold nothing that the events do not."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Integer,
    MetaData,
    String,
    Table,
    and_,
    delete,
    insert,
    or_,
    select,
    true,
)

from ledger.core.glossary import Figure, plain
from ledger.plan.aggregate import Plan
from ledger.plan.books import HEADLINE, Obligation
from ledger.rules.calendar import fiscal_year
from ledger.store.tables import PlanId
from projections.obligations import LAPSING, ROUTINE

metadata = MetaData()

RATIOS = ("going_concern_ratio", "discontinuance_ratio")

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
)

Row = dict[str, Any]
Rows = dict[str, list[Row]]  # by table name


@dataclass(frozen=True, slots=True)
class PlanSummary:
    """A plan whose opening was voided has its seq and hash and nothing else."""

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


def project(plan: Plan) -> Rows:
    row: Row = dict.fromkeys(plans.c.keys())
    row.update(plan=plan.id, seq=plan.seq, head_hash=plan.head_hash, warnings=0)
    books = plan.timeline.books
    if books is not None:
        row.update(
            books.figures(HEADLINE),
            **{name: plain(books.figure(name)) for name in RATIOS},
            name=books.terms.name,
            as_of=plan.timeline.steps[-1].entry.event.date.isoformat(),
            valuation_date=books.valuation_date.isoformat(),
            fiscal_year=fiscal_year(books.year_end),
            standard=books.standard,
            warnings=sum(finding.severity == "warning" for finding in books.findings),
        )
    owed = [
        {
            "plan": plan.id,
            "number": n,
            "code": o.code,
            "about": _text(o.about),
            "due": _text(o.due),
            "amount": o.amount,
        }
        for n, o in enumerate(books.obligations if books else (), 1)
    ]
    return {"plans": [row], "obligations": owed}


def write(connection: Connection, projected: Sequence[Rows]) -> None:
    """Replace these plans' rows."""
    ids = [rows["plans"][0]["plan"] for rows in projected]
    for name, table in metadata.tables.items():
        connection.execute(delete(table).where(table.c.plan.in_(ids)))
        values = [row for rows in projected for row in rows[name]]
        if values:
            connection.execute(insert(table), values)


def clear(connection: Connection) -> None:
    for table in metadata.tables.values():
        connection.execute(delete(table))


def stored(connection: Connection, ids: Sequence[str]) -> dict[str, Rows]:
    found: dict[str, Rows] = {id: {name: [] for name in metadata.tables} for id in ids}
    for name, table in metadata.tables.items():
        query = select(table).where(table.c.plan.in_(ids)).order_by(*table.primary_key)
        for row in connection.execute(query).mappings():
            found[row["plan"]][name].append(dict(row))
    return found


def seqs(connection: Connection, ids: Sequence[str]) -> dict[str, object]:
    query = select(plans.c.plan, plans.c.seq).where(plans.c.plan.in_(ids))
    return {plan: seq for plan, seq in connection.execute(query) if plan in ids}


def plan_ids(connection: Connection) -> set[str]:
    return {
        id for table in metadata.tables.values() for id in connection.scalars(select(table.c.plan).distinct())
    }


def summaries(
    connection: Connection,
    after: str | None,
    limit: int | None,
    only: Iterable[str] | None,
    search: str | None = None,
) -> list[PlanSummary]:
    query = select(plans).where(plans.c.plan > (after or "")).order_by(plans.c.plan).limit(limit)
    if only is not None:
        query = query.where(plans.c.plan.in_(list(only)))
    if search:
        query = query.where(
            or_(*(column.icontains(search, autoescape=True) for column in (plans.c.plan, plans.c.name)))
        )
    return [_summary(dict(row)) for row in connection.execute(query).mappings()]


def summary_of(plan: Plan) -> PlanSummary:
    return _summary(project(plan)["plans"][0])


def _summary(row: Row) -> PlanSummary:
    figures = {name: row[name] for name in HEADLINE} | {name: _ratio(row[name]) for name in RATIOS}
    stamp = (
        row["plan"],
        row["name"],
        row["seq"],
        row["head_hash"],
        _day(row["as_of"]),
        _day(row["valuation_date"]),
    )
    return PlanSummary(*stamp, row["fiscal_year"], row["standard"], row["warnings"], figures)


def owing(
    connection: Connection,
    day: date,
    routine: bool,
    after: str | None,
    limit: int | None,
    only: Iterable[str] | None,
) -> Iterator[tuple[str, list[Obligation]]]:
    """The plans that have something to list on that day, in order, each with all that it owes."""
    c = obligations.c
    late = c.due < day.isoformat()
    listed = or_(
        c.due.is_(None),
        and_(late, c.code.not_in(LAPSING)),
        and_(~late, true() if routine else c.code.not_in(ROUTINE)),
    )
    page = select(c.plan).where(listed, c.plan > (after or "")).distinct().order_by(c.plan).limit(limit)
    if only is not None:
        page = page.where(c.plan.in_(list(only)))
    rows = connection.execute(select(obligations).where(c.plan.in_(page)).order_by(c.plan, c.number))
    for plan, owed in groupby(rows, lambda row: row.plan):
        yield plan, [Obligation(row.code, _day(row.about), _day(row.due), row.amount) for row in owed]


def _text(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _day(text: str | None) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        return None  # an edited row: `verify` reports it


def _ratio(text: str | None) -> Decimal | None:
    try:
        return Decimal(text) if text else None
    except ArithmeticError:
        return None
