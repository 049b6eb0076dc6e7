"""What is due across the whole book, from the read model."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any, get_args

from sqlalchemy import ColumnElement, Connection, and_, case, func, or_, select, true

from ledger.plan.books import Obligation
from projections.model_rows import LATEST_YEAR, search_key
from projections.obligations import LAPSING, ROUTINE, Due, Status, owed_on
from projections.read_models import day, obligations, plan_years, plans

STATUSES: tuple[Status, ...] = get_args(Status)

_c = obligations.c


@dataclass(frozen=True, slots=True)
class Deadlines:
    """A page of the duties of all plans: the overdue first, then those with no date, then by date.

    `by_status` ignores the status that was asked for, and `by_code` the code. `names` are of this page's plans.
    """

    as_of: date
    matching: int
    by_status: dict[str, int]
    by_code: dict[str, int]
    items: tuple[Due, ...]
    names: dict[str, str | None]
    offset: int
    next_offset: int | None


def owing(
    connection: Connection,
    today: date,
    routine: bool,
    after: str | None,
    limit: int | None,
    only: Iterable[str] | None,
) -> Iterator[tuple[str, list[Obligation]]]:
    """The plans that have something to list on that day, in order, each with all that it owes."""
    page = select(_c.plan).where(_listed(today, routine), _c.plan > (after or ""))
    page = page.distinct().order_by(_c.plan).limit(limit)
    if only is not None:
        page = page.where(_c.plan.in_(list(only)))
    rows = connection.execute(select(obligations).where(_c.plan.in_(page)).order_by(_c.plan, _c.number))
    for plan, owed in groupby(rows, lambda row: row.plan):
        yield plan, [_obligation(row) for row in owed]


def deadlines(
    connection: Connection,
    only: Iterable[str] | None,
    today: date,
    *,
    status: str | None,
    code: str | None,
    until: date | None,
    search: str | None,
    offset: int,
    limit: int | None,
) -> Deadlines:
    rank = case(
        (_c.due < today.isoformat(), 0), (and_(_c.due.is_not(None), _c.code.in_(ROUTINE)), 2), else_=1
    )
    scope = [_listed(today, routine=True)]
    if only is not None:
        scope.append(_c.plan.in_(list(only)))
    if until:
        scope.append(or_(_c.due.is_(None), _c.due <= until.isoformat()))
    if search:
        named = plan_years.c.search.contains(search_key(search), autoescape=True)
        scope.append(_c.plan.in_(select(plan_years.c.plan).where(plan_years.c.year == LATEST_YEAR, named)))
    ranked = select(rank.label("rank"), _c.code).where(*scope).subquery()
    by_status, by_code = dict.fromkeys(map(str, STATUSES), 0), Counter[str]()
    for n, each, count in connection.execute(
        select(ranked.c.rank, ranked.c.code, func.count()).group_by(*ranked.c)
    ):
        by_status[STATUSES[n]] += count * (code in (None, each))
        by_code[each] += count * (status in (None, STATUSES[n]))
    if status:
        scope.append(rank == list(by_status).index(status))
    if code:
        scope.append(_c.code == code)
    order = case((_c.due < today.isoformat(), 0), else_=1), _c.due.nulls_first(), _c.plan, _c.number
    rows = connection.execute(
        select(obligations).where(*scope).order_by(*order).offset(offset).limit(limit)
    ).all()
    items = tuple(due for row in rows for due in owed_on(today, row.plan, [_obligation(row)], routine=True))
    named_plans = select(plans.c.plan, plans.c.name).where(plans.c.plan.in_({row.plan for row in rows}))
    names = {row.plan: row.name for row in connection.execute(named_plans.order_by(plans.c.plan))}
    matching, end = by_status[status] if status else sum(by_status.values()), offset + len(rows)
    counts = dict(sorted((+by_code).items()))
    return Deadlines(
        today, matching, by_status, counts, items, names, offset, end if end < matching else None
    )


def _listed(today: date, routine: bool) -> ColumnElement[bool]:
    """As `owed_on` decides."""
    late = _c.due < today.isoformat()
    return or_(
        _c.due.is_(None),
        and_(late, _c.code.not_in(LAPSING)),
        and_(~late, true() if routine else _c.code.not_in(ROUTINE)),
    )


def _obligation(row: Any) -> Obligation:
    return Obligation(row.code, day(row.about), day(row.due), row.amount, row.detail)
