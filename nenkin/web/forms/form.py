"""An event's form, built from its model and its layout."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from pydantic import BaseModel

from ledger.core.findings import Problem
from ledger.core.glossary import TERMS, Kind, choice_label, label
from ledger.core.text import Text, joined, verbatim
from ledger.events.fiscal import STATED_TYPES, UNIT_SIZE
from ledger.events.schedules import Schedule, SpecialSchedule
from ledger.plan.exceptions import WithWayOn
from nenkin.files.parsing.fields import Field, Shape, shape_of
from nenkin.views.hints import EVENT_HINTS, GROUP_HINTS, HINTS, KIND_HINTS
from nenkin.views.recorded_basis import basis_rows
from nenkin.views.tables import ITEM, Table
from nenkin.web.forms.circumstances import Circumstances
from nenkin.web.forms.layouts import CHECKED, GROUP_LAYOUTS, LAYOUTS, PLAIN, REST, WANTED, Area, Layout, Style
from nenkin.web.forms.methods import hidden_by
from nenkin.web.forms.precedents import Precedent
from nenkin.web.forms.typed import EXCEPTION

Model = type[BaseModel]

_SET_BY_THE_PAGE = ("type", "plan", "corrects", "voids", "correction_reason", "exceptions")
_YES_OR_NO = [("yes", Text("yes", "はい")), ("no", Text("no", "いいえ"))]
_SEMICOLONS = Text("Separate the values with semicolons.", "複数の値は「;」で区切ります。")


@dataclass(slots=True)
class Input:
    name: str
    label: Text
    value: str
    trail: tuple[Text, ...] = ()  # the groups that it is in
    required: bool = False
    is_number: bool = False
    is_long: bool = False
    in_units: bool = False
    choices: list[tuple[str, Text]] = field(default_factory=list)
    hint: Text | None = None
    last: Precedent | None = None
    errors: list[Text] = field(default_factory=list)
    unused: frozenset[str] = frozenset()  # under these choices
    asked: bool = False
    exceptions: list[Input] = field(default_factory=list)

    def inputs(self) -> Iterator[Input]:
        yield self
        yield from self.exceptions


@dataclass(slots=True)
class Block:
    title: Text | None
    items: list[Input | Block]
    style: Style = "open"
    note: Text | None = None
    rows_of: str | None = None  # the list that a button lengthens
    running: Text | None = None  # the contribution in force

    def inputs(self) -> Iterator[Input]:
        return (each for item in self.items for each in item.inputs())

    @property
    def is_open(self) -> bool:
        return any(item.value or item.errors or item.asked for item in self.inputs())

    @property
    def unused(self) -> frozenset[str]:
        return frozenset.intersection(*(item.unused for item in self.items))


@dataclass(frozen=True, slots=True)
class _Group:
    """The fields at one level: the event's own, a group's, or a row's."""

    model: Model | None
    shape: Shape
    prefix: str = ""
    trail: tuple[Text, ...] = ()
    unused: frozenset[str] = frozenset()

    def unused_for(self, name: str) -> frozenset[str]:
        return self.unused | (hidden_by(self.model, name) if self.model else frozenset())

    def inner(self, name: str, row: int | None = None) -> _Group:
        found = self.shape.fields[name]
        assert found.shape is not None
        title = joined([label(name), verbatim(str(row))], " ", " ") if row else label(name)
        prefix = f"{self.prefix}{name}." + (f"{row}." if row else "")
        return _Group(found.model, found.shape, prefix, (*self.trail, title), self.unused_for(name))


def said_on_a_form(problem: Problem) -> Text:
    return problem.message.breach if isinstance(problem.message, WithWayOn) else problem.message


def _named(layout: Layout, *, in_view: bool = False) -> Iterator[str]:
    for entry in layout:
        if isinstance(entry, str):
            yield entry.removesuffix(".*")
        elif isinstance(entry, Area) and not (in_view and entry.style == "fold"):
            yield from _named(entry.entries, in_view=in_view)


