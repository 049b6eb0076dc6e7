"""Yearly statutory rates that administrators added, for all plans. Rows are only ever added."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Column, Connection, Integer, MetaData, String, Table, func, insert, select

from nenkin.storage.store import Session

metadata = MetaData()
added_rates = Table(
    "added_rates",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("name", String, nullable=False),
    Column("fiscal_year", Integer, nullable=False),
    Column("value", String),
    Column("source", String, nullable=False),
    Column("added_by", String, nullable=False),
    Column("added_at", String, nullable=False),
)


@dataclass(frozen=True, slots=True)
class AddedRate:
    """A later one for the same name and year takes its place. One with no `value` withdraws it."""

    number: int
    name: str
    fiscal_year: int
    value: str | None
    source: str
    added_by: str
    added_at: datetime


def history(session: Session) -> list[AddedRate]:
    """Oldest first."""
    if not session.has("added_rates"):
        return []
    rows = session.connection.execute(select(added_rates).order_by(added_rates.c.number)).mappings()
    return [AddedRate(**{**row, "added_at": datetime.fromisoformat(row["added_at"])}) for row in rows]


def append(
    connection: Connection, name: str, year: int, value: str | None, source: str, by: str, at: datetime
) -> AddedRate:
    number = (connection.scalar(select(func.max(added_rates.c.number))) or 0) + 1
    connection.execute(insert(added_rates).values((number, name, year, value, source, by, at.isoformat())))
    return AddedRate(number, name, year, value, source, by, at)
