"""掛金変更 between recalculations."""

from ledger.events.fiscal import ContributionChange
from ledger.plan import valuation
from ledger.plan.posting import Posting, said
from ledger.rules import recalculation
from ledger.rules.text import Text


def post_contribution_change(post: Posting, event: ContributionChange) -> None:
    before = post.before.facts
    post.state(
        special_contribution_pv=event.special_contribution_pv,
        risk_contribution_pv=event.risk_contribution_pv,
        exceptional_contribution_pv=event.exceptional_contribution_pv,
    )
    facts = post.facts
    changed = {
        name
        for name in ("special_contribution_pv", "risk_contribution_pv", "exceptional_contribution_pv")
        if facts[name].value != before[name].value
    }
    if "exceptional_contribution_pv" in changed:
        # 数理債務 includes it, so both move together and the reserve does not.
        step = facts["exceptional_contribution_pv"] - before["exceptional_contribution_pv"]
        post.set("actuarial_liability", facts["actuarial_liability"] + step)
    if "risk_contribution_pv" in changed:
        _check_risk_contribution(post)
    if changed:
        valuation.evaluate(post)


def _check_risk_contribution(post: Posting) -> None:
    new = post.facts["risk_contribution_pv"]
    if valuation.has_no_risk(post):
        valuation.forbid_risk_figures(post, {"risk_contribution_pv": new.value})
        return
    cap = recalculation.risk_funding_cap(post.facts)["risk_funding_cap"]
    if new.exceeds(post.before.facts["risk_contribution_pv"]) and new.exceeds(cap):
        message = Text(
            "A リスク対応掛金収入現価 of {new} is above the cap (上限リスク対応額), which is {cap} on the "
            "latest valuation.",
            "リスク対応掛金収入現価{new}が、直近の評価による上限リスク対応額{cap}を超えています。",
            new=said("amount", new),
            cap=said("amount", cap),
        )
        post.object("risk_funding_above_cap", message, "規則46条の2第1項第1号", "risk_contribution_pv")
    message = Text(
        "The リスク対応掛金 changes outside a recalculation. The ordinance allows a change only for the "
        "reasons that it lists, each of which is a 財政計算.",
        "再計算によらずリスク対応掛金が変わっています。規則が変更を認める事由は、いずれも財政計算を伴います。",
    )
    post.warn("risk_contribution_changed", message, "規則46条の2第2項")
