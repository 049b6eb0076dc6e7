"""The record of sign-ins, and of every change to who may do what. Rows are only ever added."""

from __future__ import annotations

import json
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from typing import Any, Literal

from sqlalchemy import Column, Connection, MetaData, String, Table, insert, select

from ledger.store.tables import PlanId

Action = Literal[
    "signed_in",
    "sign_in_failed",
    "signed_out",
    "user_added",
    "user_removed",
    "role_changed",
    "granted",
    "revoked",
    "made_user_manager",
    "unmade_user_manager",
    "password_set",
    "password_changed",
    "token_issued",
    "tokens_revoked",
]

metadata = MetaData()
# The id begins with the time, so that rows which were written to two files fall into one order.
access_record = Table(
    "access_record",
    metadata,
    Column("id", PlanId, primary_key=True),
    Column("action", String, nullable=False),
    Column("name", String, index=True),
    Column("done_by", String),
    Column("address", String),
    Column("role", String),
    Column("plans", String),
)

_TIME = "%Y%m%dT%H%M%S.%fZ"
_IN_THIS_PROCESS = count()


@dataclass(frozen=True, slots=True)
class Access:
    """`name` is None for a failed sign-in under no user's name, which may have been a password.

    `plans` are those granted or revoked, and `all_plans` says that it was all of them.
    """

    id: str
    at: datetime
    action: Action
    name: str | None
    done_by: str | None
    address: str | None
    role: str | None
    plans: tuple[str, ...]
    all_plans: bool


def note(
    connection: Connection,
    at: datetime,
    action: Action,
    name: str | None,
    *,
    done_by: str | None = None,
    address: str | None = None,
    role: str | None = None,
    plans: Iterable[str] | None = (),
) -> None:
    """`plans` is None for all of them."""
    id = f"{at.astimezone(UTC):{_TIME}}-{next(_IN_THIS_PROCESS):08x}{secrets.token_hex(4)}"
    listed = json.dumps("all" if plans is None else sorted(plans), ensure_ascii=False)
    row = {"id": id, "action": action, "name": name, "done_by": done_by, "address": address, "role": role}
    connection.execute(insert(access_record), row | {"plans": listed})


def latest(connection: Connection, name: str | None, before: str | None, limit: int | None) -> list[Access]:
    c = access_record.c
    query = select(access_record).order_by(c.id.desc()).limit(limit)
    if name is not None:
        query = query.where(c.name == name)
    if before is not None:
        query = query.where(c.id < before)
    return [_access(row) for row in connection.execute(query).all()]


def take_in(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    """Rows from another file. Those that were taken in before are passed over."""
    c = access_record.c
    for start in range(0, len(rows), 500):
        part = rows[start : start + 500]
        present = set(connection.scalars(select(c.id).where(c.id.in_([row["id"] for row in part]))))
        if new := [row for row in part if row["id"] not in present]:
            connection.execute(insert(access_record), new)


def _access(row: Any) -> Access:
    at, plans = datetime.strptime(row.id.partition("-")[0], _TIME).replace(tzinfo=UTC), json.loads(row.plans)
    listed = () if plans == "all" else tuple(plans)
    return Access(
        row.id, at, row.action, row.name, row.done_by, row.address, row.role, listed, plans == "all"
    )
