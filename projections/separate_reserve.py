"""Every movement of the 別途積立金."""

from dataclasses import dataclass
from datetime import date

from ledger.events.fiscal import Recalculation
from ledger.plan.timeline import Timeline


@dataclass(frozen=True, slots=True)
class ReserveMovement:
    """`cause` is the event's type; a recalculation appears as `release` and `negative_liability`."""

    date: date
    seq: int
    cause: str
    amount: int | None
    balance: int | None


def reserve_movements(timeline: Timeline) -> tuple[ReserveMovement, ...]:
    movements: list[ReserveMovement] = []
    for step in timeline.steps:
        event, facts = step.entry.event, step.after.facts
        stages = [(str(event.type), facts["separate_reserve"].yen)]
        if isinstance(event, Recalculation):
            stages = [("release", facts["retained_reserve"].yen), ("negative_liability", stages[0][1])]
        for cause, balance in stages if step.after.year_seq else ():
            last = movements[-1].balance if movements else 0
            if balance != last or not movements:
                amount = None if balance is None or last is None else balance - last
                movements.append(ReserveMovement(event.date, step.entry.seq, cause, amount, balance))
    return tuple(movements)
