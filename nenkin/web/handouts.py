"""The board's summary and the members' notice, shown ready to print."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, Response

from ledger.core.text import Text
from nenkin.exports.handouts import Handout, write_handout
from nenkin.web.visit import Reader, Visit

router = APIRouter(include_in_schema=False)


@router.get("/plans/{plan}/summary")
def summary(visit: Reader, plan: str) -> Response:
    return _handout(visit, plan, "summary")


@router.get("/plans/{plan}/notice")
def notice(visit: Reader, plan: str) -> Response:
    return _handout(visit, plan, "notice")


def _handout(visit: Visit, plan: str, kind: Handout) -> Response:
    brief = visit.ledger.briefing(plan, **visit.when)
    plan = brief.dossier.state.plan
    tools = [
        (visit.url("plans", plan), Text("Back to the overview", "概要に戻る")),
        (visit.url("plans", plan, "export", kind), Text("Save as a file", "ファイルに保存")),
        ("/guide", Text("Guide (Japanese)", "使い方")),
    ]
    return HTMLResponse(write_handout(brief, kind, visit.language, visit.notation, tools))
