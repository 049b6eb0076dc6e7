"""`compare`: deciding files against a plan's books without recording them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from ledger.core.findings import NotFound, Problem, Refused
from ledger.core.text import Text, verbatim
from ledger.events.entry import Origin
from ledger.events.fiscal import Closing, Recalculation
from ledger.plan.aggregate import Plan
from ledger.plan.decide import Decision, decide
from ledger.plan.evolve import Step
from ledger.plan.intake import Request, identity
from ledger.plan.reported import new_contributions_start
from ledger.rules.law import Statutes
from nenkin.files.events.event_file import EventFile, in_file_order
from nenkin.files.events.plan_events import read_plan_events
from projections.comparison import Alternative, Comparison, figures_with_cost, margins, reserve_choices
from projections.viewpoint import Viewpoint, viewpoint

# Later than any stamp, so that no clock stands in the way of a trial.
_NOBODY = Origin(datetime(9000, 1, 1, tzinfo=UTC), "")


def compare_recorded(view: Viewpoint, seq: int | None, statutes: Statutes) -> Comparison:
    """One closing or recalculation; or the latest closing and any recalculation since."""
    steps = view.timeline.steps
    chosen = view.timeline.latest_year() if seq is None else [s for s in steps if s.entry.seq == seq]
    comparison = _laid_out(view, chosen, statutes)
    if not comparison.alternatives and comparison.margins is None:
        message = Text(
            "There is no closing (決算) or recalculation (再計算) in force there. Give a file with one to try.",
            "そこには有効な決算・再計算がありません。試したい内容をファイルで指定してください。",
        )
        raise NotFound("nothing_to_compare", message)
    if seq is None:
        return comparison
    return replace(comparison, findings=viewpoint(view.plan, as_of=chosen[0].entry.event.date).caveats)


def compare_files(view: Viewpoint, files: Sequence[EventFile], statutes: Statutes) -> Comparison:
    requests = [_requests(view.plan, file) for file in files]
    decisions = [decide(view.plan, each, _NOBODY, statutes) for each in requests]
    if len(decisions) == 1:
        decision, stated = decisions[0], {identity(request.event) for request in requests[0]}
        steps = [step for step in decision.timeline.steps if identity(step.entry.event) in stated]
        recalculations = [step for step in steps if isinstance(step.entry.event, Recalculation)]
        # The recalculation's own problems may be those of one choice only, and are shown with each.
        excused = {(p.code, p.message) for step in recalculations[-1:] for p in step.objections}
        if problems := [p for p in decision.problems if (p.code, p.message) not in excused]:
            raise Refused(problems)
        laid_out = _laid_out(view, steps, statutes)
        if laid_out.alternatives:
            return laid_out
    else:
        laid_out = Comparison(*view.stamp(), (), None)
    current = Alternative("current", Text("As it stands", "現状"), figures_with_cost(view.books, view.as_of))
    tried = (
        _as_alternative(n, file, decision)
        for n, (file, decision) in enumerate(zip(files, decisions, strict=True), 1)
    )
    return Comparison(*view.stamp(), (current, *tried), laid_out.margins, view.caveats)


def _laid_out(view: Viewpoint, steps: Sequence[Step], statutes: Statutes) -> Comparison:
    last = {type(step.entry.event): step for step in steps}
    choices = reserve_choices(last[Recalculation], statutes) if Recalculation in last else ()
    room = margins(last[Closing], statutes) if Closing in last else None
    return Comparison(*view.stamp(), choices, room, view.caveats)


def _requests(plan: Plan, file: EventFile) -> list[Request]:
    stated = read_plan_events(plan.id, file.records.of(plan.id), plan)
    problems = in_file_order([*file.problems, *stated.problems])
    if not problems and file.plans != [plan.id]:
        message = Text(
            "An alternative holds events of plan {plan} only.",
            "比較する案には、制度{plan}の記録だけを入れます。",
            plan=plan.id,
        )
        problems.append(Problem("other_plan", message, place=verbatim(file.name) if file.name else None))
    if problems:
        raise Refused(problems)
    return stated.requests


def _as_alternative(number: int, file: EventFile, decision: Decision) -> Alternative:
    title = verbatim(file.name) if file.name else Text("Alternative {n}", "第{n}案", n=number)
    books = decision.timeline.books
    if decision.problems or books is None:
        return Alternative(str(number), title, {}, problems=decision.problems)
    start = max([books.day, *(new_contributions_start(entry.event) for entry in decision.added)])
    new = {entry.seq for entry in decision.added}
    return Alternative(
        str(number), title, figures_with_cost(books, start), tuple(f for f in books.findings if f.seq in new)
    )
