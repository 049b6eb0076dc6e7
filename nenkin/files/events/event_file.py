"""An event file in any format, split into records and sorted by plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from ledger.core.findings import Finding, Problem, Refused
from ledger.core.text import Text
from nenkin.files.documents import as_pairs, read_structured
from nenkin.files.events.event_tables import read_event_tables
from nenkin.files.events.plan_events import MAX_PROBLEMS, plan_of, read_plan_events
from nenkin.files.events.spool import Spool
from nenkin.files.source import Located, Source
from nenkin.files.tables.formats import is_table


@dataclass(slots=True)
class EventFile:
    """`problems` and `unreadable_from` are of what belongs to no plan; each plan's records are read later."""

    name: str | None = None
    sha256: str | None = None
    records: Spool = field(default_factory=Spool)
    problems: list[tuple[int, Problem]] = field(default_factory=list)  # each after its record's number
    notices: list[Finding] = field(default_factory=list)
    unreadable_from: date = date.max

    @property
    def plans(self) -> list[str]:
        return list(self.records.loose)

    def close(self) -> None:
        self.records.close()


def read_event_file(source: Source) -> EventFile:
    file = EventFile(source.name, source.sha256)
    layout_problems: list[Problem] = []

    def records() -> Iterator[Located]:
        if is_table(source) and source.data[:4096].lstrip()[:1] not in (b"[", b"{"):
            yield from read_event_tables(source, layout_problems, file.notices)
        else:
            yield from read_structured(source)

    _sort(records(), file)
    if layout_problems:
        file.problems += ((0, problem) for problem in layout_problems)
        file.unreadable_from = date.min
    if not file.plans and not file.problems:
        raise source.refusal("empty_file", Text("The file holds no event.", "ファイルに記録がありません。"))
    return file


def read_mappings(events: Iterable[Mapping[str, object]]) -> EventFile:
    file = EventFile()
    _sort(
        (Located(as_pairs(event), Text("event {n}", "{n}件目", n=n)) for n, event in enumerate(events, 1)),
        file,
    )
    return file


def in_file_order(problems: Iterable[tuple[int, Problem]], later: Iterable[Problem] = ()) -> list[Problem]:
    found = [*(problem for _, problem in sorted(problems, key=lambda pair: pair[0])), *later]
    if len(found) <= MAX_PROBLEMS:
        return found
    message = Text("Reading stopped after this many problems.", "問題が多いため、読み込みを中止しました。")
    return [*found[:MAX_PROBLEMS], Problem("too_many_problems", message)]


def _sort(records: Iterator[Located], file: EventFile) -> None:
    number, strays = 0, []
    try:
        for number, record in enumerate(records, 1):
            if (plan := plan_of(record)) is not None:
                file.records.add(plan, number, record)
                continue
            strays.append((number, record))
            if len(strays) > MAX_PROBLEMS:
                file.unreadable_from = date.min
                break
    except Refused as refusal:
        file.problems += ((number + 1, problem) for problem in refusal.problems)
        file.unreadable_from = date.min
    unplaced = read_plan_events(None, strays, lambda: None)
    file.problems += unplaced.problems
    file.unreadable_from = min(file.unreadable_from, unplaced.unreadable_from)
