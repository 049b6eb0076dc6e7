"""The one place where the event store meets the read models: both change in one transaction."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from sqlalchemy import Connection

from ledger.plan.aggregate import Plan
from ledger.plan.decide import Decision, unknown_plan
from ledger.rules.findings import NotFound
from ledger.store.application import PlanApplication
from ledger.store.database import Database
from nenkin import schema
from projections import read_models

T = TypeVar("T")

# Called with how many plans are done, and how many there are.
Progress = Callable[[int, int], None]

PLANS_AT_ONCE = 100


def in_chunks(items: Sequence[T], progress: Progress | None = None) -> Iterator[Sequence[T]]:
    for start in range(0, len(items), PLANS_AT_ONCE):
        yield items[start : start + PLANS_AT_ONCE]
        if progress:
            progress(min(start + PLANS_AT_ONCE, len(items)), len(items))


class Session:
    """One transaction on a ledger of the current schema."""

    def __init__(self, connection: Connection, only: frozenset[str] | None = None) -> None:
        self.connection, self.only = connection, only
        self.application = PlanApplication(connection)

    def may_see(self, plan_id: str) -> bool:
        return self.only is None or plan_id in self.only

    def listed_ids(self) -> list[str]:
        return sorted(filter(self.may_see, read_models.plan_ids(self.connection)))

    def existing_plan(self, plan_id: str) -> Plan:
        """A plan that may not be seen gets the same answer as one that does not exist."""
        plan = self.application.plan(plan_id) if self.may_see(plan_id) else Plan(plan_id)
        if not plan.entries:
            raise NotFound("unknown_plan", unknown_plan(plan_id, self.listed_ids()))
        return plan

    def save(self, decisions: Iterable[Decision]) -> None:
        changed = [decision for decision in decisions if decision.added]
        if changed:
            self.application.append(entry for decision in changed for entry in decision.added)
            read_models.write(self.connection, [read_models.project(decision.after) for decision in changed])

    def rebuild(self, progress: Progress | None = None) -> int:
        read_models.clear(self.connection)
        ids = self.application.recorder.plan_ids()
        for chunk in in_chunks(ids, progress):
            read_models.write(
                self.connection, [read_models.project(self.application.plan(id)) for id in chunk]
            )
        return len(ids)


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

    def migrate(self, progress: Progress | None = None) -> tuple[str | None, str]:
        with self.database.writing(create=True) as connection:
            found = schema.revision(self.database, connection)
            if found != schema.REVISIONS[-1]:
                schema.upgrade(connection)
                Session(connection).rebuild(progress)
        return found, schema.REVISIONS[-1]

    def _require_file(self) -> None:
        if self.database.absent:
            raise schema.no_ledger(self.database)
