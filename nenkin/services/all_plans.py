"""Lists across all plans: the present from the read models, and the past by replay."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice

from ledger.core.findings import NotFound, UsageError
from ledger.core.text import Text
from ledger.plan.aggregate import Plan
from ledger.plan.books import Obligation
from ledger.plan.memoranda.duties import obligations_of
from nenkin.storage.store import Session
from projections import read_models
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
        owing = read_models.owing(session.connection, today, routine, after, one_more, session.only)
    else:
        ids = [
            summary.plan for summary in read_models.summaries(session.connection, after, None, session.only)
        ]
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
        yield read_models.summary_of(Plan(listed.plan, view.plan.entries, view.timeline))


def _require_time(known_at: KnownAt) -> None:
    if isinstance(known_at, int):
        message = Text(
            "A seq belongs to one plan. For all plans, give a time.",
            "連番は制度ごとの番号です。全制度の場合は日時を指定してください。",
        )
        raise UsageError("seq_needs_plan", message)
