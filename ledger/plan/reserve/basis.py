"""The 予定利率 and the 財政悪化リスク相当額: a 財政計算 sets them, and closings keep them."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import field_label
from ledger.core.quantity import quantity
from ledger.core.text import Text, fiscal_year_name, joined
from ledger.events.fiscal import Closing, Opening, Recalculation
from ledger.events.parts import RiskInputs
from ledger.plan.posting import Posting, said
from ledger.plan.reserve import valuation
from ledger.plan.reserve.deterioration_risk import risk_from_assets
from ledger.rules.calendar import statutory_year

# Release 1 had no floor rates before this year, and let any 予定利率 pass.
_ENFORCED_FROM = 2012


def keep_interest_rate(post: Posting, event: Closing) -> None:
    if event.interest_rate is None:
        return
    last = post.facts["interest_rate"]
    post.state(interest_rate=event.interest_rate)
    if last.known and post.facts["interest_rate"].value != last.value and not event.reason:
        _object_to_restating(post, "interest_rate", "規則53条2項")
    elif last.known and post.facts["interest_rate"].value != last.value:
        enforced = event.floor_rate is not None or statutory_year(event.date) >= _ENFORCED_FROM
        (post.within if enforced else post.doubt)(
            "interest_rate", event.interest_rate, post.facts["floor_rate"], None, "規則43条2項1号"
        )


def keep_deterioration_risk(post: Posting, event: Closing) -> None:
    stated, last = event.deterioration_risk, post.facts["deterioration_risk"].yen
    if stated is None:
        return
    if last is None:
        post.set("deterioration_risk", stated)
    elif abs(stated - last) >= event.unit_size:
        post.set("deterioration_risk", stated)
        if not event.reason:
            _object_to_restating(post, "deterioration_risk", "実務基準 第4節1(1)①④")
            return
        post.inform(
            RISK_RESTATED, last=said("reserve", last), stated=said("reserve", stated), reason=event.reason
        )


def _object_to_restating(post: Posting, name: str, article: str) -> None:
    post.object(
        RESTATED_WITHOUT_REASON,
        article=article,
        field=name,
        name=field_label(name),
        last=said(name, post.before.facts[name]),
    )


def check_floor(post: Posting, event: Recalculation, base_date: date) -> None:
    rate, law = post.facts["interest_rate"], post.law
    if rate.known:
        floor = law.value("floor_rate", base_date) if event.floor_rate is None else quantity(event.floor_rate)
        if event.floor_rate is None and statutory_year(base_date) < _ENFORCED_FROM:
            post.doubt("interest_rate", rate, floor, None, "規則43条2項1号")
        else:
            post.within("interest_rate", rate, floor, None, "規則43条2項1号")
        if not floor.known:
            post.warn(FLOOR_RATE_UNKNOWN, year=fiscal_year_name(statutory_year(base_date)))


def check_opening_basis(post: Posting, event: Opening) -> None:
    """What the last 財政計算 before the books can have set."""
    if event.base_date and event.interest_rate is not None:
        floor = post.law.value("floor_rate", event.base_date)
        post.doubt("interest_rate", event.interest_rate, floor, None, "規則43条2項1号")


def set_deterioration_risk(post: Posting, event: Recalculation, base_date: date) -> None:
    stated = event.deterioration_risk
    if not event.among(RiskInputs.model_fields):
        post.set("deterioration_risk", stated)
        if stated is None:
            why = Text(
                "every 財政計算 sets it anew. Or state the asset_mix",
                "財政計算のたびに定める額です。代わりに資産構成を入力してもかまいません",
            )
            post.require("deterioration_risk", why, "規則43条3項")
        return
    # A stated amount stands, so what stops our own calculation only leaves it unchecked.
    with post.trial(binding=stated is None) as reasons:
        post.set("deterioration_risk", risk_from_assets(post, event, base_date))
    ours = post.facts["deterioration_risk"].yen
    if stated is None:
        return
    post.set("deterioration_risk", stated)
    if ours is None:
        post.inform(DETERIORATION_RISK_UNCHECKED, why=joined((reason.message for reason in reasons), " ", ""))
    elif abs(ours - stated) > valuation.rounding_allowed(event, 4):
        post.warn(DETERIORATION_RISK_DIFFERS, stated=said("amount", stated), ours=said("amount", ours))


RISK_RESTATED = Notice(
    "risk_restated",
    "実務基準 第4節1(1)④",
    "The closing restates the 財政悪化リスク相当額 from {last} to {stated}: {reason}",
    "決算で財政悪化リスク相当額を{last}から{stated}に変更しています。理由: {reason}",
)
RESTATED_WITHOUT_REASON = Notice(
    "restated_without_reason",
    None,
    "{name} stays at {last}, as the last 財政計算 set it. Record the recalculation that changed it, "
    "or give the approved plan change as `reason`.",
    "{name}は前回の財政計算で定めた{last}のままです。変更した再計算を記録するか、"
    "承認済みの制度変更を理由に書いてください。",
)
FLOOR_RATE_UNKNOWN = Notice(
    "floor_rate_unknown",
    "規則43条2項1号",
    "The 予定利率 was not checked: the floor rate (下限予定利率) of {year} is not on file. "
    "State it as floor_rate, or add it to the table of rates.",
    "{year}の下限予定利率を収録していないため、予定利率を確認していません。"
    "下限予定利率を入力するか、利率表に追加してください。",
)
DETERIORATION_RISK_UNCHECKED = Notice(
    "deterioration_risk_unchecked",
    "実務基準 補足事項",
    "The stated 財政悪化リスク相当額 is used, and could not be checked. {why}",
    "財政悪化リスク相当額には入力値を使っています。検算はできませんでした。{why}",
)
DETERIORATION_RISK_DIFFERS = Notice(
    "deterioration_risk_differs",
    "実務基準 補足事項",
    "The stated 財政悪化リスク相当額 of {stated} is used. The asset mix gives {ours}.",
    "財政悪化リスク相当額には入力値{stated}を使っています。資産構成から算定すると{ours}です。",
)
