"""The page that values a census, compares it with the actuary's figures, and leads on to a closing."""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Depends
from fastapi.responses import Response

from ledger.core.findings import NenkinError, NotFound, Refused
from ledger.core.glossary import label, spoken
from ledger.core.text import Text, joined
from nenkin.views.tables import SEQ, Table, findings_table
from nenkin.web.valuing import FILES, REPORTED, Upload, received, workbook
from nenkin.web.visit import Reader, Visit, has_token, status_of

if TYPE_CHECKING:
    from nenkin.valuation import Summary, Valuation

router = APIRouter(include_in_schema=False)

_TITLE = Text("Valuation from member data", "加入者データによる検算")
_HEADLINE = ("actuarial_liability", "minimum_funding")
_REPORTED = (*_HEADLINE, "benefit_pv", "normal_contribution_pv", "exceptional_contribution_pv", "members")
_EXPIRED = Text(
    "The form had expired. Choose the files and send it again.",
    "フォームの有効期限が切れていました。ファイルを選び直して、もう一度送信してください。",
)


async def _upload(visit: Reader, plan: str) -> AsyncIterator[Upload]:
    async with received(visit, plan) as upload:
        yield upload


@router.get("/valuation/census.xlsx")
def census_workbook(visit: Reader) -> Response:
    return workbook(visit, "census")


@router.get("/valuation/basis.xlsx")
def basis_workbook(visit: Reader) -> Response:
    return workbook(visit, "basis")


@router.get("/plans/{plan}/valuation")
def form(visit: Reader, plan: str) -> Response:
    return _page(visit, visit.ledger.log(plan).plan, {"sensitivity": "yes"})


@router.post("/plans/{plan}/valuation")
def value(upload: Annotated[Upload, Depends(_upload)]) -> Response:
    """Open to auditors too: it records nothing."""
    visit, typed = upload.visit, {name: upload.text(name) or "" for name in upload.form}
    try:
        if not has_token(upload.form, visit.csrf):
            raise NenkinError("bad_csrf", _EXPIRED)
        if typed.get("action") == "members":
            return upload.members()
        return _page(visit, upload.plan, typed, result=_result(upload, upload.value()))
    except NenkinError as error:
        return _page(visit, upload.plan, typed, error)


def _page(
    visit: Visit,
    plan: str,
    typed: dict[str, str],
    error: NenkinError | None = None,
    result: dict[str, Any] | None = None,
) -> Response:
    return visit.page(
        "valuation.html",
        _TITLE,
        plan=plan,
        status=status_of(error) if error else 200,
        typed=typed,
        error=error,
        result=result,
        files=FILES,
        reported={name: label(name) for name in _REPORTED},
        has_reported=any(typed.get(REPORTED + name) for name in _REPORTED),
    )


def _result(upload: Upload, found: Valuation) -> dict[str, Any]:
    from nenkin.valuation import views
    from nenkin.valuation.charts import valuation_charts

    recorded = None
    with suppress(NotFound):
        recorded = found.compare(upload.visit.ledger, upload.plan)
    if recorded:
        # The table says the same, and a figure that the books lack compares with nothing.
        recorded = replace(
            recorded,
            differences=tuple(each for each in recorded.differences if each.recorded is not None),
            findings=tuple(each for each in recorded.findings if each.code != "valuation_differs"),
        )
    ongoing = found.figures["actuarial_liability"] is not None
    summary = upload.summary(
        found, recorded, sensitivity=bool(upload.text("sensitivity")), cash_flows=ongoing
    )
    return {
        "summary": summary,
        "outcome": _outcome(summary),
        "comparisons": views.comparison_tables(summary),
        "findings": _findings(summary),
        "charts": valuation_charts(summary),
        "totals": views.total_tables(summary),
        "sensitivities": views.sensitivity_tables(summary),
        "flows": views.cash_flow_tables(summary.cash_flows) if summary.cash_flows else (),
        "members": [table for statement in summary.member for table in views.member_tables(statement)],
        "heading": views.heading_table(summary),
        "events": _events(upload, found, closed=recorded is not None) if upload.visit.may_write else {},
    }


def _findings(summary: Summary) -> list[Table]:
    """Warnings first, and without the column that names an event."""
    tables = findings_table(sorted(summary.findings, key=lambda each: each.severity != "warning"))
    for table in tables:
        kept = [n for n, column in enumerate(table.columns) if column is not SEQ]
        table.columns, table.rows = (
            [table.columns[n] for n in kept],
            [[row[n] for n in kept] for row in table.rows],
        )
    return tables


def _outcome(summary: Summary) -> list[Text]:
    from nenkin.valuation.views import relative

    figures = (
        Text("the {a} is {b}", "{a}は{b}", a=label(name), b=spoken(name, summary.figures[name]))
        for name in _HEADLINE
    )
    said = [Text("At {day} {s}.", "{day}の{s}です。", day=summary.date, s=joined(figures, ", and "))]
    recorded = summary.reconciliation.differences if summary.reconciliation else ()
    for side, differences in (
        (Text("report", "報告書"), summary.against_report),
        (Text("books", "帳簿"), recorded),
    ):
        gaps = [
            _gap(name, share)
            for name in _HEADLINE
            for each in differences
            if each.name == name and (share := relative(each)) is not None
        ]
        if gaps:
            said.append(
                Text("Against the {a}: {b}.", "{a}に対する計算値の差は、{b}です。", a=side, b=joined(gaps))
            )
    return said


def _gap(name: str, share: Decimal) -> Text:
    size = spoken("relative_difference", share)
    return Text("{a} {sign}{b}", "{a}が{sign}{b}", a=label(name), sign="+" * (share > 0), b=size)


def _events(upload: Upload, found: Valuation, *, closed: bool) -> dict[str, dict[str, str]]:
    """As their forms would send them. A basis that breaks 規則43 makes no recalculation."""
    events = {}
    for kind in ("closing", "recalculation")[closed:]:
        with suppress(Refused):
            event = found.event(kind, upload.plan) | {"unit": "円"}
            if kind == "recalculation":
                event["base_date"] = event.pop("date")
            events[kind] = {
                name: f"{figure:,}" if isinstance(figure, int) else str(figure)
                for name, figure in event.items()
                if figure is not None and name not in ("plan", "type")
            }
    return events
