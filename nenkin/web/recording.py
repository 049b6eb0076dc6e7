"""Recording by form: the page with the form, and what is done with its input."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Annotated, Any

from fastapi import APIRouter, Depends
from fastapi.responses import Response
from starlette.datastructures import FormData

from ledger.core.findings import NenkinError, NotFound, Problem, Refused
from ledger.core.glossary import TERMS, choice_label, label
from ledger.core.text import Text, joined
from ledger.events.fiscal import STATED_TYPES, UNIT_SIZE
from nenkin.views.events import stated_table
from nenkin.views.funding import comparison_tables
from nenkin.web.answers import answers_to, event_with_input
from nenkin.web.forms.circumstances import Circumstances, circumstances
from nenkin.web.forms.form import Form, said_on_a_form
from nenkin.web.forms.methods import style_sheet
from nenkin.web.forms.precedents import unit_beside
from nenkin.web.forms.typed import as_stated, as_typed, without_blank_rows, without_untouched_rows
from nenkin.web.previewing import preview_or_record
from nenkin.web.visit import Reader, Visit, Writer, form_of, has_token, see_other, status_of
from projections.log import LoggedEvent
from projections.memorandum_wording import event_name

router = APIRouter(include_in_schema=False)

_EXPIRED = NenkinError(
    "bad_csrf",
    Text(
        "The form had expired, and nothing was recorded. Check the input and send it again.",
        "フォームの有効期限が切れていたため、まだ記録していません。入力内容を確かめて、もう一度送信してください。",
    ),
)
# A browser sends blank inputs too, and each employer with contributions of its own has a hundred.
_MAX_INPUTS = 50_000
_NOT_INPUT = ("csrf", "action", "expect", "type", "corrects", "voids", "tick", "evidence")


async def _typed(visit: Writer) -> FormData:
    return await form_of(visit.request, _MAX_INPUTS)


async def _typed_by_anyone(visit: Reader) -> FormData:
    return await form_of(visit.request)


# `Task.submit` checks the CSRF token itself, so that it can hand the input back.
Typed = Annotated[FormData, Depends(_typed)]
TypedByAnyone = Annotated[FormData, Depends(_typed_by_anyone)]


@dataclass(frozen=True)
class Task:
    """What a form is for. `target` is the event that it corrects or voids."""

    visit: Visit
    plan: str | None
    type: str
    target: LoggedEvent | None = None

    @property
    def title(self) -> Text:
        if self.plan is None:
            return Text("Set up a plan", "制度の初期設定（開始残高）")
        if self.target is None:
            return Text("Record: {kind}", "{kind}を記録", kind=choice_label("type", self.type))
        what = event_name(self.target.type, self.target.date)
        if self.type == "void":
            return Text("Void the {what}", "{what}を取り消す", what=what)
        return Text("Correct the {what}", "{what}を訂正", what=what)

    @property
    def corrects(self) -> bool:
        return self.target is not None and self.type != "void"

    @property
    def asked(self) -> tuple[str, ...]:
        """The inputs that the link to this page was about."""
        return tuple(filter(None, self.visit.request.query_params.get("ask", "").split(",")))[:20]

    @cached_property
    def known(self) -> Circumstances:
        if self.plan is None:
            return Circumstances()
        known = circumstances(self.visit.ledger, self.plan, self.type, self.target)
        if self.visit.may_write:
            return known
        return replace(
            known, choices={**known.choices, "role": [("auditor", choice_label("role", "auditor"))]}
        )

    def blank(self) -> Response:
        if self.target and self.target.ended_by:
            message = Text(
                "Seq {seq} has since been corrected or voided, by seq {by}. Open it from the latest events.",
                "連番{seq}は、その後の連番{by}で訂正または取消済みです。最新の記録の一覧から選び直してください。",
                seq=self.target.seq,
                by=self.target.ended_by,
            )
            raise NotFound("not_in_force", message)
        values = dict(self.known.offered)
        if (again := self.visit.request.query_params.get("again", "")[:9]).isdecimal():
            events = self.visit.ledger.review(int(again)).submission.events
            values = as_typed(events[0]) if events[0]["type"] == self.type else {}
        elif self.target and self.corrects:
            values = as_typed(self.target.event) | {"correction_reason": self._omission(self.target)}
        elif self.type == "void":
            values["date"] = str(datetime.now(UTC).astimezone().date())
        elif self.plan and self.type in ("sign_off", "report_filing"):
            values = {"fiscal_year": str(self.visit.ledger.show(self.plan, **self.visit.when).fiscal_year)}
            values |= {} if self.visit.may_write else {"role": "auditor"}
        return self.form(values)

    def _omission(self, target: LoggedEvent) -> str:
        """The reason for a correction that only adds what a finding asked for."""
        lacking = [label(name) for name in self.asked if name in TERMS and name not in target.event]
        said = Text("Adds the {fields}", "{fields}の追加", fields=joined(lacking, ", ", "・"))
        return said.render(self.visit.language) if lacking and "unit" not in self.asked else ""

    def form(self, values: dict[str, str], error: NenkinError | None = None, **context: Any) -> Response:
        problems = error.problems if isinstance(error, Refused) else ()
        asked = self.asked
        if rows := self.visit.request.query_params.get("rows"):
            used = {
                path.removeprefix(f"{rows}.").partition(".")[0]
                for path in values
                if path.startswith(f"{rows}.")
            }
            asked = (f"{rows}.{len(used) + 1}",)
        form = Form(self.type, values, self.known, problems, self.plan is None, self.corrects, asked)
        if self.type == "void" and self.target:
            context["tables"] = [stated_table(self.target)]

        def remedies(problem: Problem) -> list[tuple[Text, str]]:
            if self.plan is None or (problem.code == "missing_figure" and form.anchor(problem)):
                return []
            return [(each.words, each.address(self.visit.url, self.plan)) for each in answers_to(problem)]

        return self.visit.page(
            "form.html",
            self.title,
            plan=self.plan,
            status=status_of(error) if error else 200,
            in_yen=True,
            form=form,
            error=error,
            address=self._address(),
            units=list(UNIT_SIZE),
            unit_name=unit_beside,
            remedies=remedies,
            said_on_a_form=said_on_a_form,
            **context,
        )

    def _address(self) -> str:
        """Where the form is sent, if not to the page's own address."""
        if not (self.target and self.corrects):
            return ""
        return self.visit.url(
            "plans", self.plan, "events", self.target.seq, "correct", as_of=None, known_at=None
        )

    def submit(self, posted: FormData) -> Response:
        values = {
            name: value
            for name, value in posted.items()
            if isinstance(value, str) and value.strip() and name not in _NOT_INPUT
        }
        if not has_token(posted, self.visit.csrf):
            return self.form(without_blank_rows(values), _EXPIRED)
        if posted.get("action") == "edit":
            return self.form(without_blank_rows(values))
        if self.type == "closing" and self.target is None:
            values = without_untouched_rows(values, self.known.offered)
        values = without_blank_rows(values)
        event: dict[str, object] = {**as_stated(values), "type": self.type}
        event |= {"plan": self.plan} if self.plan else {}
        if self.target:
            event["voids" if self.type == "void" else "corrects"] = self.target.seq
        try:
            if posted.get("action") == "compare" and self.plan:
                return self.form(
                    values, tables=comparison_tables(self.visit.ledger.compare(self.plan, [event]))[1:]
                )
            entered = Form(self.type, values, self.known, (), self.plan is None, self.corrects).entered()
            return preview_or_record(
                self.visit, self.plan, self.title, [event], posted, values, entered, self.type
            )
        except NenkinError as error:
            return self.form(values, error)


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


@router.get("/forms.css")
def form_styles(visit: Reader) -> Response:
    return Response(style_sheet(), media_type="text/css")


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
    """`answer` is the correction of whichever event has the input that is asked for. Seq 0 is the opening."""
    if how == "answer":
        asks = visit.request.query_params.get("ask", "").split(",")
        found = event_with_input(visit.ledger.log(plan), seq, asks[0])
        if found.status != "in_force" or "correct" not in amendments(found):
            return see_other(visit.url("plans", plan, "events", found.seq))
        seq, how = found.seq, "correct"
    return _amendment(visit, plan, seq, how).blank()


@router.post("/plans/{plan}/events/{seq}/{how}")
def amendment(visit: Writer, plan: str, seq: int, how: str, posted: Typed) -> Response:
    return _amendment(visit, plan, seq, how).submit(posted)


EVENT_FORMS = (new_plan, event, amendment, sign_off)
