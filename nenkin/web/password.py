"""Changing one's own password."""

from fastapi import APIRouter, Request
from fastapi.responses import Response

from ledger.core.findings import NenkinError, UsageError
from ledger.core.text import Text
from nenkin.storage.passwords import SHORTEST_PASSWORD
from nenkin.web.sign_in import address_of
from nenkin.web.visit import SESSION_COOKIE, Posted, Reader, Visit, see_other, status_of

router = APIRouter(include_in_schema=False)


def twice_typed(posted: Posted) -> str:
    if posted.get("new") != posted.get("again"):
        message = Text(
            "The two new passwords differ.", "新しいパスワードと、確認のための入力が一致しません。"
        )
        raise UsageError("bad_password", message)
    return str(posted.get("new", ""))


def _page(visit: Visit, error: NenkinError | None = None, done: bool = False) -> Response:
    status = 200 if error is None else 429 if error.code == "too_many_attempts" else status_of(error)
    title = Text("Change your password", "パスワードの変更")
    return visit.page(
        "password.html", title, status=status, error=error, done=done, shortest=SHORTEST_PASSWORD
    )


@router.get("/password")
def password(visit: Reader, done: bool = False) -> Response:
    return _page(visit, done=done) if visit.site.ledger.users.exist() else see_other("/users")


@router.post("/password")
def change_password(request: Request, visit: Reader, posted: Posted) -> Response:
    assert visit.user is not None
    try:
        session = visit.ledger.users.change_password(
            visit.user.name, str(posted.get("current", "")), twice_typed(posted), address_of(request)
        )
    except NenkinError as error:
        return _page(visit, error)
    response = see_other("/password?done=true")
    visit.set_cookie(response, SESSION_COOKIE, session)
    return response
