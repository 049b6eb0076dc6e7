"""Lists across all plans."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

from nenkin.api.opened import Opened
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from projections import read_models
from projections.obligations import Agenda, owed_on
from projections.read_models import PlanSummary

if TYPE_CHECKING:
    pass


class ListingOperations(Opened):
    def plans(
        self,
        *,
        after: str | None = None,
        limit: int | None = None,
        search: str | None = None,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
    ) -> tuple[PlanSummary, ...]:
        """In order of id; `after` is the last id of the previous page. Only a date or a time needs a replay."""
        from nenkin.services.all_plans import plans_then

        point = arguments.year(fy), arguments.day(as_of), arguments.knowledge(known_at)
        after, search = arguments.words("after", after), arguments.words("search", search)
        with self._store.reading() as session:
            with session.models() as models:
                if point[1:] == (None, None):
                    return tuple(read_models.summaries(models, after, limit, session.only, search, point[0]))
                listed = read_models.summaries(models, after, None, session.only, search)
            return tuple(islice(plans_then(session, listed, *point), limit))

    def due(
        self,
        plan: str | None = None,
        *,
        as_of: Day = None,
        known_at: Knowledge = None,
        routine: bool = False,
        after: str | None = None,
        limit: int | None = None,
    ) -> Agenda:
        """All that one plan owes; or for every plan the exceptions, and with `routine` the rest too.

        Without `as_of` the latest books are held against today, and the list comes from the read model.
        """
        from nenkin.services.all_plans import agenda_of_all

        day, point = arguments.day(as_of), arguments.knowledge(known_at)
        today = day or self._clock().astimezone().date()
        if plan is not None:
            view = self._view(plan, None, day, point)
            return Agenda(today, tuple(owed_on(today, view.plan.id, view.obligations(), routine=True)))
        with self._store.reading() as session:
            return agenda_of_all(session, today, day, point, routine, arguments.words("after", after), limit)
