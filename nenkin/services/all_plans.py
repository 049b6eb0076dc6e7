"""Lists across all plans: the present and each year from the read models, and any other point by replay."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice

from sqlalchemy import select

from ledger.core.findings import NotFound, UsageError
from ledger.core.text import Text
from ledger.plan.books import Obligation
from ledger.plan.memoranda.duties import obligations_of
from nenkin.storage.store import Session
from nenkin.storage.submissions import submissions, submitted_plans
from projections import agenda, read_models
from projections.obligations import Agenda, owed_on
from projections.read_models import PlanSummary
from projections.viewpoint import KnownAt, viewpoint


def agenda_of_all(
    session: Session,
    today: date,
    as_of: date | None,
    known_at: KnownAt,
    routine: bool,
    after: str | None,
    limit: int | None,
) -> Agenda:
    _require_time(known_at)
    one_more = limit and limit + 1
    owing: Iterable[tuple[str, Sequence[Obligation]]]
    if as_of is None and known_at is None:
        with session.models() as models:
            owing = list(agenda.owing(models, today, routine, after, one_more, session.only))
    else:
        ids = sorted(
            id
            for id in read_models.plan_ids(session.connection)
            if id > (after or "") and session.may_see(id)
        )
        owing = _replayed(session, ids, as_of, known_at)
    lists = (tuple(owed_on(today, plan, owed, routine=routine)) for plan, owed in owing)
    found = list(islice(filter(None, lists), one_more))
    page = found[:limit]
    return Agenda(
        today,
        tuple(item for items in page for item in items),
        page[-1][0].plan if len(found) > len(page) else None,
    )


def _replayed(
    session: Session, ids: list[str], as_of: date | None, known_at: KnownAt
) -> Iterator[tuple[str, Sequence[Obligation]]]:
    for id in ids:
        plan = session.application.plan(id)
        plan = plan.known_at(known_at) if known_at else plan
        yield id, obligations_of(plan, plan.timeline.until(as_of or date.max), as_of)


def plans_then(
    session: Session, plans: Iterable[PlanSummary], fy: int | None, as_of: date | None, known_at: KnownAt
) -> Iterator[PlanSummary]:
    """The list as it stood, by replay. A plan that had no books then is left out."""
    _require_time(known_at)
    for listed in plans:
        try:
            view = viewpoint(session.application.plan(listed.plan), fy, as_of, known_at)
        except NotFound:
            continue
        yield read_models.summary_of(view.plan, view.timeline, of_a_year=fy is not None)


def _require_time(known_at: KnownAt) -> None:
    if isinstance(known_at, int):
        message = Text(
            "A seq belongs to one plan. For all plans, give a time.",
            "連番は制度ごとの番号です。全制度の場合は日時を指定してください。",
        )
        raise UsageError("seq_needs_plan", message)


def awaiting_approval(session: Session) -> list[str]:
    """The plans of the pending submissions that this session may see."""
    if not session.has("submissions"):
        return []
    pending = select(submitted_plans.c.submission, submitted_plans.c.plan).join(
        submissions, submissions.c.id == submitted_plans.c.submission
    )
    rows = session.connection.execute(pending.where(submissions.c.status == "pending")).all()
    hidden = {row.submission for row in rows if not session.may_see(row.plan)}
    return sorted({row.plan for row in rows if row.submission not in hidden})
