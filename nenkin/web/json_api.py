"""The JSON API. Its answers are the command's `--json` output, and its rights are those of the pages."""

from dataclasses import asdict, dataclass, make_dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request
from fastapi.dependencies.models import Dependant
from fastapi.responses import JSONResponse, Response

import nenkin
from ledger.events.life import ExitInputs
from nenkin.exports.formats import Format
from nenkin.files.source import Source
from nenkin.views.serialise import to_json
from nenkin.web.auditing import export_response
from nenkin.web.visit import Caller, Visit, When


@dataclass(frozen=True, slots=True)
class Failure:
    error: str
    message: str
    problems: list[nenkin.Problem]


@dataclass(frozen=True, slots=True)
class PlanList:
    plans: list[nenkin.PlanSummary]


def query_names(dependant: Dependant) -> set[str]:
    """A route's query parameters, with those of its dependencies."""
    own = {parameter.alias for parameter in dependant.query_params}
    return own.union(*map(query_names, dependant.dependencies))


def _only_known_parameters(_: Caller, request: Request) -> None:
    """Passed over, a misspelt `dry_run` would record, and a misspelt `as_of` would give another date's figures."""
    known = {"lang", *query_names(request.scope["route"].dependant)}
    for name in request.query_params:
        if name not in known or len(request.query_params.getlist(name)) > 1:
            message = nenkin.Text(
                "The parameter “{name}” is unknown or repeated. This route takes: {known}.",
                "パラメーター「{name}」は、使えないか重複しています。使えるのは {known} です。",
                name=name[:60],
                known=", ".join(sorted(known)),
            )
            raise nenkin.UsageError("unknown_parameter", message)


router = APIRouter(
    prefix="/api", dependencies=[Depends(_only_known_parameters)], responses={"4XX": {"model": Failure}}
)

KnownAt = Annotated[str | None, Query(description="A seq, or a time: only what had been recorded by then.")]
Limit = Annotated[int, Query(ge=1, le=1000, description="Plans on a page. Continue with `after`.")]


def _point(
    fy: Annotated[str | None, Query(description="The year as closed, before its appropriation.")] = None,
    as_of: Annotated[str | None, Query(description="After every event dated up to this day.")] = None,
    known_at: KnownAt = None,
) -> When:
    return When(fy=fy, as_of=as_of, known_at=known_at)


async def _events(visit: Caller) -> Source:
    """Read only once the caller is known, and as a file is, so that numbers stay exact."""
    return Source("request.json", await visit.request.body())


Point = Annotated[When, Depends(_point)]
Body = Annotated[Source, Depends(_events)]

# Taken as text, so that they are read as those of a file are: 10%, or 1億2,000万円.
_ExitQuery = make_dataclass(
    "ExitQuery", [(name, str | None, None) for name in (*ExitInputs.model_fields, "unit")]
)

_EVENT_LIST: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "description": "A list of events, as in a JSON event file.",
        "content": {"application/json": {"schema": {"type": "array", "items": {"type": "object"}}}},
    }
}
_PRINTED: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "description": "Text copied from a statement, or the bytes of its file.",
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}


def answer(visit: Visit, result: object) -> Response:
    return JSONResponse(to_json(result, visit.language))


def receipt_answer(visit: Visit, receipt: nenkin.Receipt) -> Response:
    """202 says that it waits for approval."""
    return JSONResponse(to_json(receipt, visit.language), 202 if receipt.submission else 200)


@router.get("/openapi.json", include_in_schema=False)
def openapi(_: Caller, request: Request) -> Response:
    return JSONResponse(request.app.openapi())


@router.get("/plans", response_model=PlanList)
def plans(
    visit: Caller, point: Point, after: str | None = None, limit: Limit = 100, search: str | None = None
) -> Response:
    return answer(visit, {"plans": visit.plans(after=after, limit=limit, search=search, **point)})


@router.get("/due", response_model=nenkin.Agenda)
def exceptions(
    visit: Caller,
    as_of: str | None = None,
    known_at: KnownAt = None,
    routine: bool = False,
    after: str | None = None,
    limit: Limit = 100,
) -> Response:
    return answer(
        visit, visit.ledger.due(as_of=as_of, known_at=known_at, routine=routine, after=after, limit=limit)
    )


@router.post("/events", response_model=nenkin.Receipt, openapi_extra=_EVENT_LIST)
def record(visit: Caller, events: Body, dry_run: bool = False) -> Response:
    """An auditor may record only their own sign-off. Where approval is required, the answer is 202."""
    return receipt_answer(visit, visit.ledger.record(events, dry_run=dry_run))


