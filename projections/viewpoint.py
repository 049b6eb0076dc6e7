"""Choosing a point on both time axes: the date in the books, and the state of knowledge."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime

from ledger.core.findings import Finding, NotFound, UsageError
from ledger.core.text import Text, fiscal_year_name
from ledger.events.fiscal import Opening, Void
from ledger.plan.aggregate import Plan
from ledger.plan.books import Books, Obligation
from ledger.plan.memoranda.duties import obligations_of
from ledger.plan.memoranda.restated import findings_at
from ledger.plan.restatements import restatements
from ledger.plan.timeline import Timeline
from ledger.plan.years import closed_years
from ledger.plan.years import year_ends as year_ends

KnownAt = int | datetime | None


@dataclass(frozen=True, slots=True)
class Report:
    """What every report says about itself, so that it can be repeated exactly."""

    plan: str
    name: str | None
    as_of: date
    seq: int
    head_hash: str
    recorded_at: datetime


@dataclass(frozen=True, slots=True)
class Viewpoint:
    plan: Plan  # as known then
    timeline: Timeline  # as far as the date asked for
    books: Books
    as_of: date
    caveats: tuple[Finding, ...] = ()
    is_latest: bool = False  # no year or date was asked for

    def obligations(self) -> tuple[Obligation, ...]:
        return obligations_of(self.plan, self.timeline, None if self.is_latest else self.as_of)

    def stamp(self) -> tuple[str, str | None, date, int, str, datetime]:
        """The fields of `Report`."""
        plan = self.plan
        recorded_at = plan.entries[-1].origin.recorded_at
        return plan.id, self.books.terms.name, self.as_of, plan.seq, plan.head_hash, recorded_at


def knowledge(plan: Plan, known_at: KnownAt) -> Plan:
    if known_at is None:
        return plan
    if isinstance(known_at, int) and not 1 <= known_at <= plan.seq:
        message = Text(
            "Plan {plan} has no seq {seq}. Its events are numbered 1 to {last}.",
            "制度{plan}に連番{seq}はありません。連番は1から{last}までです。",
            plan=plan.id,
            seq=known_at,
            last=plan.seq,
        )
        raise NotFound("unknown_seq", message)
    known = plan.known_at(known_at)
    if not known.entries:
        message = Text(
            "Nothing about plan {plan} was known at {time}. Its first event was recorded at {first}.",
            "{time}の時点では、制度{plan}の記録はありませんでした。最初の記録は{first}です。",
            plan=plan.id,
            time=known_at,
            first=plan.entries[0].origin.recorded_at,
        )
        raise NotFound("not_yet_known", message)
    return known


def viewpoint(
    plan: Plan, fy: int | date | None = None, as_of: date | None = None, known_at: KnownAt = None
) -> Viewpoint:
    if fy is not None and as_of is not None:
        message = Text(
            "Ask for a fiscal year or a date, not both.", "年度と日付は、どちらか一方を指定します。"
        )
        raise UsageError("year_and_date", message)
    known = knowledge(plan, known_at)
    timeline = known.timeline
    if fy is not None:
        timeline = _until_closing(known, fy)
    elif as_of is not None:
        timeline = timeline.until(as_of)
    if timeline.books is None:
        raise _not_open(known, as_of)
    day = as_of or timeline.steps[-1].entry.event.date
    of_the_year = [step for step in timeline.steps if step.after.year_seq == timeline.books.year_seq]
    caveats = (
        *_half_a_file(plan, known, day),
        *restatements(known, of_the_year),
        *findings_at(known, timeline),
    )
    return Viewpoint(known, timeline, timeline.books, day, caveats, fy is None and as_of is None)


def _until_closing(plan: Plan, fy: int | date) -> Timeline:
    """`fy` is the year's name, or its last day."""
    steps, years = plan.timeline.steps, closed_years(plan.timeline)
    if not years:
        raise _not_open(plan, None)
    names = {end: steps[index].after.fiscal_year for end, index in years.items()}
    ends = [end for end, name in names.items() if fy in (end, name)]
    if not ends:
        message = Text(
            "Plan {plan} has no closing (決算) for {year} as of seq {seq}. It has {first} to {last}.",
            "制度{plan}には、連番{seq}の時点で{year}の決算がありません。あるのは{first}から{last}までです。",
            plan=plan.id,
            seq=plan.seq,
            year=fiscal_year_name(fy) if isinstance(fy, int) else fy,
            first=fiscal_year_name(min(names.values())),
            last=fiscal_year_name(max(names.values())),
        )
        if ended := steps[-1].after.ended:
            message = Text(
                "{said} For the books of its last day, give the date {day}.",
                "{said}終了時の帳簿は、日付に{day}を指定すると見られます。",
                said=message,
                day=ended,
            )
        raise NotFound("unknown_year", message)
    if len(ends) > 1:
        message = Text(
            "Two years of plan {plan} start in {year}: they end on {first} and {second}. "
            "Give one of these dates as the year.",
            "制度{plan}には{year}年に始まる年度が2つあり、末日は{first}と{second}です。年度には、どちらかの末日を指定してください。",
            plan=plan.id,
            year=fy,
            first=ends[0],
            second=ends[1],
        )
        raise UsageError("two_years_of_one_name", message)
    return Timeline(steps[: years[ends[0]] + 1])


def _not_open(plan: Plan, as_of: date | None) -> NotFound:
    openings = [step.entry.event for step in plan.timeline.steps if isinstance(step.entry.event, Opening)]
    if openings:
        message = Text(
            "{date} is before the opening (開始残高) of plan {plan}, on {opening}.",
            "{date}は、制度{plan}の開始残高（{opening}）より前です。",
            date=as_of,
            plan=plan.id,
            opening=openings[0].date,
        )
    else:
        message = Text(
            "Plan {plan} has no opening (開始残高) in force as of seq {seq}.",
            "制度{plan}には、連番{seq}の時点で有効な開始残高がありません。",
            plan=plan.id,
            seq=plan.seq,
        )
    return NotFound("before_opening", message)


def _half_a_file(plan: Plan, known: Plan, day: date) -> tuple[Finding, ...]:
    """A seq inside a file may leave out an event of that file on which this date's figures rest."""
    end = known.entries[-1].batch_end
    rest = [entry.event for entry in plan.entries[known.seq : end]]
    if not any(isinstance(e, Void) or e.corrects or e.date < day for e in rest):
        return ()
    message = Text(
        "Seq {seq} is in the middle of a file that went on to change this date's books. Nobody saw them "
        "in this state: use seq {end}.",
        "連番{seq}はファイルの途中で、その続きがこの時点の帳簿を変えています。この状態の帳簿は"
        "実際には存在しませんでした。連番{end}を指定してください。",
        seq=known.seq,
        end=end,
    )
    return (Finding("inside_a_file", "warning", message),)
