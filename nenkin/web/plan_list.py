"""The home page: every plan's closing of one year, counted, filtered, sorted and totalled."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import partial

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import UsageError
from ledger.core.glossary import label
from ledger.core.text import Text
from nenkin.exports.lists import ListFormat
from nenkin.files.parsing import arguments
from nenkin.views import portfolio as view
from nenkin.views.funding import STATUS, agenda_table
from nenkin.views.tables import Table, Value
from nenkin.web.auditing import download
from nenkin.web.visit import Reader, Visit
from projections.portfolio import Flag, PlanYear, Portfolio

router = APIRouter(include_in_schema=False)

PLANS_ON_A_PAGE = 50
PLANS_WITH_ROUTINE = 5
_MOST_URGENT = 10
# These are offered even when no plan has them, since their being nil is news.
_ALWAYS_COUNTED = ("failed_test", "overdue", "closing_missing", "restated", "awaiting_approval")
_TITLE = Text("Plans", "制度一覧")


@dataclass(frozen=True, slots=True)
class _Choice:
    """What the address asks for. Each link changes one part of it, and starts again at the first page."""

    visit: Visit
    filters: tuple[str, ...]
    search: str
    sort: str
    descending: bool

    def url(self, *path: str, offset: int = 0) -> str:
        return self.visit.url(*path, **self.query, search=self.search, offset=offset or None)

    @property
    def query(self) -> dict[str, str]:
        """What the form for the year and the search carries along."""
        sort = "" if self.sort == "plan" else self.sort
        return {"filters": ",".join(self.filters), "sort": sort, "descending": "true" * self.descending}

    def unfiltered(self) -> str:
        return replace(self, filters=()).url()

    def toggled(self, flag: str) -> str:
        others = tuple(each for each in self.filters if each != flag)
        return replace(self, filters=others if flag in self.filters else (*others, flag)).url()

    def sorted_by(self, column: str) -> str:
        """At the first click the largest amounts lead, and otherwise the lowest or the earliest."""
        first = column in ("net_assets", "reserve", "warnings")
        return replace(
            self, sort=column, descending=not self.descending if column == self.sort else first
        ).url()


@router.get("/")
def home(
    visit: Reader,
    filters: str = "",
    search: str = "",
    sort: str = "plan",
    descending: bool = False,
    offset: int = 0,
    after: str | None = None,
) -> Response:
    if not visit.plans(limit=1):
        return visit.page(
            "home.html", _TITLE, tables=[], search="", after=None, more=None, is_empty=True, timeless=True
        )
    if after or visit.when["as_of"] or visit.when["known_at"]:
        return _by_id(visit, after, search)
    choice = _Choice(visit, _marks(filters), search.strip(), sort or "plan", descending)
    book = visit.ledger.portfolio(
        fy=visit.when["fy"],
        filters=choice.filters,
        search=choice.search,
        sort=choice.sort,
        descending=descending,
        offset=offset,
        limit=PLANS_ON_A_PAGE,
    )
    return visit.page(
        "plan_list.html",
        Text("Plans: {when}", "制度一覧（{when}）", when=view.year_shown(book))
        if book.fiscal_year
        else _TITLE,
        book=book,
        choice=choice,
        is_large=book.listed > 1 or bool(choice.search or choice.filters),
        counted=[
            flag
            for flag, count in book.counts.items()
            if count or flag in (*_ALWAYS_COUNTED, *choice.filters)
        ],
        view=view,
        amount=Value,
        amounts=Table(view.AT_CLOSING),
        label=label,
        fiscal_years=_years(book),
        answered_at=partial(_answered_at, visit, book),
        statuses=STATUS,
        page_size=PLANS_ON_A_PAGE,
        due=visit.ledger.deadlines(limit=_MOST_URGENT),
    )


def _years(book: Portfolio) -> list[int]:
    """Latest first, with any that has ended and that no plan has closed yet."""
    ended = book.today.year - 1 - (book.today.month <= 3)
    return list(range(max(book.years[-1], ended), book.years[0] - 1, -1)) if book.years else []


def _marks(filters: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, filters.split(","))))


def _answered_at(visit: Visit, book: Portfolio, row: PlanYear, flag: Flag) -> str | None:
    if flag in ("overdue", "closing_missing"):
        return visit.url("plans", row.plan, as_of=None)
    if flag == "awaiting_approval":
        return visit.url("submissions", plan=row.plan, waiting="true", as_of=None)
    if flag in ("restated", "restated_after_sign_off"):
        year = None if book.fiscal_year is None else row.year_end
        return visit.url("plans", row.plan, "diff", as_of=year, since=flag)
    return None


def _by_id(visit: Visit, after: str | None, search: str) -> Response:
    """Any date or time. Each plan is replayed, so nothing is said of those beyond this page."""
    when = visit.when
    found = visit.plans(after=after, limit=PLANS_ON_A_PAGE + 1, search=search or None, **when)
    plans, more = (
        found[:PLANS_ON_A_PAGE],
        found[PLANS_ON_A_PAGE - 1].plan if found[PLANS_ON_A_PAGE:] else None,
    )
    tables = []
    if plans:
        routine, listed = len(plans) <= PLANS_WITH_ROUTINE, view.plans_table(plans, with_seq=False)
        day: date | str | None = when["as_of"]
        if when["fy"] and routine:
            day = max(plan.as_of for plan in plans if plan.as_of)
        elif not day and isinstance(known := arguments.knowledge(when["known_at"]), datetime):
            # Held against today, all that was recorded since would look overdue.
            day = min(known, datetime.now(UTC)).astimezone().date()
        shown = visit.ledger.acting_as(visit.user.name if visit.user else "", [plan.plan for plan in plans])
        agenda = agenda_table(shown.due(as_of=day, known_at=when["known_at"], routine=routine))
        if more or after or search:
            agenda.title = Text(
                "{title} (of this page's {n} plans only)",
                "{title}（このページの{n}制度のみ）",
                title=agenda.title,
                n=len(plans),
            )
        listed.notes += [_LEFT_OUT] if any(when.values()) else []
        agenda.notes += [] if routine else [_NO_ROUTINE]
        tables = [listed, agenda]
    return visit.page("home.html", _TITLE, tables=tables, more=more, search=search, after=after)


@router.get("/export/{format}")
def export(
    visit: Reader,
    format: ListFormat,
    filters: str = "",
    search: str = "",
    sort: str = "plan",
    descending: bool = False,
) -> Response:
    if visit.when["as_of"] or visit.when["known_at"]:
        raise UsageError("year_and_date", _BY_YEAR_ONLY)
    return portfolio_file(visit, format, visit.when["fy"], filters, search, sort, descending)


def portfolio_file(
    visit: Visit,
    format: ListFormat,
    fy: str | None,
    filters: str,
    search: str | None,
    sort: str,
    descending: bool,
) -> Response:
    data = visit.ledger.export_portfolio(
        format,
        fy=fy,
        filters=_marks(filters),
        search=search,
        sort=sort,
        descending=descending,
        language=visit.language,
    )
    year = arguments.year(fy)
    return download(data, f"plans-{'latest' if year is None else f'FY{year}'}.{format}", format)


_LEFT_OUT = Text(
    "A plan is left out if it has no books at the chosen point, or no closing for the chosen year.",
    "指定した時点に帳簿がない制度と、指定した年度の決算がない制度は表示していません。",
)
_NO_ROUTINE = Text(
    "Routine work that is not yet due is on each plan's page.",
    "期限前の定例の予定は、各制度の概要に表示します。",
)
_BY_YEAR_ONLY = Text(
    "The list is exported for a fiscal year as now known, not for a date or a time.",
    "一覧は、最新の帳簿をもとに年度ごとに出力します。基準日や記録時点は指定できません。",
)
