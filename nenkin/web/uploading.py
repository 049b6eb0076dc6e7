"""Recording from a file, and the workbook to fill in."""

from __future__ import annotations

from base64 import urlsafe_b64decode, urlsafe_b64encode

from fastapi import APIRouter
from fastapi.responses import Response
from starlette.datastructures import FormData, UploadFile

from ledger.core.findings import NenkinError, UsageError
from ledger.core.text import Text
from nenkin.exports.formats import template
from nenkin.files.source import MEGABYTE, Source
from nenkin.web.auditing import download
from nenkin.web.guards import MAX_UPLOAD_BYTES
from nenkin.web.recording import preview_or_record
from nenkin.web.visit import Posted, Writer, status_of

router = APIRouter(include_in_schema=False)


TOO_LARGE = UsageError(
    "too_large",
    Text(
        "The upload is larger than {n} MB. Record it with `nenkin record`.",
        "{n}MBを超えるファイルは、`nenkin record` で記録してください。",
        n=MAX_UPLOAD_BYTES // MEGABYTE,
    ),
)
_UPLOAD = Text("Record from a file", "ファイルから記録")


@router.get("/upload")
def upload_form(visit: Writer) -> Response:
    return visit.page("upload.html", _UPLOAD, error=None, carried={})


@router.post("/upload")
def upload(visit: Writer, posted: Posted) -> Response:
    carried: dict[str, str] = {}
    try:
        source = _uploaded(posted)
        carried = {"name": source.name, "content": urlsafe_b64encode(source.data).decode()}
        return preview_or_record(visit, None, _UPLOAD, source, posted, carried)
    except NenkinError as error:
        again = carried if error.code == "stale_preview" else {}
        return visit.page("upload.html", _UPLOAD, status=status_of(error), error=error, carried=again)


def _uploaded(posted: FormData) -> Source:
    file = posted.get("file")
    try:
        name, data = (
            (file.filename, file.file.read())
            if isinstance(file, UploadFile)
            else (posted["name"], urlsafe_b64decode(str(posted["content"])))
        )
    except (KeyError, ValueError):
        name, data = "", b""
    if len(data) > MAX_UPLOAD_BYTES:
        raise TOO_LARGE
    if not name:
        raise UsageError("no_file", Text("Choose a file.", "ファイルを選んでください。"))
    return Source(
        "".join(c for c in str(name).replace("\\", "/").rpartition("/")[2] if c.isprintable())[-200:], data
    )


@router.get("/template")
def blank_workbook(visit: Writer) -> Response:
    return download(template(language=visit.language), "nenkin-template.xlsx", "xlsx")
