"""What a plan has recorded and restated since a checkpoint."""

from dataclasses import dataclass
from datetime import date

from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.register import unapproved_seqs
from ledger.plan.memoranda.restated import moved_years, timeline_at
from projections.difference import Change, restated_years
from projections.log import LoggedEvent, log


@dataclass(frozen=True, slots=True)
class Growth:
    """`added` events follow the checkpoint's `from_seq`, and `unapproved` of them came without a required approval.

    `restated_years` were closed by then and have moved. `events` is left empty when many plans are verified.
    """

    plan: str
    added: int
    restated_years: tuple[int, ...]
    restated_year_ends: tuple[date, ...]
    from_seq: int
    seq: int
    unapproved: int
    changes: tuple[Change, ...]
    events: tuple[LoggedEvent, ...]


def growth(plan: Plan, from_seq: int, *, with_events: bool) -> Growth:
    then = timeline_at(plan, from_seq)
    moved = moved_years(then, plan.timeline)
    return Growth(
        plan.id,
        plan.seq - from_seq,
        tuple(moved.values()),
        tuple(moved),
        from_seq,
        plan.seq,
        sum(seq > from_seq for seq in unapproved_seqs(plan.entries)),
        restated_years(then, plan.timeline),
        log(plan).events[from_seq:] if with_events else (),
    )