@router.post("/plans/{plan}/upload", response_model=nenkin.Receipt, openapi_extra=_PRINTED)
def record_statement(
    visit: Caller,
    plan: str,
    body: Body,
    fy: str | None = None,
    name: Annotated[
        str | None, Query(description="The file's name. Without it, the body is pasted text.")
    ] = None,
    dry_run: bool = False,
) -> Response:
    """A statement as it was published, recorded as that plan's closing."""
    visit.ledger.checkpoint(plan)  # so that an unknown plan is reported before a bad file
    source = Source.uploaded(name, body.data) if name else Source.pasted(body.data)
    return receipt_answer(visit, visit.ledger.record(source, plan=plan, fy=fy, dry_run=dry_run))


@router.get("/plans/{plan}", response_model=nenkin.State)
def show(visit: Caller, plan: str, point: Point) -> Response:
    return answer(visit, visit.ledger.show(plan, **point))


@router.get("/plans/{plan}/explain", response_model=nenkin.Explanation)
def explain(
    visit: Caller, plan: str, point: Point, seq: int | None = None, figure: str | None = None
) -> Response:
    return answer(visit, visit.ledger.explain(plan, seq=seq, figure=figure, **point))


@router.get("/plans/{plan}/history", response_model=nenkin.History)
def history(visit: Caller, plan: str, point: Point) -> Response:
    return answer(visit, visit.ledger.history(plan, **point))


@router.get("/plans/{plan}/statements", response_model=nenkin.Statements)
def statements(visit: Caller, plan: str, point: Point) -> Response:
    return answer(visit, visit.ledger.statements(plan, **point))


@router.get("/plans/{plan}/contributions", response_model=nenkin.ContributionPlan)
def contributions(visit: Caller, plan: str, point: Point) -> Response:
    return answer(visit, visit.ledger.contributions(plan, **point))


@router.get("/plans/{plan}/due", response_model=nenkin.Agenda)
def due(visit: Caller, plan: str, as_of: str | None = None, known_at: KnownAt = None) -> Response:
    return answer(visit, visit.ledger.due(plan, as_of=as_of, known_at=known_at))


@router.get("/plans/{plan}/events", response_model=nenkin.Log)
def log(visit: Caller, plan: str, known_at: KnownAt = None) -> Response:
    return answer(visit, visit.ledger.log(plan, known_at=known_at))


@router.get("/plans/{plan}/diff", response_model=nenkin.Difference)
def diff(
    visit: Caller,
    plan: str,
    point: Point,
    from_fy: str | None = None,
    from_as_of: str | None = None,
    from_known_at: KnownAt = None,
) -> Response:
    first = {"from_fy": from_fy, "from_date": from_as_of, "from_known_at": from_known_at}
    return answer(
        visit,
        visit.ledger.diff(
            plan, to_fy=point["fy"], to_date=point["as_of"], to_known_at=point["known_at"], **first
        ),
    )


@router.get("/plans/{plan}/compare", response_model=nenkin.Comparison)
def compare_recorded(visit: Caller, plan: str, point: Point, seq: int | None = None) -> Response:
    return answer(visit, visit.ledger.compare(plan, seq=seq, **point))


@router.post("/plans/{plan}/compare", response_model=nenkin.Comparison, openapi_extra=_EVENT_LIST)
def compare(visit: Caller, plan: str, events: Body) -> Response:
    return answer(visit, visit.ledger.compare(plan, events))


@router.get("/plans/{plan}/exit-estimate", response_model=nenkin.Calculation)
def exit_estimate(
    visit: Caller, plan: str, point: Point, query: Annotated[Any, Depends(_ExitQuery)]
) -> Response:
    """An employer's lump sum on leaving. What is not stated is taken from the books, and nothing is recorded."""
    inputs = {name: value for name, value in asdict(query).items() if value is not None}
    return answer(visit, visit.ledger.estimate_exit(plan, inputs, **point))


@router.get("/plans/{plan}/checkpoint", response_model=nenkin.Checkpoint)
def checkpoint(visit: Caller, plan: str) -> Response:
    return answer(visit, visit.ledger.checkpoint(plan))


@router.get("/plans/{plan}/verify", response_model=nenkin.Verification)
def verify(visit: Caller, plan: str) -> Response:
    return answer(visit, visit.ledger.verify(plan))


@router.get("/plans/{plan}/export/{format}", response_class=Response)
def export(visit: Caller, plan: str, format: Format, point: Point) -> Response:
    return export_response(visit, plan, format, point)


@router.api_route("/{rest:path}", methods=["GET", "POST", "PUT", "PATCH", "DELETE"], include_in_schema=False)
def anything_else(_: Caller, rest: str) -> Response:
    """So that a stranger learns nothing from the difference between 401 and 404."""
    raise nenkin.NotFound(
        "no_such_page", nenkin.Text("There is no such route.", "そのようなAPIはありません。")
    )
