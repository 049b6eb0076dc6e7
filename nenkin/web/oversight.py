"""The pages about the ledger as a whole: the yearly rates, and the record of access."""

from collections.abc import Mapping

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import NenkinError
from ledger.core.glossary import label
from ledger.core.text import Text
from nenkin.api.rates import for_all_plans_only
from nenkin.services.yearly_rates import LONGEST_SOURCE, names
from nenkin.storage.access_record import Access
from nenkin.storage.users import for_auditors_only
from nenkin.views.access import access_table
from nenkin.views.rates import EARLIER_EVENTS, rate_outcome, rate_tables
from nenkin.web.visit import Posted, Reader, Visit, Writer, see_other, status_of

router = APIRouter(include_in_schema=False)

ACCESSES_ON_A_PAGE = 100


@router.get("/rates")
def rates(visit: Reader, done: int | None = None) -> Response:
    return _rates_page(visit, {}, None, done)


@router.post("/rates")
def change_rate(visit: Writer, posted: Posted) -> Response:
    require_all_plans(visit)
    typed = {name: str(posted.get(name, "")) for name in ("name", "year", "value", "source", "replace")}
    name, year, source = typed["name"], typed["year"], typed["source"]
    try:
        if posted.get("action") == "withdraw":
            rate = visit.ledger.withdraw_rate(name, year, reason=source)
        else:
            rate = visit.ledger.add_rate(
                name, year, typed["value"], source=source, replace=bool(typed["replace"])
            )
    except NenkinError as error:
        return _rates_page(visit, typed, error, None)
    return see_other(visit.url("rates", done=rate.number))


def _rates_page(
    visit: Visit, typed: Mapping[str, str], error: NenkinError | None, done: int | None
) -> Response:
    found = visit.ledger.yearly_rates()
    return visit.page(
        "rates.html",
        Text("Statutory rates", "告示の利率"),
        status=status_of(error) if error else 200,
        tables=rate_tables(found),
        names=[(name, label(name)) for name in names()],
        years=list(
            dict.fromkeys(rate.fiscal_year for rate in found.rates if rate.value is None or rate.added)
        ),
        any_added=any(rate.added for rate in found.rates),
        outcome=next((rate_outcome(rate) for rate in found.history if rate.number == done), None),
        earlier_events=EARLIER_EVENTS,
        longest_source=LONGEST_SOURCE,
        typed=typed,
        error=error,
    )


@router.get("/access")
def access(visit: Reader, name: str = "", before: str | None = None) -> Response:
    found = access_record(visit, name, before, ACCESSES_ON_A_PAGE + 1)
    shown = found[:ACCESSES_ON_A_PAGE]
    return visit.page(
        "access.html",
        Text("Record of access", "アクセス記録"),
        tables=[access_table(shown)],
        name=name,
        more=shown[-1].id if len(found) > len(shown) else None,
    )


def access_record(visit: Visit, name: str | None, before: str | None, limit: int) -> tuple[Access, ...]:
    if visit.user is None or visit.user.role != "auditor":
        raise for_auditors_only()
    return visit.ledger.users.log((name or "").strip() or None, before=before or None, limit=limit)


def require_all_plans(visit: Visit) -> Visit:
    if not visit.may_write or visit.user is None or visit.user.plans is not None:
        raise for_all_plans_only()
    return visit
