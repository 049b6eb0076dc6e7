"""Everything that an export says about one plan at one point."""

from dataclasses import dataclass

from ledger.events.fiscal import Recalculation
from ledger.plan.evolve import Step
from ledger.rules.glossary import Figure
from projections.contributions import ContributionPlan, contribution_plan
from projections.explanation import Explanation, explain_date
from projections.history import History, history
from projections.log import Log, log
from projections.obligations import Agenda, owed_on
from projections.state import State, state
from projections.statements import Statements, statements
from projections.viewpoint import Viewpoint


@dataclass(frozen=True, slots=True)
class Transition:
    """The figures on either side of a recalculation."""

    seq: int
    before: dict[str, Figure]
    after: dict[str, Figure]


@dataclass(frozen=True, slots=True)
class Dossier:
    """`recalculation` is the latest one since the latest closing, if there is one."""

    state: State
    statements: Statements
    explanation: Explanation
    contributions: ContributionPlan
    history: History
    agenda: Agenda
    log: Log
    recalculation: Transition | None


def dossier(view: Viewpoint) -> Dossier:
    agenda = Agenda(
        view.as_of, tuple(owed_on(view.as_of, view.plan.id, view.books.obligations, routine=True))
    )
    this_year = [step for step in view.timeline.steps if step.after.year_seq == view.books.year_seq]
    transitions = [found for step in this_year if (found := transition(step))]
    reports = state(view), statements(view), explain_date(view), contribution_plan(view), history(view)
    return Dossier(*reports, agenda, log(view.plan), transitions[-1] if transitions else None)


def transition(step: Step) -> Transition | None:
    if not isinstance(step.entry.event, Recalculation):
        return None
    return Transition(step.entry.seq, step.before.figures(), step.after.figures())
