"""The one place where the event store meets the read models: both change in one transaction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from eventsourcing.persistence import StoredEvent
from sqlalchemy import Connection

from ledger.core.findings import Finding, NotFound, StorageError
from ledger.events.entry import Entry
from ledger.plan.aggregate import Plan
from ledger.plan.decide import unknown_plan
from ledger.store.application import MAPPER
from ledger.store.database import Database
from ledger.store.recorder import StoredRow, broken_history
from nenkin.storage import clocks, projecting, schema
from nenkin.storage.documents import Documents
from nenkin.storage.recent_plans import RecentPlans
from nenkin.storage.workers import Workers
from projections import read_models


class Addition(NamedTuple):
    """A plan's new events, and its read-model rows once they are in.

    `Application.save` takes it for the aggregate, because a whole `Plan` is too dear to send from a worker process.
    """

    events: list[StoredEvent]
    rows: read_models.Rows

    @classmethod
    def of(cls, plan: Plan, entries: Iterable[Entry]) -> Addition:
        return cls([MAPPER.to_stored_event(entry) for entry in entries], read_models.project(plan))

    @property
    def id(self) -> str:
        return str(self.events[0].originator_id)

    def collect_events(self) -> list[StoredEvent]:
        return self.events


class Session:
    """One transaction on a ledger. One that only reads may be on an older schema."""

    def __init__(self, connection: Connection, only: frozenset[str] | None = None) -> None:
        self.connection, self.only = connection, only
        self.documents = Documents(connection)
        self.database: Database | None = None
        self.stand_in: projecting.StandIn | None = None  # if the read models may be of another edition

    @cached_property
    def application(self) -> projecting.LedgerApplication:
        return projecting.LedgerApplication(self.connection)

    @cached_property
    def tables(self) -> dict[str, bool]:
        return schema.tables(self.connection)

    def has(self, table: str) -> bool:
        return table in self.tables

    @cached_property
    def models_current(self) -> bool:
        """Whether the stored read models are as this release writes them, and this role may read them."""
        readable = all(self.tables.get(name) for name in read_models.metadata.tables)
        return self.stand_in is None or (readable and read_models.is_current(self.connection))

    def models(self) -> AbstractContextManager[Connection]:
        """Where lists of plans are read."""
        if self.stand_in is None or self.models_current:
            return nullcontext(self.connection)
        return self.stand_in.of(self.connection)

    def stamp(self, now: datetime) -> datetime:
        """`now`, unless the database's own clock shows it to be wrong."""
        if self.database and (server := self.database.time(self.connection)):
            clocks.require_agreement(now, server)
        return now

    def doubts(self, now: datetime) -> list[Finding]:
        has_clock = self.database is not None and self.database.path is None
        return [] if has_clock else clocks.doubts(now, self.application.last_recorded_at())

    def may_see(self, plan_id: str) -> bool:
        return self.only is None or plan_id in self.only

    def listed_ids(self) -> list[str]:
        return sorted(
            filter(self.may_see, read_models.plan_ids(self.connection, current=self.models_current))
        )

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
        if additions := [each for each in additions if each.events]:
            self.application.save(*additions, read_models=[each.rows for each in additions])  # type: ignore[arg-type]


class Store:
    """A read never changes the ledger. The first write brings its schema and read models up to this release."""

    def __init__(self, database: Database, workers: int = 1) -> None:
        self.database, self._workers = database, Workers(workers)
        self.only: frozenset[str] | None = None  # the plans that may be seen, if not all
        self.recent = RecentPlans()
        self._stand_in = projecting.StandIn(self._workers)

    def close(self) -> None:
        self._stand_in.close()
        self.database.close()

    def is_empty(self) -> bool:
        if self.database.absent:
            return True
        with self.database.reading() as connection:
            return schema.revision(self.database, connection, schema.tables(connection)) is None

    @contextmanager
    def reading(self) -> Iterator[Session]:
        self._require_file()
        with self.database.reading() as connection:
            session = self._session(connection)
            if schema.revision(self.database, connection, session.tables) is None:
                raise schema.no_ledger(self.database)
            session.stand_in = self._stand_in
            yield session

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Session]:
        with self._upgraded(create=create) as (connection, _):
            if not read_models.is_current(connection):
                projecting.renew(connection, connection, self._workers)
            yield self._session(connection)

    @contextmanager
    def writing_accounts(self, *, create: bool = False) -> Iterator[Connection]:
        self.require_current_schema(create=create)
        with self.database.writing_accounts() as connection:
            yield connection

    def require_current_schema(self, *, create: bool = False) -> None:
        """Takes the write lock only if there is something to do."""
        if not self.database.absent:
            with self.database.reading() as connection:
                if (
                    schema.revision(self.database, connection, schema.tables(connection))
                    == schema.REVISIONS[-1]
                ):
                    return
        with self.writing(create=create):
            pass

    def is_outdated(self) -> bool:
        if self.is_empty():
            return False
        with self.reading() as session:
            return not session.models_current

    def require_intact(self, session: Session) -> None:
        self.database.require_intact(session.connection)

    def rebuild(self, workers: Workers) -> int:
        with self._upgraded(create=False) as (connection, _):
            return projecting.rebuild(connection, workers)

    def migrate(self, workers: Workers) -> tuple[str | None, str]:
        with self._upgraded(create=True) as (connection, found):
            if not read_models.is_current(connection):
                projecting.renew(connection, connection, workers)
        return found, schema.REVISIONS[-1]

    @contextmanager
    def _upgraded(self, *, create: bool) -> Iterator[tuple[Connection, str | None]]:
        """Under the write lock, with the revision that the ledger had."""
        if not create:
            self._require_file()
        upgrading = False
        try:
            with self.database.writing(create=create) as connection:
                found = schema.revision(self.database, connection, schema.tables(connection))
                if found is None:
                    if not create:
                        raise schema.no_ledger(self.database)
                    self.database.require_fit_for_a_ledger(connection)
                if found != schema.REVISIONS[-1]:
                    upgrading = found is not None
                    schema.upgrade(connection)
                    upgrading = False
                yield connection, found
        except StorageError as error:
            if upgrading and error.code == "database_read_only":
                raise schema.needs_its_owner(self.database) from None
            raise

    def _session(self, connection: Connection) -> Session:
        session = Session(connection, self.only)
        session.database = self.database
        return session

    def _require_file(self) -> None:
        if self.database.absent:
            raise schema.no_ledger(self.database)
