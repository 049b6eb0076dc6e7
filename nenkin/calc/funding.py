"""Calculators for the funding tests, and what follows from them."""

from ledger.core.quantity import quantity
from ledger.core.text import Text
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Opening
from ledger.events.parts import Outlook, RecoveryPlan
from ledger.plan.funding import ceiling, discontinuance
from ledger.plan.funding.going_concern import run_going_concern_test
from ledger.plan.funding.recovery import adopt_recovery_plan
from ledger.plan.funding.year_end import fill_defaults
from ledger.plan.posting import Posting
from ledger.plan.reserve import smoothing
from ledger.rules import next_year, simplified
from nenkin.calc.calculator import Calculator, Inputs, adopt, fields_of


def _publish(post: Posting, *results: str) -> None:
    """A result that was not reached is still a figure, and unknown."""
    post.state(**{name: post.facts[name] for name in results})


def _going_concern(post: Posting, inputs: Inputs) -> None:
    if smoothing.is_smoothed(post) and "actuarial_assets" not in inputs:
        post.require("actuarial_assets", smoothing.SMOOTHS, "規則48条1項")
    run_going_concern_test(post, inputs["date"])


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
    plan = fields_of(RecoveryPlan, inputs)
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
    adopt(post, simplified.scaled(post.facts, "minimum_funding"), "minimum_funding")
    if "base_funding_ceiling" in inputs:
        adopt(post, simplified.scaled(post.facts, "funding_ceiling"), "funding_ceiling")


_OUTLOOK = (
    "previous_minimum_funding",
    "discontinuance_rate",
    "previous_discontinuance_rate",
    "next_discontinuance_rate",
)
_UNRECOGNISED = ("previous_unrecognised_amount", "years_since_improvement")
_NEXT_YEAR = ("next_minimum_funding", "next_asset_change", "next_benefits", "next_yield", "return_method")
_ADJUSTMENTS = ("pending_shortfall_contribution", "transfer_contributions", "transferred_assets")
_DEDUCTION = ("floor_rate", "payment_timing", "deduction_start")

CALCULATORS = {
    "going-concern": Calculator(
        "going_concern",
        _going_concern,
        required=("net_assets", "reserve"),
        optional=(
            "actuarial_assets",
            "asset_valuation",
            "allowance",
            "allowance_method",
            "allowance_reserve_rate",
            "allowance_contribution_rate",
            "tekinen_succession_date",
            "annual_normal_contribution",
            "interest_rate",
            "payments_per_year",
            "payment_timing",
        ),
    ),
    "discontinuance": Calculator(
        "discontinuance",
        _discontinuance,
        required=("net_assets", "minimum_funding"),
        optional=(
            "shortfall_timing",
            "shortfall_rule",
            "prior_discontinuance_ratios",
            *_NEXT_YEAR,
            "next_contributions",
            *_OUTLOOK,
        ),
        zero=_ADJUSTMENTS,
        model=(Opening,),
    ),
    "next-minimum-funding": Calculator(
        "next_minimum_funding",
        lambda post, inputs: adopt(
            post, next_year.next_minimum_funding(post.facts, post.law, inputs["date"]), "next_minimum_funding"
        ),
        required=("minimum_funding", *_OUTLOOK),
        optional=_UNRECOGNISED,
        zero=("unrecognised_amount",),
    ),
    "next-asset-change": Calculator(
        "next_asset_change",
        lambda post, inputs: adopt(
            post,
            next_year.next_asset_change(post.facts, inputs.get("return_method", "opening_assets")),
            "next_asset_change",
        ),
        required=("net_assets", "next_contributions", "next_benefits", "next_yield"),
        optional=("return_method",),
        zero=_ADJUSTMENTS,
    ),
    "section-shares": Calculator(
        "section_shares",
        _sections,
        required=("shortfall_contribution", "sections"),
        model=(Outlook,),
    ),
    "recovery-plan": Calculator(
        "recovery_plan",
        _recovery_plan,
        required=("net_assets", "minimum_funding", "next_contributions", "recovery_yield"),
        optional=(
            *_NEXT_YEAR,
            *_OUTLOOK,
            "interest_rate",
            "average_yield",
            "recovery_years",
            "recovery_rate",
            "recovery_contribution",
            "projected_benefits",
            "projected_minimum_funding",
        ),
        zero=_ADJUSTMENTS,
        model=(RecoveryPlan,),
    ),
    "ceiling": Calculator(
        "ceiling",
        _ceiling,
        required=("actuarial_assets", "minimum_funding"),
        optional=(
            "actuarial_liability",
            "ceiling_liability",
            "contributions_nil",
            "deduction_method",
            "next_contributions",
            "payments_per_year",
            *_DEDUCTION,
        ),
        zero=("exceptional_contribution_pv",),
    ),
    "ceiling-deduction": Calculator(
        "ceiling_deduction",
        _deduction,
        required=("ceiling_excess", "deduction_method", "next_contributions", "payments_per_year"),
        optional=_DEDUCTION,
    ),
    "simplified": Calculator(
        "simplified",
        _simplified,
        required=("actuarial_liability", "base_liability", "base_minimum_funding"),
        optional=("base_funding_ceiling",),
    ),
}
