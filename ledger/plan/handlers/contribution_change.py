"""掛金変更 between recalculations. Present values are as at the latest valuation."""

from dataclasses import replace

from ledger.core.quantity import UNKNOWN, ZERO
from ledger.core.text import Text
from ledger.events.fiscal import ContributionChange
from ledger.plan.contributions import risk_contribution, running
from ledger.plan.contributions.flexible_payment import pay_flexibly
from ledger.plan.contributions.running import (
    FUNDED,
    design_for,
    enter_value,
    keep,
    require_for_value,
    set_schedule,
)
from ledger.plan.funding.shortfall_decision import decide_shortfall
from ledger.plan.posting import Posting
from ledger.plan.reserve import valuation
from ledger.rules import recalculation
from ledger.rules.calendar import DAY, end_of
from ledger.rules.layers import ContributionKind


def post_contribution_change(post: Posting, event: ContributionChange) -> None:
    before, facts, valued = post.before.facts, post.facts, post.books.valuation_date
    post.state(payroll=event.payroll, members=event.members)
    running.check_starts(post, event, valued + DAY, None, None)
    if event.normal_contribution:
        post.forget("annual_normal_contribution")
        running.set_ongoing(post, "normal", event.normal_contribution, event.date)
    if event.admin_contribution:
        running.set_ongoing(post, "admin", event.admin_contribution, event.date)
    _change_normal_value(post, event)
    for kind in FUNDED:
        _change(post, event, kind)
    for kind in FUNDED[:2]:
        if chosen := getattr(event, f"{kind}_flexible_payment"):
            pay_flexibly(post, kind, chosen, event.date)
    changed = {
        kind
        for kind in FUNDED
        if facts[f"{kind}_contribution_pv"].value != before[f"{kind}_contribution_pv"].value
    }
    if "exceptional" in changed:
        # 数理債務 includes it, so both move together and the reserve does not.
        step = facts["exceptional_contribution_pv"] - before["exceptional_contribution_pv"]
        post.set("actuarial_liability", facts["actuarial_liability"] + step)
    if "risk" in changed or event.risk_contribution:
        _check_risk_contribution(post)
    if event.special_contribution or event.risk_contribution or event.risk_flexible_payment:
        risk_contribution.check_order(post, end_of(valued))
    if changed or event.normal_contribution_pv is not None:
        valuation.evaluate(post)
    if event.shortfall_contribution is not None or event.recovery_plan:
        decide_shortfall(post, event.shortfall_contribution, event.recovery_plan)


def _change_normal_value(post: Posting, event: ContributionChange) -> None:
    facts, stated = post.facts, event.normal_contribution_pv
    if stated is None:
        if event.normal_contribution and post.before.layers("normal"):
            message = Text(
                "The 標準掛金 changes, and the 数理債務 stays as last valued until the next closing or recalculation.",
                "標準掛金を変更しましたが、数理債務は次の決算・再計算まで直近の評価のままです。",
            )
            post.inform("liability_not_revalued", message, "実務基準 第4節1(1)")
        return
    if not facts["normal_contribution_pv"].known:
        message = Text(
            "The latest valuation has no 標準掛金収入現価 to replace. Leave it out, or record a recalculation.",
            "直近の評価に標準掛金収入現価がないため、置き換えられません。空欄にするか、再計算として記録してください。",
        )
        post.object("nothing_to_replace", message, field="normal_contribution_pv")
        return
    post.set("actuarial_liability", facts["actuarial_liability"] + facts["normal_contribution_pv"] - stated)
    post.set("normal_contribution_pv", stated)


def _change(post: Posting, event: ContributionChange, kind: ContributionKind) -> None:
    name, valued = f"{kind}_contribution_pv", post.books.valuation_date
    stated, spec = getattr(event, name), getattr(event, f"{kind}_contribution")
    if spec is None:
        if stated is not None and stated != post.facts[name].value:
            post.set(name, stated)
            keep(post, kind, None)
        return
    # A stated level and term decide the present value. Otherwise the schedule pays off the one in the books.
    decided = spec.levels() and (getattr(spec, "years", None) or kind == "exceptional")
    amount = post.here(stated).otherwise(UNKNOWN if decided else post.facts[name])
    design = design_for(post, kind, spec, valued, max(event.date, valued + DAY), amount)
    if set_schedule(replace(design, between_valuations=True), ZERO):
        require_for_value(post, name, enter_value(post, kind, valued, stated, event.unit_size))
    if kind == "special":
        message = Text(
            "The 特別掛金 is rescheduled outside a recalculation. Shortening its term, raising its share or "
            "lowering it ordinarily takes one.",
            "再計算によらず特別掛金を変更しています。期間の短縮、割合の引上げ、掛金の引下げには、通常は再計算が必要です。",
        )
        post.inform("special_contribution_changed", message, "規則50条4号ニ, ホ")


def _check_risk_contribution(post: Posting) -> None:
    new = post.facts["risk_contribution_pv"]
    if valuation.has_no_risk(post):
        valuation.forbid_risk_figures(post, {"risk_contribution_pv": new.value})
        return
    if new.exceeds(post.before.facts["risk_contribution_pv"]):
        cap = recalculation.risk_funding_cap(post.facts)["risk_funding_cap"]
        risk_contribution.check_cap(post, new, cap, "risk_contribution_pv")
    message = Text(
        "The リスク対応掛金 changes outside a recalculation. The ordinance allows a change only for the "
        "reasons that it lists, each of which is a 財政計算.",
        "再計算によらずリスク対応掛金が変わっています。規則が変更を認める事由は、いずれも財政計算を伴います。",
    )
    if post.before.layers("risk"):
        post.object("risk_contribution_fixed", message, "規則46条の2第2項", "risk_contribution")
    else:
        post.warn("risk_contribution_changed", message, "規則46条の2第2項")
