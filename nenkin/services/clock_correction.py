"""The way on for plans whose last events were stamped by a clock that was ahead."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from ledger.core.findings import StorageError
from ledger.events.entry import Origin
from ledger.events.memoranda import ClockCorrection
from ledger.plan.stamps import is_ahead
from ledger.store.application import MAPPER
from nenkin.services.appending import Author, decided, distinct, save
from nenkin.storage.store import Session


@dataclass(frozen=True, slots=True)
class ClockCorrected:
    """Event `seq` was stamped `stamped_at`, which has not come. The correction follows it."""

    plan: str
    seq: int
    stamped_at: datetime


def correct_clock(
    session: Session, author: Author, reason: str, *, dry_run: bool
) -> Iterator[ClockCorrected]:
    """No stamp is rewritten. Each plan gets an event that says so, and is stamped with the true time."""
    origin = Origin(author.stamp(session), author.name)
    for id in list(_plans_ahead(session, origin.recorded_at)):
        plan = session.existing_plan(id)
        if not dry_run:
            event = distinct(plan, ClockCorrection(plan=id, date=author.today, reason=reason))
            save(session, decided(plan, [event], origin, author.statutes))
        yield ClockCorrected(id, plan.seq, plan.entries[-1].origin.recorded_at)


def _plans_ahead(session: Session, now: datetime) -> Iterator[str]:
    for row in session.application.recorder.last_events():
        with suppress(StorageError):  # a damaged plan takes no event, and `verify` reports it
            if session.may_see(row.plan) and is_ahead([MAPPER.to_domain_event(row.checked())], now):
                yield row.plan
