"""Recording by form: first a preview, then a confirmation.

The preview carries the input and the plans' hashes in hidden fields, so any server process can take the
confirmation, and one whose books have moved since is refused.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Depends
from fastapi.responses import Response
from starlette.datastructures import FormData

from ledger.core.findings import Finding, NenkinError, NotFound, Refused, UsageError
from ledger.core.glossary import choice_label, label
from ledger.core.text import Text
from ledger.events.fiscal import STATED_TYPES
from ledger.events.memoranda import MEMORANDUM_TYPES
from ledger.plan.books import HEADLINE, HEADLINE_OF
from nenkin.api import Events
from nenkin.files.parsing import arguments
from nenkin.files.source import Source
from nenkin.services.receipts import Receipt
from nenkin.views.books import as_closed
from nenkin.views.events import stated_table
from nenkin.views.funding import comparison_tables
from nenkin.views.outcomes import preview_tables
from nenkin.views.tables import AMOUNT, ITEM, Table
from nenkin.web.forms import Form, as_typed, without_blank_rows
from nenkin.web.precedents import precedents
from nenkin.web.visit import Reader, Visit, Writer, chosen_file, form_of, has_token, see_other, status_of
from projections.log import LoggedEvent

router = APIRouter(include_in_schema=False)

_EXPIRED = NenkinError(
    "bad_csrf",
    Text(
        "The form had expired, and nothing was recorded. Check the input and send it again.",
        "フォームの有効期限が切れていたため、まだ記録していません。入力内容を確かめて、もう一度送信してください。",
    ),
)
_NOT_INPUT = ("csrf", "action", "expect", "type", "corrects", "voids")


async def _typed(visit: Writer) -> FormData:
    return await form_of(visit.request)


async def _typed_by_anyone(visit: Reader) -> FormData:
    return await form_of(visit.request)


# `Task.submit` checks the CSRF token itself, so that it can hand the input back.
Typed = Annotated[FormData, Depends(_typed)]
TypedByAnyone = Annotated[FormData, Depends(_typed_by_anyone)]


@dataclass(frozen=True, slots=True)
class Task:
    """What a form is for. `target` is the event that it corrects or voids."""

    visit: Visit
    plan: str | None
    type: str
    target: LoggedEvent | None = None

    @property
    def title(self) -> Text:
        kind = choice_label("type", self.target.type if self.target else self.type)
        if self.target is None:
            return Text("Record: {kind}", "{kind}を記録", kind=kind)
        if self.type == "void":
            return Text("Void seq {n}: {kind}", "連番{n}（{kind}）を取り消す", n=self.target.seq, kind=kind)
        return Text("Correct seq {n}: {kind}", "連番{n}（{kind}）を訂正", n=self.target.seq, kind=kind)

    @property
    def corrects(self) -> bool:
        return self.target is not None and self.type != "void"

    def blank(self) -> Response:
        if self.target and self.target.ended_by:
            message = Text(
                "Seq {seq} has since been corrected or voided, by seq {by}. Open it from the latest events.",
                "連番{seq}は、その後の連番{by}で訂正または取消済みです。最新の記録の一覧から選び直してください。",
                seq=self.target.seq,
                by=self.target.ended_by,
            )
            raise NotFound("not_in_force", message)
        values: dict[str, str] = {}
        if (again := self.visit.request.query_params.get("again", "")[:9]).isdecimal():
            events = self.visit.ledger.review(int(again)).submission.events
            values = as_typed(events[0]) if events[0]["type"] == self.type else {}
        elif self.target and self.corrects:
            values = as_typed(self.target.event) | {"correction_reason": ""}
        elif self.type == "void":
            values["date"] = str(datetime.now(UTC).astimezone().date())
        elif self.plan and self.type in ("sign_off", "report_filing"):
            values = {"fiscal_year": str(self.visit.ledger.show(self.plan, **self.visit.when).fiscal_year)}
            values |= {} if self.visit.may_write else {"role": "auditor"}
        elif self.plan and self.type in ("closing", "recalculation"):
            ledger = self.visit.ledger
            due = next(item for item in ledger.due(self.plan).items if item.code == "closing")
            values = (
                {"date": str(due.about)}
                if self.type == "closing"
                else {"base_date": str(ledger.statements(self.plan).year_end)}
            )
        return self.form(values)

    def form(self, values: dict[str, str], error: NenkinError | None = None, **context: Any) -> Response:
        problems = error.problems if isinstance(error, Refused) else ()
        before = self.target.date if self.target else None
        last = precedents(self.visit.ledger, self.plan, self.type, before) if self.plan else {}
        form = Form(
            self.type, values, last, problems, self.plan is None, self.corrects, not self.visit.may_write
        )
        if self.type == "void" and self.target:
            context["tables"] = [stated_table(self.target)]
        return self.visit.page(
            "form.html",
            self.title,
            plan=self.plan,
            status=status_of(error) if error else 200,
            form=form,
            error=error,
            **context,
        )

    def submit(self, posted: FormData) -> Response:
        values = without_blank_rows(
            {
                name: value
                for name, value in posted.items()
                if isinstance(value, str) and value.strip() and name not in _NOT_INPUT
            }
        )
        event: dict[str, object] = {**values, "type": self.type, **({"plan": self.plan} if self.plan else {})}
        if self.target:
            event["voids" if self.type == "void" else "corrects"] = self.target.seq
        if not has_token(posted, self.visit.csrf):
            return self.form(values, _EXPIRED)
        try:
            if posted.get("action") == "edit":
                return self.form(values)
            if posted.get("action") == "compare" and self.plan:
                return self.form(
                    values, tables=comparison_tables(self.visit.ledger.compare(self.plan, [event]))[1:]
                )
            entered = Form(self.type, values, {}, (), self.plan is None, self.corrects).entered()
            return preview_or_record(
                self.visit, self.plan, self.title, [event], posted, values, entered, self.type
            )
        except NenkinError as error:
            return self.form(values, error)


def preview_or_record(
    visit: Visit,
    plan: str | None,
    title: Text,
    events: Events,
    posted: FormData,
    carried: dict[str, str],
    entered: Table | None = None,
    type: str | None = None,
) -> Response:
    """`type` is that of a form's one event."""
    if posted.get("action") == "confirm":
        kept = (
            events if isinstance(events, Source) and posted.get("keep") else chosen_file(posted, "evidence")
        )
        receipt = visit.ledger.record(events, expect=expected(posted), evidence=kept)
        if receipt.submission:
            return see_other(visit.url("submissions", receipt.submission, as_of=None, known_at=None))
        # A double click adds nothing either, but finds its own events still the latest.
        if receipt.added or any(each.seq - bool(kept) in each.repeated for each in receipt.plans):
            first = receipt.plans[0]
            path = () if len(receipt.plans) > 1 or first.as_of is None else ("plans", first.plan)
            page = ("assurance",) if path and type in MEMORANDUM_TYPES else ()
            return see_other(visit.url(*path, *page, recorded=first.seq, as_of=None, known_at=None))
    receipt = visit.ledger.record(events, dry_run=True)
    expect = json.dumps({each.plan: each.previous_hash for each in receipt.plans})
    tables = preview_tables(receipt)
    if type in MEMORANDUM_TYPES:
        tables = [table for table in tables if table.key in ("heading", "findings")]
    if type == "sign_off" and plan:
        tables += _to_be_sealed(visit, plan, carried)
    return visit.page(
        "preview.html",
        Text("Check: {t}", "確認: {t}", t=title),
        plan=plan,
        receipt=receipt,
        signed_off=signed_off_years_moved(receipt),
        tables=tables,
        entered=entered,
        carried=carried | {"expect": expect},
    )


