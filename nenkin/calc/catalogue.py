"""The calculations that `nenkin calc` offers."""

import os
from collections.abc import Iterable
from datetime import UTC, datetime
from difflib import get_close_matches
from pathlib import Path

from ledger.core.findings import UsageError
from ledger.core.quantity import UNKNOWN, ZERO, quantity
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet, missing_inputs
from ledger.events.fiscal import Opening
from ledger.events.parts import OtherHolding, Outlook, RecoveryPlan, RiskInputs
from ledger.events.schedules import Contributions, Schedule, SpecialSchedule
from ledger.plan.contributions.running import check_starts, design_for, enter_value, set_schedule
from ledger.plan.funding import ceiling, discontinuance
from ledger.plan.funding.going_concern import run_going_concern_test
from ledger.plan.funding.shortfall_decision import adopt_recovery_plan
from ledger.plan.funding.year_end import fill_defaults
from ledger.plan.posting import Posting
from ledger.plan.reserve import smoothing, valuation
from ledger.plan.reserve.deterioration_risk import coefficient_from_index, risk_from_assets
from ledger.rules import amortisation, appropriation, next_year, recalculation, simplified
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import DAY, start_of
from nenkin.calc.calculator import Calculation, Calculator, Inputs
from nenkin.files.rates import read_statutes


def _adopt(post: Posting, sheet: Sheet, *results: str) -> None:
    post.adopt(sheet, *results)
    if missing := missing_inputs(*(sheet[name] for name in results)):
        post.not_evaluated("not_evaluated", sheet.key, missing, sheet.lines[-1].article or "")


def _publish(post: Posting, *results: str) -> None:
    """A result that was not reached is still a figure, and unknown."""
    post.state(**{name: post.facts[name] for name in results})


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


def _recalculation(post: Posting, inputs: Inputs) -> None:
    if post.facts["separate_reserve"].positive and "retained_reserve" not in inputs:
        post.require(
            "retained_reserve", Text("0 releases it all", "全額を取り崩すなら0とします"), "規則112条3項"
        )
    post.within(
        "retained_reserve", post.facts["retained_reserve"], 0, post.facts["separate_reserve"], "規則112条3項"
    )
    sheet = recalculation.past_service_liability(post.facts, top_up=bool(inputs.get("top_up")))
    _adopt(post, sheet, "past_service_liability")
    post.set("special_contribution_pv", sheet["amount_to_amortise"])
    post.set("separate_reserve", sheet["separate_reserve" if inputs.get("top_up") else "retained_reserve"])
    _adopt(post, recalculation.risk_funding_cap(post.facts), "adequacy_before_funding", "risk_funding_cap")


def _going_concern(post: Posting, inputs: Inputs) -> None:
    if smoothing.is_smoothed(post) and "actuarial_assets" not in inputs:
        post.require("actuarial_assets", smoothing.SMOOTHS, "規則48条1項")
    run_going_concern_test(post, inputs["date"], post.facts["annual_normal_contribution"])


def _discontinuance(post: Posting, inputs: Inputs) -> None:
    day = inputs["date"]
    fill_defaults(post, day)
    earlier = enumerate(reversed(inputs.get("prior_discontinuance_ratios", ())), 1)
    post.books.ratios = {post.books.years.before(day, back): quantity(ratio) for back, ratio in earlier}
    discontinuance.run_discontinuance_test(post, day)
    discontinuance.find_shortfall_range(post, Facts(post.facts), day, inputs.get("shortfall_rule"))
    _publish(post, *discontinuance.RANGE)


def _sections(post: Posting, inputs: Inputs) -> None:
    discontinuance.share_among_sections(post, post.facts["shortfall_contribution"], inputs["sections"])
    post.set("shortfall_contribution", post.facts["shortfall_contribution"])
    if not post.sheets:
        post.object(
            "no_shortfall",
            Text(
                "There is no amount, or no section has a shortfall.",
                "配分する額がないか、積立不足の給付区分がありません。",
            ),
        )


def _recovery_plan(post: Posting, inputs: Inputs) -> None:
    fill_defaults(post, inputs["date"])
    post.set("funding_shortfall", post.facts["minimum_funding"] - post.facts["net_assets"])
    plan = RecoveryPlan(**{key: inputs[key] for key in RecoveryPlan.model_fields if key in inputs})
    adopt_recovery_plan(post, plan, Facts(post.facts), inputs["date"])


def _ceiling(post: Posting, inputs: Inputs) -> None:
    fill_defaults(post, inputs["date"])
    nil, start = bool(inputs.get("contributions_nil")), inputs.get("deduction_start")
    ceiling.run_ceiling_test(post, Facts(post.facts), inputs["date"], nil=nil, start=start)
    _publish(post, "funding_ceiling", "ceiling_excess")