@dataclass(frozen=True)
class Form:
    type: str
    values: Mapping[str, str]
    known: Circumstances = field(default_factory=Circumstances)
    problems: tuple[Problem, ...] = ()
    asks_plan: bool = False
    corrects: bool = False
    asked: tuple[str, ...] = ()  # the inputs, or groups, that a link leads to

    @cached_property
    def body(self) -> Block:
        model = STATED_TYPES[self.type]
        layout = (*["correction_reason"] * self.corrects, *LAYOUTS.get(self.type, PLAIN))
        shown = {"plan": self.asks_plan, "correction_reason": self.corrects}
        placed = {name for name in _SET_BY_THE_PAGE if not shown.get(name)}
        body = Block(None, self._lay(_Group(model, shape_of(model)), layout, layout, placed))
        self._mark(body)
        return body

    def inputs(self) -> list[Input]:
        return list(self.body.inputs())

    @property
    def unit(self) -> str:
        return unit if (unit := self.values.get("unit", "")) in UNIT_SIZE else "円"

    @cached_property
    def focus(self) -> str | None:
        return next((item.name for item in self.body.inputs() if item.asked), None)

    def anchor(self, problem: Problem) -> str | None:
        found = _input_for(self.inputs(), problem.field)
        return found.name if found else None

    def entered(self) -> Table:
        """So that the person who confirms sees what is being recorded, and not only its effects."""
        table = Table(
            Text("What you entered", "入力した内容"), (ITEM, Text("As typed", "入力値")), key="entered"
        )
        table.rows += [
            (joined([*item.trail, item.label], " / ", "／"), _as_entered(item))
            for item in self.inputs()
            if item.value
        ]
        return table

    def _mark(self, body: Block) -> None:
        """Each mistake goes beside its input, and with a statutory limit an input for the exception to it."""
        inputs = list(body.inputs())
        for problem in self.problems:
            if item := _input_for(inputs, problem.field):
                item.errors.append(said_on_a_form(problem))
        for path in self.asked:
            within = [item for item in inputs if f"{item.name}.".startswith(f"{path}.")]
            for item in [item for item in within if not item.value][:1] or within[:1]:
                item.asked = True
        stated = (name.removeprefix(EXCEPTION) for name in self.values if name.startswith(EXCEPTION))
        for path in dict.fromkeys([*stated, *(p.field for p in self.problems if p.excusable and p.field)]):
            parts = tuple(label(part) if part in TERMS else verbatim(part) for part in path.split("."))
            reason = Input(EXCEPTION + path, _REASON, self.values.get(EXCEPTION + path, ""), parts)
            reason.is_long, reason.hint = True, _ONLY_IF_REAL
            if item := _input_for(inputs, path):
                item.exceptions.append(reason)
            else:
                body.items.insert(0, replace(reason, label=joined([*parts, _REASON], " / ", "／"), trail=()))

    def _lay(self, group: _Group, entries: Layout, whole: Layout, placed: set[str]) -> list[Input | Block]:
        """A field stands at the first place that takes it."""
        items: list[Input | Block] = []
        for entry in entries:
            if not isinstance(entry, Area):
                for path in self._paths(group, entry, whole):
                    items += self._place(group, path, placed)
            elif inside := self._lay(group, entry.entries, whole, placed):
                spread = (e[:-2] for e in entry.entries if isinstance(e, str) and e.endswith(".*"))
                running = self.known.running.get(group.prefix + next(spread, ""))
                items.append(Block(entry.title, inside, entry.style, entry.note, running=running))
        return items

    def _paths(self, group: _Group, entry: str | Model, whole: Layout) -> list[str]:
        fields, wanted = group.shape.fields, self.known.wanted | self.known.required
        if entry == WANTED:
            in_view = set(_named(whole, in_view=True))
            return [n for n, f in fields.items() if (n in wanted or f.required) and n not in in_view]
        if isinstance(entry, str) and entry != REST:
            return [entry.lstrip("?")] if entry[0] != "?" or entry[1:] in wanted else []
        named = set(_named(whole))
        return [n for n in fields if n not in named and (isinstance(entry, str) or n in entry.model_fields)]

    def _place(self, group: _Group, path: str, placed: set[str]) -> list[Input | Block]:
        name, _, inner = path.partition(".")
        found, own = group.shape.fields[name], group.prefix + name
        if inner not in ("", REST):
            return self._place(group.inner(name), inner, placed)
        if own in placed or (
            group.prefix == "reported." and name not in CHECKED.get(self.type, ()) and own not in self.values
        ):
            return []
        placed.add(own)
        if found.shape is None:
            return [self._input(group, found)]
        items = [self._rows(group, name, placed)] if found.many else self._fill(group.inner(name), placed)
        if inner or not items:
            return [*items]
        return [Block(label(name), [*items], "fold", running=self.known.running.get(own))]

    def _fill(self, group: _Group, placed: set[str]) -> list[Input | Block]:
        owners = group.model.__mro__ if group.model else ()
        layout = next((GROUP_LAYOUTS[owner] for owner in owners if owner in GROUP_LAYOUTS), (REST,))
        return self._lay(group, layout, layout, placed)

    def _rows(self, group: _Group, name: str, placed: set[str]) -> Block:
        """Those in use, however many, and then blank ones: fewer where a row is long."""
        path = group.prefix + name
        matches = (re.match(rf"{re.escape(path)}\.([0-9]{{1,4}})\.", key) for key in self.values)
        used = sorted({int(match[1]) for match in matches if match} - {0})
        fields, last = group.inner(name).shape.fields.values(), max(used, default=0)
        is_short = len(fields) <= 5 and not any(each.shape for each in fields)
        rows = (group.inner(name, n) for n in (*used, *range(last + 1, last + (4 if is_short else 2))))
        style: Style = "row" if is_short else "open"
        return Block(
            None, [Block(row.trail[-1], self._fill(row, placed), style) for row in rows], rows_of=path
        )

    def _input(self, group: _Group, found: Field) -> Input:
        name, path = found.name, group.prefix + found.name
        value = self.values.get(path, "")
        options = [(option, choice_label(name, option)) for option in found.options]
        choices = self.known.choices.get(path, _YES_OR_NO if found.kind is Kind.FLAG else options)
        if group.model in (Schedule, SpecialSchedule):
            required = name in ("years", "share")  # once a method is chosen, and has brought them into view
        else:
            required = name != "account_heading" and (found.required or path in self.known.required)
        return Input(
            path,
            _label(group, name),
            value,
            group.trail,
            required or path == "correction_reason",
            found.kind not in (Kind.TEXT, Kind.DATE) and not found.many,
            name in ("note", "valuation_basis") or "\n" in value,
            found.kind in (Kind.YEN, Kind.SIGNED),
            # A value that came from elsewhere is kept, though it is not on the list.
            [*choices, *[(value, verbatim(value))] * bool(choices and value and value not in dict(choices))],
            EVENT_HINTS.get((self.type, path))
            or (_ON_A_FORM if path == "date" else None)
            or (GROUP_HINTS if group.prefix else HINTS).get(name)
            or (_SEMICOLONS if found.many else KIND_HINTS.get(found.kind)),
            self.known.precedents.beside(path, self.values),
            unused=group.unused_for(name),
        )