def signed_off_years_moved(receipt: Receipt) -> list[Finding]:
    found = (f for plan in receipt.plans for f in plan.findings if f.code == "moves_signed_off_year")
    return list(islice(found, 50))


def _to_be_sealed(visit: Visit, plan: str, typed: dict[str, str]) -> list[Table]:
    """The signer sees the figures that the sign-off will be held to."""
    year, end = arguments.year(typed.get("fiscal_year")), arguments.day(typed.get("year_end"))
    closed = [
        each
        for each in visit.ledger.history(plan).years
        if each.fiscal_year == year and end in (None, each.date)
    ]
    title = Text("The figures being signed off, at {day}", "確認する決算の数値（{day}）", day=closed[0].date)
    rows = [(label(name), as_closed(closed[0], name)) for name in HEADLINE + HEADLINE_OF["closing"]]
    return [Table(title, (ITEM, AMOUNT), [*rows])]


def expected(posted: FormData) -> dict[str, str]:
    try:
        return dict(json.loads(str(posted.get("expect"))))
    except (ValueError, TypeError, RecursionError):
        raise UsageError("no_preview", Text("Preview it first.", "先に内容を確認してください。")) from None


def _new_event(visit: Visit, plan: str, type: str) -> Task:
    if type not in STATED_TYPES or type == "void":
        raise NotFound(
            "no_such_page", Text("There is no such kind of event.", "その種別の記録はありません。")
        )
    return Task(visit, visit.ledger.log(plan).plan, type)


def amendments(event: LoggedEvent) -> tuple[str, ...]:
    if event.type in ("sign_off", "evidence"):
        return ("void",)
    return ("correct", "void") if event.type in STATED_TYPES and event.type != "void" else ()


def _amendment(visit: Visit, plan: str, seq: int, how: str) -> Task:
    log = visit.ledger.log(plan)
    target = log.event(seq)
    if how not in amendments(target):
        raise NotFound("no_such_page", Text("That cannot be done to this event.", "この記録には行えません。"))
    return Task(visit, log.plan, "void" if how == "void" else target.type, target)


@router.get("/new")
def new_plan_form(visit: Writer) -> Response:
    return Task(visit, None, "opening").blank()


@router.post("/new")
def new_plan(visit: Writer, posted: Typed) -> Response:
    return Task(visit, None, "opening").submit(posted)


@router.get("/plans/{plan}/record/{type}")
def event_form(visit: Writer, plan: str, type: str) -> Response:
    return _new_event(visit, plan, type).blank()


@router.post("/plans/{plan}/record/{type}")
def event(visit: Writer, plan: str, type: str, posted: Typed) -> Response:
    return _new_event(visit, plan, type).submit(posted)


@router.get("/plans/{plan}/sign-off")
def sign_off_form(visit: Reader, plan: str) -> Response:
    """The one form that is open to an auditor. The ledger holds them to their own role."""
    return _new_event(visit, plan, "sign_off").blank()


@router.post("/plans/{plan}/sign-off")
def sign_off(visit: Reader, plan: str, posted: TypedByAnyone) -> Response:
    return _new_event(visit, plan, "sign_off").submit(posted)


@router.get("/plans/{plan}/events/{seq}/{how}")
def amendment_form(visit: Writer, plan: str, seq: int, how: str) -> Response:
    return _amendment(visit, plan, seq, how).blank()


@router.post("/plans/{plan}/events/{seq}/{how}")
def amendment(visit: Writer, plan: str, seq: int, how: str, posted: Typed) -> Response:
    return _amendment(visit, plan, seq, how).submit(posted)


EVENT_FORMS = (new_plan, event, amendment, sign_off)
