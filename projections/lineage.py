"""A plan's predecessors and successors, the employers that left, and whether the two halves of each transfer agree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from unicodedata import normalize

from ledger.core.findings import Finding, Notice
from ledger.core.glossary import choice_label, label
from ledger.core.text import Text, joined, yen
from ledger.events.life import EmployerExit, PlanTransfer, TransferredBalances
from ledger.plan.timeline import Timeline

ARTICLE = "法79条3項"
_AMOUNTS = ("amount", *TransferredBalances.model_fields)


@dataclass(frozen=True, slots=True)
class Transfer:
    """One plan's half. `in` comes from a predecessor, and `out` goes to a successor.

    `in_ledger` is true only if the reader may see the counterpart, so that it tells nobody else whether it exists.
    """

    date: date
    seq: int
    direction: str
    kind: str
    counterpart: str | None
    amount: int | None
    separate_reserve: int
    carried_deficit: int
    successor_reserve: int
    unit_size: int
    in_ledger: bool = False


@dataclass(frozen=True, slots=True)
class Exit:
    date: date
    seq: int
    employer: str | None
    method: str
    exit_contribution: int | None


# The transfers of another plan. None if the ledger does not have it, or the reader may not see it.
Lookup = Callable[[str], Sequence[Transfer] | None]


def transfers(timeline: Timeline) -> tuple[Transfer, ...]:
    return tuple(
        Transfer(
            event.date,
            step.entry.seq,
            event.direction,
            event.kind,
            event.counterpart and normalize("NFKC", event.counterpart),
            step.after.facts["assets_moved"].yen,
            event.separate_reserve or 0,
            event.carried_deficit or 0,
            event.successor_reserve or 0,
            event.unit_size,
        )
        for step in timeline.steps
        if isinstance(event := step.entry.event, PlanTransfer)
    )


def exits(timeline: Timeline) -> tuple[Exit, ...]:
    return tuple(
        Exit(
            event.date,
            step.entry.seq,
            event.employer,
            event.method,
            step.after.facts["exit_contribution"].yen,
        )
        for step in timeline.steps
        if isinstance(event := step.entry.event, EmployerExit)
    )


def matched(
    plan: str, own: Sequence[Transfer], lookup: Lookup
) -> tuple[tuple[Transfer, ...], tuple[Finding, ...]]:
    """The transfers with `in_ledger` filled in, and a warning for each half that differs or lacks its partner."""
    others = {name: lookup(name) for name in {each.counterpart for each in own} if name}
    findings: list[Finding] = []
    for name, theirs in sorted(item for item in others.items() if item[1] is not None):
        mine = [each for each in own if each.counterpart == name]
        findings += _compare(name, mine, [each for each in theirs or () if each.counterpart == plan])
    return tuple(
        replace(each, in_ledger=others.get(each.counterpart or "") is not None) for each in own
    ), tuple(findings)


def _compare(other: str, mine: list[Transfer], theirs: list[Transfer]) -> Iterator[Finding]:
    """The nearest in date, then in amount, are paired first."""
    pairs = (
        (a, b) for a in mine for b in theirs if a.direction != b.direction and abs(a.date - b.date).days < 366
    )
    ranked = sorted(
        pairs, key=lambda p: (abs(p[0].date - p[1].date), abs((p[0].amount or 0) - (p[1].amount or 0)))
    )
    alone, free = list(mine), list(theirs)
    for half, partner in ranked:
        if half in alone and partner in free:
            alone.remove(half)
            free.remove(partner)
            if differences := list(_differences(half, partner)):
                message = HALVES_DIFFER.text(
                    day=half.date, other=other, seq=partner.seq, what=joined(differences, "; ")
                )
                yield Finding(HALVES_DIFFER.code, "warning", message, ARTICLE, half.seq)
    for half in alone:
        message = NO_PARTNER.text(day=half.date, amount=yen(half.amount), other=other)
        yield Finding(NO_PARTNER.code, "warning", message, ARTICLE, half.seq)


def _differences(half: Transfer, partner: Transfer) -> Iterator[Text]:
    def one(name: str, here: object, there: object) -> Text:
        return Text(
            "{term} {here} here, {there} there",
            "{term}はこちらが{here}、相手が{there}",
            term=label(name),
            here=here,
            there=there,
        )

    for name in _AMOUNTS:
        here, there = getattr(half, name), getattr(partner, name)
        if abs((here or 0) - (there or 0)) >= max(half.unit_size, partner.unit_size):
            yield one(name, yen(here), yen(there))
    if half.kind != partner.kind:
        yield one("kind", choice_label("kind", half.kind), choice_label("kind", partner.kind))
    # One plan may end on the last day of a month, and the other take over on the first.
    if abs(half.date - partner.date).days > 1:
        yield one("date", half.date, partner.date)


HALVES_DIFFER = Notice(
    "transfer_halves_differ",
    ARTICLE,
    "The transfer of {day} differs from its other half, seq {seq} of plan {other}: {what}.",
    "{day}の制度間移転が、相手の制度{other}の記録（連番{seq}）と一致しません。{what}です。",
)
NO_PARTNER = Notice(
    "transfer_lacks_partner",
    ARTICLE,
    "Plan {other} has not recorded its half of the transfer of {amount} on {day}.",
    "{day}の制度間移転（{amount}）が、相手の制度{other}にはまだ記録されていません。",
)
