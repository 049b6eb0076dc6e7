"""掛金変更 between recalculations. Present values are as at the latest valuation."""

from dataclasses import replace

from ledger.core.findings import Notice
from ledger.core.quantity import UNKNOWN, ZERO, Quantity
from ledger.events.fiscal import ContributionChange
from ledger.plan.contributions import parts, risk_contribution, running
from ledger.plan.contributions.flexible_payment import pay_flexibly
from ledger.plan.contributions.ongoing import set_ongoing
from ledger.plan.contributions.other_plan import enter_stated
from ledger.plan.contributions.running import (
    FUNDED,
    design_for,
    enter_value,
    keep,
    require_for_value,
    set_schedule,
)
from ledger.plan.contributions.unfunded import check_normal_cut, check_still_funded
from ledger.plan.funding.emergency import add_emergency_contribution
from ledger.plan.funding.shortfall_decision import decide_shortfall
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting
from ledger.rules.calendar import DAY, end_of
from ledger.rules.layers import ContributionKind


def post_contribution_change(post: Posting, event: ContributionChange) -> None:
    facts, books, kind = post.facts, post.books, kind_of(post.books)
    kind.allow_change(post, event)
    old = {each: running.booked_value(post, each) for each in FUNDED}
    post.state(payroll=event.payroll, members=event.members)
    parts.measure_parts(post, event.parts, afresh=False)
    running.check_starts(post, event, books.valuation_date + DAY, None, None)
    _change_ongoing(post, event)
    changed = {each for each in FUNDED if _change(post, event, each, old[each])}
    _pay_flexibly(post, event)
    if "exceptional" in changed:
        # 数理債務 includes it, so both move together and the reserve does not.
        step = facts["exceptional_contribution_pv"] - old["exceptional"]
        post.set("actuarial_liability", facts["actuarial_liability"] + step)
    if "risk" in changed or event.risk_contribution:
        kind.check_changed_risk(post, old["risk"])
    if event.special_contribution or event.risk_contribution or event.risk_flexible_payment or event.parts:
        risk_contribution.check_order(post, end_of(books.valuation_date))
    if changed or event.normal_contribution_pv is not None:
        special = facts["special_contribution_pv"] if "special" in changed else old["special"]
        check_still_funded(post, event, old["special"], special)
        for each in changed & books.rescheduled:
            # A new present value beside the old liability would show a false surplus.
            post.carry(f"{each}_contribution_pv", post.before.facts[f"{each}_contribution_pv"])
        kind.evaluate(post)
    enter_stated(post, event.other_plan_contribution)
    if event.emergency_contribution:
        add_emergency_contribution(post, event.emergency_contribution, event.date)
    if event.shortfall_contribution is not None or event.recovery_plan:
        decide_shortfall(post, event)
    if event.recovery_foreseen and (event.shortfall_contribution is None or not post.before.recovery):
        post.object(NO_SHORTFALL, field="recovery_foreseen")


def _change_ongoing(post: Posting, event: ContributionChange) -> None:
    earlier = post.books.layers("normal")
    if event.normal_contribution:
        set_ongoing(post, "normal", event.normal_contribution, event.date)
    if event.admin_contribution:
        set_ongoing(post, "admin", event.admin_contribution, event.date)
    if parts.set_ongoing_of_parts(post, event.parts, event.date) or event.normal_contribution:
        post.forget("annual_normal_contribution")
        check_normal_cut(post, event, earlier)
    _change_normal_value(post, event)


def _pay_flexibly(post: Posting, event: ContributionChange) -> None:
    for prefix, holder, part in (("", event, None), *parts.scheduled(post, event.parts)):
        for kind in FUNDED[:2]:
            if chosen := getattr(holder, f"{kind}_flexible_payment"):
                pay_flexibly(post, kind, chosen, event.date, part, prefix)


def _change_normal_value(post: Posting, event: ContributionChange) -> None:
    facts, stated = post.facts, event.normal_contribution_pv
    if stated is None:
        if event.normal_contribution and post.before.layers("normal"):
            post.inform(LIABILITY_NOT_REVALUED)
        return
    if not facts["normal_contribution_pv"].known:
        post.object(NOTHING_TO_REPLACE, field="normal_contribution_pv")
        return
    post.set("actuarial_liability", facts["actuarial_liability"] + facts["normal_contribution_pv"] - stated)
    post.set("normal_contribution_pv", stated)


def _change(post: Posting, event: ContributionChange, kind: ContributionKind, old: Quantity) -> bool:
    """Returns whether the present value changes."""
    name, valued = f"{kind}_contribution_pv", post.books.valuation_date
    stated, spec, start = (
        getattr(event, name),
        getattr(event, f"{kind}_contribution"),
        max(event.date, valued + DAY),
    )
    by_parts = parts.set_schedules_of_parts(post, event.parts, kind, valued, start, between_valuations=True)
    if spec is None and not by_parts:
        if stated is None or stated == old.value:
            return False
        post.set(name, stated)
        keep(post, kind, () if stated == 0 and kind in post.books.rescheduled else None)
        return True
    if spec is not None:
        # A stated level and term decide the present value. Otherwise the schedule pays off the one in the books.
        decided = spec.levels() and (getattr(spec, "years", None) or kind == "exceptional")
        design = design_for(
            post, kind, spec, valued, start, post.here(stated).otherwise(UNKNOWN if decided else old)
        )
        by_parts = set_schedule(replace(design, between_valuations=True), ZERO)
    if by_parts:
        require_for_value(post, name, enter_value(post, kind, valued, stated, event.unit_size))
    if kind == "special":
        post.inform(SPECIAL_CONTRIBUTION_CHANGED)
    return post.facts[name].value != old.value


NO_SHORTFALL = Notice(
    "no_shortfall",
    "実務基準 第4節2(3)",
    "recovery_foreseen goes with the lower shortfall_contribution of a running 回復計画.",
    "「残余期間内の回復が見込まれる」は、実施中の回復計画の追加拠出を引き下げるときに、その額とともに入力します。",
)
LIABILITY_NOT_REVALUED = Notice(
    "liability_not_revalued",
    "実務基準 第4節1(1)",
    "The 標準掛金 changes, and the 数理債務 stays as last valued until the next closing or recalculation.",
    "標準掛金を変更しましたが、数理債務は次の決算・再計算まで直近の評価のままです。",
)
NOTHING_TO_REPLACE = Notice(
    "nothing_to_replace",
    None,
    "The latest valuation has no 標準掛金収入現価 to replace. Leave it out, or record a recalculation.",
    "直近の評価に標準掛金収入現価がないため、置き換えられません。空欄にするか、再計算として記録してください。",
)
SPECIAL_CONTRIBUTION_CHANGED = Notice(
    "special_contribution_changed",
    "規則50条4号ニ, ホ",
    "The 特別掛金 is rescheduled outside a recalculation. Shortening its term, raising its share or "
    "lowering it ordinarily takes one.",
    "再計算によらず特別掛金を変更しています。期間の短縮、割合の引上げ、掛金の引下げには、通常は再計算が必要です。",
)
