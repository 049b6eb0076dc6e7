"""What all plans owe: today from the read model, and for a past date by replay."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice

from ledger.plan.books import Obligation
from ledger.rules.findings import UsageError
from ledger.rules.text import Text
from nenkin.store import Session
from projections import read_models
from projections.obligations import Agenda, owed_on
from projections.viewpoint import KnownAt


def agenda_of_all(
    session: Session,
    today: date,
    as_of: date | None,
    known_at: KnownAt,
    routine: bool,
    after: str | None,
    limit: int | None,
    only: Iterable[str] | None,
) -> Agenda:
    if isinstance(known_at, int):
        message = Text(
            "A seq belongs to one plan. For all plans, give a time.",
            "連番は制度ごとの番号です。全制度の場合は日時を指定してください。",
        )
        raise UsageError("seq_needs_plan", message)
    one_more = limit and limit + 1
    owing: Iterable[tuple[str, Sequence[Obligation]]]
    if as_of is None and known_at is None:
        owing = read_models.owing(session.connection, today, routine, after, one_more, only)
    else:
        ids = [summary.plan for summary in read_models.summaries(session.connection, after, None, only)]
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
        books = (plan.known_at(known_at) if known_at else plan).timeline.until(as_of or date.max).books
        yield id, books.obligations if books else ()
