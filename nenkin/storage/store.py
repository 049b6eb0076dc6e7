"""The one place where the event store meets the read models: both change in one transaction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from eventsourcing.persistence import StoredEvent
from sqlalchemy import Connection

from ledger.core.findings import NotFound
from ledger.events.entry import Entry
from ledger.plan.aggregate import Plan
from ledger.plan.decide import unknown_plan
from ledger.store.application import MAPPER, PlanApplication, plan_from
from ledger.store.database import Database
from ledger.store.recorder import StoredRow, broken_history
from nenkin.storage import schema
from nenkin.storage.documents import Documents
from nenkin.storage.workers import Workers
from projections import read_models


class Addition(NamedTuple):
    """A plan's new events, and its read-model rows once they are in."""

    events: list[StoredEvent]
    rows: read_models.Rows

    @classmethod
    def of(cls, plan: Plan, entries: Iterable[Entry]) -> Addition:
        return cls([MAPPER.to_stored_event(entry) for entry in entries], read_models.project(plan))


class Session:
    """One transaction on a ledger of the current schema."""

    def __init__(self, connection: Connection, only: frozenset[str] | None = None) -> None:
        self.connection, self.only = connection, only
        self.application = PlanApplication(connection)
        self.documents = Documents(connection)

    def may_see(self, plan_id: str) -> bool:
        return self.only is None or plan_id in self.only

    def listed_ids(self) -> list[str]:
        return sorted(filter(self.may_see, read_models.plan_ids(self.connection)))

    def existing_plan(self, plan_id: str) -> Plan:
        """A plan that may not be seen gets the same answer as one that does not exist."""
        plan = self.application.plan(plan_id) if self.may_see(plan_id) else Plan(plan_id)
        if self.may_see(plan_id):
            self._require_whole({plan_id: plan.seq})
        if not plan.entries:
            raise NotFound("unknown_plan", unknown_plan(plan_id, self.listed_ids()))
        return plan

    def histories(self, ids: Sequence[str]) -> dict[str, list[StoredRow]]:
        found = self.application.recorder.histories(ids)
        self._require_whole({id: len(rows) for id, rows in found.items()})
        return found

    def _require_whole(self, lengths: dict[str, int]) -> None:
        """A chain that has lost its tail is still a chain, and would give an earlier year's figures as the latest."""
        for id, listed in read_models.seqs(self.connection, list(lengths)).items():
            if isinstance(listed, int) and listed > lengths[id]:
                raise broken_history(id, listed)

    def save(self, additions: Sequence[Addition]) -> None:
        if additions:
            self.application.recorder.insert_events([event for each in additions for event in each.events])
            read_models.write(self.connection, [each.rows for each in additions])

    def rebuild(self, workers: Workers) -> int:
        read_models.clear(self.connection)
        ids = self.application.recorder.plan_ids()
        for rows in workers.map(_projected, self.application.recorder.histories, ids):
            read_models.write(self.connection, rows)
        return len(ids)


def _projected(histories: dict[str, list[StoredRow]]) -> list[read_models.Rows]:
    return [read_models.project(plan_from(id, rows)) for id, rows in histories.items()]


class Store:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.only: frozenset[str] | None = None  # the plans that may be seen, if not all

    def is_empty(self) -> bool:
        if self.database.absent:
            return True
        with self.database.reading() as connection:
            return schema.revision(self.database, connection) is None

    @contextmanager
    def reading(self) -> Iterator[Session]:
        self._require_file()
        with self.database.reading() as connection:
            schema.require_current(self.database, schema.revision(self.database, connection))
            yield Session(connection, self.only)

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Session]:
        if not create:
            self._require_file()
        with self.database.writing(create=create) as connection:
            found = schema.revision(self.database, connection)
            if found is None and create:
                schema.upgrade(connection)
            else:
                schema.require_current(self.database, found)
            yield Session(connection, self.only)

    def require_intact(self, session: Session) -> None:
        self.database.require_intact(session.connection)

    def migrate(self, workers: Workers) -> tuple[str | None, str]:
        with self.database.writing(create=True) as connection:
            found = schema.revision(self.database, connection)
            if found != schema.REVISIONS[-1]:
                schema.upgrade(connection)
                Session(connection).rebuild(workers)
        return found, schema.REVISIONS[-1]

    def _require_file(self) -> None:
        if self.database.absent:
            raise schema.no_ledger(self.database)
