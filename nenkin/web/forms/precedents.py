"""What a form shows beside an input: last year's figure, the books' own, or what was last entered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from ledger.core.glossary import TERMS, Figure, Kind, label, spoken
from ledger.core.text import Text, joined, signed
from ledger.events.fiscal import UNIT_SIZE
from ledger.events.parts import Terms
from ledger.events.schedules import Contributions
from nenkin.web.forms.typed import flattened, names_of, row_names, row_of
from projections.log import LoggedEvent
from projections.state import State

# These hold until an event of any type states them again.
_STANDING = frozenset((*Terms.model_fields, *Contributions.model_fields))
# An input that is held against a figure of another name.
_HELD_AGAINST = {
    "reserve_drawdown": ("amount", "separate_reserve"),
    "reserve_top_up": ("amount", "separate_reserve"),
    "recalculation": ("retained_reserve", "separate_reserve"),
    "contribution_change": ("shortfall_contribution", "shortfall_contribution_min"),
    "shortfall_payment": ("amount", "shortfall_contribution"),
}
_LAST_YEAR = Text("Last year", "前年度")


def unit_beside(unit: str) -> Text:
    """Short enough to stand after an input."""
    return Text("yen" if unit == "円" else unit, unit)


@dataclass(frozen=True, slots=True)
class Precedent:
    when: Text
    name: str
    figure: Figure | date

    def said(self, unit: str = "円") -> Text:
        return joined([self.when, self._value(unit)], ": ", ": ")

    def _value(self, unit: str) -> Text:
        """An amount is written as it would be typed in that unit."""
        if isinstance(self.figure, date):
            return Text("{day}", "{day}", day=self.figure)
        if TERMS[self.name].kind not in (Kind.YEN, Kind.SIGNED) or not isinstance(self.figure, int):
            return spoken(self.name, self.figure)
        exact = Decimal(self.figure) / UNIT_SIZE[unit]
        shown = exact.quantize(Decimal(1 if abs(exact) >= 1000 else "0.01"), ROUND_HALF_UP).normalize()
        return Text(
            "{about}{n} {unit}",
            "{about}{n}{unit}",
            about=Text("about ", "約") if shown != exact else "",
            n=signed(f"{shown + 0:,f}"),
            unit=unit_beside(unit),
        )


@dataclass(frozen=True, slots=True)
class Precedents:
    by_path: Mapping[str, Precedent] = field(default_factory=dict)
    rows: Mapping[str, dict[str, str]] = field(default_factory=dict)  # the names that the rows had

    def beside(self, path: str, values: Mapping[str, str]) -> Precedent | None:
        """A row has the figures of the row with its name, wherever that stood."""
        row = row_of(path)
        if row is None or not self.rows:
            return self.by_path.get(path)
        names, group = names_of(row, values), row.rpartition(".")[0]
        same = (then for then, each in self.rows.items() if each == names and then.startswith(f"{group}."))
        then = next(same, None if row in self.rows else row)
        return self.by_path.get(then + path.removeprefix(row)) if then else None


def last_stated(events: Sequence[LoggedEvent], type: str) -> dict[str, Any]:
    same_type = [event.event for event in events if event.type == type]
    stated = {name: value for last in same_type[-1:] for name, value in last.items()}
    stated |= {name: value for e in events for name, value in e.event.items() if name in _STANDING}
    return {name: value for name, value in stated.items() if name not in ("reported", "exceptions", "unit")}


def of_last_year(stated: Mapping[str, Any], closed: Mapping[str, Figure]) -> Precedents:
    found = _entered(_LAST_YEAR, stated) | _in_the_books(_LAST_YEAR, closed)
    return Precedents(found, row_names(dict(flattened(stated))))


def of_the_books(stated: Mapping[str, Any], state: State, type: str) -> Precedents:
    when = Text("At {day}", "{day}時点", day=state.as_of)
    found = _entered(Text("Last entered", "前回の入力"), stated)
    found |= _in_the_books(when, state.figures)
    path, name = _HELD_AGAINST.get(type, ("", ""))
    if state.figures.get(name) is not None:
        words = Text("{when}, {term}", "{when}の{term}", when=when, term=label(name))
        found[path] = Precedent(words, name, state.figures[name])
    return Precedents(found, row_names(dict(flattened(stated))))


def _entered(when: Text, stated: Mapping[str, Any]) -> dict[str, Precedent]:
    found = {}
    for path, value in flattened(stated):
        name = path.rpartition(".")[2]
        kind = TERMS[name].kind
        if kind is Kind.DATE:
            found[path] = Precedent(when, name, date.fromisoformat(value))
        elif kind is not Kind.TEXT and name != "account_heading" and not isinstance(value, list):
            is_number = isinstance(value, str) and kind is not Kind.CHOICE
            found[path] = Precedent(when, name, Decimal(value) if is_number else value)
    return found


def _in_the_books(when: Text, figures: Mapping[str, Figure]) -> dict[str, Precedent]:
    return {
        prefix + name: Precedent(when, name, figure)
        for name, figure in figures.items()
        for prefix in ("", "reported.")
        if figure is not None
    }
