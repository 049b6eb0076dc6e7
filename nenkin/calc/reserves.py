"""Calculators for the reserve, its assets and its risk amount."""

from ledger.core.quantity import quantity
from ledger.core.text import Text
from ledger.events.fiscal import Opening
from ledger.events.parts import OtherHolding, RiskInputs
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting
from ledger.plan.reserve import smoothing
from ledger.plan.reserve.deterioration_risk import coefficient_from_index, risk_from_assets
from ledger.rules import appropriation, recalculation
from nenkin.calc.calculator import Calculator, Inputs, adopt, fields_of


def _recalculation(post: Posting, inputs: Inputs) -> None:
    if post.facts["separate_reserve"].positive and "retained_reserve" not in inputs:
        post.require(
            "retained_reserve", Text("0 releases it all", "全額を取り崩すなら0とします"), "規則112条3項"
        )
    post.within(
        "retained_reserve", post.facts["retained_reserve"], 0, post.facts["separate_reserve"], "規則112条3項"
    )
    sheet = recalculation.past_service_liability(post.facts, top_up=bool(inputs.get("top_up")))
    adopt(post, sheet, "past_service_liability")
    post.set("special_contribution_pv", sheet["amount_to_amortise"])
    post.set("separate_reserve", sheet["separate_reserve" if inputs.get("top_up") else "retained_reserve"])
    adopt(post, recalculation.risk_funding_cap(post.facts), "adequacy_before_funding", "risk_funding_cap")


def _risk(post: Posting, inputs: Inputs) -> None:
    stated = fields_of(RiskInputs, inputs)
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
        adopt(post, sheet, "smoothed_assets", "actuarial_assets")


CALCULATORS = {
    "reserve": Calculator(
        "reserve",
        lambda post, _: kind_of(post.books).evaluate(post, closing=True),
        required=("net_assets", "actuarial_liability", "deterioration_risk"),
        optional=("actuarial_assets",),
        zero=(
            "special_contribution_pv",
            "risk_contribution_pv",
            "exceptional_contribution_pv",
            "separate_reserve",
            "successor_reserve",
            "carried_deficit",
        ),
    ),
    "appropriation": Calculator(
        "appropriation",
        lambda post, _: post.adopt(
            appropriation.appropriation(post.facts), "separate_reserve", "carried_deficit"
        ),
        required=("surplus",),
        zero=("separate_reserve", "carried_deficit"),
    ),
    "recalculation": Calculator(
        "past_service",
        _recalculation,
        required=("net_assets", "actuarial_liability", "deterioration_risk"),
        optional=("actuarial_assets", "top_up", "unamortised_pv"),
        zero=("separate_reserve", "retained_reserve", "successor_reserve", "exceptional_contribution_pv"),
    ),
    "deterioration-risk": Calculator(
        "deterioration_risk",
        _risk,
        required=("asset_mix",),
        optional=("benefit_pv", "risk_method", "holdings", "risk_classes", "correlations"),
        model=(RiskInputs,),
    ),
    "index-coefficient": Calculator(
        "index_coefficient",
        lambda post, inputs: post.set(
            "coefficient", coefficient_from_index(post, inputs["index_history"], inputs["date"])
        ),
        required=("index_history",),
        model=(OtherHolding,),
    ),
    "asset-valuation": Calculator(
        "asset_valuation",
        _asset_valuation,
        required=(
            "net_assets",
            "previous_net_assets",
            "previous_smoothed_assets",
            "net_cash_flow",
            "smoothing_method",
            "smoothing_years",
            "smoothing_corridor",
        ),
        optional=(
            "asset_valuation",
            "income_return",
            "book_return",
            "prior_return_differences",
            "prior_market_yields",
        ),
        model=(Opening,),
    ),
}
