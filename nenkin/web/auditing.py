"""The auditor's pages: the timeline, one event, differences, verification and downloads."""

import json
from dataclasses import asdict, replace
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import NenkinError, NotFound, Refused, UsageError
from ledger.core.text import Text
from ledger.events.memoranda import MEMORANDUM_TYPES
from nenkin.exports.formats import Format, file_name
from nenkin.files.checkpoints import parse_checkpoint
from nenkin.files.parsing import arguments
from nenkin.files.source import Source
from nenkin.views.assurance import documents_table, sealed_tables
from nenkin.views.changes import difference_tables
from nenkin.views.charts import box_pictures
from nenkin.views.events import event_title, stated_table
from nenkin.views.serialise import to_json
from nenkin.views.tables import findings_table
from nenkin.views.verification import needs_attention, verification_tables
from nenkin.web.downloads import saved_as
from nenkin.web.recording import amendments
from nenkin.web.restated import before_restatement, restated_in_sight
from nenkin.web.visit import Posted, Reader, Visit, When, chosen_file, see_other, status_of, when
from projections.assurance import supporting

router = APIRouter(include_in_schema=False)

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "summary": "text/html",
    "notice": "text/html",
    "csv": "text/csv",
    "audit": "application/jsonl",
    "json": "application/json",
}


def download(data: bytes, name: str, format: str) -> Response:
    return Response(data, media_type=MEDIA_TYPES[format], headers=saved_as(name))


def export_response(visit: Visit, plan: str, format: Format, point: When) -> Response:
    known = visit.ledger.log(plan, known_at=point["known_at"])
    point = When(fy=point["fy"], as_of=point["as_of"], known_at=str(known.seq))
    stamp = (
        f"seq{known.seq}" if format == "audit" else f"{visit.ledger.show(plan, **point).as_of}-seq{known.seq}"
    )
    return download(
        visit.ledger.export(plan, format, language=visit.language, **asdict(visit.notation), **point),
        file_name(known.plan, stamp, format),
        format,
    )


@router.get("/plans/{plan}/events/{seq}")
def event(visit: Reader, plan: str, seq: int, recorded: int | None = None) -> Response:
    return event_page(visit, plan, seq, recorded=recorded)


def event_page(
    visit: Visit,
    plan: str,
    seq: int,
    *,
    recorded: int | None = None,
    error: NenkinError | None = None,
    typed: dict[str, str] | None = None,
) -> Response:
    ledger = visit.ledger
    log = ledger.log(plan, known_at=visit.when["known_at"])
    found, context = log.event(seq), dict[str, Any]()
    if found.type not in ("void", *MEMORANDUM_TYPES):
        # One that was replaced is shown as it last stood.
        known_at = found.ended_by - 1 if found.ended_by else log.seq
        try:
            explanation = ledger.explain(plan, seq=seq, known_at=known_at)
        except NotFound:
            explanation = None
        if explanation:
            context = {"worksheets": explanation.worksheets, "closing": findings_table(explanation.findings)}
            moved = explanation.recalculation
            context["pictures"] = box_pictures(moved.after, moved) if moved else []
    stated = replace(stated_table(found), title=Text("As recorded", "記録した内容"))
    versions = [found]
    while earlier := versions[-1].event.get("corrects"):
        versions.append(log.event(earlier))
    standing = ledger.assurance(plan, known_at=log.seq)
    documents = [each for each in standing.documents if each.seq == seq]
    documents = documents or supporting(
        standing.documents, {each.seq: each.source_sha256 for each in versions}
    )
    return visit.page(
        "event.html",
        event_title(found),
        plan=log.plan,
        status=status_of(error) if error else 200,
        event=found,
        amendments=amendments(found),
        restated_then=restated_in_sight(standing.years, None, found.date.isoformat()),
        tables=[stated, *sealed_tables(standing, seq)],
        documents=documents,
        documents_table=documents_table(documents),
        recorded=recorded if recorded and recorded <= log.seq else None,
        error=error,
        typed=typed or {},
        **context,
    )


@router.get("/plans/{plan}/diff")
def diff(
    visit: Reader, plan: str, from_as_of: str = "", from_known_at: str = "", since: str = ""
) -> Response:
    """With nothing chosen: what the last recorded file changed. A blank is the same on both sides.

    `since` is a mark in the list of plans, which does not know the seq to compare with.
    """
    to, log = visit.when, visit.ledger.log(plan, known_at=visit.when["known_at"])
    from_as_of, from_known_at = from_as_of.strip(), from_known_at.strip()
    if since and not from_known_at:
        seq = before_restatement(visit.years(plan), to["as_of"], since)
        if seq is None:  # an erratum has moved it, and no event
            return see_other(visit.url("plans", plan, "history", as_of=None))
        from_known_at = str(seq)
    last = next(event for event in reversed(log.events) if event.type not in MEMORANDUM_TYPES)
    earlier = [event.seq for event in log.events[: last.seq] if event.recorded_at != last.recorded_at]
    if earlier and not (from_as_of or from_known_at):
        from_known_at = str(earlier[-1])
    start = when(from_as_of or to["fy"] or to["as_of"], from_known_at or to["known_at"])
    sides = {"from_fy": start["fy"], "from_date": start["as_of"], "from_known_at": start["known_at"]}
    tables, error = [], None
    try:
        if from_as_of or from_known_at:
            tables = difference_tables(
                visit.ledger.diff(
                    plan, to_fy=to["fy"], to_date=to["as_of"], to_known_at=to["known_at"], **sides
                )
            )
    except (NotFound, UsageError) as problem:
        error = problem
    context: dict[str, Any] = {
        "tables": tables,
        "error": error,
        "from_as_of": from_as_of,
        "from_known_at": from_known_at,
    }
    return visit.page(
        "diff.html", Text("Differences", "差分"), plan=log.plan, status=400 if error else 200, **context
    )


def _verified(visit: Visit, plan: str, source: Source | None) -> Response:
    plan, checkpoint, error = arguments.plan_id(plan), None, None
    try:
        checkpoint = parse_checkpoint(source) if source else None
        result = visit.ledger.verify(plan, checkpoint=checkpoint)
    except (Refused, NotFound) as problem:
        if source is None or problem.code == "unknown_plan":
            raise
        visit.ledger.checkpoint(plan)  # so that an unknown plan is reported before a bad file
        result, error = None, problem
    return visit.page(
        "verify.html",
        Text("Verification", "改ざん確認"),
        plan=plan,
        status=status_of(error) if error else 200,
        error=error,
        level=result and ("alert" if not result.ok else "pending" if needs_attention(result) else "done"),
        tables=verification_tables(result) if result else [],
    )


@router.get("/plans/{plan}/verify")
def verify(visit: Reader, plan: str) -> Response:
    return _verified(visit, plan, None)


@router.post("/plans/{plan}/verify")
def verify_against(visit: Reader, plan: str, posted: Posted) -> Response:
    return _verified(visit, plan, chosen_file(posted) or Source("", b""))


@router.get("/plans/{plan}/checkpoint")
def checkpoint(visit: Reader, plan: str) -> Response:
    taken = visit.ledger.checkpoint(plan)
    name = file_name(plan, f"seq{taken.plans[0].seq}", "csv").removesuffix(".csv") + ".checkpoint.json"
    return download(json.dumps(to_json(taken), ensure_ascii=False, indent=2).encode(), name, "json")


@router.get("/plans/{plan}/export/{format}")
def export(visit: Reader, plan: str, format: Format) -> Response:
    return export_response(visit, plan, format, visit.when)
