"""What each new event comes to, in one sentence, with the checks of its reported figures."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ledger.core.findings import Check
from ledger.core.text import Text
from ledger.events.entry import Entry
from ledger.events.fiscal import ContributionChange, Recalculation
from ledger.plan.aggregate import Plan
from ledger.plan.evolve import Step
from ledger.rules.calendar import DAY, day_at, start_of
from ledger.rules.layers import FOREVER, ContributionKind, last_end
from projections.memorandum_wording import of_memorandum
from projections.outcome_wording import NewContribution, of_correction, of_step

# The one that a recalculation is mostly about comes first.
_KINDS: tuple[ContributionKind, ...] = ("special", "risk", "normal", "exceptional", "admin")


@dataclass(frozen=True, slots=True)
class Outcome:
    """`message` rounds amounts to 万円. The other fields are exact."""

    seq: int
    type: str
    date: datetime.date
    message: Text
    checks: tuple[Check, ...] = ()
    contributions: tuple[NewContribution, ...] = ()


def outcomes(plan: Plan, added: tuple[Entry, ...]) -> tuple[Outcome, ...]:
    """In the order of their dates. One that the same file corrects or voids has none."""
    steps = {step.entry.seq: step for step in plan.timeline.steps}
    found = []
    for entry in sorted(added, key=lambda entry: entry.event.date):
        event, step = entry.event, steps.get(entry.seq)
        if step is None and entry.seq in plan.versions.ended_by:
            continue
        new = tuple(_new_contributions(step)) if step else ()
        message = of_step(step, new) if step else of_memorandum(event, plan.entries)
        if event.corrects:
            message = of_correction(plan.entries[event.corrects - 1].event, event, message)
        found.append(
            Outcome(entry.seq, event.type, event.date, message, tuple(step.checks if step else ()), new)
        )
    return tuple(found)


def _new_contributions(step: Step) -> Iterator[NewContribution]:
    """Each as it is on its own first day, beside the old one on the day before."""
    event, before, after = step.entry.event, step.before, step.after
    for kind in _KINDS if isinstance(event, Recalculation | ContributionChange) else ():
        if new := [layer for layer in after.layers(kind) if layer.seq == step.entry.seq]:
            start, end = min(layer.start for layer in new), last_end(new)
            months = None if end is None or end >= FOREVER else round((end - start) * 12)
            old = before.yearly(kind, start - Fraction(1, 12 * 31))
            varies = any(layer.method in ("declining_balance", "stepped") for layer in new)
            yield NewContribution(kind, old.yen, after.yearly(kind, start).yen, day_at(start), months, varies)
        else:
            old, now = (books.yearly(kind, start_of(event.date + DAY)) for books in (before, after))
            name = f"{kind}_contribution_pv"
            is_unscheduled = kind == "special" and not now.known
            if (old.yen != now.yen and kind not in after.schedules) or (
                is_unscheduled and before.facts[name].yen != after.facts[name].yen
            ):
                yield NewContribution(kind, old.yen, now.yen, None, None, False)
