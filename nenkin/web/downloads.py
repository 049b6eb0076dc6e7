"""Answers that a browser saves, and never shows."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import SpooledTemporaryFile, gettempdir
from urllib.parse import quote

from fastapi.responses import Response, StreamingResponse

from nenkin.exports.formats import file_name
from nenkin.files.checkpoints import parse_checkpoint
from nenkin.files.output import explained
from nenkin.files.source import MEGABYTE, Source
from nenkin.services.evidence import Document
from nenkin.web.visit import Visit


def saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}


def document_response(document: Document) -> Response:
    """Of no type, whatever its name says: a user's file must never run as a page of this site."""
    return Response(
        document.content, media_type="application/octet-stream", headers=saved_as(document.file_name)
    )


def pack_response(visit: Visit, plan: str, fy: str | None, checkpoint: Source | None) -> Response:
    """It is made whole before the first byte is sent, so that a failure is not a zip cut short."""
    earlier = parse_checkpoint(checkpoint) if checkpoint else None
    file = SpooledTemporaryFile(8 * MEGABYTE)  # noqa: SIM115  (`pieces` ends it)
    try:
        with explained(Path(gettempdir())):
            made = visit.ledger.audit_pack(plan, file, fy=fy, checkpoint=earlier, language=visit.language)
    except BaseException:
        file.close()
        raise

    def pieces() -> Iterator[bytes]:
        with file:
            file.seek(0)
            while piece := file.read(MEGABYTE):
                yield piece

    name = file_name(made.plan, f"FY{made.fiscal_year}-seq{made.seq}", "csv").removesuffix(".csv") + ".zip"
    headers = saved_as(name) | {"Content-Length": str(file.tell())}
    return StreamingResponse(pieces(), media_type="application/zip", headers=headers)
