"""Recording from a file or from pasted text, and the workbooks to fill in."""

from __future__ import annotations

from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import replace

from fastapi import APIRouter
from fastapi.responses import Response
from starlette.datastructures import FormData, UploadFile

from ledger.core.findings import NenkinError, Refused, UsageError
from ledger.core.text import Text
from nenkin.exports.formats import file_name, template
from nenkin.files.source import MEGABYTE, Source
from nenkin.files.statements.account_map import MAX_CHOICES, checked_map, offered_headings, supplied
from nenkin.web.auditing import download
from nenkin.web.guards import MAX_UPLOAD_BYTES
from nenkin.web.previewing import preview_or_record
from nenkin.web.visit import Posted, Visit, Writer, status_of

router = APIRouter(include_in_schema=False)


TOO_LARGE = UsageError(
    "too_large",
    Text(
        "The upload is larger than {n} MB. Record it with `nenkin record`.",
        "{n}MBを超えるファイルは、`nenkin record` で記録してください。",
        n=MAX_UPLOAD_BYTES // MEGABYTE,
    ),
)
_UPLOAD = Text("Record from a statement or a file", "決算書・ファイルから記録")
_PLANS_TO_CHOOSE_FROM = 200
_CHOICE = "account:"


@router.get("/upload")
def upload_form(visit: Writer, plan: str = "") -> Response:
    return _form(visit, {"plan": plan})


@router.post("/upload")
def upload(visit: Writer, posted: Posted) -> Response:
    """The preview carries the bytes, since a browser would change the line ends of text in a field."""
    typed = {
        name: value.strip()
        for name, value in posted.items()
        if isinstance(value, str) and (name in ("plan", "fy") or name.startswith(_CHOICE))
    }
    source = None
    try:
        source, is_pasted = _given(posted)
        typed |= {"pasted": "yes"} if is_pasted else {}
        if posted.get("action") == "edit":
            return _form(visit, typed, source)
        choices = checked_map((name, heading, None) for name, heading in _choices(typed).items() if heading)
        source = replace(
            source, supplied=supplied(typed.get("plan") or None, typed.get("fy") or None, choices)
        )
        return preview_or_record(visit, None, _UPLOAD, source, posted, typed | _carried(source))
    except NenkinError as error:
        return _form(visit, typed | ({} if source else {"text": str(posted.get("text", ""))}), source, error)


def _choices(typed: dict[str, str]) -> dict[str, str]:
    return {name.removeprefix(_CHOICE): value for name, value in typed.items() if name.startswith(_CHOICE)}


def _carried(source: Source) -> dict[str, str]:
    return {"name": source.name, "content": urlsafe_b64encode(source.data).decode()}


def _form(
    visit: Visit, typed: dict[str, str], source: Source | None = None, error: NenkinError | None = None
) -> Response:
    """Whatever was given comes back, so that nothing has to be pasted or chosen twice."""
    problems = error.problems if isinstance(error, Refused) else ()
    asked = {p.field: p.place for p in problems if p.code == "unknown_account" and p.field}
    choices = dict(list((dict.fromkeys(asked, "") | _choices(typed)).items())[:MAX_CHOICES])
    others = [problem for problem in problems if problem.code != "unknown_account"]
    is_pasted = source is not None and "pasted" in typed
    plans = visit.plans(limit=_PLANS_TO_CHOOSE_FROM + 1)
    return visit.page(
        "upload.html",
        _UPLOAD,
        status=status_of(error) if error else 200,
        error=(Refused(others) if others else None) if asked else error,
        typed=typed,
        text=source.data.decode(errors="replace") if source and is_pasted else typed.get("text", ""),
        carried=_carried(source) if source and not is_pasted else {},
        plans=plans if len(plans) <= _PLANS_TO_CHOOSE_FROM else None,
        asked=asked,
        choices=choices,
        headings=offered_headings(),
    )


def _given(posted: FormData) -> tuple[Source, bool]:
    """A newly chosen file, or pasted text, or else what the page before carried. And whether it was pasted."""
    file, text = posted.get("file"), str(posted.get("text", ""))
    chosen = file if isinstance(file, UploadFile) and file.filename else None
    if chosen and text.strip():
        message = Text(
            "Give either a file or pasted text. Empty the box to use the file.",
            "ファイルと貼り付けは、どちらか一方にしてください。ファイルを使うときは、貼り付け欄を空にします。",
        )
        raise UsageError("file_and_text", message)
    try:
        if chosen:
            source = Source.uploaded(str(chosen.filename), chosen.file.read())
        elif text.strip():
            source = Source.pasted(text.encode(errors="replace"))
        else:
            source = Source.uploaded(str(posted["name"]), urlsafe_b64decode(str(posted["content"])))
    except (KeyError, ValueError):
        source = Source("", b"")
    if len(source.data) > MAX_UPLOAD_BYTES:
        raise TOO_LARGE
    if not source.name:
        message = Text(
            "Paste a statement, or choose a file.", "決算書を貼り付けるか、ファイルを選んでください。"
        )
        raise UsageError("no_file", message)
    return source, not chosen and bool(text.strip() or posted.get("pasted"))


@router.get("/template")
def blank_workbook(visit: Writer) -> Response:
    return download(template(language=visit.language), "nenkin-template.xlsx", "xlsx")


@router.get("/plans/{plan}/template")
def next_years_workbook(visit: Writer, plan: str) -> Response:
    workbook = visit.ledger.template(plan, language=visit.language)
    return download(workbook, file_name(plan, "template", "xlsx"), "xlsx")
