"""An event file in any format, read into requests."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from ledger.events.fiscal import (
    EVENT_TYPES,
    UNIT_SIZE,
    Appropriation,
    Closing,
    Event,
    FiscalEvent,
    Opening,
    Void,
)
from ledger.plan.decide import Request
from ledger.rules.calendar import DAY
from ledger.rules.findings import Finding, Problem, Refused
from ledger.rules.glossary import TERMS, field_label
from ledger.rules.text import Text
from nenkin.files.dates import parse_date
from nenkin.files.documents import as_pairs, read_structured
from nenkin.files.event_dates import Cells, YearEnds
from nenkin.files.event_tables import DATING, read_event_tables, routed
from nenkin.files.fields import Field, FieldReader, Shape, shape_of, unreadable, unwrap
from nenkin.files.grid import is_table
from nenkin.files.layouts import Record
from nenkin.files.numbers import Unreadable
from nenkin.files.source import Located, Pairs, Source
from nenkin.files.values import is_blank, parse_choice, parse_plan_id

MAX_PROBLEMS = 1000

_TYPES, _UNITS = tuple(EVENT_TYPES), tuple(UNIT_SIZE)

# The month in which a plan's year ends, if the ledger has the plan.
RecordedMonth = Callable[[str], int | None]


@dataclass(slots=True)
class EventFile:
    name: str | None = None
    sha256: str | None = None
    requests: dict[str, list[Request]] = field(default_factory=dict)  # by plan, in the file's order
    problems: list[Problem] = field(default_factory=list)
    notices: list[Finding] = field(default_factory=list)
    # By plan, the earliest date of an event that could not be read. None stands for any plan.
    unreadable_from: dict[str | None, date] = field(default_factory=dict)

    def judged_until(self, plan: str) -> date:
        return min(self.unreadable_from.get(plan, date.max), self.unreadable_from.get(None, date.max))


def read_event_file(source: Source, recorded_month: RecordedMonth) -> EventFile:
    file = EventFile(source.name, source.sha256)
    layout_problems: list[Problem] = []
    try:
        tabular = is_table(source) and source.data.lstrip()[:1] not in (b"[", b"{")
        items = (
            read_event_tables(source, layout_problems, file.notices) if tabular else read_structured(source)
        )
        _EventReader(file, recorded_month).read(items)
    except Refused as refusal:
        raise Refused(dict.fromkeys([*layout_problems, *file.problems, *refusal.problems])) from None
    if layout_problems:
        file.problems[:0] = layout_problems
        file.unreadable_from[None] = date.min
    if not file.requests and not file.problems:
        raise source.refusal("empty_file", Text("The file holds no event.", "ファイルに記録がありません。"))
    return file


def read_mappings(events: Iterable[Mapping[str, object]], recorded_month: RecordedMonth) -> EventFile:
    file = EventFile()
    items = (Located(as_pairs(event), Text("event {n}", "{n}件目", n=n)) for n, event in enumerate(events, 1))
    _EventReader(file, recorded_month).read(items)
    return file


@cache
def _heading_shape() -> Shape:
    return Shape.of([*shape_of(Event).fields.values(), *(Field(name, TERMS[name].kind) for name in DATING)])


class _EventReader:
    def __init__(self, file: EventFile, recorded_month: RecordedMonth) -> None:
        self.file = file
        self.year_ends = YearEnds(recorded_month, file.notices)
        self.names: dict[str, str] = {}
        self.last_year: dict[str, Request] = {}  # by plan, the latest closing that is a column of a year

    def read(self, items: Iterator[Located]) -> None:
        file = self.file
        for item in items:
            reader, cells = FieldReader(), _heading(item)
            plan = _plan(cells)
            for request in self._requests(item, plan, cells, reader):
                file.requests.setdefault(request.event.plan, []).append(request)
            if not reader.problems:
                continue
            file.problems += reader.problems
            file.unreadable_from[plan] = min(_date(cells), file.unreadable_from.get(plan, date.max))
            if len(file.problems) > MAX_PROBLEMS:
                message = Text(
                    "Reading stopped after this many problems.", "問題が多いため、読み込みを中止しました。"
                )
                raise Refused([Problem("too_many_problems", message)])

    def _requests(
        self, item: Located, plan: str | None, cells: Cells, reader: FieldReader
    ) -> Iterator[Request]:
        event = self._event(item, plan, cells, reader)
        if event is None:
            return
        if isinstance(event, Opening | Closing):
            self.year_ends.months.setdefault(event.plan, event.date.month)
        if name := getattr(event, "name", None):
            self.names[event.plan] = name
        request = Request(event, item.place, reader.cells)
        if isinstance(item.value, Record) and item.value.by_year and not isinstance(event, Void):
            yield from self._implied_appropriation(request)
        yield request
        if "appropriation_date" in cells:
            self.last_year.pop(event.plan, None)
            value, place = cells["appropriation_date"]
            try:
                yield Request(Appropriation(plan=event.plan, date=parse_date(value)), place)
            except Unreadable as error:
                reader.problems.append(
                    unreadable(error, value, place, "appropriation_date", "appropriation_date")
                )

    def _implied_appropriation(self, request: Request) -> Iterator[Request]:
        """A sheet of years seldom has a column for the 剰余金処分, whose amounts the ordinance fixes anyway."""
        event = request.event
        if event.type in ("contribution_change", "terms_change") or event.corrects:
            return
        last = self.last_year.pop(event.plan, None)
        if last and not isinstance(event, Appropriation) and event.date > last.event.date:
            self.year_ends.note_undated_appropriation()
            yield Request(
                Appropriation(plan=event.plan, date=last.event.date + DAY), last.place, implied=True
            )
        if isinstance(event, Closing):
            self.last_year[event.plan] = request

    def _event(
        self, item: Located, plan: str | None, cells: Cells, reader: FieldReader
    ) -> FiscalEvent | None:
        pairs = item.value
        if not isinstance(pairs, Pairs):
            reader.group(shape_of(Event), pairs, item.place)
            return None
        chosen = {}
        for name, options in (("type", _TYPES), ("unit", _UNITS)):
            if name in cells:
                value, place = cells[name]
                try:
                    chosen[name] = parse_choice(name, options, value)
                except Unreadable as error:
                    reader.problems.append(unreadable(error, value, place, name, name))
        if "type" not in cells:
            message = Text("{field} is required.", "{field}の入力が必要です。", field=field_label("type"))
            reader.problems.append(Problem("missing_field", message, field="type", place=item.place))
        if reader.problems:
            return None
        model = EVENT_TYPES[chosen["type"]]
        if isinstance(pairs, Record):
            pairs = routed(pairs, shape_of(model), self.names.get(plan or ""))
        dated = self.year_ends.date_of(plan or "", chosen["type"], cells, reader.problems)
        if reader.problems:
            return None
        if dated or any(name in cells for name in DATING):
            dropped = (*DATING, "date") if dated else DATING
            pairs = Pairs(p for p in pairs if getattr(_heading_shape().find(p[0]), "name", "") not in dropped)
            pairs += [("date", dated)] if dated else []
        reader.unit = UNIT_SIZE[chosen.get("unit", "円")]
        event = reader.model(model, pairs, item.place)
        if event is not None and reader.unit == 1 and (size := reader.implied_unit()) > 1:
            # "48,438百万円" is as rounded as 48,438 under a caption, and gets the same tolerance.
            return event.model_copy(
                update={"unit": [name for name in UNIT_SIZE if UNIT_SIZE[name] <= size][-1]}
            )
        return event


def _heading(item: Located) -> Cells:
    """The fields that all events share, unread."""
    shape, found = _heading_shape(), {}
    for key, located in item.value if isinstance(item.value, Pairs) else ():
        if (shared := shape.find(key)) and not is_blank((cell := unwrap(located, item.place))[0]):
            found[shared.name] = cell
    return found


def _plan(cells: Cells) -> str | None:
    try:
        return parse_plan_id(cells["plan"][0])
    except (KeyError, Unreadable):
        return None


def _date(cells: Cells) -> date:
    """From when an unreadable event would have counted. A correction reaches back to any date."""
    try:
        return date.min if "corrects" in cells else parse_date(cells["date"][0])
    except (KeyError, Unreadable):
        return date.min
