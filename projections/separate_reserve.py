"""Every movement of the 別途積立金."""

from dataclasses import dataclass
from datetime import date

from ledger.core.quantity import ZERO
from ledger.events.fiscal import ReserveDrawdown, ReserveTopUp
from ledger.plan.evolve import Step
from ledger.plan.timeline import Timeline


@dataclass(frozen=True, slots=True)
class ReserveMovement:
    """`cause` is the event's type; a recalculation appears as `release` and `negative_liability`."""

    date: date
    seq: int
    cause: str
    amount: int | None
    balance: int | None


def reserve_movements(timeline: Timeline, account: str = "separate_reserve") -> tuple[ReserveMovement, ...]:
    """Or those of the 承継事業所償却積立金, as `successor_reserve`."""
    movements: list[ReserveMovement] = []
    for step in timeline.steps:
        event = step.entry.event
        stages = [(str(event.type), step.after.facts[account].yen)]
        if (
            account == "separate_reserve"
            and step.movements
            and not isinstance(event, ReserveDrawdown | ReserveTopUp)
        ):
            stages = _stages(step)
        for cause, balance in stages if step.after.year_seq else ():
            last = movements[-1].balance if movements else 0
            if balance != last or not movements:
                amount = None if balance is None or last is None else balance - last
                movements.append(ReserveMovement(event.date, step.entry.seq, cause, amount, balance))
    return tuple(movements)


def _stages(step: Step) -> list[tuple[str, int | None]]:
    """What a recalculation moves may come with another event, after that event's own movement."""
    after = step.after.facts["separate_reserve"]
    released, added = (step.movements.get(name, ZERO) for name in ("reserve_drawdown", "reserve_top_up"))
    balances = after - added + released, after - added, after
    causes = str(step.entry.event.type), "release", "negative_liability"
    return [(cause, balance.yen) for cause, balance in zip(causes, balances, strict=True)]
