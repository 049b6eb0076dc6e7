"""What each failure looks like, as a page or as JSON."""

from contextlib import suppress

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException

from ledger.core.findings import NenkinError, NotFound, StorageError, UsageError
from ledger.core.text import Text
from nenkin.services.evidence import DOCUMENT_TOO_LARGE
from nenkin.views.serialise import to_json
from nenkin.web import recording, sign_in
from nenkin.web.guards import takes_a_document
from nenkin.web.outages import for_strangers
from nenkin.web.uploading import TOO_LARGE
from nenkin.web.visit import Visit, see_other, signed_in, status_of


async def failure(request: Request, error: Exception) -> Response:
    signed_out = isinstance(error, NenkinError) and status_of(error) == 401
    if (
        signed_out
        and request.scope.get("endpoint") in recording.EVENT_FORMS
        and (kept := await sign_in.keep_input(request))
    ):
        return kept
    return await run_in_threadpool(_explain, request, error)


def _explain(request: Request, error: Exception) -> Response:
    if isinstance(error, NenkinError):
        status = status_of(error)
    else:
        status = error.status_code if isinstance(error, HTTPException) else 400
        missing = NotFound("no_such_page", Text("There is no such page.", "ページが見つかりません。"))
        wrong = UsageError(
            "bad_request",
            Text("The request is not in the expected form.", "リクエストの形式が正しくありません。"),
        )
        too_large = (
            UsageError("too_large", DOCUMENT_TOO_LARGE) if takes_a_document(request.scope) else TOO_LARGE
        )
        error = missing if status in (404, 405) else too_large if status == 413 else wrong
    visit = Visit.of_stranger(request)
    if request.url.path.startswith("/api/") or request.url.path == "/api":
        return JSONResponse(
            to_json(error, visit.language), status, {"WWW-Authenticate": "Bearer"} if status == 401 else None
        )
    if error.code == "temporary_password":
        return see_other("/password")
    if status == 401:
        try:
            return sign_in.admit_stranger(request)
        except StorageError as trouble:
            error, status = trouble, 503
    with suppress(NenkinError):
        visit = signed_in(request)
    if visit.user is None and isinstance(error, StorageError):
        error = for_strangers(error)
    plan = request.path_params.get("plan") if visit.user and error.code != "unknown_plan" else None
    title = Text("That cannot be shown", "表示できません")
    return visit.page("error.html", title, plan=plan, status=status, error=error)
