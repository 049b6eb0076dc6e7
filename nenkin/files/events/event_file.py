"""An event file in any format, split into records and sorted by plan."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from ledger.core.findings import Finding, Problem, Refused
from ledger.core.text import Text
from nenkin.files.documents import as_pairs, read_structured
from nenkin.files.events.event_tables import read_tables
from nenkin.files.events.plan_events import MAX_PROBLEMS, plan_of, read_plan_events, shared_fields
from nenkin.files.events.spool import Spool
from nenkin.files.source import Located, Pairs, Source, Supplied
from nenkin.files.statements.publication import Publication
from nenkin.files.tables.formats import is_table

# Pasted text may begin with [年金経理].
_JSON = re.compile(rb"\s*(\{|\[\s*([\[\]{]|$))")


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
        return list(self.records.groups)

    def close(self) -> None:
        self.records.close()


def read_event_file(source: Source) -> EventFile:
    file = EventFile(source.name, source.sha256)
    layout_problems: list[Problem] = []

    def records() -> Iterator[Located]:
        if is_table(source) and not _JSON.match(source.data[:4096]):
            yield from read_tables(source, layout_problems, file.notices)
        else:
            yield from read_structured(source)

    _sort(_with_supplied(records(), source.supplied, layout_problems), file)
    if layout_problems:
        file.problems += ((0, problem) for problem in layout_problems)
        file.unreadable_from = date.min
    if not file.plans and not file.problems:
        raise source.refusal("empty_file", Text("The file holds no event.", "ファイルに記録がありません。"))
    return file


def read_mappings(events: Iterable[Mapping[str, object]], supplied: Supplied | None = None) -> EventFile:
    file, problems = EventFile(), list[Problem]()
    records = (
        Located(as_pairs(event), Text("event {n}", "{n}件目", n=n)) for n, event in enumerate(events, 1)
    )
    _sort(_with_supplied(records, supplied or Supplied(), problems), file)
    file.problems += ((0, problem) for problem in problems)
    return file


def _with_supplied(
    records: Iterator[Located], supplied: Supplied, problems: list[Problem]
) -> Iterator[Located]:
    """What the user supplies fills a gap, and never overrules the file."""
    for record in records:
        value = record.value
        if isinstance(value, Pairs) and (supplied.plan or supplied.fiscal_year):
            stated = shared_fields(record)
            if supplied.plan and "plan" not in stated:
                value[:] = [pair for pair in value if pair[0] not in ("plan", "制度")] + [
                    ("plan", supplied.plan)
                ]
            if supplied.fiscal_year and not stated.keys() & {"date", "fiscal_year"}:
                value.append(("fiscal_year", supplied.fiscal_year))
        named = plan_of(record) if supplied.plan or isinstance(value, Publication) else None
        if isinstance(value, Publication) and named is None:
            problems.append(Problem("plan_not_given", _NO_PLAN, field="plan", place=record.place))
        elif named is not None and supplied.plan not in (None, named):
            message = Text(
                "This is for plan “{named}”, but “{plan}” was given (--plan).",
                "この内容は制度「{named}」のものですが、記録先には「{plan}」が指定されています。",
                named=named,
                plan=supplied.plan,
            )
            problems += [Problem("other_plan", message, field="plan", place=record.place)][: not problems]
        else:
            yield record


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
    unplaced = read_plan_events(None, strays, None)
    file.problems += unplaced.problems
    file.unreadable_from = min(file.unreadable_from, unplaced.unreadable_from)


_NO_PLAN = Text(
    "The statement does not say whose it is. Choose its plan, in the command with --plan.",
    "決算書には記録先の制度が書かれていません。制度（コマンドでは --plan）を指定してください。",
)
