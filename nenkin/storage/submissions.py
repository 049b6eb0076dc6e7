"""Submissions that wait for a second administrator. They are outside the books, and outside the chain."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import (
    Column,
    Connection,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    func,
    insert,
    select,
    update,
)

from ledger.events.entry import Origin
from ledger.store.tables import PlanId
from nenkin.storage.documents import overwrite_what_is_deleted

Status = Literal["pending", "approved", "returned", "withdrawn"]

metadata = MetaData()
submissions = Table(
    "submissions",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("status", String, nullable=False, index=True),
    Column("submitted_by", String, nullable=False),
    Column("submitted_at", String, nullable=False),
    Column("decided_by", String),
    Column("decided_at", String),
    Column("reason", String),
    Column("source_name", String),
    Column("source_sha256", String),
    Column("events", String, nullable=False),
    Column("document", LargeBinary),
)
submitted_plans = Table(
    "submitted_plans",
    metadata,
    Column("plan", PlanId, primary_key=True),
    Column("submission", Integer, primary_key=True, autoincrement=False, index=True),
    Column("seq", Integer, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Submission:
    """`plans` gives each plan's last seq at the time of submission. `reason` is why it was returned."""

    id: int
    status: Status
    plans: dict[str, int]
    submitted_by: str
    submitted_at: datetime
    decided_by: str | None
    decided_at: datetime | None
    reason: str | None
    source_name: str | None
    source_sha256: str | None
    events: tuple[dict[str, Any], ...]


class Submissions:
    """With `only`, a submission is seen if all of its plans are among those."""

    def __init__(self, connection: Connection, only: Iterable[str] | None = None) -> None:
        self.connection, self.only = connection, only

    def add(
        self,
        origin: Origin,
        plans: Mapping[str, int],
        events: Sequence[Mapping[str, Any]],
        document: bytes | None,
    ) -> int:
        id: int = (self.connection.scalar(select(func.max(submissions.c.id))) or 0) + 1
        row = {
            "id": id,
            "status": "pending",
            "submitted_by": origin.recorded_by,
            "submitted_at": origin.recorded_at.isoformat(),
            "source_name": origin.source_name,
            "source_sha256": origin.source_sha256,
            "events": json.dumps(events),
            "document": document,
        }
        self.connection.execute(insert(submissions), row)
        rows = [{"plan": plan, "submission": id, "seq": seq} for plan, seq in plans.items()]
        self.connection.execute(insert(submitted_plans), rows)
        return id

    def select(
        self,
        *,
        id: int | None = None,
        plan: str | None = None,
        status: Status | None = None,
        before: int | None = None,
        limit: int | None = None,
    ) -> list[Submission]:
        """Latest first."""
        c, p = submissions.c, submitted_plans.c
        query = (
            select(*(column for column in c if column is not c.document)).order_by(c.id.desc()).limit(limit)
        )
        if id is not None:
            query = query.where(c.id == id)
        if before is not None:
            query = query.where(c.id < before)
        if status:
            query = query.where(c.status == status)
        if plan:
            query = query.where(c.id.in_(select(p.submission).where(p.plan == plan)))
        if self.only is not None:
            query = query.where(c.id.not_in(select(p.submission).where(p.plan.not_in(list(self.only)))))
        return [self._submission(row) for row in self.connection.execute(query).all()]

    def pending_count(self, plan: str | None = None) -> int:
        c, p = submissions.c, submitted_plans.c
        query = select(func.count()).where(c.status == "pending")
        if plan:
            query = query.where(c.id.in_(select(p.submission).where(p.plan == plan)))
        if self.only is not None:
            query = query.where(c.id.not_in(select(p.submission).where(p.plan.not_in(list(self.only)))))
        return self.connection.scalar(query) or 0

    def document(self, id: int) -> bytes | None:
        content: bytes | None = self.connection.scalar(
            select(submissions.c.document).where(submissions.c.id == id)
        )
        return content

    def close(self, id: int, status: Status, by: str, at: datetime, reason: str | None = None) -> None:
        """Its document is now evidence or is not wanted, so this copy goes."""
        overwrite_what_is_deleted(self.connection)
        values = {"status": status, "decided_by": by, "decided_at": at.isoformat(), "reason": reason}
        self.connection.execute(
            update(submissions).where(submissions.c.id == id).values(document=None, **values)
        )

    def _submission(self, row: Any) -> Submission:
        p = submitted_plans.c
        plans = self.connection.execute(select(p.plan, p.seq).where(p.submission == row.id).order_by(p.plan))
        return Submission(
            row.id,
            row.status,
            {each.plan: each.seq for each in plans},
            row.submitted_by,
            datetime.fromisoformat(row.submitted_at),
            row.decided_by,
            datetime.fromisoformat(row.decided_at) if row.decided_at else None,
            row.reason,
            row.source_name,
            row.source_sha256,
            tuple(json.loads(row.events)),
        )
