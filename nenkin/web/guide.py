"""The manual, served by the app itself so that it can be read with no internet."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, Response
from markdown_it import MarkdownIt
from markdown_it.token import Token
from starlette.exceptions import HTTPException

from ledger.core.findings import NenkinError
from ledger.core.text import Text
from nenkin.files.bundled import bundled
from nenkin.web.visit import Visit, signed_in

router = APIRouter(include_in_schema=False)

GUIDE = "guide.ja.md"


@cache
def _files() -> dict[str, Path]:
    """Only these are ever served, whatever a request names."""
    docs = bundled("docs")
    return {p.relative_to(docs).as_posix(): p for p in sorted(docs.rglob("*")) if p.suffix in (".md", ".png")}


@router.get("/guide")
def guide(request: Request) -> Response:
    return manual(request, GUIDE)


@router.get("/guide/{name:path}")
def manual(request: Request, name: str) -> Response:
    """It holds nothing of any plan, and is needed most by someone who cannot sign in."""
    if name not in _files():
        raise HTTPException(404)
    if name.endswith(".png"):
        return FileResponse(_files()[name])
    try:
        visit = signed_in(request)
    except NenkinError:
        visit = Visit.of_stranger(request)
    html, headings = _rendered(name)
    return visit.page(
        "guide.html",
        Text("Guide", "使い方"),
        html=html,
        headings=headings,
        written_in="ja" if name == GUIDE else "en",
        others=[each for each in _files() if each.endswith(".md") and each != name],
    )


@cache
def _rendered(name: str) -> tuple[str, list[tuple[str, str]]]:
    """The page, and the anchor and words of each section."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens, headings = markdown.parse(_files()[name].read_text(encoding="utf-8")), []
    for token, following in zip(tokens, [*tokens[1:], Token("", "", 0)], strict=True):
        token.attrs.pop("style", None)  # the pages' policy allows no inline style
        if token.type == "heading_open":
            words = "".join(child.content for child in following.children or ())
            token.attrs["id"] = anchor = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
            headings += [(anchor, words)] if token.tag == "h2" else []
        for child in token.children or ():
            _point_here(child, name)
    return markdown.renderer.render(tokens, markdown.options, {}), headings


def _point_here(token: Token, page: str) -> None:
    """A link to a file outside the manual is left as plain words."""
    if token.type == "softbreak" and page == GUIDE:
        token.type = "text"  # a line break in Japanese is no space
    for attribute in {"href", "src"} & set(token.attrs):
        address = urlsplit(str(token.attrs[attribute]))
        if address.path in _files():
            token.attrs[attribute] = f"/guide/{token.attrs[attribute]}"
        elif address.path or address.netloc:
            del token.attrs[attribute]
