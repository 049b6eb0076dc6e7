"""Calculators for contributions."""

from typing import Literal

from ledger.core.quantity import UNKNOWN, ZERO
from ledger.core.text import Text
from ledger.core.worksheet import Sheet
from ledger.events.parts import Stated
from ledger.events.schedules import Contributions, Schedule, SpecialSchedule
from ledger.plan.contributions.running import check_starts, design_for, enter_value, set_schedule
from ledger.plan.posting import Posting
from ledger.rules import amortisation
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import DAY, start_of
from nenkin.calc.calculator import Calculator, Inputs, adopt


class _Kind(Stated):
    kind: Literal["special", "risk"] | None = None


def _annuity(post: Posting, _: Inputs) -> None:
    sheet = Sheet("annuity", post.facts)
    years, v, per_year = (
        sheet.given("years"),
        discount(sheet.given("interest_rate")),
        sheet.given("payments_per_year"),
    )
    sheet.derive(
        "factor", annuity(years, v, per_year, arrears=post.books.terms.arrears), "実務基準 第3節2(4)"
    )
    post.adopt(sheet, "factor")


def _contribution(post: Posting, inputs: Inputs) -> None:
    kind, day = inputs.get("kind", "special"), inputs["date"]
    model = SpecialSchedule if kind == "special" else Schedule
    spec = model(**{key: inputs[key] for key in Schedule.model_fields if key in inputs})
    check_starts(post, Contributions(**{f"{kind}_contribution": spec}), day + DAY, None, None)
    if post.refused:
        return
    post.carry("special_contribution_pv", ZERO)
    post.start_from_here()
    if set_schedule(design_for(post, kind, spec, day, day + DAY, post.facts["amount_to_fund"]), UNKNOWN):
        enter_value(post, kind, day, None, 0)
        post.set(f"annual_{kind}_contribution", post.books.yearly(kind, start_of(spec.start or day + DAY)))
        post.set(f"{kind}_contribution_years", post.books.remaining_years(kind))


def _rounding(post: Posting, inputs: Inputs) -> None:
    per_member = "actuarial_per_member" in inputs
    if per_member and "actuarial_rate" in inputs:
        message = Text(
            "State actuarial_rate or actuarial_per_member, not both.",
            "actuarial_rate と actuarial_per_member は、どちらか一方を入力します。",
        )
        post.object("mixed_basis", message, "法55条4項2号")
    base = "member_pv" if per_member else "payroll_pv"
    if inputs.get("past_service_liability", 0) < 0 and base not in inputs:
        why = Text("the negative liability is divided by it", "負の過去勤務債務の額をこの値で割ります")
        post.require(base, why, "実務基準 第3節2(3)")
    sheet = amortisation.normal_level(
        post.facts, "member" if per_member else "payroll", inputs.get("rounding")
    )
    adopt(post, sheet, "per_member" if per_member else "rate")


CALCULATORS = {
    "annuity": Calculator(
        "annuity",
        _annuity,
        required=("years", "interest_rate", "payments_per_year"),
        optional=("payment_timing",),
        renamed=(("rate", "interest_rate"),),
    ),
    "contribution": Calculator(
        "new_contribution",
        _contribution,
        required=("amount_to_fund", "method", "interest_rate"),
        optional=(
            "kind",
            "years",
            "share",
            "basis",
            "rate",
            "per_member",
            "amount",
            "steps",
            "start",
            "growth",
            "rounding",
            "immediate",
            "lump_sum_finish",
            "payroll",
            "members",
            "annual_normal_contribution",
            "payments_per_year",
            "payment_timing",
            "tekinen_succession_date",
        ),
        model=(Schedule, _Kind),
    ),
    "normal-contribution": Calculator(
        "normal_contribution",
        _rounding,
        optional=(
            "actuarial_rate",
            "actuarial_per_member",
            "rounding",
            "past_service_liability",
            "payroll_pv",
            "member_pv",
        ),
    ),
    "flexible-term": Calculator(
        "flexible_term",
        lambda post, _: adopt(
            post, amortisation.flexible_term(post.facts, arrears=post.books.terms.arrears), "shortened_years"
        ),
        required=("yearly_amount", "remaining_years", "interest_rate", "payments_per_year"),
        optional=("payment_timing",),
        zero=("extra_payment", "next_extra_payment"),
    ),
    "term-limit": Calculator(
        "term_limit",
        lambda post, inputs: adopt(
            post,
            amortisation.term_limit(post.facts, post.law, inputs["date"], arrears=post.books.terms.arrears),
            "lowest_contribution",
            "term_limit",
        ),
        required=("old_liability", "new_liability", "old_limit_years", "interest_rate", "payments_per_year"),
        optional=("payment_timing",),
    ),
}
