"""A trustee's view of the whole book."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeVar

from ledger.core.findings import UsageError
from ledger.core.text import Language, Text
from nenkin.api.opened import Opened
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Year
from nenkin.files.source import folded

if TYPE_CHECKING:
    from nenkin.exports.lists import ListFormat
    from projections.agenda import Deadlines
    from projections.portfolio import Flag, Portfolio

T = TypeVar("T", bound=str)

_FARTHEST = 10**9


class PortfolioOperations(Opened):
    def portfolio(
        self,
        *,
        fy: Year = None,
        filters: Iterable[str] = (),
        search: str | None = None,
        sort: str = "plan",
        descending: bool = False,
        offset: int = 0,
        limit: int | None = None,
    ) -> Portfolio:
        """Every plan's closing of one fiscal year, or each one's latest, with counts and totals. Nothing is replayed."""
        from nenkin.services.all_plans import awaiting_approval
        from nenkin.views.portfolio import SORT_LABELS
        from projections.portfolio import Query, portfolio

        query = Query(
            arguments.year(fy),
            _flags(filters),
            arguments.words("search", search or None),
            _choice(sort, SORT_LABELS),
            descending,
            *_page(offset, limit),
        )
        with self._store.reading() as session, session.models() as models:
            today = self._clock().astimezone().date()
            return portfolio(models, session.only, awaiting_approval(session), today, query)

    def deadlines(
        self,
        *,
        status: str | None = None,
        code: str | None = None,
        until: Day = None,
        search: str | None = None,
        offset: int = 0,
        limit: int | None = None,
    ) -> Deadlines:
        """What all plans owe today, most urgent first. `until` leaves out what is due after that day."""
        from projections.agenda import deadlines

        status, code = _kind(status, code)
        last, words, page = (
            arguments.day(until),
            arguments.words("search", search or None),
            _page(offset, limit),
        )
        with self._store.reading() as session, session.models() as models:
            return deadlines(
                models,
                session.only,
                self._clock().astimezone().date(),
                status=status,
                code=code,
                until=last,
                search=words,
                offset=page[0],
                limit=page[1],
            )

    def export_portfolio(
        self,
        format: ListFormat,
        *,
        fy: Year = None,
        filters: Iterable[str] = (),
        search: str | None = None,
        sort: str = "plan",
        descending: bool = False,
        language: Language = "ja",
    ) -> bytes:
        """Every row of `portfolio`, as the contents of an `xlsx` or `csv` file."""
        from nenkin.exports.lists import write_list
        from nenkin.views.listings import portfolio_listing

        flags = _flags(filters)
        found = self.portfolio(fy=fy, filters=flags, search=search, sort=sort, descending=descending)
        return write_list(portfolio_listing(found, flags, search), format, language)

    def export_deadlines(
        self,
        format: ListFormat,
        *,
        status: str | None = None,
        code: str | None = None,
        until: Day = None,
        search: str | None = None,
        language: Language = "ja",
    ) -> bytes:
        """Every row of `deadlines`, likewise."""
        from nenkin.exports.lists import write_list
        from nenkin.views.listings import deadlines_listing

        status, code = _kind(status, code)
        found = self.deadlines(status=status, code=code, until=until, search=search)
        return write_list(
            deadlines_listing(found, status, code, arguments.day(until), search), format, language
        )


def _flags(filters: Iterable[str]) -> list[Flag]:
    from nenkin.views.portfolio import FLAG_LABELS

    given = [filters] if isinstance(filters, str) else filters
    return list(dict.fromkeys(_choice(each, FLAG_LABELS) for each in given))


def _kind(status: str | None, code: str | None) -> tuple[str | None, str | None]:
    from nenkin.views.deadlines import duty_labels
    from nenkin.views.funding import STATUS

    return _choice(status, STATUS) if status else None, _choice(code, duty_labels()) if code else None


def _choice(given: str, labels: Mapping[T, Text]) -> T:
    """By its name or its Japanese."""
    typed = folded(given)
    for name, label in labels.items():
        if typed.replace("-", "_") == name or typed == folded(label.render("ja")):
            return name
    message = Text(
        "“{given}” is not one of: {names}.",
        "「{given}」は指定できません。次のいずれかを指定します: {names}",
        given=given[:60],
        names=", ".join(labels),
    )
    raise UsageError("unknown_choice", message)


def _page(offset: int, limit: int | None) -> tuple[int, int | None]:
    if not 0 <= offset <= _FARTHEST or not (limit is None or 1 <= limit <= _FARTHEST):
        message = Text(
            "A page starts at offset 0 or later, and has at least one row.",
            "開始位置は0以上、件数は1以上で指定します。",
        )
        raise UsageError("out_of_range", message)
    return offset, limit
