"""The page of what is due across the whole book."""

from datetime import date, timedelta

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.text import Text
from nenkin.exports.lists import ListFormat
from nenkin.files.parsing import arguments
from nenkin.views.deadlines import duty_labels
from nenkin.views.funding import STATUS
from nenkin.views.portfolio import page_note
from nenkin.web.auditing import download
from nenkin.web.visit import Reader, Visit

router = APIRouter(include_in_schema=False)

DUTIES_ON_A_PAGE = 100
_HORIZONS = (0, 1, 3, 6, 12)  # months


@router.get("/due")
def due(
    visit: Reader, status: str = "", code: str = "", until: str = "", search: str = "", offset: int = 0
) -> Response:
    title, chosen = (
        Text("What is due", "対応事項"),
        {"status": status, "code": code, "until": until, "search": search.strip()},
    )
    if not visit.plans(limit=1):
        return visit.page("due.html", title, due=None)
    found = visit.ledger.deadlines(
        status=status,
        code=code,
        until=until or None,
        search=chosen["search"],
        offset=offset,
        limit=DUTIES_ON_A_PAGE,
    )
    horizons = {_month_end(found.as_of, months) for months in _HORIZONS}
    last = arguments.day(until or None)
    return visit.page(
        "due.html",
        title,
        due=found,
        statuses=STATUS,
        chosen=chosen,
        kinds={each: name for each, name in duty_labels().items() if each in found.by_code or each == code},
        horizons=sorted(horizons | {last} if last else horizons),
        last=last,
        notes=page_note(found.offset, len(found.items), found.matching),
        page_size=DUTIES_ON_A_PAGE,
    )


def _month_end(today: date, months: int) -> date:
    year, month = divmod(today.year * 12 + today.month + months, 12)
    return date(year, month + 1, 1) - timedelta(days=1)


@router.get("/due/export/{format}")
def export(
    visit: Reader, format: ListFormat, status: str = "", code: str = "", until: str = "", search: str = ""
) -> Response:
    return deadlines_file(visit, format, status=status, code=code, until=until or None, search=search)


def deadlines_file(visit: Visit, format: ListFormat, **chosen: str | None) -> Response:
    return download(
        visit.ledger.export_deadlines(format, language=visit.language, **chosen), f"due.{format}", format
    )
