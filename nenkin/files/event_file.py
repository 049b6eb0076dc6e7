"""An event file in any format, read into requests."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from ledger.events.fiscal import EVENT_TYPES, UNIT_SIZE, Event
from ledger.plan.decide import Request
from ledger.rules.findings import Problem, Refused
from ledger.rules.glossary import Kind, field_label
from ledger.rules.text import Text
from nenkin.files.fields import FieldReader, shape_of, unreadable, unwrap
from nenkin.files.numbers import Unreadable
from nenkin.files.source import MAX_DEPTH, Located, Pairs, Source
from nenkin.files.structured import read_json, read_yaml
from nenkin.files.values import is_blank, parse_choice, parse_plan_id, parse_value

MAX_PROBLEMS = 1000

_TYPES, _UNITS = tuple(EVENT_TYPES), tuple(UNIT_SIZE)


@dataclass(slots=True)
class EventFile:
    name: str | None = None
    sha256: str | None = None
    requests: dict[str, list[Request]] = field(default_factory=dict)  # by plan, in the file's order
    problems: list[Problem] = field(default_factory=list)
    # By plan, the earliest date of an event that could not be read. None stands for any plan.
    unreadable_from: dict[str | None, date] = field(default_factory=dict)

    def judged_until(self, plan: str) -> date:
        return min(self.unreadable_from.get(plan, date.max), self.unreadable_from.get(None, date.max))

    def add(self, item: Located) -> None:
        reader = FieldReader()
        request = _request(item, reader)
        if request:
            self.requests.setdefault(request.event.plan, []).append(request)
            return
        self.problems += reader.problems
        if len(self.problems) > MAX_PROBLEMS:
            message = Text(
                "Reading stopped after this many problems.", "問題が多いため、読み込みを中止しました。"
            )
            raise Refused([*self.problems, Problem("too_many_problems", message)])
        plan, day = _plan_and_date(item)
        self.unreadable_from[plan] = min(day, self.unreadable_from.get(plan, date.max))


def read_event_file(source: Source) -> EventFile:
    file = EventFile(source.name, source.sha256)
    try:
        for item in read_documents(source):
            file.add(item)
    except Refused as refusal:
        raise Refused(dict.fromkeys([*file.problems, *refusal.problems])) from None
    if not file.requests and not file.problems:
        raise source.refusal("empty_file", Text("The file holds no event.", "ファイルに記録がありません。"))
    return file


def read_documents(source: Source) -> Iterator[Located]:
    if source.suffix in (".yaml", ".yml"):
        return read_yaml(source)
    if source.suffix in (".json", ".jsonl", ".ndjson") or source.data.lstrip()[:1] in (b"[", b"{"):
        return read_json(source)
    message = Text(
        "The file's type is not known from its name. Use .yaml, .json or .jsonl.",
        "ファイルの形式を拡張子から判別できません。.yaml、.json、.jsonl のいずれかにしてください。",
    )
    raise source.refusal("unknown_format", message)


def read_mappings(events: Iterable[Mapping[str, object]]) -> EventFile:
    file = EventFile()
    for number, event in enumerate(events, 1):
        file.add(Located(as_pairs(event), Text("event {n}", "{n}件目", n=number)))
    return file


def as_pairs(value: object, depth: int = 0) -> object:
    if depth > MAX_DEPTH:
        return []
    if isinstance(value, Mapping):
        return Pairs((str(key), as_pairs(item, depth + 1)) for key, item in value.items())
    return [as_pairs(item, depth + 1) for item in value] if isinstance(value, list | tuple) else value


def _request(item: Located, reader: FieldReader) -> Request | None:
    if not isinstance(item.value, Pairs):
        reader.group(shape_of(Event), item.value, item.place)
        return None
    heading = _heading(item)
    chosen = {}
    for name, options in (("type", _TYPES), ("unit", _UNITS)):
        if name in heading:
            value, place = heading[name]
            try:
                chosen[name] = parse_choice(name, options, value)
            except Unreadable as error:
                reader.problems.append(unreadable(error, value, place, name, name))
    if "type" not in heading:
        message = Text("{field} is required.", "{field}の入力が必要です。", field=field_label("type"))
        reader.problems.append(Problem("missing_field", message, field="type", place=item.place))
    if reader.problems:
        return None
    reader.unit = UNIT_SIZE[chosen.get("unit", "円")]
    event = reader.model(EVENT_TYPES[chosen["type"]], item.value, item.place)
    if event is None:
        return None
    if reader.unit == 1 and min(reader.reported_units, default=1) > 1:
        # "48,438百万円" is as rounded as 48,438 under a caption, and gets the same tolerance.
        unit = [name for name, size in UNIT_SIZE.items() if size <= min(reader.reported_units)][-1]
        event = event.model_copy(update={"unit": unit})
    return Request(event, item.place, reader.cells)


def _heading(item: Located) -> dict[str, tuple[object, Text]]:
    """The fields that all events share, unread."""
    shape, found = shape_of(Event), {}
    for key, located in item.value if isinstance(item.value, Pairs) else ():
        if (shared := shape.find(key)) and not is_blank((cell := unwrap(located, item.place))[0]):
            found[shared.name] = cell
    return found


def _plan_and_date(item: Located) -> tuple[str | None, date]:
    heading, plan = _heading(item), None
    try:
        plan = parse_plan_id(heading["plan"][0])
        day = parse_value(Kind.DATE, heading["date"][0])
    except (KeyError, Unreadable):
        return plan, date.min
    return plan, day if isinstance(day, date) and "corrects" not in heading else date.min
