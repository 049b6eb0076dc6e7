"""One plan's records of an event file, read into requests."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, lru_cache

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS, Kind
from ledger.events.fiscal import (
    STATED_TYPES,
    UNIT_SIZE,
    Appropriation,
    Closing,
    Event,
    FiscalEvent,
    Opening,
    Void,
)
from ledger.events.memoranda import Memorandum
from ledger.plan.aggregate import Plan
from ledger.plan.intake import Request
from ledger.plan.years import closed_years
from ledger.rules.calendar import DAY, Years
from nenkin.files.events.closing_accounts import with_net_assets, with_unamortised
from nenkin.files.events.event_dates import Cells, EventDates
from nenkin.files.events.event_tables import DATING, routed
from nenkin.files.events.lost_units import check_lost_units
from nenkin.files.events.published import compare_with_books, read_published
from nenkin.files.events.spool import Numbered
from nenkin.files.parsing.cells import Flawed
from nenkin.files.parsing.dates import parse_date
from nenkin.files.parsing.fields import Field, FieldReader, Shape, required, shape_of, unreadable, unwrap
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import is_blank, parse_choice, parse_plan_id
from nenkin.files.source import Located, Pairs
from nenkin.files.statements.publication import Publication
from nenkin.files.statements.read_line import ReadLine
from nenkin.files.tables.layouts import Record

MAX_PROBLEMS = 1000

_TYPES, _UNITS = tuple(STATED_TYPES), tuple(UNIT_SIZE)


@dataclass(slots=True)
class PlanEvents:
    requests: list[Request] = field(default_factory=list)
    problems: list[tuple[int, Problem]] = field(default_factory=list)  # each after its record's number
    notices: list[Finding] = field(default_factory=list)
    unreadable_from: date = date.max  # the earliest date of an event that could not be read
    lines: list[ReadLine] = field(default_factory=list)  # of a published statement


def plan_of(record: Located) -> str | None:
    """None if the record names no plan, or none that can be read."""
    pairs = record.value
    if isinstance(pairs, Publication):
        pairs = Pairs([("plan", pairs.about.get("plan") or pairs.supplied.plan)])
    for key, located in pairs if isinstance(pairs, Pairs) else ():
        if _shared_name(key) == "plan" and not is_blank(value := unwrap(located, record.place)[0]):
            try:
                return None if isinstance(value, list | Flawed) else parse_plan_id(value)
            except Unreadable:
                return None
    return None


def read_plan_events(plan: str | None, records: Iterable[Numbered], recorded: Plan | None) -> PlanEvents:
    """`recorded` is the plan as the ledger has it, which dates a 年度 and has the years to check."""
    found = PlanEvents()
    events = _EventReader(recorded or Plan(plan or ""), found)
    for number, record in events.unfolded(records):
        reader, cells = FieldReader(), shared_fields(record)
        found.requests += events.requests(record, cells, reader)
        if reader.problems:
            found.problems += ((number, problem) for problem in reader.problems)
            found.unreadable_from = min(_date(cells), found.unreadable_from)
        if len(found.problems) > MAX_PROBLEMS:
            found.unreadable_from = date.min
            break
    return found


@cache
def _heading_shape() -> Shape:
    return Shape.of([*shape_of(Event).fields.values(), *(Field(name, TERMS[name].kind) for name in DATING)])


@lru_cache(maxsize=4096)
def _shared_name(key: str) -> str | None:
    """Which of the fields that all events share this key spells."""
    found = _heading_shape().find(key)
    return found.name if found else None


class _EventReader:
    def __init__(self, plan: Plan, found: PlanEvents) -> None:
        self.plan, self.found = plan, found
        self.year_ends = EventDates(plan.id, self._recorded_years, found.notices)
        self.formerly: FiscalEvent | None = None
        self.name: str | None = None
        self.last_year: Request | None = None  # the latest closing that is a column of a year

    def _recorded_years(self) -> Years | None:
        books = self.plan.timeline.books
        return books.years if books else None

    def unfolded(self, records: Iterable[Numbered]) -> Iterator[Numbered]:
        """A published statement gives a record for each year that it adds."""
        for number, record in records:
            if not isinstance(record.value, Publication):
                yield number, record
                continue
            found, published = self.found, read_published(record.value, self.plan, self.year_ends)
            found.lines += published.lines
            found.notices += published.notices
            if published.problems:
                found.problems += (
                    (number, replace(p, place=p.place or record.place)) for p in published.problems
                )
                found.unreadable_from = date.min
                continue
            found.requests += (Request(step.entry.event, record.place) for step in published.in_books)
            books = self.plan.timeline.books
            if books and books.unappropriated is not None:
                step = self.plan.timeline.steps[closed_years(self.plan.timeline)[books.year_end]]
                self.last_year = Request(step.entry.event, record.place)
            yield from ((number, each) for each in published.records)

    def _as_recorded(self, event: FiscalEvent) -> FiscalEvent:
        """A year's column that only says again what the books have, in other fields or another unit."""
        index = closed_years(self.plan.timeline).get(event.date)
        if index is None or not isinstance(event, Closing) or event.corrects or self.formerly:
            return event
        step = self.plan.timeline.steps[index]
        stated = {
            **event.stated(),
            **(event.reported or {}),
            **(event.accounts.headings() if event.accounts else {}),
        }
        for name in ("plan", "type", "date", "unit", "reported", "accounts"):
            stated.pop(name, None)
        amounts = {
            n: (v, event.unit_size - 1) for n, v in stated.items() if TERMS[n].kind in (Kind.YEN, Kind.SIGNED)
        }
        recorded = step.entry.event.stated()
        is_same = all(recorded.get(name) == value for name, value in stated.items() if name not in amounts)
        return step.entry.event if is_same and not any(compare_with_books(amounts, step)) else event

    def requests(self, item: Located, cells: Cells, reader: FieldReader) -> Iterator[Request]:
        event = self._event(item, cells, reader)
        if event is None:
            return
        if isinstance(item.value, Record) and item.value.untyped and self.plan.entries:
            event = self._as_recorded(event)
        self.year_ends.learn(event)
        self.name = event.__dict__.get("name") or self.name
        request = Request(event, item.place, reader.cells, formerly=self.formerly)
        if isinstance(item.value, Record) and item.value.by_year and not isinstance(event, Void):
            yield from self._implied_appropriation(request)
        yield request
        if "appropriation_date" in cells:
            self.last_year = None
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
        if (
            event.type in ("contribution_change", "terms_change")
            or event.corrects
            or isinstance(event, Memorandum)
        ):
            return
        last, self.last_year = self.last_year, None
        if last and not isinstance(event, Appropriation) and event.date > last.event.date:
            self.year_ends.note_undated_appropriation()
            yield Request(
                Appropriation(plan=event.plan, date=last.event.date + DAY), last.place, implied=True
            )
        if isinstance(event, Closing):
            self.last_year = request

    def _event(self, item: Located, cells: Cells, reader: FieldReader) -> FiscalEvent | None:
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
            reader.problems.append(Problem("missing_field", required("type"), field="type", place=item.place))
        if reader.problems:
            return None
        model = STATED_TYPES[chosen["type"]]
        if isinstance(pairs, Record):
            pairs = routed(pairs, shape_of(model), self.name)
        # A sign-off names the year that it is about, and has a date of its own.
        cells = {} if "fiscal_year" in shape_of(model).fields else cells
        dated = self.year_ends.date_of(chosen["type"], cells, reader.problems)
        if reader.problems:
            return None
        if dated or any(name in cells for name in DATING):
            dropped = (*DATING, "date") if dated else DATING
            pairs = Pairs(p for p in pairs if _shared_name(p[0]) not in dropped)
            pairs += [("date", dated)] if dated else []
        reader.unit = UNIT_SIZE[chosen.get("unit", "円")]
        self.formerly = None
        if model is Closing or model is Opening:
            pairs = with_net_assets(model, pairs, item.place, reader, self.found.notices)
            pairs, formerly = with_unamortised(pairs, item.place)
            self.formerly = FieldReader(reader.unit).model(model, formerly, item.place) if formerly else None
        event = reader.model(model, pairs, item.place)
        if event is not None and reader.unit == 1 and (size := reader.implied_unit()) > 1:
            # "48,438百万円" is as rounded as 48,438 under a caption, and gets the same tolerance.
            event = event.model_copy(
                update={"unit": [name for name in UNIT_SIZE if UNIT_SIZE[name] <= size][-1]}
            )
        if event is not None and "unit" not in chosen:
            check_lost_units(reader, item.place, self.found.notices)
        return None if reader.problems else event


def shared_fields(item: Located) -> Cells:
    """The fields that all events share, unread."""
    found = {}
    for key, located in item.value if isinstance(item.value, Pairs) else ():
        if (name := _shared_name(key)) and not is_blank((cell := unwrap(located, item.place))[0]):
            found[name] = cell
    return found


def _date(cells: Cells) -> date:
    """From when an unreadable event would have counted. A correction reaches back to any date."""
    try:
        return date.min if "corrects" in cells else parse_date(cells["date"][0])
    except (KeyError, Unreadable):
        return date.min
