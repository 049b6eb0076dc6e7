"""The eventsourcing application: plans in and out of the log, within one transaction."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import Any, cast

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent
from eventsourcing.utils import Environment, EnvType
from sqlalchemy import Connection

from ledger.core.findings import StorageError
from ledger.core.text import Text
from ledger.events.entry import GENESIS, Entry, NewerFormat, decode
from ledger.plan.aggregate import Plan
from ledger.store.recorder import Recorder, StoredRow, broken_history


class EntryMapper(Mapper[str]):
    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        if isinstance(domain_event, StoredEvent):
            return domain_event  # mapped already, by the worker process that decided it
        entry = cast(Entry, domain_event)
        return StoredEvent(entry.originator_id, entry.seq, entry.topic, entry.stored)

    def to_domain_event(self, stored_event: StoredEvent) -> Entry:
        plan, seq = str(stored_event.originator_id), stored_event.originator_version
        try:
            return decode(stored_event.state)
        except NewerFormat:
            message = Text(
                "Seq {seq} of plan {plan} was recorded by a newer release. Upgrade nenkin-ledger.",
                "制度{plan}の連番{seq}は、より新しい版で記録されています。nenkin-ledger を更新してください。",
                plan=plan,
                seq=seq,
            )
            raise StorageError("newer_ledger", message) from None
        except ValueError:
            raise broken_history(plan, seq) from None


MAPPER = EntryMapper(JSONTranscoder())


class PlanApplication(Application[str]):
    recorder: Recorder
    log_section_size = 1000

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """Empty: the library's environment variables must not redirect or re-encode a ledger."""
        return Environment(name, {})

    def construct_mapper(self) -> EntryMapper:
        return MAPPER

    def construct_recorder(self) -> Recorder:
        return Recorder(self._connection)

    def plan(self, plan_id: str) -> Plan:
        """With no events if it is new. A history whose chain is broken gives no figures."""

        def project(_: Any, entries: Iterable[Any]) -> Any:
            return linked(plan_id, entries)

        try:
            return cast(Plan, self.repository.get(plan_id, projector_func=project))
        except AggregateNotFoundError:
            return Plan(plan_id)

    def last_recorded_at(self) -> datetime | None:
        last = self.recorder.max_notification_id()
        for notification in self.notification_log.select(last, 1) if last else ():
            with suppress(StorageError):  # one plan's damage does not stop another
                return cast(Entry, self.mapper.to_domain_event(notification)).origin.recorded_at
        return None


def linked(plan_id: str, entries: Iterable[Entry]) -> Plan:
    plan, previous = Plan(plan_id, entries), GENESIS
    for seq, entry in enumerate(plan.entries, 1):
        if (entry.event.plan, entry.seq, entry.previous_hash) != (plan_id, seq, previous):
            raise broken_history(plan_id, seq)
        previous = entry.hash
    return plan


def plan_from(plan_id: str, rows: Iterable[StoredRow]) -> Plan:
    """As `PlanApplication.plan`, from rows that were read already."""
    return linked(plan_id, (MAPPER.to_domain_event(row.checked()) for row in rows))
