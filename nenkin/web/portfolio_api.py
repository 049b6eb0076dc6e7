"""The JSON API's routes about the ledger as a whole."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, Query
from fastapi.responses import Response

from nenkin.exports.lists import ListFormat
from nenkin.services.yearly_rates import YearlyRates
from nenkin.storage.access_record import Access
from nenkin.storage.added_rates import AddedRate
from nenkin.web import json_api
from nenkin.web.deadlines import deadlines_file
from nenkin.web.json_api import answer
from nenkin.web.oversight import access_record, require_all_plans
from nenkin.web.plan_list import portfolio_file
from nenkin.web.visit import Caller, Visit
from projections.agenda import Deadlines
from projections.portfolio import FLAGS, SORTS, Portfolio


@dataclass(frozen=True, slots=True)
class AccessList:
    access: list[Access]


router = APIRouter(
    prefix="/api", dependencies=json_api.router.dependencies, responses=json_api.router.responses
)

Rows = Annotated[int, Query(ge=1, le=1000, description="Rows on a page.")]


def _rate_keeper(visit: Caller) -> Visit:
    return require_all_plans(visit)


RateKeeper = Annotated[Visit, Depends(_rate_keeper)]


@router.get("/portfolio", response_model=Portfolio)
def portfolio(
    visit: Caller,
    fy: Annotated[str | None, Query(description="The year as closed. Default: each plan's latest.")] = None,
    filters: Annotated[str, Query(description=f"Joined by commas: {', '.join(FLAGS)}.")] = "",
    search: str | None = None,
    sort: Annotated[str, Query(description=f"One of: {', '.join(SORTS)}.")] = "plan",
    descending: bool = False,
    offset: int = 0,
    limit: Rows = 100,
) -> Response:
    marks = filter(None, filters.split(","))
    found = visit.ledger.portfolio(
        fy=fy, filters=marks, search=search, sort=sort, descending=descending, offset=offset, limit=limit
    )
    return answer(visit, found)


@router.get("/deadlines", response_model=Deadlines)
def deadlines(
    visit: Caller,
    status: str | None = None,
    code: str | None = None,
    until: str | None = None,
    search: str | None = None,
    offset: int = 0,
    limit: Rows = 100,
) -> Response:
    found = visit.ledger.deadlines(
        status=status, code=code, until=until, search=search, offset=offset, limit=limit
    )
    return answer(visit, found)


@router.get("/portfolio/export/{format}", response_class=Response)
def export_portfolio(
    visit: Caller,
    format: ListFormat,
    fy: str | None = None,
    filters: str = "",
    search: str | None = None,
    sort: str = "plan",
    descending: bool = False,
) -> Response:
    return portfolio_file(visit, format, fy, filters, search, sort, descending)


@router.get("/deadlines/export/{format}", response_class=Response)
def export_deadlines(
    visit: Caller,
    format: ListFormat,
    status: str | None = None,
    code: str | None = None,
    until: str | None = None,
    search: str | None = None,
) -> Response:
    return deadlines_file(visit, format, status=status, code=code, until=until, search=search)


@router.get("/rates", response_model=YearlyRates)
def yearly_rates(visit: Caller) -> Response:
    return answer(visit, visit.ledger.yearly_rates())


@router.post("/rates", response_model=AddedRate)
def add_rate(
    visit: RateKeeper, name: str, fy: str, value: str, source: str, replace: bool = False
) -> Response:
    return answer(visit, visit.ledger.add_rate(name, fy, value, source=source, replace=replace))


@router.post("/rates/withdraw", response_model=AddedRate)
def withdraw_rate(visit: RateKeeper, name: str, fy: str, reason: str) -> Response:
    return answer(visit, visit.ledger.withdraw_rate(name, fy, reason=reason))


@router.get("/access", response_model=AccessList)
def access(visit: Caller, name: str | None = None, before: str | None = None, limit: Rows = 100) -> Response:
    return answer(visit, {"access": access_record(visit, name, before, limit)})
