"""Signing in and out."""

import logging
import re
import secrets
from dataclasses import replace
from functools import lru_cache
from typing import Annotated

from fastapi import APIRouter, Depends, Request
from fastapi.responses import Response
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ledger.core.findings import NenkinError
from ledger.core.text import Text
from nenkin.web.outages import discreetly
from nenkin.web.visit import SESSION_COOKIE, Reader, Visit, checked_form, posted, same, see_other, status_of

router = APIRouter(include_in_schema=False)

# Ties the sign-in form to this browser before there is a session to tie it to.
_VISITOR_COOKIE = "nenkin_visitor"
# Far above any event form. No more than this is read from a stranger.
_MAX_TYPED_BYTES = 200_000
_STATUS = {"wrong_password": 401, "too_many_attempts": 429}


def _visitor(request: Request) -> Visit:
    return replace(
        Visit.of_stranger(request), secret=request.cookies.get(_VISITOR_COOKIE) or secrets.token_urlsafe(32)
    )


def _onward(address: str) -> str:
    """Only ever to a page of this site."""
    return address if re.fullmatch(r"/(?![/\\])[!-\[\]-~]*", address) else "/"


def admit_stranger(request: Request) -> Response:
    """By the token in the printed link; otherwise to the sign-in form, which leads back here."""
    visit, url = Visit.of_stranger(request), request.url.remove_query_params("token")
    here = request.scope["raw_path"].decode("latin-1") + "?" * bool(url.query) + url.query
    site, token = visit.site, request.query_params.get("token")
    if site.ledger.users.exist() or site.token is None:
        return see_other(
            visit.url("sign-in", next=here if request.method == "GET" else None, as_of=None, known_at=None)
        )
    if request.method == "GET" and token and same(token, site.token):
        response = see_other(_onward(here))
        visit.set_cookie(response, SESSION_COOKIE, site.open_session())
        return response
    message = Text(
        "Open the link that `nenkin serve` printed. It has the token in it.",
        "`nenkin serve` が表示したリンク（トークン付き）を開いてください。",
    )
    return visit.page(
        "error.html",
        Text("A token is needed", "トークンが必要です"),
        status=401,
        error=NenkinError("not_signed_in", message),
    )


async def keep_input(request: Request) -> Response | None:
    """For a form sent after its session ended: a page that holds the input while the user signs in again."""
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or int(length) > _MAX_TYPED_BYTES:
        return None
    try:
        async with request.form(max_files=1, max_fields=_MAX_TYPED_BYTES) as form:
            # A confirmation may bring evidence, and no event's form has another file.
            if any(name != "evidence" and not isinstance(value, str) for name, value in form.items()):
                return None
            fields = {name: value for name, value in form.items() if isinstance(value, str) and value}
    except (ClientDisconnect, HTTPException):
        return None
    if not fields.pop("csrf", None):
        return None
    title = Text("The session has ended", "ログインの有効期限が切れました")
    return Visit.of_stranger(request).page(
        "expired.html", title, status=401, typed=fields | {"action": "edit"}
    )


def _form(visit: Visit, onward: str, name: str = "", error: NenkinError | None = None) -> Response:
    status = 200 if error is None else _STATUS.get(error.code) or status_of(error)
    response = visit.page(
        "sign_in.html", Text("Sign in", "ログイン"), status=status, onward=onward, name=name, error=error
    )
    visit.set_cookie(response, _VISITOR_COOKIE, visit.secret)
    return response


@router.get("/sign-in")
def sign_in_form(request: Request, next: str = "/") -> Response:
    visit = _visitor(request)
    return see_other("/") if visit.site.token and not visit.site.ledger.users.exist() else _form(visit, next)


async def _visitors_form(request: Request) -> FormData:
    return await checked_form(request, _visitor(request).csrf)


def address_of(request: Request) -> str:
    """uvicorn has put the forwarded address in its place, if it believes the proxy."""
    address, forwarded = request.client.host if request.client else "", request.headers.get("x-forwarded-for")
    if forwarded and address not in forwarded:
        _warn_of_proxy(address)
    return address


@lru_cache(maxsize=64)
def _warn_of_proxy(address: str) -> None:
    logging.getLogger("uvicorn.error").warning(
        "X-Forwarded-For from %s is not believed, so all who come that way share one limit on sign-ins. "
        "If it is your proxy, add it to FORWARDED_ALLOW_IPS.",
        address,
    )


@router.post("/sign-in")
def sign_in(request: Request, form: Annotated[FormData, Depends(_visitors_form)]) -> Response:
    visit = _visitor(request)
    name, password, onward = (str(form.get(field, "")) for field in ("name", "password", "next"))
    try:
        with discreetly():
            session = visit.site.ledger.users.sign_in(name, password, address_of(request))
    except NenkinError as error:
        return _form(visit, onward, name, error)
    response = see_other(_onward(onward))
    visit.set_cookie(response, SESSION_COOKIE, session)
    return response


@router.post("/sign-out", dependencies=[Depends(posted)])
def sign_out(visit: Reader) -> Response:
    if visit.site.ledger.users.exist():
        visit.site.ledger.users.sign_out(visit.secret)
    response = see_other("/sign-in")
    response.delete_cookie(SESSION_COOKIE)
    return response
