"""What the books already tell a form: what to fill in, what will be required, and what has to come first."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ledger.core.findings import NotFound, Problem, Refused
from ledger.core.glossary import TERMS, Kind
from ledger.core.text import Text, fiscal_year_name, yen
from ledger.events.fiscal import EVENT_TYPES, STATED_TYPES, Valuation
from ledger.events.memoranda import OfAYear
from ledger.events.schedules import Contributions, PresentValues
from ledger.rules.calendar import DAY
from nenkin.api import Ledger
from nenkin.files.parsing.fields import Field, shape_of
from nenkin.web.forms import precedents
from nenkin.web.forms.precedents import Precedents
from projections.log import LoggedEvent
from projections.state import State

_COMES_FIRST = ("not_appropriated", "nothing_to_appropriate", "plan_ended")
_ONCE = ("date", "note", "id", "reason", "corrects", "correction_reason", "census_sha256", "valuation_basis")
# By type of event: the duty that it answers, and the inputs that follow from that.
_ANSWERED = {
    "recalculation": {"going_concern_recalculation": "going_concern", "headcount_recalculation": "headcount"},
    "recalculation_waiver": {"headcount_recalculation": "headcount", "transfer_recalculation": "transfer"},
}


@dataclass(frozen=True, slots=True)
class Circumstances:
    offered: Mapping[str, str] = field(default_factory=dict)  # what a blank form starts with
    required: frozenset[str] = frozenset()
    wanted: frozenset[str] = frozenset()  # likely to be needed, and so in view
    first: tuple[Problem, ...] = ()
    precedents: Precedents = field(default_factory=Precedents)
    running: Mapping[str, Text] = field(default_factory=dict)
    choices: Mapping[str, list[tuple[str, Text]]] = field(default_factory=dict)


def circumstances(ledger: Ledger, plan: str, type: str, target: LoggedEvent | None) -> Circumstances:
    """`target` is the event being corrected, which is no precedent for itself."""
    if type in ("opening", "void"):
        return Circumstances()
    before = target.date if target else date.max
    events = sorted(
        (e for e in ledger.log(plan).events if e.status == "in_force" and e.date < before),
        key=lambda event: event.date,
    )
    try:
        state = ledger.show(plan, as_of=before - DAY if target else None)
    except NotFound:
        return Circumstances()
    stated, offered = precedents.last_stated(events, type), _offered(ledger, state, type, events)
    years = [year for year in ledger.history(plan).years if year.date < before]
    choices = {}
    if issubclass(STATED_TYPES[type], OfAYear):
        names = sorted({year.fiscal_year for year in years}, reverse=True)
        choices["fiscal_year"] = [(str(name), fiscal_year_name(name)) for name in names]
    if type == "closing":
        last = precedents.of_last_year(stated, years[-1].figures if years else {})
        offered |= {f"{row}.{name}": value for row, own in last.rows.items() for name, value in own.items()}
    else:
        last = precedents.of_the_books(stated if type in EVENT_TYPES else {}, state, type)
    required, first = _tried(ledger, state, type, offered, target)
    wanted = frozenset(_wanted(state, type, stated))
    return Circumstances(offered, required, wanted, first, last, _running(state), choices)


def _offered(ledger: Ledger, state: State, type: str, events: Sequence[LoggedEvent]) -> dict[str, str]:
    offered = {}
    if any(each.kind is Kind.YEN for each in shape_of(STATED_TYPES[type]).fields.values()):
        # The unit of the last event of this type, or else of the last report.
        same = [e for e in events if e.type == type]
        valued = [e for e in events if e.type in EVENT_TYPES and issubclass(EVENT_TYPES[e.type], Valuation)]
        offered["unit"] = next((e.event.get("unit", "") for e in reversed(same or valued)), "")
    if type == "closing":
        offered["date"] = str(state.next_year_end or "")
    elif type == "recalculation":
        offered["base_date"] = str(state.year_end)
    elif type == "shortfall_payment":
        unpaid = (
            d.about
            for d in ledger.due(state.plan).items
            if d.code in ("shortfall_payment", "shortfall_unpaid")
        )
        about = next(unpaid, None)
        years = ledger.history(state.plan).years
        offered["fiscal_year"] = next((str(year.fiscal_year) for year in years if year.date == about), "")
    for duty in ledger.due(state.plan).items:
        if trigger := _ANSWERED.get(type, {}).get(duty.code):
            offered.setdefault("trigger", trigger)
        elif duty.code == type == "lump_sum_payment":
            offered.setdefault("settles", str(duty.about))
    return {name: value for name, value in offered.items() if value}


def _wanted(state: State, type: str, stated: Mapping[str, Any]) -> set[str]:
    if type == "contribution_change":
        undecided = state.figures["funding_shortfall"] and state.figures["shortfall_contribution"] is None
        return {"shortfall_contribution"} if undecided else set()
    if type != "closing":
        return set()
    again = {name for name in stated if name not in _ONCE and TERMS[name].kind is not Kind.GROUP}
    running = {name for name in PresentValues.model_fields if state.figures[name]}
    return again | running | ({"minimum_funding"} if state.plan_kind == "ordinary" else set())


def _running(state: State) -> dict[str, Text]:
    amounts = {name: state.figures[f"annual_{name}"] for name in Contributions.model_fields}
    return {
        name: Text("now {amount} a year", "適用中の年額 {amount}", amount=yen(amount))
        for name, amount in amounts.items()
        if isinstance(amount, int) and amount
    }


def _tried(
    ledger: Ledger, state: State, type: str, offered: Mapping[str, str], target: LoggedEvent | None
) -> tuple[frozenset[str], tuple[Problem, ...]]:
    """The rules themselves say what is required: a bare event is tried, and given what they ask for."""
    if type not in EVENT_TYPES:
        return frozenset(), ()
    fields = shape_of(EVENT_TYPES[type]).fields
    event: dict[str, object] = {
        name: _stand_in(each, state) for name, each in fields.items() if each.required
    }
    event |= {name: offered[name] for name in ("date", "base_date", "trigger") if name in offered}
    if target:
        kept = (name for name in target.event if TERMS[name].kind in (Kind.DATE, Kind.CHOICE))
        event.pop("trigger", None)
        event |= {name: target.event[name] for name in kept if name != "unit"}
        event |= {"corrects": target.seq, "correction_reason": "-"}
    required: set[str] = set()
    while True:
        try:
            ledger.record([event | {"plan": state.plan, "type": type}], dry_run=True)
            problems: tuple[Problem, ...] = ()
        except Refused as refusal:
            problems = refusal.problems
        asked = {p.field for p in problems if p.code == "missing_figure" and p.field in fields} - event.keys()
        if not asked:
            first = () if target else tuple(p for p in problems if p.code in _COMES_FIRST)
            return frozenset(required), first
        for name in filter(None, asked):
            required.add(name)
            event[name] = _stand_in(fields[name], state)


def _stand_in(found: Field, state: State) -> object:
    if found.options:
        return found.options[0]
    if found.kind in (Kind.RATE, Kind.SHARE):
        return "1%"
    if found.kind in (Kind.DATE, Kind.TEXT):
        return state.as_of if found.kind is Kind.DATE else "x"
    return state.figures.get(found.name) or 1
