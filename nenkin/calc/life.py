"""Calculators for a split, an exit, a move to DC, a plan's end, the DC limit and a リスク分担型企業年金."""

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.events.life import DcInputs, ExitInputs, SplitInputs
from ledger.events.parts import RiskSharingInputs
from ledger.plan.funding import lump_sums
from ledger.plan.funding.adjustment import adjust_benefits
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting
from ledger.rules import other_plan, reorganisation, risk_sharing
from nenkin.calc.calculator import Calculator, Inputs, adopt, fields_of


def _other_plan(post: Posting, inputs: Inputs) -> None:
    by_values = "benefit_pv" in inputs or "member_pv" in inputs
    if by_values and "annual_normal_contribution" in inputs:
        message = Text(
            "State the two present values (3条), or the 標準掛金 and the members (4条), and not both.",
            "給付現価と人数現価（3条）か、標準掛金と加入者数（4条）の、どちらか一方を入力します。",
        )
        post.object("contradiction", message, other_plan.ORDINANCE)
    for name in ("benefit_pv", "member_pv") if by_values else ("annual_normal_contribution", "members"):
        if not (post.facts[name].positive or (name in inputs and "member" not in name)):
            post.require(name, Text("it must be above zero", "0より大きい値が必要です"), other_plan.ORDINANCE)
    yearly = post.facts["annual_normal_contribution"]
    post.possible(
        "member_contributions", inputs.get("member_contributions"), None, yearly, other_plan.ORDINANCE
    )
    rule = other_plan.by_present_values if by_values else other_plan.by_contributions
    post.adopt(rule(post.facts), "other_plan_contribution")


def _adjustment_rate(post: Posting, inputs: Inputs) -> None:
    parts = ("net_assets", "risk_sharing_contribution_pv")
    if "benefit_funds" in inputs and any(post.facts[name].known for name in parts):
        message = Text(
            "State the 給付財源, or the assets and the contributions that make it, and not both.",
            "給付財源か、その内訳の積立金と掛金収入現価の、どちらか一方を入力します。",
        )
        post.object("contradiction", message, risk_sharing.ARTICLE)
    for name in () if "benefit_funds" in inputs else parts:
        if not post.facts[name].known:
            post.require(
                name, Text("it is part of the 給付財源", "給付財源の算定に必要です"), risk_sharing.ARTICLE
            )
    if post.possible("unadjusted_benefit_pv", inputs["unadjusted_benefit_pv"], 1, None, risk_sharing.ARTICLE):
        adjust_benefits(post, inputs["date"], inputs.get("yearly_benefit_pvs"))


def _employer_exit(post: Posting, inputs: Inputs) -> None:
    if post.books.ended:
        post.object(PLAN_ENDED, ended=post.books.ended)
    else:
        kind_of(post.books).find_exit_contribution(post, fields_of(ExitInputs, inputs))


_KEYS = ("key_total", "key_moved")
_PENSIONERS = ("method", "pensioners_total", "pensioners_moved")

PLAN_ENDED = Notice(
    "plan_ended",
    "法83条, 88条",
    "The plan ended on {ended}, so no employer can leave it. Choose an earlier date.",
    "この制度は{ended}に終了しているため、脱退の試算はできません。それより前の時点を指定してください。",
)

CALCULATORS = {
    "split": Calculator(
        "split",
        lambda post, inputs: lump_sums.split_assets(post, fields_of(SplitInputs, inputs)),
        required=("net_assets", *_KEYS),
        optional=_PENSIONERS,
        model=(SplitInputs,),
    ),
    "employer-exit": Calculator(
        "employer_exit",
        _employer_exit,
        required=("method",),
        optional=tuple(name for name in ExitInputs.model_fields if name != "method"),
        model=(ExitInputs,),
    ),
    "dc-transfer": Calculator(
        "dc_transfer",
        lambda post, inputs: lump_sums.move_to_dc(post, fields_of(DcInputs, inputs)),
        required=("net_assets", "minimum_funding_uncut", "minimum_funding_cut"),
        optional=(*_KEYS, *_PENSIONERS),
        model=(DcInputs,),
    ),
    "termination": Calculator(
        "termination",
        lambda post, _: adopt(
            post, reorganisation.termination(post.facts), "termination_contribution", "residual_assets"
        ),
        required=("net_assets", "minimum_funding"),
    ),
    "other-plan-contribution": Calculator(
        "other_plan",
        _other_plan,
        optional=(
            "annual_normal_contribution",
            "members",
            "member_contributions",
            "benefit_pv",
            "member_pv",
            "payments_per_year",
        ),
    ),
    "adjustment-rate": Calculator(
        "adjustment",
        _adjustment_rate,
        required=("unadjusted_benefit_pv", "deterioration_risk"),
        optional=(
            "net_assets",
            "risk_sharing_contribution_pv",
            "benefit_funds",
            "actuarial_assets",
            "adjustment_timing",
            "phasing_years",
            "yearly_benefit_pvs",
            "current_adjustment_rate",
        ),
        model=(RiskSharingInputs,),
    ),
}
