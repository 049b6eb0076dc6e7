"""Keeping the read models: with each save, afresh from the events, or in memory where nothing may be written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Lock
from typing import Any

from eventsourcing.persistence import StoredEvent
from sqlalchemy import Connection, Engine, StaticPool, create_engine

from ledger.core.findings import StorageError
from ledger.store.application import PlanApplication, plan_from
from ledger.store.recorder import Recorder, StoredRow
from nenkin.storage.workers import Workers
from projections import read_models
from projections.read_models import Rows

_Listed = tuple[dict[str, list[StoredRow]], dict[str, tuple[Any, str]]]


class ProjectingRecorder(Recorder):
    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        positions = super().insert_events(stored_events)
        read_models.write(self.connection, kwargs["read_models"])
        return positions


class LedgerApplication(PlanApplication):
    """`save` takes the plans' rows as `read_models`, so no event is stored without them."""

    def construct_recorder(self) -> Recorder:
        return ProjectingRecorder(self._connection)


def rebuild(connection: Connection, workers: Workers) -> int:
    """As `nenkin rebuild` asks: from the events alone, and a damaged history stops it."""
    read_models.clear(connection)
    recorder = Recorder(connection)
    ids = recorder.plan_ids()
    for rows in workers.map(_projected, recorder.histories, ids):
        read_models.write(connection, rows)
    read_models.mark_current(connection)
    return len(ids)


def renew(source: Connection, target: Connection, workers: Workers) -> None:
    """For a new edition, which nobody asked for. So it hides no lost event, and one damaged plan stops no other."""
    recorder = Recorder(source)
    ids = sorted({*recorder.plan_ids(), *read_models.plan_ids(source)})

    def listed(batch: Sequence[str]) -> _Listed:
        return recorder.histories(batch), read_models.heads(source, batch)

    for rows in workers.map(_renewed, listed, ids):
        read_models.write(target, rows)
    read_models.mark_current(target)


def _projected(histories: dict[str, list[StoredRow]]) -> list[Rows]:
    return [read_models.project(plan_from(id, rows).unexplained()) for id, rows in histories.items()]


def _renewed(listed: _Listed) -> list[Rows]:
    found = []
    for id, rows in listed[0].items():
        seq, head_hash = listed[1].get(id, (len(rows), rows[-1].hash if rows else ""))
        try:
            is_whole = rows and not (isinstance(seq, int) and seq > len(rows))
            projected = read_models.project(plan_from(id, rows).unexplained()) if is_whole else None
        except StorageError:
            projected = None
        found.append(projected or read_models.unreadable(id, seq, head_hash))
    return found


class StandIn:
    """Read models in memory, for a ledger whose own are of another edition. Made again when the log grows."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._lock = workers, Lock()
        self._engine: Engine | None = None
        self._newest: object = None

    @contextmanager
    def of(self, source: Connection) -> Iterator[Connection]:
        recorder = Recorder(source)
        newest = recorder.select_notifications(recorder.max_notification_id(), 1)
        with self._lock:
            if self._engine is None or newest != self._newest:
                self.close()
                engine = create_engine(
                    "sqlite://", poolclass=StaticPool, connect_args={"check_same_thread": False}
                )
                with engine.begin() as target:
                    read_models.metadata.create_all(target)
                    renew(source, target, self._workers)
                self._engine, self._newest = engine, newest
            with self._engine.begin() as connection:
                yield connection

    def close(self) -> None:
        if self._engine:
            self._engine.dispose()
        self._engine = None
