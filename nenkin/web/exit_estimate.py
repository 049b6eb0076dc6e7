"""The page that estimates an employer's lump sum on leaving. Nothing is recorded, so every reader may use it."""

from collections.abc import Sequence

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import Problem, Refused
from ledger.core.glossary import choice_label, label, spoken
from ledger.core.text import Text
from ledger.events.life import ExitInputs
from nenkin.files.parsing.fields import shape_of
from nenkin.views.tables import findings_table, heading
from nenkin.web.visit import Reader, status_of
from projections.state import State

router = APIRouter(include_in_schema=False)

_FIELDS = shape_of(ExitInputs).fields
_USUAL = ("employer", "method", "exit_share", "employer_payroll")
_HINTS = {
    "employer": Text(
        "Needed only where the books have the employer's own payroll or 特別掛金.",
        "事業所ごとの給与総額や特別掛金が帳簿にある場合に入力します。",
    ),
    "method": Text("The one that the plan's rules (規約) name.", "規約に定めた方法を選びます。"),
    "exit_share": Text(
        "Such as 10%. Or give the payroll below.", "例: 10%。下の給与総額から求める場合は空欄にします。"
    ),
    "employer_payroll": Text(
        "In yen, or as 1億2,000万円. Its share is then this over the plan's.",
        "円単位か、1億2,000万円 のように入力します。制度全体の給与総額との比を負担割合にします。",
    ),
}


@router.get("/plans/{plan}/exit-estimate")
def exit_estimate(visit: Reader, plan: str) -> Response:
    state, query = visit.ledger.show(plan, **visit.when), visit.request.query_params
    typed = {name: query[name] for name in _FIELDS if query.get(name, "").strip()}
    estimate, error = None, None
    if typed or "method" in query:
        try:
            estimate = visit.ledger.estimate_exit(plan, typed, **visit.when | {"known_at": str(state.seq)})
        except Refused as refusal:
            error = refusal
    elif state.exits:
        typed["method"] = state.exits[-1].method
    problems = error.problems if error else ()
    fields = {name: _field(name, typed.get(name, ""), state, problems) for name in _FIELDS}
    return visit.page(
        "exit_estimate.html",
        Text("Estimate an employer's exit", "事業所の脱退に伴う一括拠出額の試算"),
        plan=state.plan,
        status=status_of(error) if error else 200,
        error=error,
        employers=state.employers,
        usual=[fields.pop(name) for name in _USUAL],
        plan_wide=list(fields.values()),
        amount=estimate and spoken("exit_contribution", estimate.figures["exit_contribution"]),
        worksheets=estimate.worksheets if estimate else (),
        closing=[*findings_table(estimate.findings if estimate else ()), heading(state)],
    )


def _field(name: str, value: str, state: State, problems: Sequence[Problem]) -> dict[str, object]:
    booked = state.figures.get(name)
    in_the_books = Text(
        "Blank: the books' {value}.", "空欄なら帳簿の{value}です。", value=spoken(name, booked)
    )
    return {
        "name": name,
        "label": label(name),
        "value": value,
        "choices": [(option, choice_label(name, option)) for option in _FIELDS[name].options],
        "hint": _HINTS.get(name) if booked is None else in_the_books,
        "errors": [problem.message for problem in problems if problem.field == name],
    }
