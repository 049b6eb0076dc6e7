"""Who is asking, in which language, and about which point in time."""

from __future__ import annotations

import hmac
from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, TypedDict, cast
from urllib.parse import quote, urlencode

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import FormData, UploadFile

from ledger.core.findings import NenkinError, NotFound, Refused, StorageError, UsageError
from ledger.core.notation import Amounts, Calendar, Notation
from ledger.core.text import Language, Text
from nenkin.api import Ledger, default_user
from nenkin.files.source import Source, folded
from nenkin.services.appending import only_own_sign_off
from nenkin.services.evidence import plain_name
from nenkin.storage.users import SESSION_LIFETIME, User
from nenkin.views.html import environment
from nenkin.web.articles import article_of
from nenkin.web.guards import MAX_BODY_BYTES
from nenkin.web.links import Links
from nenkin.web.outages import discreetly
from nenkin.web.restated import restated_in_sight, years_of
from nenkin.web.site import Site
from projections.assurance import YearStanding
from projections.read_models import PlanSummary

SESSION_COOKIE, LANGUAGE_COOKIE = "nenkin_session", "nenkin_lang"
# Each is a query parameter, kept in a cookie. The first of its values is the default.
CHOICES = {"calendar": ("western", "era"), "amounts": ("yen", "thousand", "million")}
TEMPLATES = Path(__file__).parent / "templates"

_BY_CODE = {
    "not_signed_in": 401,
    "forbidden": 403,
    "bad_csrf": 403,
    "own_submission": 403,
    "temporary_password": 403,
    "stale_preview": 409,
    "already_decided": 409,
    "no_ledger": 404,
    "too_large": 413,
}
_BY_CLASS = ((Refused, 422), (NotFound, 404), (UsageError, 400), (StorageError, 503))


class When(TypedDict):
    fy: str | None
    as_of: str | None
    known_at: str | None


def when(as_of: str | None, known_at: str | None) -> When:
    """One control takes a date or a year: 2024-03-31, or 2023年度 or FY2023 for the year as closed."""
    text = folded(as_of or "")
    is_year = "年度" in text or text.upper().startswith("FY") or (len(text) == 4 and text.isdecimal())
    return When(
        fy=text if is_year else None,
        as_of=None if is_year else text or None,
        known_at=(known_at or "").strip() or None,
    )


@dataclass(frozen=True, slots=True)
class Visit:
    request: Request
    site: Site
    language: Language
    user: User | None = None
    secret: str = ""

    @classmethod
    def of_stranger(cls, request: Request) -> Visit:
        site: Site = request.app.state.site
        accepted = [part.strip()[:2] for part in request.headers.get("accept-language", "").split(",")]
        wishes = (
            request.query_params.get("lang"),
            request.cookies.get(LANGUAGE_COOKIE),
            *accepted,
            site.language,
        )
        return cls(request, site, "ja" if next(w for w in wishes if w in ("ja", "en")) == "ja" else "en")

    @property
    def ledger(self) -> Ledger:
        """The only ledger that a route sees: it has no plan that the user was not granted."""
        assert self.user is not None
        return self.site.ledger.acting_as(self.user.name, self.user.plans, role=self.user.role)

    @property
    def may_write(self) -> bool:
        return self.user is not None and self.user.role == "administrator"

    @property
    def point(self) -> dict[str, str]:
        """What the two time controls hold. `fy`, as the API names a year, fills the first if that is empty."""
        query = self.request.query_params
        year = query.get("fy", "").strip()
        year = year if not year or when(year, None)["fy"] else f"FY{year}"
        return {"as_of": query.get("as_of") or year, "known_at": query.get("known_at", "")}

    @property
    def when(self) -> When:
        return when(**self.point)

    @property
    def notation(self) -> Notation:
        def chosen(name: str) -> str:
            wishes = self.request.query_params.get(name), self.request.cookies.get(f"nenkin_{name}")
            return next((wish for wish in wishes if wish in CHOICES[name]), None) or CHOICES[name][0]

        return Notation(cast(Calendar, chosen("calendar")), cast(Amounts, chosen("amounts")))

    @property
    def csrf(self) -> str:
        return hmac.new(self.secret.encode(), b"form", sha256).hexdigest()

    def plans(self, **query: Any) -> tuple[PlanSummary, ...]:
        """A ledger that is not yet created has none."""
        try:
            return self.ledger.plans(**query)
        except StorageError as error:
            if error.code != "no_ledger":
                raise
            return ()

    def pending(self) -> int:
        """Submissions that wait for approval. Every page asks, even one that reports a ledger out of reach."""
        try:
            return self.ledger.pending()
        except StorageError:
            return 0

    def years(self, plan: str) -> tuple[YearStanding, ...]:
        return years_of(self.ledger, plan, self.when["known_at"])

    def restated(self, years: Sequence[YearStanding]) -> list[YearStanding]:
        return restated_in_sight(years, self.when["fy"], self.when["as_of"])

    def url(self, *path: object, fragment: str = "", **query: object) -> str:
        """Keeps the two time controls. A seq means nothing outside its own plan, so it stays behind."""
        kept: dict[str, object] = dict(self.point)
        own_plan = path[:2] == ("plans", folded(self.request.path_params.get("plan", "")))
        if not own_plan and str(kept["known_at"]).strip().isdecimal():
            del kept["known_at"]
        parameters = urlencode(
            {name: value for name, value in (kept | query).items() if value not in (None, "")}
        )
        return (
            "/"
            + "/".join(quote(str(part), safe="") for part in path)
            + "?" * bool(parameters)
            + parameters
            + "#" * bool(fragment)
            + fragment
        )

    def page(
        self,
        template: str,
        title: Text,
        *,
        plan: str | None = None,
        status: int = 200,
        in_yen: bool = False,
        **context: Any,
    ) -> HTMLResponse:
        """What answers a form is in yen, whatever the reader's unit: a difference must not be rounded away."""
        link = Links(self.url, plan, self.may_write)
        shared = {"visit": self, "title": title, "plan": plan, "link": link, "article_of": article_of}
        notation = self.notation.in_yen if in_yen or self.request.method != "GET" else self.notation
        page = environment(self.language, TEMPLATES, notation=notation).get_template(template)
        response = HTMLResponse(page.render(shared | context), status)
        for name, values in CHOICES.items():
            if (value := self.request.query_params.get(name, "")) in values:
                self.set_cookie(response, f"nenkin_{name}", value, 365 * 86400)
        if self.request.query_params.get("lang") == self.language:
            self.set_cookie(response, LANGUAGE_COOKIE, self.language, 365 * 86400)
        return response

    def set_cookie(
        self, response: Response, name: str, value: str, seconds: float = SESSION_LIFETIME.total_seconds()
    ) -> None:
        response.set_cookie(
            name, value, max_age=int(seconds), httponly=True, samesite="lax", secure=self.site.is_secure
        )