def _label(group: _Group, name: str) -> Text:
    """Some names mean one thing at the top of an event, and another in a group."""
    if not group.prefix:
        return _OWN_LABELS.get(name) or label(name)
    if name == "amount" and "start" in group.shape.fields:
        return label("yearly_amount")
    if group.prefix.endswith("risk_contribution."):
        return label("risk_years") if name == "years" else _FOR_RISK.get(name) or label(name)
    return label(name)


def _as_entered(item: Input) -> Text | str:
    if item.name == "valuation_basis" and (rows := basis_rows(item.value)):
        return Text("The {n} items that the valuation used", "検算に使った{n}項目", n=len(rows))
    return dict(item.choices).get(item.value, item.value)


def _input_for(inputs: list[Input], path: str | None) -> Input | None:
    """The input itself, the one that holds that value of a list, or a group's first."""
    own = re.sub(r"\.[0-9]+$", "", path or "")
    return next((item for item in inputs if item.name == own or item.name.startswith(f"{path}.")), None)


_ON_A_FORM = Text("When it takes effect, such as 2024/7/20.", "帳簿に反映する日です。例: 2024/7/20、R6.7.20")
_OWN_LABELS = {"plan": Text("id of the plan (制度)", "制度の識別名")}
_FOR_RISK = {"share": Text("share paid each year (拠出割合)", "拠出割合")}
_REASON = Text("Reason for an exception", "例外として記録する理由")
_ONLY_IF_REAL = Text(
    "Only if the plan really did so, as under a transitional provision. Reports and auditors will see it.",
    "経過措置などにより、実際にこのとおり行った場合だけ入力します。理由は報告書や監査の資料に表示されます。",
)
