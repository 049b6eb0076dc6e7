"""One plan's reports."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ledger.core.findings import NotFound, UsageError
from ledger.core.text import Text
from ledger.rules.law import shipped
from nenkin.api.opened import Opened, reading_point
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from projections.balance_sheet import Statement, balance_sheet
from projections.lineage import Lookup, Transfer, transfers
from projections.reserve import Reserve, reserve
from projections.risk_adequacy import RiskAdequacy, risk_adequacy
from projections.state import State, state
from projections.viewpoint import knowledge

if TYPE_CHECKING:
    from collections.abc import Iterable

    from nenkin.calc.calculator import Calculation, Inputs
    from projections.briefing import Briefing
    from projections.contributions import ContributionPlan
    from projections.difference import Difference
    from projections.dossier import Dossier
    from projections.explanation import Explanation
    from projections.history import History
    from projections.log import Log
    from projections.statements import Statements


class ReportOperations(Opened):
    def show(self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None) -> State:
        return state(self._view(plan, fy, as_of, known_at), self._other_plans(plan, known_at))

    def reserve(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Reserve:
        return reserve(self._view(plan, fy, as_of, known_at).books)

    def risk_adequacy(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> RiskAdequacy:
        return risk_adequacy(self._view(plan, fy, as_of, known_at).books)

    def balance_sheet(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Statement:
        return balance_sheet(self._view(plan, fy, as_of, known_at).books.facts)

    def estimate_exit(
        self,
        plan: str,
        inputs: Inputs | Iterable[tuple[str, object]],
        *,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
    ) -> Calculation:
        """`calc employer-exit` on the plan's books. Nothing is recorded."""
        from nenkin.calc.catalogue import calculator

        view = self._view(plan, fy, as_of, known_at)
        return calculator("employer-exit").calculate(
            "employer-exit", inputs, shipped(), view.as_of, view.books
        )

    def _other_plans(self, plan: str, known_at: Knowledge) -> Lookup:
        """As they stood when this plan's state of knowledge was current."""

        def lookup(other: str) -> tuple[Transfer, ...] | None:
            try:
                found = self._plan(other)
            except (NotFound, UsageError):
                return None
            if (point := arguments.knowledge(known_at)) is not None:
                found = found.known_at(
                    self._plan(plan).entries[point - 1].origin.recorded_at
                    if isinstance(point, int)
                    else point
                )
            return transfers(found.timeline) if found.entries else None

        return lookup

    def explain(
        self,
        plan: str,
        *,
        seq: int | None = None,
        figure: str | None = None,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
    ) -> Explanation:
        """The worksheets of the event `seq`; of one `figure` at a date; or of a date's latest closing and all since."""
        from projections.explanation import explain_date, explain_event, explain_figure

        if seq is None:
            view = self._view(plan, fy, as_of, known_at)
            return explain_date(view) if figure is None else explain_figure(view, arguments.figure(figure))
        if fy is not None or as_of is not None or figure is not None:
            message = Text(
                "Ask for one event or for a date, not both.", "連番と年度・日付は、どちらか一方を指定します。"
            )
            raise UsageError("seq_and_date", message)
        return explain_event(self._plan(plan), seq, arguments.knowledge(known_at))

    def history(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> History:
        from projections.history import history

        return history(self._view(plan, fy, as_of, known_at))

    def statements(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Statements:
        from projections.statements import statements

        return statements(self._view(plan, fy, as_of, known_at))

    def dossier(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Dossier:
        """All of the reports at one point, from one reading of the ledger."""
        from projections.dossier import dossier

        return dossier(self._view(plan, fy, as_of, known_at), self._other_plans(plan, known_at))

    def briefing(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Briefing:
        """What the board's summary and the members' notice are made from."""
        from projections.briefing import briefing

        return briefing(self._view(plan, fy, as_of, known_at), self._other_plans(plan, known_at))

    def log(self, plan: str, *, known_at: Knowledge = None) -> Log:
        from projections.log import log

        point = arguments.knowledge(known_at)
        return log(knowledge(self._plan(plan), point))

    def event_amounts(self, plan: str, *, known_at: Knowledge = None) -> dict[int, dict[str, int]]:
        """By seq, the main amounts of each event."""
        from projections.event_amounts import event_amounts

        point = arguments.knowledge(known_at)
        return event_amounts(knowledge(self._plan(plan), point))

    def diff(
        self,
        plan: str,
        *,
        from_fy: Year = None,
        from_date: Day = None,
        from_known_at: Knowledge = None,
        to_fy: Year = None,
        to_date: Day = None,
        to_known_at: Knowledge = None,
    ) -> Difference:
        """Each side defaults to the latest date, as known now."""
        from projections.difference import difference

        sides = reading_point(from_fy, from_date, from_known_at), reading_point(to_fy, to_date, to_known_at)
        books = self._plan(plan)
        return difference(sides[0](books), sides[1](books))

    def contributions(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> ContributionPlan:
        from projections.contributions import contribution_plan

        return contribution_plan(self._view(plan, fy, as_of, known_at))
