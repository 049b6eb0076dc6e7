"""The application and its routes."""

from importlib.metadata import version

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ledger.core.findings import NenkinError
from nenkin.views.html import STATIC
from nenkin.web import (
    assurance,
    assurance_api,
    auditing,
    deadlines,
    exit_estimate,
    guide,
    handouts,
    json_api,
    oversight,
    pages,
    password,
    plan_list,
    portfolio_api,
    recording,
    sign_in,
    submissions,
    timeline,
    uploading,
    users,
    valuation_api,
    valuation_pages,
)
from nenkin.web.failures import failure
from nenkin.web.guards import Guards
from nenkin.web.site import Site

ROUTERS = (
    sign_in.router,
    plan_list.router,
    deadlines.router,
    pages.router,
    exit_estimate.router,
    handouts.router,
    timeline.router,
    guide.router,
    auditing.router,
    assurance.router,
    submissions.router,
    recording.router,
    uploading.router,
    oversight.router,
    users.router,
    password.router,
    valuation_pages.router,
    valuation_api.router,
    assurance_api.router,
    portfolio_api.router,
    json_api.router,
)

_RECENT_PLANS = 32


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
    site.ledger._store.recent.most = _RECENT_PLANS
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (NenkinError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, failure)
    app.add_middleware(Guards, site=site)
    return app
