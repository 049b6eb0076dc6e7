"""The eventsourcing library's recorder, on one SQLAlchemy connection that the caller commits."""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any, NamedTuple
from uuid import UUID

from eventsourcing.persistence import (
    ApplicationRecorder,
    IntegrityError,
    Notification,
    ProgrammingError,
    StoredEvent,
    Subscription,
)
from sqlalchemy import Connection, LargeBinary, cast, exc, func, select

from ledger.core.findings import StorageError
from ledger.core.text import Text
from ledger.store.bulk import insert_rows
from ledger.store.tables import events

# SQLite lets an editor put text in a binary column. The cast reads back whatever bytes are there.
_STATE = cast(events.c.state, LargeBinary)


class StoredRow(NamedTuple):
    plan: str
    seq: int
    topic: str
    state: bytes
    hash: str
    position: int

    def checked(self) -> StoredEvent:
        if sha256(self.state).hexdigest() != self.hash:
            raise broken_history(self.plan, self.seq)
        return StoredEvent(self.plan, self.seq, self.topic, self.state)


class Recorder(ApplicationRecorder):
    """The caller holds the write lock while inserting, which is what keeps positions consecutive."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        first = (self.max_notification_id() or 0) + 1
        positions = list(range(first, first + len(stored_events)))
        rows = [
            (
                position,
                str(e.originator_id),
                e.originator_version,
                e.topic,
                e.state,
                sha256(e.state).hexdigest(),
            )
            for position, e in zip(positions, stored_events, strict=True)
        ]
        if rows:
            try:
                with self.connection.begin_nested():
                    insert_rows(self.connection, events, rows)
            except exc.IntegrityError as error:
                raise IntegrityError(str(error.orig)) from None
        return positions

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        query = select(events.c.seq, events.c.topic, _STATE, events.c.hash)
        query = query.where(events.c.plan == str(originator_id))
        if gt is not None:
            query = query.where(events.c.seq > gt)
        if lte is not None:
            query = query.where(events.c.seq <= lte)
        query = query.order_by(events.c.seq.desc() if desc else events.c.seq).limit(limit)
        found = []
        for seq, topic, state, digest in self.connection.execute(query).all():
            if sha256(state).hexdigest() != digest:
                raise broken_history(str(originator_id), seq)
            found.append(StoredEvent(originator_id, seq, topic, state))
        return found

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        query = select(events.c.plan, events.c.seq, events.c.topic, _STATE, events.c.position)
        if start is not None:
            query = query.where(events.c.position >= start + (not inclusive_of_start))
        if stop is not None:
            query = query.where(events.c.position <= stop)
        if topics:
            query = query.where(events.c.topic.in_(topics))
        rows = self.connection.execute(query.order_by(events.c.position).limit(limit))
        return [Notification(*row) for row in rows]

    def max_notification_id(self) -> int | None:
        position: int | None = self.connection.scalar(select(func.max(events.c.position)))
        return position

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        raise ProgrammingError("Read models are written in the events' own transaction; nothing subscribes.")

    def plan_ids(self) -> list[str]:
        return list(self.connection.scalars(select(events.c.plan).distinct().order_by(events.c.plan)))

    def last_events(self) -> list[StoredRow]:
        """Each plan's, in the order of their ids."""
        last = select(events.c.plan, func.max(events.c.seq).label("seq")).group_by(events.c.plan).subquery()
        query = select(events.c.plan, events.c.seq, events.c.topic, _STATE, events.c.hash, events.c.position)
        query = query.join(last, (last.c.plan == events.c.plan) & (last.c.seq == events.c.seq))
        return list(map(StoredRow._make, self.connection.execute(query.order_by(events.c.plan)).all()))

    def histories(self, plans: Sequence[str]) -> dict[str, list[StoredRow]]:
        """Every column of these plans' events, in the order of seq."""
        query = select(events.c.plan, events.c.seq, events.c.topic, _STATE, events.c.hash, events.c.position)
        query = query.where(events.c.plan.in_(plans)).order_by(events.c.plan, events.c.seq)
        found: dict[str, list[StoredRow]] = {plan: [] for plan in plans}
        for row in map(StoredRow._make, self.connection.execute(query).all()):
            found[row.plan].append(row)
        return found


def broken_history(plan: str, seq: int) -> StorageError:
    message = Text(
        "The history of plan {plan} was altered or damaged at or before seq {seq}, so no figure is given. "
        "Run `nenkin verify`.",
        "制度{plan}の履歴は、連番{seq}かその手前で改変または破損しているため、数値を示せません。"
        "`nenkin verify` で確認してください。",
        plan=plan,
        seq=seq,
    )
    return StorageError("broken_chain", message)
