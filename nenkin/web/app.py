"""The application: its routes, and what each failure looks like."""

from contextlib import suppress
from importlib.metadata import version

from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ledger.core.findings import NenkinError, NotFound, StorageError, UsageError
from ledger.core.text import Text
from nenkin.views.html import STATIC
from nenkin.views.serialise import to_json
from nenkin.web import auditing, json_api, pages, recording, sign_in
from nenkin.web.guards import Guards
from nenkin.web.recording import TOO_LARGE
from nenkin.web.site import Site
from nenkin.web.visit import Visit, signed_in, status_of

ROUTERS = (sign_in.router, pages.router, auditing.router, recording.router, json_api.router)


def create_app(site: Site) -> FastAPI:
    # The library's own documentation pages load scripts from other hosts.
    app = FastAPI(
        title="nenkin-ledger",
        version=version("nenkin-ledger"),
        docs_url=None,
        redoc_url=None,
        openapi_url=None,
        redirect_slashes=False,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.site = site
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (NenkinError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _failure)
    app.add_middleware(Guards, site=site)
    return app


async def _failure(request: Request, error: Exception) -> Response:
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
        error = missing if status in (404, 405) else TOO_LARGE if status == 413 else wrong
    visit = Visit.of_stranger(request)
    if request.url.path.startswith("/api/") or request.url.path == "/api":
        return JSONResponse(
            to_json(error, visit.language), status, {"WWW-Authenticate": "Bearer"} if status == 401 else None
        )
    if status == 401:
        try:
            return sign_in.admit_stranger(request)
        except StorageError as trouble:
            error, status = trouble, 503
    with suppress(NenkinError):
        visit = signed_in(request)
    if visit.user is None and isinstance(error, StorageError):
        # Where the database is, and why it fails, is not for strangers.
        error = StorageError(
            error.code, Text("The ledger cannot be reached just now.", "現在、台帳に接続できません。")
        )
    plan = request.path_params.get("plan") if visit.user and error.code != "unknown_plan" else None
    title = Text("That cannot be shown", "表示できません")
    return visit.page("error.html", title, plan=plan, status=status, error=error)
