"""`decide`: whether the history that results from a file is possible, and the sealing of its events."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import choice_label
from ledger.core.text import Text
from ledger.events.entry import Entry, Origin, encode
from ledger.events.fiscal import Opening
from ledger.plan import stamps
from ledger.plan.aggregate import Plan, headlines
from ledger.plan.errata import LATEST
from ledger.plan.intake import Intake, Request
from ledger.plan.memoranda.checks import check_memoranda
from ledger.plan.timeline import Timeline
from ledger.rules.law import Statutes


@dataclass(frozen=True, slots=True)
class Decision:
    before: Plan
    after: Plan
    timeline: Timeline  # with the new events in, even if they are refused
    repeated: tuple[int, ...]  # the seqs of events that the plan had already
    notices: tuple[Finding, ...]
    problems: tuple[Problem, ...]

    @property
    def added(self) -> tuple[Entry, ...]:
        return self.after.entries[len(self.before.entries) :]


def decide(
    plan: Plan,
    requests: Sequence[Request],
    origin: Origin,
    statutes: Statutes | None = None,
    unreadable_from: date | None = None,
) -> Decision:
    """`unreadable_from` is the earliest date of a row that could not be read. Nothing from that day
    on is judged, because what is missing would be reported again as many consequences.
    """
    intake = Intake(plan, stamps.in_order(plan.entries, origin, [request.event for request in requests[:1]]))
    for request in requests:
        intake.take(request)
    timeline = plan.timeline.refolded(intake.versions, statutes)
    if unreadable_from in (None, date.max):
        check_memoranda(intake, timeline)
    problems = [*intake.problems, *_new_objections(plan, timeline, intake, unreadable_from or date.max)]
    if intake.added and stamps.is_ahead(intake.added, origin.recorded_at):
        problems.insert(0, stamps.clock_behind(plan.entries, origin.recorded_at))
    after = plan if problems or not intake.added else _sealed(plan, intake.added, timeline)
    return Decision(plan, after, timeline, tuple(intake.repeated), tuple(intake.notices), tuple(problems))


def unknown_plan(plan: str, known: Sequence[str]) -> Text:
    message = Text(
        "There is no plan “{plan}” in this ledger.", "制度「{plan}」は帳簿にありません。", plan=plan
    )
    for near in get_close_matches(plan, known, n=1):
        return Text(
            "{said} Did you mean “{near}”?", "{said}「{near}」ではありませんか。", said=message, near=near
        )
    return message


def _new_objections(plan: Plan, timeline: Timeline, intake: Intake, stop: date) -> Iterator[Problem]:
    """What this file makes impossible. What an older release let in stays as it is."""
    if not intake.added:
        return
    first = intake.requests[intake.added[0].seq]
    if not plan.entries and not any(isinstance(entry.event, Opening) for entry in intake.added):
        if stop == date.max:
            message = Text(
                "There is no plan “{plan}”. Check its spelling, or begin it with an opening (開始残高).",
                "制度「{plan}」は帳簿にありません。表記を確認するか、開始残高から記録してください。",
                plan=plan.id,
            )
            yield first.locate(Problem("unknown_plan", message, field="plan"))
        return
    standing = {(step.entry.seq, p.code, p.field) for step in plan.timeline.steps for p in step.objections}
    for step in timeline.steps:
        entry = step.entry
        if entry.event.date >= stop:
            return
        for problem in step.objections:
            if entry.seq in intake.requests:
                yield intake.requests[entry.seq].locate(problem)
            elif (entry.seq, problem.code, problem.field) not in standing:
                place = Text(
                    "plan {plan}: this file would make seq {seq}, the {type} of {date}, impossible",
                    "制度{plan}: この内容を記録すると、連番{seq}（{date}の{type}）が成り立たなくなります",
                    plan=plan.id,
                    seq=entry.seq,
                    type=choice_label("type", entry.event.type),
                    date=entry.event.date,
                )
                yield replace(problem, place=place, field=None)


def _sealed(plan: Plan, added: list[Entry], timeline: Timeline) -> Plan:
    """The plan with the new events in their stored form, each chained to the one before."""
    figures = headlines(timeline, added)
    parameters = {step.entry.seq: step.parameters for step in timeline.steps}
    entries, previous = list(plan.entries), plan.head_hash
    for entry in added:
        used = parameters.get(entry.seq, {})
        parts = entry.seq, entry.event, entry.origin, added[-1].seq, used, figures[entry.seq], previous
        entries.append(Entry(*parts, encode(Entry(*parts, erratum=LATEST)), erratum=LATEST))
        previous = entries[-1].hash
    steps = (s if s.entry.stored else s._replace(entry=entries[s.entry.seq - 1]) for s in timeline.steps)
    return Plan(plan.id, entries, Timeline(tuple(steps)))
