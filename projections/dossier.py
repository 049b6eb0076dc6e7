"""Everything that an export says about one plan at one point."""

from dataclasses import dataclass

from projections.contributions import ContributionPlan, contribution_plan
from projections.explanation import Explanation, explain_date
from projections.history import History, history
from projections.lineage import Lookup
from projections.log import Log, log
from projections.obligations import Agenda, owed_on
from projections.state import State, state
from projections.statements import Statements, statements
from projections.viewpoint import Viewpoint


@dataclass(frozen=True, slots=True)
class Dossier:
    state: State
    statements: Statements
    explanation: Explanation
    contributions: ContributionPlan
    history: History
    agenda: Agenda
    log: Log


def dossier(view: Viewpoint, others: Lookup = lambda _: None) -> Dossier:
    agenda = Agenda(view.as_of, tuple(owed_on(view.as_of, view.plan.id, view.obligations(), routine=True)))
    reports = (
        state(view, others),
        statements(view),
        explain_date(view),
        contribution_plan(view),
        history(view),
    )
    return Dossier(*reports, agenda, log(view.plan))
