"""The submissions that wait for a second administrator, and the page on which one is approved or returned."""

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import NenkinError
from ledger.core.glossary import choice_label
from ledger.core.text import Text
from ledger.events.fiscal import STATED_TYPES
from ledger.events.memoranda import MEMORANDUM_TYPES
from nenkin.services.approval import is_same_person
from nenkin.storage.submissions import Status, Submission
from nenkin.views.assurance import STATUS, submissions_table
from nenkin.views.events import stated_rows
from nenkin.views.tables import AMOUNT, ITEM, Table
from nenkin.web.downloads import document_response
from nenkin.web.previewing import NOT_TICKED, effect_of, expected, lacks_tick, to_be_sealed
from nenkin.web.visit import Posted, Reader, Visit, Writer, see_other, status_of

router = APIRouter(include_in_schema=False)

ON_A_PAGE = 100
_EVENTS_SHOWN, _YEARS_SHOWN = 200, 20


@router.get("/submissions")
def submissions(
    visit: Reader, plan: str | None = None, before: int | None = None, waiting: bool = False
) -> Response:
    status: Status | None = "pending" if waiting else None
    found = (
        visit.ledger.submissions(plan, status=status, before=before, limit=ON_A_PAGE + 1)
        if visit.plans(limit=1)
        else ()
    )
    shown = found[:ON_A_PAGE]
    table = submissions_table(None, shown)
    return visit.page(
        "submissions.html",
        Text("Waiting for approval", "承認待ちの申請") if waiting else Text("Submissions", "申請の一覧"),
        tables=[table],
        of_plan=plan,
        waiting=waiting,
        more=shown[-1].id if len(found) > len(shown) else None,
    )


def _page(visit: Visit, id: int, error: NenkinError | None = None) -> Response:
    review = visit.ledger.review(id)
    found, effect = review.submission, review.effect
    stated = [
        Table(choice_label("type", event["type"]), (ITEM, AMOUNT), list(stated_rows(event)), key="stated")
        for event in found.events[:_EVENTS_SHOWN]
    ]
    # With other events in the submission, the year as it stands need not be the year that is sealed.
    if effect and all(event["type"] in MEMORANDUM_TYPES for event in found.events):
        signed = [event for event in found.events if event["type"] == "sign_off"]
        years = {(each["plan"], each["fiscal_year"], each.get("year_end")): each for each in signed}
        sealed = [
            table
            for each in list(years.values())[:_YEARS_SHOWN]
            for table in to_be_sealed(visit, each["plan"], each)
        ]
    else:
        sealed = []
    (plan, seq), *others = found.plans.items()
    return visit.page(
        "submission.html",
        Text("Submission {id}: {status}", "申請{id}: {status}", id=id, status=STATUS[found.status]),
        plan=plan if seq and not others else None,
        status=status_of(error) if error else 200,
        error=error,
        review=review,
        again=_form_of(visit, found),
        stated=stated,
        sealed=sealed,
        in_yen=True,
        entered=None,
        is_own=visit.user is not None and is_same_person(visit.user.name, found.submitted_by),
        **effect_of(visit, effect) if effect else {"preview": None},
    )


def _form_of(visit: Visit, found: Submission) -> str | None:
    """The form that it was typed into, filled in again."""
    event = found.events[0]
    if (
        found.source_name
        or event["type"] not in STATED_TYPES
        or any(e["type"] != "evidence" for e in found.events[1:])
    ):
        return None
    path: tuple[object, ...] = ("plans", event["plan"], "record", event["type"])
    if target := event.get("corrects") or event.get("voids"):
        path = ("plans", event["plan"], "events", target, "void" if "voids" in event else "correct")
    return visit.url(*path, again=found.id)


@router.get("/submissions/{id}")
def submission(visit: Reader, id: int) -> Response:
    return _page(visit, id)


@router.post("/submissions/{id}")
def decide(visit: Writer, id: int, posted: Posted) -> Response:
    try:
        if posted.get("action") == "approve":
            if lacks_tick(visit, posted):
                raise NOT_TICKED
            visit.ledger.approve(id, expect=expected(posted))
        else:
            visit.ledger.send_back(id, reason=str(posted.get("reason", "")))
    except NenkinError as error:
        return _page(visit, id, error)
    return see_other(visit.url("submissions", id))


@router.get("/submissions/{id}/document")
def document(visit: Reader, id: int) -> Response:
    return document_response(visit.ledger.submitted_document(id))
