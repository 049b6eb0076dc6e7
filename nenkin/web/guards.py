"""What every request passes first, and the headers that every response carries."""

import re
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from nenkin.services.evidence import MAX_DOCUMENT_BYTES
from nenkin.web.site import Site

MAX_UPLOAD_BYTES = 4 * 2**20
# A previewed upload comes back base64-encoded in the confirmation.
MAX_BODY_BYTES = 2 * MAX_UPLOAD_BYTES
MAX_VALUATION_BYTES = 32 * 2**20  # some 400,000 members

_VALUATION = re.compile(r"(/api)?/plans/[^/]+/valuation(/[^/]+)?")
# The routes that take a document: the API's, and the forms, which send one only as a part of several.
_API_DOCUMENT = re.compile(r"/api/plans/[^/]+/events/[^/]+/evidence")
_FORM_DOCUMENT = re.compile(r"/new|/plans/[^/]+/(sign-off|record/[^/]+|events/[^/]+/[^/]+)")

# The pages have no script at all.
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def takes_a_document(scope: Scope) -> bool:
    in_parts = Headers(scope=scope).get("content-type", "").lower().startswith("multipart/")
    return bool(
        _API_DOCUMENT.fullmatch(scope["path"]) or (in_parts and _FORM_DOCUMENT.fullmatch(scope["path"]))
    )


class Guards:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self.app, self.site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        headers, received = Headers(scope=scope), 0
        limit = MAX_BODY_BYTES + MAX_DOCUMENT_BYTES * takes_a_document(scope)
        if _VALUATION.fullmatch(scope["path"]):
            limit = MAX_VALUATION_BYTES

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    HEADERS
                    | ({"Strict-Transport-Security": "max-age=31536000"} if self.site.is_secure else {})
                    | ({"Retry-After": "10"} if message["status"] == 503 else {})
                )
            await send(message)

        async def receive_bounded() -> Message:
            nonlocal received
            declared = headers.get("content-length", "")
            if not (declared.isdecimal() and int(declared) > limit):
                message = await receive()
                received += len(message.get("body", b""))
                if received <= limit:
                    return message
            raise HTTPException(413)

        refusal = self._refusal(scope["method"], headers)
        await (refusal or self.app)(scope, receive_bounded, send_with_headers)

    def _refusal(self, method: str, headers: Headers) -> PlainTextResponse | None:
        host, name = headers.get("host", "").lower(), None
        with suppress(ValueError):
            name = None if set(host) & set("@/\\?#") else urlsplit(f"//{host}").hostname
        if name not in self.site.hosts:
            return PlainTextResponse(
                "Unknown host name. Start the app with --public-url.\n"
                "このホスト名では利用できません。--public-url を指定して起動してください。\n",
                400,
            )
        origin = headers.get("origin")
        if (
            method not in ("GET", "HEAD")
            and origin
            and origin not in (f"http://{host}", f"https://{host}", self.site.public_origin)
        ):
            return PlainTextResponse(
                "The request came from another site.\n別のサイトからの送信は受け付けません。\n", 403
            )
        return None
