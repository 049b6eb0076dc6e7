"""Entering an actuary's valuation in the books, and deriving the reserve from it."""

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN
from ledger.core.text import Text
from ledger.events.fiscal import Closing, Event, Opening, Recalculation
from ledger.plan.posting import Posting, said
from ledger.plan.published import rounding
from ledger.rules import reserve

Valuing = Opening | Closing | Recalculation

DERIVED = ("additional_contribution_pv", "reserve", "surplus", "risk_adequacy")
# No plan's totals move by this factor in a year. The next unit up is 100 or 1,000 times.
_UNIT_JUMP = 80
_STEADY = (
    "net_assets",
    "actuarial_assets",
    "benefit_pv",
    "actuarial_liability",
    "minimum_funding",
    "deterioration_risk",
    "payroll",
)
OLD_STANDARD = ("old_standard_reserve", "old_standard_surplus")


def enter_liability(post: Posting, event: Valuing) -> None:
    """数理債務 as stated, or from its parts. The 特例掛金収入現価 must be in the books already."""
    post.forget("benefit_pv", "normal_contribution_pv", "actuarial_liability")
    post.state(benefit_pv=event.benefit_pv, normal_contribution_pv=event.normal_contribution_pv)
    stated = event.actuarial_liability
    if post.facts["members"].value == 0 and (stated is not None or event.benefit_pv is not None):
        # With no members there are no normal contributions (実務基準 第6節1).
        post.set("normal_contribution_pv", event.normal_contribution_pv or 0)
        if stated is not None and event.benefit_pv is None:
            parts_known = post.facts["normal_contribution_pv"] - post.facts["exceptional_contribution_pv"]
            post.set("benefit_pv", stated + parts_known)
    parts = [name for name in ("benefit_pv", "normal_contribution_pv") if not post.facts[name].known]
    if parts:
        post.state(actuarial_liability=stated)
        if stated is None and len(parts) == 1 and not isinstance(event, Opening):
            why = Text("without it there is no 数理債務", "これがないと数理債務を算定できません")
            post.require(parts[0], why, reserve.STANDARD)
        return
    sheet = reserve.actuarial_liability(post.facts)
    if stated is None:
        post.adopt(sheet, "actuarial_liability")
        return
    post.set("actuarial_liability", stated)
    from_parts = sheet["actuarial_liability"].yen
    if from_parts is not None and abs(from_parts - stated) > rounding_allowed(event, len(sheet.results) - 1):
        post.object(
            LIABILITY_MISMATCH,
            field="actuarial_liability",
            term=label("actuarial_liability"),
            stated=said("reserve", stated),
            parts=said("reserve", from_parts),
        )


def check_unit_jump(post: Posting, event: Event) -> None:
    stated = event.among(_STEADY)
    if event.reported:
        stated["reserve"] = reported_reserve(event)
    for name, now in stated.items():
        last = post.before.facts[name].yen
        if last and now and max(last, now) >= _UNIT_JUMP * min(last, now) > 0:
            post.warn(UNIT_MISTAKE, term=label(name), last=said(name, last), now=said(name, now))


def rounding_allowed(event: Valuing, terms: int) -> int:
    return terms * rounding.step(event)


def evaluate(post: Posting, *, closing: bool = False) -> None:
    """The reserve and the running result, on the latest valuation and today's balances."""
    if post.facts["actuarial_liability"].known:
        post.adopt(reserve.reserve(post.facts, closing=closing), *DERIVED)
    else:
        _carry_reported_reserve(post)


def take_reported_reserve(post: Posting, event: Opening | Closing) -> bool:
    """A year known from a published summary has no valuation to derive the reserve from."""
    reported, facts = reported_reserve(event), post.facts
    post.forget(*DERIVED, *OLD_STANDARD)
    if reported is None or (facts["actuarial_liability"].known and facts["deterioration_risk"].known):
        return False
    post.set("reserve", reported)
    post.adopt(reserve.result_of_given_reserve(facts), "surplus")
    post.inform(RESERVE_AS_REPORTED, term=label("reserve"), amount=said("reserve", reported))
    return True


def require_valuation(post: Posting, summary: bool) -> None:
    if summary:
        post.require("actuarial_liability", _FOR_THE_RESERVE, "規則53条")
    elif not post.facts["deterioration_risk"].known:
        post.require("deterioration_risk", _FOR_THE_RESERVE, "規則53条")


def reported_reserve(event: Event) -> int | None:
    value = (event.reported or {}).get("reserve")
    return value if isinstance(value, int) else None


def _carry_reported_reserve(post: Posting) -> None:
    """With no risk band the reserve does not depend on the 別途積立金, so a reported one still stands."""
    facts, before = post.facts, post.before.facts
    if not facts["reserve"].known:
        post.forget(*DERIVED)
        return
    same_income = all(
        facts[name] is before[name] or (facts[name] - before[name]).value == 0
        for name in ("special_contribution_pv", "risk_contribution_pv")
    )
    if facts["deterioration_risk"].value != 0 or not same_income:
        post.set("reserve", UNKNOWN)
        post.inform(RESERVE_UNKNOWN, term=label("reserve"))
    post.adopt(reserve.result_of_given_reserve(facts), "surplus")


_FOR_THE_RESERVE = Text(
    "the 責任準備金 is derived from it. For a year known only from a published summary, "
    "state reported.reserve instead",
    "責任準備金の算定に必要です。公表資料しかない年度は、代わりに報告値の責任準備金を入力します",
)
LIABILITY_MISMATCH = Notice(
    "liability_mismatch",
    reserve.STANDARD,
    "{term} is stated as {stated}, but 通常予測給付現価 + 特例掛金収入現価 − 標準掛金収入現価 "
    "is {parts}. Correct one of them.",
    "{term}は{stated}と入力されていますが、通常予測給付現価＋特例掛金収入現価−標準掛金収入現価は"
    "{parts}です。どちらかを直してください。",
)
UNIT_MISTAKE = Notice(
    "unit_mistake",
    None,
    "The {term} goes from {last} to {now}. That is likely a mistake of unit (円, 千円, 百万円).",
    "{term}が{last}から{now}に変わっています。単位（円・千円・百万円）の誤りではありませんか。",
)
RESERVE_AS_REPORTED = Notice(
    "reserve_as_reported",
    None,
    "The {term} of {amount} is taken as reported. It was not recomputed, for lack of the valuation.",
    "{term}{amount}は報告値をそのまま使っています。算定の基礎がないため、検算していません。",
)
RESERVE_UNKNOWN = Notice(
    "reserve_unknown",
    None,
    "The {term} is unknown until the next valuation: it was only reported, and this event moves it.",
    "{term}は報告値しかなく、この記録で変わるため、次の決算・再計算まで不明です。",
)
