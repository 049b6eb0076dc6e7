"""What a form shows beside an input: last year's figure, the books' own, or what was last entered."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from ledger.core.findings import NotFound
from ledger.core.glossary import TERMS, Figure, Kind, label, spoken
from ledger.core.text import Text, joined, verbatim
from ledger.events.memoranda import MEMORANDUM_TYPES
from ledger.events.parts import Terms
from ledger.events.schedules import Contributions
from ledger.rules.calendar import DAY
from nenkin.api import Ledger
from nenkin.web.forms import flattened
from projections.log import LoggedEvent

# These hold until an event of any type states them again.
_STANDING = frozenset((*Terms.model_fields, *Contributions.model_fields))
_FROM_THE_SEPARATE_RESERVE = {
    "reserve_drawdown": "amount",
    "reserve_top_up": "amount",
    "recalculation": "retained_reserve",
}
_LAST_YEAR = Text("Last year", "前年度")


def precedents(ledger: Ledger, plan: str, type: str, before: date | None) -> dict[str, Text]:
    """By input. `before` is the date of the event being corrected, which is no precedent for itself."""
    if type in ("opening", "void", *MEMORANDUM_TYPES):
        return {}
    events = sorted(
        (e for e in ledger.log(plan).events if e.status == "in_force" and e.date < (before or date.max)),
        key=lambda event: event.date,
    )
    stated = _last_stated(events, type)
    if type == "closing":
        history = ledger.history(plan)
        years = [year for year in history.years if year.date < (before or date.max)]
        closed = years[-1].figures if years else {}
        return _entered(_LAST_YEAR, stated) | _in_the_books(_LAST_YEAR, closed)
    found = _entered(Text("Last entered", "前回の入力"), stated)
    try:
        state = ledger.show(plan, as_of=before and before - DAY)
    except NotFound:
        return found
    when = Text("At {day}", "{day}時点", day=state.as_of)
    found |= _in_the_books(when, state.figures)
    if type in _FROM_THE_SEPARATE_RESERVE:
        balance = Text("{when}, {term}", "{when}の{term}", when=when, term=label("separate_reserve"))
        found[_FROM_THE_SEPARATE_RESERVE[type]] = _said(
            balance, spoken("separate_reserve", state.figures["separate_reserve"])
        )
    return found


def _last_stated(events: Sequence[LoggedEvent], type: str) -> dict[str, Any]:
    same_type = [event.event for event in events if event.type == type]
    stated = {name: value for last in same_type[-1:] for name, value in last.items() if name != "reported"}
    return stated | {name: value for e in events for name, value in e.event.items() if name in _STANDING}


def _entered(when: Text, stated: Mapping[str, Any]) -> dict[str, Text]:
    found = {}
    for path, value in flattened(stated):
        name = path.rpartition(".")[2]
        kind = TERMS[name].kind
        if kind is Kind.DATE:
            found[path] = _said(when, verbatim(value))
        elif kind is not Kind.TEXT and not isinstance(value, list):
            is_number = isinstance(value, str) and kind is not Kind.CHOICE
            found[path] = _said(when, spoken(name, Decimal(value) if is_number else value))
    return found


def _in_the_books(when: Text, figures: Mapping[str, Figure]) -> dict[str, Text]:
    return {
        prefix + name: _said(when, spoken(name, figure))
        for name, figure in figures.items()
        for prefix in ("", "reported.")
        if figure is not None
    }


def _said(when: Text, what: Text) -> Text:
    return joined([when, what], ": ", ": ")