def status_of(error: NenkinError) -> int:
    return _BY_CODE.get(error.code) or next(
        (code for kind, code in _BY_CLASS if isinstance(error, kind)), 400
    )


def see_other(url: str) -> RedirectResponse:
    return RedirectResponse(url, 303)


def same(first: str, second: str) -> bool:
    return hmac.compare_digest(first.encode(errors="replace"), second.encode(errors="replace"))


def _identified(request: Request, secret: str, *, bearer: bool) -> Visit:
    visit = Visit.of_stranger(request)
    site, user = visit.site, None
    with discreetly():
        if secret and site.ledger.users.exist():
            user = site.ledger.users.holder(secret, "api" if bearer else "session")
        elif secret and site.token and (same(secret, site.token) if bearer else site.is_session(secret)):
            user = User(default_user(), "administrator", None, manages_users=True)
    if user is None:
        raise NenkinError(
            "not_signed_in",
            Text("Sign in, or give a valid token.", "ログインするか、有効なトークンを指定してください。"),
        )
    return replace(visit, user=user, secret=secret)


def signed_in(request: Request) -> Visit:
    visit = _identified(request, request.cookies.get(SESSION_COOKIE, ""), bearer=False)
    # Someone else has seen it, so nothing is read or recorded under it.
    if (
        visit.user
        and visit.user.temporary_password
        and request.scope["path"] not in ("/password", "/sign-out")
    ):
        message = Text("Change the temporary password first.", "先に仮パスワードを変更してください。")
        raise NenkinError("temporary_password", message)
    return visit


def api_caller(
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> Visit:
    """A browser's session may read. Writing takes a token, which no other site can make a browser send."""
    if bearer is None and request.method == "GET":
        return signed_in(request)
    return _identified(request, bearer.credentials if bearer else "", bearer=True)


Reader = Annotated[Visit, Depends(signed_in)]
Caller = Annotated[Visit, Depends(api_caller)]


def require_writer(visit: Visit) -> Visit:
    if not visit.may_write:
        raise only_own_sign_off()
    return visit


def administrator(visit: Reader) -> Visit:
    return require_writer(visit)


Writer = Annotated[Visit, Depends(administrator)]


async def form_of(request: Request, max_fields: int = 3000) -> FormData:
    return await request.form(max_files=1, max_fields=max_fields, max_part_size=MAX_BODY_BYTES)


def chosen_file(form: FormData, name: str = "file") -> Source | None:
    file = form.get(name)
    return (
        Source(plain_name(file.filename), file.file.read())
        if isinstance(file, UploadFile) and file.filename
        else None
    )


def has_token(form: FormData, csrf: str) -> bool:
    return same(str(form.get("csrf", "")), csrf)


async def checked_form(request: Request, csrf: str) -> FormData:
    form = await form_of(request)
    if not has_token(form, csrf):
        message = Text(
            "The form has expired. Go back, reload the page and send it again.",
            "フォームの有効期限が切れています。戻ってページを再読み込みし、送り直してください。",
        )
        raise NenkinError("bad_csrf", message)
    return form


async def posted(visit: Reader) -> FormData:
    """An upload is read only once the sender is known."""
    return await checked_form(visit.request, visit.csrf)


Posted = Annotated[FormData, Depends(posted)]
