"""再計算: a new valuation, the fate of the 別途積立金, and new contributions."""

from datetime import date

from ledger.events.fiscal import Recalculation
from ledger.plan import valuation
from ledger.plan.posting import Posting, said
from ledger.plan.reserve_movements import LONE_DRAWDOWN, require_appropriation
from ledger.rules import recalculation
from ledger.rules.calendar import year_end_after
from ledger.rules.glossary import label
from ledger.rules.quantity import quantity
from ledger.rules.text import Text


def post_recalculation(post: Posting, event: Recalculation) -> None:
    base_date = event.base_date or event.date
    _check_dates(post, event, base_date)
    require_appropriation(post)
    _enter_standard(post, event, base_date)
    _enter_valuation(post, event, base_date)
    _settle_separate_reserve(post, event)
    post.set(
        "special_contribution_pv",
        quantity(event.special_contribution_pv).otherwise(post.facts["amount_to_amortise"]),
    )
    _enter_deterioration_risk(post, event)
    _fund_risk(post, event)
    post.set("carried_deficit", 0)  # 繰越不足金 is cleared in full (実務基準 第5節1(4))
    valuation.evaluate(post)
    books = post.books
    books.valuation_date, books.base_date, books.recalculated_on = base_date, base_date, event.date
    claimed = {seq for seq, day in books.lone_drawdowns if day >= base_date}
    books.findings = tuple(f for f in books.findings if not (f.code == LONE_DRAWDOWN and f.seq in claimed))
    books.lone_drawdowns = tuple(item for item in books.lone_drawdowns if item[0] not in claimed)


def _check_dates(post: Posting, event: Recalculation, base_date: date) -> None:
    before = post.before
    next_closing = year_end_after(base_date, before.year_end)
    if base_date > event.date:
        message = Text(
            "The base date (計算基準日) {base} is after the recalculation's date, {date}.",
            "計算基準日{base}が再計算の日付{date}より後になっています。",
            base=base_date,
            date=event.date,
        )
        post.object("base_date_in_future", message, "規則49条", "base_date")
    elif event.date > next_closing or before.year_end >= next_closing:
        message = Text(
            "A recalculation with base date {base} is dated before the next closing, on {closing}, because "
            "that closing reflects it. Give it an earlier date; its contributions may `start` later.",
            "計算基準日が{base}の再計算は、その結果を織り込む{closing}の決算より前の日付で記録します。"
            "日付を早めてください。掛金の適用開始日（start）は後の日でもかまいません。",
            base=base_date,
            closing=next_closing,
        )
        post.object("recalculation_too_late", message, "実務基準 第4節1(1)④", "date")
    elif base_date < before.valuation_date:
        message = Text(
            "The base date (計算基準日) {base} is before that of the latest valuation, {latest}.",
            "計算基準日{base}が、直近の評価の基準日{latest}より前になっています。",
            base=base_date,
            latest=before.valuation_date,
        )
        post.object("base_date_too_early", message, field="base_date")


def _enter_standard(post: Posting, event: Recalculation, base_date: date) -> None:
    post.books.standard = event.standard or "new"
    if event.standard != "old":
        return
    last_day = post.law.day("old_standard_last_base_date", base_date)
    if post.before.standard == "new":
        message = Text(
            "The plan is on the new standard (新基準) and cannot go back to the old one (旧基準).",
            "新基準に移行した制度は、旧基準に戻れません。",
        )
    elif base_date > last_day:
        message = Text(
            "The old standard (旧基準) is only for base dates up to {last}. This one is {base}.",
            "旧基準を使えるのは計算基準日が{last}までの財政計算です。この再計算は{base}です。",
            last=last_day,
            base=base_date,
        )
    else:
        return
    post.object("old_standard_ended", message, "実務基準 第5節 経過措置", "standard")


def _enter_valuation(post: Posting, event: Recalculation, base_date: date) -> None:
    facts = post.facts
    same_day = base_date == post.before.valuation_date
    if not same_day:
        post.forget("net_assets", "actuarial_assets")
    booked = facts["net_assets"].yen
    if event.net_assets is not None and (booked is None or abs(event.net_assets - booked) >= event.unit_size):
        if booked is not None:
            message = Text(
                "The recalculation states {term} of {stated}; the books have {booked} on the same date.",
                "再計算の{term}は{stated}ですが、同じ基準日の帳簿では{booked}です。",
                term=label("net_assets"),
                stated=said("net_assets", event.net_assets),
                booked=said("net_assets", facts["net_assets"]),
            )
            post.warn("assets_differ_from_closing", message)
        post.state(net_assets=event.net_assets, actuarial_assets=event.net_assets)
    post.state(
        actuarial_assets=event.actuarial_assets,
        successor_reserve=event.successor_reserve,
        interest_rate=event.interest_rate,
        exceptional_contribution_pv=event.exceptional_contribution_pv,
    )
    if not facts["net_assets"].known:
        why = Text(
            "no closing or opening gives the assets on the base date, {base}. If the base date is a "
            "year-end, state it as base_date",
            "計算基準日{base}の資産額を示す決算がありません。"
            "計算基準日が事業年度末なら、その日を計算基準日（base_date）に入力します",
            base=base_date,
        )
        post.require("net_assets", why, "規則49条")
    if event.exceptional_contribution_pv is None and not _carries(
        post, "exceptional_contribution_pv", same_day
    ):
        _require_current(post, "exceptional_contribution_pv")
    valuation.enter_liability(post, event)
    if event.actuarial_liability is None and event.benefit_pv is None:
        why = Text("a recalculation values the plan anew", "再計算では数理債務を算定し直します")
        post.require("actuarial_liability", why, "規則46条1項")