def _deduction(post: Posting, inputs: Inputs) -> None:
    fill_defaults(post, inputs["date"])
    ceiling.deduct_excess(post, post.facts, inputs["date"], inputs.get("deduction_start"))


def _simplified(post: Posting, inputs: Inputs) -> None:
    _adopt(post, simplified.scaled(post.facts, "minimum_funding"), "minimum_funding")
    if "base_funding_ceiling" in inputs:
        _adopt(post, simplified.scaled(post.facts, "funding_ceiling"), "funding_ceiling")


def _risk(post: Posting, inputs: Inputs) -> None:
    stated = RiskInputs(**{key: inputs[key] for key in RiskInputs.model_fields if key in inputs})
    post.set("deterioration_risk", risk_from_assets(post, stated, inputs["date"]))


def _asset_valuation(post: Posting, inputs: Inputs) -> None:
    post.books.return_differences = tuple(map(quantity, inputs.get("prior_return_differences", ())))
    post.books.market_yields = tuple(map(quantity, inputs.get("prior_market_yields", ())))
    if (
        inputs["previous_smoothed_assets"] != inputs["previous_net_assets"]
        and not post.books.return_differences
    ):
        why = Text(
            "last year's value was away from market value, and those differences are still being recognised",
            "前年度の評価額が時価と異なり、その差の認識が続いています",
        )
        post.require("prior_return_differences", why, "規則48条1項2号")
    if inputs.get("asset_valuation") == "market":
        post.set("actuarial_assets", inputs["net_assets"])
    elif sheet := smoothing.smoothing_sheet(post, post.facts):
        _adopt(post, sheet, "smoothed_assets", "actuarial_assets")


def _contribution(post: Posting, inputs: Inputs) -> None:
    kind, day = inputs.get("kind", "special"), inputs["date"]
    model = SpecialSchedule if kind == "special" else Schedule
    spec = model(**{key: inputs[key] for key in Schedule.model_fields if key in inputs})
    check_starts(post, Contributions(**{f"{kind}_contribution": spec}), day + DAY, None, None)
    if post.refused:
        return
    post.carry("special_contribution_pv", ZERO)
    post.before = post.books.successor()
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
    _adopt(post, sheet, "per_member" if per_member else "rate")


_OUTLOOK = (
    "previous_minimum_funding discontinuance_rate previous_discontinuance_rate next_discontinuance_rate"
)
_UNRECOGNISED = "previous_unrecognised_amount years_since_improvement"
_NEXT_YEAR = "next_minimum_funding next_asset_change next_benefits next_yield return_method"
_ADJUSTMENTS = "pending_shortfall_contribution transfer_contributions transferred_assets"
_DEDUCTION = "floor_rate payment_timing deduction_start"

