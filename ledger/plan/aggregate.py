"""A plan: its recorded events, and what follows from them."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property

from ledger.core.glossary import plain
from ledger.events.entry import GENESIS, Entry
from ledger.events.fiscal import Void
from ledger.events.memoranda import SignOff
from ledger.plan.books import HEADLINE, HEADLINE_OF
from ledger.plan.stamps import count_known
from ledger.plan.timeline import Timeline, Versions
from ledger.plan.years import year_ends

Headline = dict[str, int | bool | str | None]


class Plan:
    def __init__(self, id: str, entries: Iterable[Entry] = (), timeline: Timeline | None = None) -> None:
        self.id = id
        self.entries = tuple(entries)
        if timeline is not None:
            self.timeline = timeline

    @property
    def seq(self) -> int:
        return self.entries[-1].seq if self.entries else 0

    @property
    def head_hash(self) -> str:
        return self.entries[-1].hash if self.entries else GENESIS

    @cached_property
    def versions(self) -> Versions:
        return Versions(self.entries)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline().refolded(self.versions)

    def year_end_month(self) -> int | None:
        return self.timeline.books.year_end.month if self.timeline.books else None

    def known_at(self, point: int | datetime) -> Plan:
        """The plan as it stood when that seq was its last, or at that time."""
        if isinstance(point, datetime):
            point = count_known(self.entries, point)
        return self if point >= len(self.entries) else Plan(self.id, self.entries[:point])


def headlines(timeline: Timeline, batch: Iterable[Entry]) -> dict[int, Headline]:
    """By seq, the figures to store with a file's events, given the timeline once the file is in.

    An event has those of its own place on the timeline, a void has the latest, a sign-off has its
    year's, and an event that its own file corrected or voided has none.
    """
    after = {step.entry.seq: step.after for step in timeline.steps}
    found = {}
    for entry in batch:
        books = timeline.books if isinstance(entry.event, Void) else after.get(entry.seq)
        names = HEADLINE + HEADLINE_OF.get(entry.event.type, ())
        if isinstance(entry.event, SignOff) and entry.event.fiscal_year in (years := year_ends(timeline)):
            books, names = (
                timeline.steps[years[entry.event.fiscal_year]].after,
                HEADLINE + HEADLINE_OF["closing"],
            )
        found[entry.seq] = {name: plain(books.figure(name)) for name in names} if books else {}
    return found