def _carries(post: Posting, name: str, same_day: bool) -> bool:
    """Whether the present value in the books still holds at the base date."""
    value = post.before.facts[name]
    return value.value == 0 or (same_day and value.known)


def _require_current(post: Posting, name: str) -> None:
    why = Text("the books do not have its value at the base date", "計算基準日時点の値が帳簿にありません")
    post.require(name, why)


def _settle_separate_reserve(post: Posting, event: Recalculation) -> None:
    balance = post.facts["separate_reserve"]
    if event.retained_reserve is None and balance.positive:
        why = Text(
            "say how much of the 別途積立金 of {balance} is kept; 0 releases it all",
            "別途積立金{balance}のうち留保する額です。全額を取り崩すなら0とします",
            balance=said("amount", balance),
        )
        post.require("retained_reserve", why, "規則112条3項")
    post.set("retained_reserve", event.retained_reserve or 0)
    retained = post.facts["retained_reserve"]
    if retained.exceeds(balance) and not any(p.code == "not_appropriated" for p in post.objections):
        message = Text(
            "{retained} cannot be retained: the separate reserve (別途積立金) is {balance}.",
            "留保する額{retained}が、別途積立金{balance}を超えています。",
            retained=said("amount", retained),
            balance=said("amount", balance),
        )
        post.object("retained_exceeds_reserve", message, "実務基準 数値例Ⅲ-④", "retained_reserve")
    same_day = (event.base_date or event.date) == post.before.valuation_date
    post.forget("unamortised_pv")
    if event.unamortised_pv is not None:
        post.set("unamortised_pv", event.unamortised_pv)
    elif _carries(post, "special_contribution_pv", same_day):
        post.facts["unamortised_pv"] = post.before.facts["special_contribution_pv"]
    elif event.top_up:
        _require_current(post, "unamortised_pv")
    sheet = recalculation.past_service_liability(post.facts, top_up=bool(event.top_up))
    post.adopt(sheet, "past_service_liability", "amount_to_amortise")
    post.set("reserve_top_up", sheet["reserve_top_up"] if event.top_up else 0)
    post.set("separate_reserve", sheet["separate_reserve"] if event.top_up else retained)


def _enter_deterioration_risk(post: Posting, event: Recalculation) -> None:
    if valuation.has_no_risk(post):
        names = ("deterioration_risk", "risk_funding", "risk_contribution_pv")
        valuation.forbid_risk_figures(post, {name: getattr(event, name) for name in names})
        post.set("deterioration_risk", 0)
        return
    post.set("deterioration_risk", event.deterioration_risk)
    if event.deterioration_risk is None:
        why = Text("every 財政計算 sets it anew", "財政計算のたびに定める額です")
        post.require("deterioration_risk", why, "規則43条3項")


def _fund_risk(post: Posting, event: Recalculation) -> None:
    sheet = recalculation.risk_funding_cap(post.facts)
    post.adopt(sheet, "adequacy_before_funding", "risk_funding_cap")
    cap = sheet["risk_funding_cap"]
    field = "risk_funding" if event.risk_funding is not None else "risk_contribution_pv"
    post.set("risk_funding", event.risk_funding)
    stated = quantity(getattr(event, field))
    if stated.known:
        post.set("risk_contribution_pv", quantity(event.risk_contribution_pv).otherwise(stated))
        if stated.exceeds(cap) and not valuation.has_no_risk(post):
            message = Text(
                "{amount} of risk funding (リスク対応額) is above the cap (上限リスク対応額) of {cap}.",
                "リスク対応額{amount}が、上限リスク対応額{cap}を超えています。",
                amount=said("amount", stated),
                cap=said("amount", cap),
            )
            post.object("risk_funding_above_cap", message, "規則46条の2第1項第1号", field)
    elif not _carries(
        post, "risk_contribution_pv", (event.base_date or event.date) == post.before.valuation_date
    ):
        _require_current(post, "risk_contribution_pv")
    elif (event.trigger or "periodic") == "periodic" and post.facts["risk_contribution_pv"].exceeds(cap):
        message = Text(
            "The existing リスク対応掛金収入現価 of {old} is above the cap (上限リスク対応額) of {cap} and "
            "must be cut. State `risk_funding`, at most {cap}.",
            "現行のリスク対応掛金収入現価{old}が上限リスク対応額{cap}を超えるため、減額または終了が必要です。"
            "リスク対応額（risk_funding）を{cap}以下で入力してください。",
            old=said("amount", post.facts["risk_contribution_pv"]),
            cap=said("amount", cap),
        )
        post.object("risk_contribution_must_be_cut", message, "規則46条の2第3項", "risk_funding")
