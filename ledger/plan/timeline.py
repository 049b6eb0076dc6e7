"""A plan's events as known at one point, put in the order of their dates and folded."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ledger.events.entry import Entry
from ledger.events.fiscal import Void
from ledger.events.memoranda import MEMORANDUM_TYPES
from ledger.plan.books import Books
from ledger.plan.evolve import Step, evolve
from ledger.rules.law import Statutes


class Versions:
    """Which events are in force. A slot is the seq of an event's first version."""

    def __init__(self, entries: Sequence[Entry] = ()) -> None:
        self.in_force: dict[int, Entry] = {}  # by slot
        self.slot_of: dict[int, int] = {}
        self.ended_by: dict[int, Entry] = {}  # the correction or void of a seq
        for entry in entries:
            self.add(entry)

    def add(self, entry: Entry) -> None:
        event = entry.event
        target = event.voids if isinstance(event, Void) else event.corrects
        slot = entry.seq
        if target is not None and target in self.slot_of:
            slot = self.slot_of[target]
            self.ended_by[target] = entry
            self.in_force.pop(slot, None)
        if not isinstance(event, Void):
            self.slot_of[entry.seq] = slot
            self.in_force[slot] = entry

    def in_order(self) -> list[Entry]:
        """Memoranda have no place here, which is why none can move a figure."""
        booked = (slot for slot, entry in self.in_force.items() if entry.event.type not in MEMORANDUM_TYPES)
        slots = sorted(
            booked, key=lambda slot: ((event := self.in_force[slot].event).date, event.is_last, slot)
        )
        return [self.in_force[slot] for slot in slots]

    def latest_version(self, seq: int) -> Entry | None:
        return self.in_force.get(self.slot_of.get(seq, 0))


@dataclass(frozen=True, slots=True)
class Timeline:
    """Unless it is `explained`, its steps drop their worksheets, which work on a whole book never shows."""

    steps: tuple[Step, ...] = ()
    explained: bool = True

    def refolded(self, versions: Versions, statutes: Statutes | None = None) -> Timeline:
        """The fold of the events in force. Steps up to the first difference from this one are reused.

        `statutes` serves the events that are not stored yet; a stored one has its own values.
        """
        steps: list[Step] = []
        reusable = True
        for index, entry in enumerate(versions.in_order()):
            reusable = reusable and index < len(self.steps) and self.steps[index].entry is entry
            if reusable:
                steps.append(self.steps[index])
            else:
                books, law = steps[-1].after if steps else None, None if entry.stored else statutes
                steps.append(evolve(books, entry, law, explained=self.explained))
        return Timeline(tuple(steps), self.explained)

    def until(self, day: date) -> Timeline:
        return Timeline(self.steps[: bisect_right(self.steps, day, key=lambda step: step.entry.event.date)])

    def latest_year(self) -> tuple[Step, ...]:
        """The latest closing or opening, and the events since."""
        return tuple(step for step in self.steps if step.after.year_seq == self.steps[-1].after.year_seq)

    def step(self, seq: int) -> Step | None:
        return next((step for step in self.steps if step.entry.seq == seq), None)

    @property
    def books(self) -> Books | None:
        """None until the plan is opened."""
        last = self.steps[-1].after if self.steps else None
        return last if last and last.year_seq is not None else None
