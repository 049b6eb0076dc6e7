"""A plan: its recorded events, and what follows from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property

from ledger.core.glossary import plain
from ledger.events.entry import GENESIS, Entry
from ledger.plan.books import HEADLINE, HEADLINE_OF, Books
from ledger.plan.stamps import count_known
from ledger.plan.timeline import Timeline, Versions
from ledger.plan.years import closed_years, year_named

Headline = dict[str, int | bool | str | None]


class Plan:
    def __init__(self, id: str, entries: Iterable[Entry] = (), timeline: Timeline | None = None) -> None:
        self.id = id
        self.entries = tuple(entries)
        self._timeline = timeline

    @property
    def seq(self) -> int:
        return self.entries[-1].seq if self.entries else 0

    @property
    def head_hash(self) -> str:
        return self.entries[-1].hash if self.entries else GENESIS

    @cached_property
    def versions(self) -> Versions:
        return Versions(self.entries)

    @property
    def timeline(self) -> Timeline:
        # In Python 3.11 a `cached_property` has one lock for all plans, so a long replay would stop every reader.
        if self._timeline is None:
            self._timeline = Timeline().refolded(self.versions)
        return self._timeline

    def unexplained(self) -> Plan:
        """The same, folded without keeping worksheets."""
        return Plan(self.id, self.entries, Timeline(explained=False).refolded(self.versions))

    def known_at(self, point: int | datetime) -> Plan:
        """The plan as it stood when that seq was its last, or at that time."""
        if isinstance(point, datetime):
            point = count_known(self.entries, point)
        return self if point >= len(self.entries) else Plan(self.id, self.entries[:point])


def sealed_books(timeline: Timeline, batch: Iterable[Entry]) -> Iterator[tuple[Entry, Books | None]]:
    """The books whose figures are stored with each of a file's events, given the timeline once the file is in.

    An event has those of its own place on the timeline, a void has the latest, a sign-off has its
    year's, and an event that its own file corrected or voided has none.
    """
    after = {step.entry.seq: step.after for step in timeline.steps}
    for entry in batch:
        if entry.event.type == "sign_off" and (end := year_named(timeline, entry.event)):
            yield entry, timeline.steps[closed_years(timeline)[end]].after
        else:
            yield entry, timeline.books if entry.event.type == "void" else after.get(entry.seq)


def headline(entry: Entry, books: Books | None) -> Headline:
    if books is None:
        return {}
    figures: Headline = {name: books.facts[name].yen for name in HEADLINE}
    for name in HEADLINE_OF.get("closing" if entry.event.type == "sign_off" else entry.event.type, ()):
        figures[name] = plain(books.figure(name))
    return figures


def headlines(timeline: Timeline, batch: Iterable[Entry]) -> dict[int, Headline]:
    return {entry.seq: headline(entry, books) for entry, books in sealed_books(timeline, batch)}
