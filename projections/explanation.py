"""Worksheets, down to the events and articles that they rest on."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ledger.core.findings import Finding, NotFound
from ledger.core.glossary import Figure, Kind
from ledger.core.quantity import Number, to_decimal
from ledger.core.subtotals import with_subtotals
from ledger.core.text import Text
from ledger.core.worksheet import Mark, Sheet, circled
from ledger.events.fiscal import Recalculation
from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.restated import findings_at
from ledger.plan.timeline import Timeline
from projections.log import LoggedEvent, log
from projections.viewpoint import KnownAt, Report, Viewpoint, viewpoint


@dataclass(frozen=True, slots=True)
class WorksheetLine:
    """Derived, with a `formula` over earlier lines; or given, from the event `seq` if it has one."""

    number: str
    name: str
    label: Text
    kind: Kind
    formula: str | None
    amount: int | bool | Decimal | None
    article: str | None
    mark: Mark | None
    seq: int | None


@dataclass(frozen=True, slots=True)
class Worksheet:
    key: str
    title: Text
    seq: int | None
    lines: tuple[WorksheetLine, ...]
    notes: tuple[Text, ...]


@dataclass(frozen=True, slots=True)
class Transition:
    """The figures on either side of a recalculation."""

    seq: int
    before: dict[str, Figure]
    after: dict[str, Figure]


@dataclass(frozen=True, slots=True)
class Explanation(Report):
    """`recalculation` is the latest one among the events explained, if there is one."""

    recalculation: Transition | None
    worksheets: tuple[Worksheet, ...]
    events: tuple[LoggedEvent, ...]
    findings: tuple[Finding, ...]


def worksheet(sheet: Sheet, seq: int | None = None) -> Worksheet:
    lines = tuple(
        WorksheetLine(
            circled(line.number),
            line.name,
            line.label,
            line.kind,
            line.formula,
            _exact(line.kind, line.value),
            line.article,
            line.mark,
            None if line.is_derived else line.seq or None,
        )
        for line in with_subtotals(sheet)
    )
    return Worksheet(sheet.key, sheet.title, seq, lines, tuple(sheet.notes))


def _exact(kind: Kind, value: Number | None) -> int | bool | Decimal | None:
    """Unrounded, so that a reader who follows the formulas gets the same yen."""
    if value is None:
        return None
    if kind is Kind.FLAG:
        return bool(value)
    whole = kind in (Kind.YEN, Kind.SIGNED, Kind.UNIT_YEN, Kind.COUNT) and value.denominator == 1
    return int(value) if whole else to_decimal(value)


def explain_date(view: Viewpoint) -> Explanation:
    """The latest closing and everything since."""
    sheets = [(step.entry.seq, sheet) for step in view.timeline.latest_year() for sheet in step.sheets]
    return _explanation(view, sheets, view.books.findings, set())


def explain_figure(view: Viewpoint, name: str) -> Explanation:
    """The worksheets of the event that last set a figure, or its own where it is worked out on reading."""
    books = view.books
    if sheet := books.sheet_of(name, view.as_of):
        return _explanation(view, [(None, sheet)], (), set())
    fact = books.facts[name]
    step = view.timeline.step(fact.seq or 0)
    sheets = [
        sheet
        for sheet in (step.sheets if step else ())
        if any(line.name == name and line.is_derived for line in sheet)
    ]
    if not sheets:
        sheets = [Sheet("stated", books.facts)]
        # With no schedule and nothing left to pay, a yearly contribution is zero though no event says so.
        sheets[0].given(name, 0 if not fact.known and books.figure(name, view.as_of) == 0 else None)
    return _explanation(view, [(fact.seq, sheet) for sheet in sheets], (), {fact.seq})


def explain_event(plan: Plan, seq: int, known_at: KnownAt) -> Explanation:
    whole = viewpoint(plan, known_at=known_at)
    step = whole.timeline.step(seq)
    if step is None:
        raise _not_in_force(whole.plan, seq)
    timeline = Timeline(whole.timeline.steps[: whole.timeline.steps.index(step) + 1])
    of_latest = findings_at(whole.plan, whole.timeline)
    caveats = (*(each for each in whole.caveats if each not in of_latest), *findings_at(whole.plan, timeline))
    view = Viewpoint(whole.plan, timeline, step.after, step.entry.event.date, caveats)
    return _explanation(view, [(seq, sheet) for sheet in step.sheets], step.findings, {seq})


def _explanation(
    view: Viewpoint,
    sheets: Iterable[tuple[int | None, Sheet]],
    findings: tuple[Finding, ...],
    seqs: set[int | None],
) -> Explanation:
    worksheets = tuple(worksheet(sheet, seq) for seq, sheet in sheets)
    seqs |= {sheet.seq for sheet in worksheets} | {line.seq for sheet in worksheets for line in sheet.lines}
    events = tuple(event for event in log(view.plan).events if event.seq in seqs)
    explained = {sheet.seq for sheet in worksheets}
    steps = [
        s
        for s in view.timeline.steps
        if s.entry.seq in explained and isinstance(s.entry.event, Recalculation)
    ]
    moved = (
        Transition(steps[-1].entry.seq, steps[-1].before.figures(), steps[-1].after.figures())
        if steps
        else None
    )
    return Explanation(*view.stamp(), moved, worksheets, events, (*view.caveats, *findings))


def _not_in_force(plan: Plan, seq: int) -> NotFound:
    ending = plan.versions.ended_by.get(seq)
    if ending is None:
        message = Text(
            "Plan {plan} has no event with seq {seq} that enters the books.",
            "制度{plan}には、帳簿に反映される連番{seq}の記録がありません。",
            plan=plan.id,
            seq=seq,
        )
    else:
        message = Text(
            "Seq {seq} was corrected or voided by seq {by}. To see it as it stood, ask as known at {before}.",
            "連番{seq}は連番{by}で訂正または取消されています。当時の計算は、記録時点に{before}を指定すると見られます。",
            seq=seq,
            by=ending.seq,
            before=ending.seq - 1,
        )
    return NotFound("unknown_seq", message)
