"""The JSON API's routes for evidence, approval and audits."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query
from fastapi.responses import Response

import nenkin
from nenkin.files.checkpoints import parse_checkpoint
from nenkin.files.source import Source
from nenkin.storage.submissions import Status
from nenkin.web import json_api
from nenkin.web.downloads import document_response, pack_response
from nenkin.web.json_api import Body, KnownAt, answer, receipt_answer
from nenkin.web.visit import Caller, Visit, require_writer

router = APIRouter(
    prefix="/api", dependencies=json_api.router.dependencies, responses=json_api.router.responses
)


@dataclass(frozen=True, slots=True)
class SubmissionList:
    submissions: list[nenkin.Submission]


def _writer(visit: Caller) -> Visit:
    return require_writer(visit)


def _takes(description: str, media_type: str, *, required: bool = True) -> dict[str, Any]:
    return {"requestBody": {"required": required, "description": description, "content": {media_type: {}}}}


Administrator = Annotated[Visit, Depends(_writer)]
Fy = Annotated[str | None, Query(description="By default the last year closed.")]


@router.get("/plans/{plan}/assurance", response_model=nenkin.Assurance)
def assurance(visit: Caller, plan: str, known_at: KnownAt = None) -> Response:
    return answer(visit, visit.ledger.assurance(plan, known_at=known_at))


@router.post(
    "/plans/{plan}/events/{seq}/evidence",
    response_model=nenkin.Receipt,
    openapi_extra=_takes("The document's bytes, up to 25 MB.", "application/octet-stream"),
)
def attach(
    visit: Administrator,
    plan: str,
    seq: int,
    body: Body,
    name: Annotated[str, Query(description="The file's name.")] = "document",
    title: str | None = None,
    issuer: str | None = None,
) -> Response:
    return receipt_answer(
        visit, visit.ledger.attach(plan, Source(name, body.data), seq=seq, title=title, issuer=issuer)
    )


@router.get("/plans/{plan}/evidence/{seq}", response_class=Response)
def document(visit: Caller, plan: str, seq: int) -> Response:
    return document_response(visit.ledger.document(plan, seq))


@router.post("/plans/{plan}/evidence/{seq}/remove", response_model=nenkin.Receipt)
def remove_evidence(visit: Administrator, plan: str, seq: int, reason: str = "") -> Response:
    return receipt_answer(visit, visit.ledger.remove_evidence(plan, seq, reason=reason))


@router.post("/plans/{plan}/approval", response_model=nenkin.Receipt)
def require_approval(
    visit: Administrator, plan: str, required: bool = True, reason: str | None = None
) -> Response:
    return receipt_answer(visit, visit.ledger.require_approval(plan, required, reason=reason))


@router.post(
    "/plans/{plan}/verify",
    response_model=nenkin.Verification,
    openapi_extra=_takes("A checkpoint.", "application/json"),
)
def verify_against(visit: Caller, plan: str, body: Body) -> Response:
    visit.ledger.checkpoint(plan)  # so that an unknown plan is reported before a bad file
    return answer(visit, visit.ledger.verify(plan, checkpoint=parse_checkpoint(body)))


@router.get("/plans/{plan}/pack", response_class=Response)
def pack(visit: Caller, plan: str, fy: Fy = None) -> Response:
    return pack_response(visit, plan, fy, None)


@router.post(
    "/plans/{plan}/pack", response_class=Response, openapi_extra=_takes("A checkpoint.", "application/json")
)
def pack_since(visit: Caller, plan: str, body: Body, fy: Fy = None) -> Response:
    visit.ledger.checkpoint(plan)
    return pack_response(visit, plan, fy, body)


@router.get("/submissions", response_model=SubmissionList)
def submissions(
    visit: Caller,
    plan: str | None = None,
    status: Status | None = None,
    before: Annotated[int | None, Query(description="The last id of the previous page.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> Response:
    return answer(
        visit, {"submissions": visit.ledger.submissions(plan, status=status, before=before, limit=limit)}
    )


@router.get("/submissions/{id}", response_model=nenkin.Review)
def review(visit: Caller, id: int) -> Response:
    return answer(visit, visit.ledger.review(id))


@router.get("/submissions/{id}/document", response_class=Response)
def submitted_document(visit: Caller, id: int) -> Response:
    return document_response(visit.ledger.submitted_document(id))


@router.post("/submissions/{id}/approve", response_model=nenkin.Receipt)
def approve(visit: Administrator, id: int) -> Response:
    return answer(visit, visit.ledger.approve(id))


@router.post("/submissions/{id}/return", response_model=nenkin.Submission)
def send_back(visit: Administrator, id: int, reason: str = "") -> Response:
    return answer(visit, visit.ledger.send_back(id, reason=reason))
