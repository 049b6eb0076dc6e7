"""The リスク対応掛金 that a recalculation sets, cuts or adds to (規則46条の2)."""

from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity, larger, quantity
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.contributions import parts, risk_contribution, running
from ledger.plan.contributions.base_values import carried_value, check_funded, drop_if_other, require_current
from ledger.plan.contributions.running import design_for, enter_value, require_for_value, set_schedule
from ledger.plan.contributions.start_dates import default_start
from ledger.plan.posting import Posting, said
from ledger.rules.calendar import end_of


def set_risk(post: Posting, event: Recalculation, base_date: date) -> None:
    name, spec, start = "risk_contribution_pv", event.risk_contribution, default_start(post, event, base_date)
    cap, old = post.facts["risk_funding_cap"], carried_value(post, "risk", base_date)
    amount, field = _risk_funding(post, event, old)
    if spec and event.added_risk_funding is not None and spec.layering is None:
        spec = spec.model_copy(update={"layering": "separate"})
    by_parts = parts.set_schedules_of_parts(post, event.parts, "risk", base_date, start)
    if spec is None and not by_parts and not amount.known:
        post.carry(name, old)
        if not old.known:
            require_current(post, name)
        risk_contribution.check_carried(post, event, old, cap)
    else:
        if spec is not None and not amount.known and not spec.levels():
            why = Text("the schedule funds it", "リスク対応掛金の算定に必要です")
            post.require("risk_funding", why, "規則46条の2第1項第1号")
        elif set_schedule(design_for(post, "risk", spec, base_date, start, amount)) if spec else by_parts:
            require_for_value(
                post, name, enter_value(post, "risk", base_date, event.risk_contribution_pv, event.unit_size)
            )
        if (spec is None and not by_parts) or "risk" not in post.books.schedules:
            post.set(name, quantity(event.risk_contribution_pv).otherwise(amount))
        if spec is None and not by_parts and post.facts[name].value != old.value:
            drop_if_other(post, "risk", base_date)
        amount = amount.otherwise(post.facts[name])
        if post.facts[name].exceeds(amount * Fraction(11, 10)) and event.risk_contribution_pv is not None:
            amount, field = post.facts[name], name  # so far above that it is the real amount
        elif (
            spec is None
            or event.risk_contribution_pv is not None
            or any(x.part for x in post.books.layers("risk"))
        ):
            check_funded(post, name, amount, running.tolerance(post, amount, base_date, event.unit_size))
        if risk_contribution.check_cap(post, amount, cap, field):
            if event.added_risk_funding is None or (spec and spec.layering == "combined"):
                risk_contribution.check_change(post, event, old, amount, cap)
            else:
                risk_contribution.check_addition(post, event, old)
        if amount.value != old.value:
            post.set("risk_headroom", risk_contribution.headroom(post.facts, post.facts[name]))
    if spec or event.special_contribution or event.parts:
        risk_contribution.check_order(post, end_of(base_date))


def _risk_funding(post: Posting, event: Recalculation, old: Quantity) -> tuple[Quantity, str]:
    """The whole リスク対応額, and the field that gives it."""
    whole, added, spec = event.risk_funding, event.added_risk_funding, event.risk_contribution
    post.set("risk_funding", whole)
    if added is None:
        if whole is not None and spec and spec.layering == "separate" and old.positive:
            post.warn(
                RISK_FUNDING_IS_TOTAL,
                whole=said("amount", whole),
                old=said("amount", old),
                added=said("amount", larger(whole - old, 0)),
            )
        field = "risk_contribution_pv" if whole is None else "risk_funding"
        return post.here(getattr(event, field)), field
    post.set("added_risk_funding", added)
    if not old.known:
        require_current(post, "risk_contribution_pv")
    post.set("risk_funding", old + added)
    if whole is not None and abs((post.facts["risk_funding"] - whole).yen or 0) > event.unit_size:
        post.object(
            CONTRADICTION,
            field="risk_funding",
            old=said("amount", old),
            added=said("amount", added),
            whole=said("amount", whole),
        )
    return post.facts["risk_funding"], "added_risk_funding"


RISK_FUNDING_IS_TOTAL = Notice(
    "risk_funding_is_total",
    "規則46条の2第2項第3号",
    "The リスク対応額 of {whole} is the total, so the new layer funds {added} beside the running {old}. "
    "To add all of it, state it as added_risk_funding.",
    "リスク対応額{whole}は総額として扱い、拠出中の{old}に{added}を上乗せしています。"
    "全額を上乗せする場合は、「追加するリスク対応額」に入力してください。",
)
CONTRADICTION = Notice(
    "contradiction",
    None,
    "The running {old} and the added {added} do not make the stated リスク対応額 of {whole}. "
    "State only one of the two.",
    "拠出中の{old}と追加する{added}の合計が、リスク対応額{whole}と一致しません。どちらか一方だけを入力してください。",
)
