"""A plan's events in the order recorded, with the fate of each."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal

from ledger.core.findings import NotFound
from ledger.core.text import Text
from ledger.events.fiscal import Void
from ledger.events.memoranda import Memorandum
from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.register import unapproved_seqs


@dataclass(frozen=True, slots=True)
class LoggedEvent:
    """`backdated`: an earlier file had already recorded an event with a later date.

    `unapproved`: the plan required a second administrator's approval then, and this event came without.
    """

    seq: int
    type: str
    date: date
    status: Literal["in_force", "corrected", "voided"]
    ended_by: int | None
    backdated: bool
    recorded_at: datetime
    recorded_by: str
    source_name: str | None
    source_sha256: str | None
    hash: str
    event: dict[str, Any]
    approved_by: str | None = None
    unapproved: bool = False


@dataclass(frozen=True, slots=True)
class Log:
    plan: str
    seq: int
    head_hash: str
    events: tuple[LoggedEvent, ...]

    def event(self, seq: int) -> LoggedEvent:
        if not 1 <= seq <= len(self.events):
            message = Text(
                "There is no seq {seq}. The last is {last}.",
                "連番{seq}はありません。連番は{last}までです。",
                seq=seq,
                last=self.seq,
            )
            raise NotFound("unknown_seq", message)
        return self.events[seq - 1]


def log(plan: Plan) -> Log:
    events, unapproved = [], unapproved_seqs(plan.entries)
    settled = latest = date.min
    for entry in plan.entries:
        event, origin, ending = entry.event, entry.origin, plan.versions.ended_by.get(entry.seq)
        is_aside = isinstance(event, Void | Memorandum)
        events.append(
            LoggedEvent(
                entry.seq,
                event.type,
                event.date,
                "in_force" if ending is None else "voided" if isinstance(ending.event, Void) else "corrected",
                ending.seq if ending else None,
                event.date < settled and not is_aside,
                origin.recorded_at,
                origin.recorded_by,
                origin.source_name,
                origin.source_sha256,
                entry.hash,
                event.stated(),
                origin.approved_by,
                entry.seq in unapproved,
            )
        )
        latest = latest if is_aside else max(latest, event.date)
        if entry.seq == entry.batch_end:
            settled = latest
    return Log(plan.id, plan.seq, plan.head_hash, tuple(events))
