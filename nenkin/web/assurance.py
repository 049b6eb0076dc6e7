"""The page of sign-offs and evidence, and what is done from it: attaching, removing, requiring approval, the pack."""

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import NenkinError, NotFound, UsageError
from ledger.core.text import Text
from nenkin.services.receipts import Receipt
from nenkin.views.assurance import approval_table, documents_table, sign_offs_table, years_table
from nenkin.web.auditing import event_page
from nenkin.web.downloads import document_response, pack_response
from nenkin.web.visit import Posted, Reader, Visit, Writer, chosen_file, see_other, status_of

router = APIRouter(include_in_schema=False)


def _page(visit: Visit, plan: str, error: NenkinError | None = None, recorded: int | None = None) -> Response:
    found = visit.ledger.assurance(plan, known_at=visit.when["known_at"])
    owed = visit.ledger.due(plan, known_at=found.seq).items if any(year.seq for year in found.years) else ()
    return visit.page(
        "assurance.html",
        Text("Sign-offs and evidence", "確認・証憑"),
        plan=found.plan,
        status=status_of(error) if error else 200,
        found=found,
        owes_lump_sum=any(item.code == "lump_sum_payment" for item in owed),
        error=error,
        recorded=recorded,
        standing=[years_table(found), *sign_offs_table(found.years)],
        documents=documents_table(reversed(found.documents)),
        approval=approval_table(found),
    )


def _onward(visit: Visit, receipt: Receipt, *page: object) -> Response:
    if receipt.submission:
        return see_other(visit.url("submissions", receipt.submission, as_of=None, known_at=None))
    [plan] = receipt.plans
    return see_other(visit.url("plans", plan.plan, *page, recorded=plan.seq, as_of=None, known_at=None))


@router.get("/plans/{plan}/assurance")
def assurance(visit: Reader, plan: str, recorded: int | None = None) -> Response:
    return _page(visit, plan, recorded=recorded)


@router.post("/plans/{plan}/events/{seq}/evidence")
def attach(visit: Writer, plan: str, seq: int, posted: Posted) -> Response:
    typed = {name: str(posted.get(name, "")) for name in ("title", "issuer")}
    try:
        if (source := chosen_file(posted)) is None:
            raise UsageError("no_file", Text("Choose a file.", "ファイルを選んでください。"))
        return _onward(visit, visit.ledger.attach(plan, source, seq=seq, **typed), "events", seq)
    except NenkinError as error:
        return event_page(visit, plan, seq, error=error, typed=typed)


@router.get("/plans/{plan}/evidence/{seq}")
def document(visit: Reader, plan: str, seq: int) -> Response:
    return document_response(visit.ledger.document(plan, seq))


def _removal_page(visit: Visit, plan: str, seq: int, error: NenkinError | None = None) -> Response:
    found = visit.ledger.assurance(plan)
    kept = [each for each in found.documents if each.status != "removed"]
    digests = [each.sha256 for each in kept if each.seq == seq]
    if not digests:
        raise NotFound("not_evidence", Text("There is no such document.", "その証憑はないか、削除済みです。"))
    return visit.page(
        "removal.html",
        Text("Remove a document", "証憑のファイルを削除"),
        plan=found.plan,
        status=status_of(error) if error else 200,
        error=error,
        table=documents_table(each for each in kept if each.sha256 in digests),
    )


@router.get("/plans/{plan}/evidence/{seq}/remove")
def removal_form(visit: Writer, plan: str, seq: int) -> Response:
    return _removal_page(visit, plan, seq)


@router.post("/plans/{plan}/evidence/{seq}/remove")
def remove(visit: Writer, plan: str, seq: int, posted: Posted) -> Response:
    try:
        receipt = visit.ledger.remove_evidence(plan, seq, reason=str(posted.get("reason", "")))
    except NenkinError as error:
        return _removal_page(visit, plan, seq, error)
    return _onward(visit, receipt, "assurance")


@router.post("/plans/{plan}/approval")
def set_approval(visit: Writer, plan: str, posted: Posted) -> Response:
    required, reason = posted.get("required") == "yes", str(posted.get("reason", ""))
    try:
        return _onward(visit, visit.ledger.require_approval(plan, required, reason=reason), "assurance")
    except NenkinError as error:
        return _page(visit, plan, error)


@router.post("/plans/{plan}/pack")
def pack(visit: Reader, plan: str, posted: Posted) -> Response:
    try:
        return pack_response(visit, plan, str(posted.get("fy", "")) or None, chosen_file(posted))
    except NenkinError as error:
        return _page(visit, plan, error)
