"""The JSON API's routes for a valuation from member data. None of them records anything."""

from collections.abc import AsyncIterator
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends
from fastapi.responses import Response

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.web import json_api
from nenkin.web.json_api import Point, answer
from nenkin.web.valuing import FILES, REPORTED, Upload, received, workbook
from nenkin.web.visit import Caller

router = APIRouter(
    prefix="/api", dependencies=json_api.router.dependencies, responses=json_api.router.responses
)

_INPUTS = ("census", "basis", "tables")
_LISTS = ("census", "tables", "previous", "previous_tables", "vary", "interest_change")
# A member's id is a part of the body, because a proxy logs the address.
_ALL = (*FILES, "net_cash_flow", "member", "vary", "interest_change", f"{REPORTED}NAME")


async def _upload(visit: Caller, plan: str) -> AsyncIterator[Upload]:
    async with received(visit, plan) as upload:
        yield upload


Sent = Annotated[Upload, Depends(_upload)]


def _parts(names: tuple[str, ...]) -> dict[str, Any]:
    def schema(name: str) -> dict[str, Any]:
        one = {"type": "string"} | ({"format": "binary"} if name in FILES else {})
        return {"type": "array", "items": one} if name in _LISTS else one

    body = {"type": "object", "required": _INPUTS[:2], "properties": {name: schema(name) for name in names}}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": body}}}}


def _only(upload: Upload, known: tuple[str, ...]) -> None:
    """Passed over, a misspelt part would change the answer unseen."""
    for name in upload.form:
        listed = f"{REPORTED}NAME" if name.startswith(REPORTED) else name
        parts = upload.form.getlist(name)
        misplaced = name not in FILES and not all(isinstance(part, str) for part in parts)
        if listed not in known or (name not in _LISTS and parts[1:]) or misplaced:
            message = Text(
                "The part “{name}” is unknown, repeated, or a file where text is expected. This route takes: {known}.",
                "「{name}」は、使えない項目か、重複しているか、文字の代わりにファイルが指定されています。"
                "使えるのは {known} です。",
                name=name[:60],
                known=", ".join(known),
            )
            raise UsageError("unknown_parameter", message)


@router.get("/valuation/census.xlsx", response_class=Response)
def census_workbook(visit: Caller) -> Response:
    return workbook(visit, "census")


@router.get("/valuation/basis.xlsx", response_class=Response)
def basis_workbook(visit: Caller) -> Response:
    return workbook(visit, "basis")


@router.post("/plans/{plan}/valuation", openapi_extra=_parts(_ALL))
def value(
    upload: Sent, point: Point, compare: bool = False, sensitivity: bool = False, cash_flows: bool = False
) -> Response:
    """As `nenkin value --json`. `fy`, `as_of` and `known_at` choose what `compare` compares with."""
    _only(upload, _ALL)
    if any(point.values()) and not compare:
        message = Text("A point in time needs compare=true.", "時点を指定するには compare=true が必要です。")
        raise UsageError("options_do_not_fit", message)
    found = upload.value()
    recorded = found.compare(upload.visit.ledger, upload.plan, **point) if compare else None
    return answer(
        upload.visit, upload.summary(found, recorded, sensitivity=sensitivity, cash_flows=cash_flows)
    )


@router.post("/plans/{plan}/valuation/members", response_class=Response, openapi_extra=_parts(_INPUTS))
def members(upload: Sent) -> Response:
    """Each member's figures, as CSV."""
    _only(upload, _INPUTS)
    return upload.members()


@router.post("/plans/{plan}/valuation/{type}", openapi_extra=_parts(_INPUTS))
def event(upload: Sent, type: Literal["closing", "recalculation"]) -> Response:
    """The totals as a list of one event, to be completed and sent to `/api/events`."""
    _only(upload, _INPUTS)
    return answer(upload.visit, [upload.value().event(type, upload.plan)])