CALCULATORS = {
    "reserve": Calculator(
        "reserve",
        lambda post, _: valuation.evaluate(post, closing=True),
        "net_assets actuarial_liability deterioration_risk",
        "actuarial_assets",
        "special_contribution_pv risk_contribution_pv exceptional_contribution_pv separate_reserve "
        "successor_reserve carried_deficit",
    ),
    "appropriation": Calculator(
        "appropriation",
        lambda post, _: post.adopt(
            appropriation.appropriation(post.facts), "separate_reserve", "carried_deficit"
        ),
        "surplus",
        zero="separate_reserve carried_deficit",
    ),
    "recalculation": Calculator(
        "past_service",
        _recalculation,
        "net_assets actuarial_liability deterioration_risk",
        "actuarial_assets top_up unamortised_pv",
        "separate_reserve retained_reserve successor_reserve exceptional_contribution_pv",
    ),
    "going-concern": Calculator(
        "going_concern",
        _going_concern,
        "net_assets reserve",
        "actuarial_assets asset_valuation allowance allowance_method allowance_reserve_rate allowance_contribution_rate "
        "annual_normal_contribution interest_rate payments_per_year payment_timing",
    ),
    "discontinuance": Calculator(
        "discontinuance",
        _discontinuance,
        "net_assets minimum_funding",
        f"shortfall_timing shortfall_rule prior_discontinuance_ratios {_NEXT_YEAR} next_contributions {_OUTLOOK}",
        _ADJUSTMENTS,
        (Opening,),
    ),
    "next-minimum-funding": Calculator(
        "next_minimum_funding",
        lambda post, inputs: _adopt(
            post, next_year.next_minimum_funding(post.facts, post.law, inputs["date"]), "next_minimum_funding"
        ),
        f"minimum_funding {_OUTLOOK}",
        _UNRECOGNISED,
        "unrecognised_amount",
    ),
    "next-asset-change": Calculator(
        "next_asset_change",
        lambda post, inputs: _adopt(
            post,
            next_year.next_asset_change(post.facts, inputs.get("return_method", "opening_assets")),
            "next_asset_change",
        ),
        "net_assets next_contributions next_benefits next_yield",
        "return_method",
        _ADJUSTMENTS,
    ),
    "section-shares": Calculator(
        "section_shares", _sections, "shortfall_contribution sections", model=(Outlook,)
    ),
    "recovery-plan": Calculator(
        "recovery_plan",
        _recovery_plan,
        "net_assets minimum_funding next_contributions recovery_yield",
        f"{_NEXT_YEAR} {_OUTLOOK} interest_rate average_yield recovery_years recovery_rate recovery_contribution "
        "projected_benefits projected_minimum_funding",
        _ADJUSTMENTS,
        (RecoveryPlan,),
    ),
    "ceiling": Calculator(
        "ceiling",
        _ceiling,
        "actuarial_assets minimum_funding",
        f"actuarial_liability ceiling_liability contributions_nil deduction_method "
        f"next_contributions payments_per_year {_DEDUCTION}",
        "exceptional_contribution_pv",
    ),
    "ceiling-deduction": Calculator(
        "ceiling_deduction",
        _deduction,
        "ceiling_excess deduction_method next_contributions payments_per_year",
        _DEDUCTION,
    ),
    "simplified": Calculator(
        "simplified",
        _simplified,
        "actuarial_liability base_liability base_minimum_funding",
        "base_funding_ceiling",
    ),
    "deterioration-risk": Calculator(
        "deterioration_risk",
        _risk,
        "asset_mix",
        "benefit_pv risk_method holdings risk_classes correlations",
        model=(RiskInputs,),
    ),
    "index-coefficient": Calculator(
        "index_coefficient",
        lambda post, inputs: post.set(
            "coefficient", coefficient_from_index(post, inputs["index_history"], inputs["date"])
        ),
        "index_history",
        model=(OtherHolding,),
    ),
    "asset-valuation": Calculator(
        "asset_valuation",
        _asset_valuation,
        "net_assets previous_net_assets previous_smoothed_assets net_cash_flow smoothing_method "
        "smoothing_years smoothing_corridor",
        "asset_valuation income_return book_return prior_return_differences prior_market_yields",
        model=(Opening,),
    ),
    "annuity": Calculator(
        "annuity",
        _annuity,
        "years interest_rate payments_per_year",
        "payment_timing",
        renamed=(("rate", "interest_rate"),),
    ),
    "contribution": Calculator(
        "new_contribution",
        _contribution,
        "amount_to_fund method interest_rate",
        "kind years share basis rate per_member amount steps start growth rounding immediate lump_sum_finish payroll "
        "members annual_normal_contribution payments_per_year payment_timing",
        model=(Schedule,),
    ),
    "normal-contribution": Calculator(
        "normal_contribution",
        _rounding,
        "",
        "actuarial_rate actuarial_per_member rounding past_service_liability payroll_pv member_pv",
    ),
    "flexible-term": Calculator(
        "flexible_term",
        lambda post, _: _adopt(
            post, amortisation.flexible_term(post.facts, arrears=post.books.terms.arrears), "shortened_years"
        ),
        "yearly_amount remaining_years interest_rate payments_per_year",
        "payment_timing",
        "extra_payment next_extra_payment",
    ),
    "term-limit": Calculator(
        "term_limit",
        lambda post, inputs: _adopt(
            post,
            amortisation.term_limit(post.facts, post.law, inputs["date"], arrears=post.books.terms.arrears),
            "lowest_contribution",
            "term_limit",
        ),
        "old_liability new_liability old_limit_years interest_rate payments_per_year",
        "payment_timing",
    ),
}


def calculator(name: str) -> Calculator:
    key = name.replace("_", "-")
    if key not in CALCULATORS:
        message = Text(
            "There is no calculation “{name}”. Did you mean {near}?",
            "「{name}」という計算はありません。{near} ではありませんか。",
            name=name,
            near=get_close_matches(key, CALCULATORS, n=1, cutoff=0)[0],
        )
        raise UsageError("unknown_calculation", message)
    return CALCULATORS[key]


def calculate(
    name: str, inputs: Inputs | Iterable[tuple[str, object]], *, rates: str | Path | None = None
) -> Calculation:
    """One calculation with its worksheets. The law is that of the input `date`, by default today."""
    return calculator(name).calculate(
        name,
        inputs,
        read_statutes(rates or os.environ.get("NENKIN_RATES")),
        datetime.now(UTC).astimezone().date(),
    )
