"""再計算: a new valuation, the fate of the 別途積立金, and new contributions."""

from datetime import date

from ledger.core.glossary import label
from ledger.core.quantity import Quantity, quantity
from ledger.core.text import Text, fiscal_year_name, joined
from ledger.events.fiscal import Recalculation
from ledger.events.parts import RiskInputs
from ledger.plan.contributions import recalculated_contributions as contributions
from ledger.plan.funding import revision
from ledger.plan.funding.going_concern import check_forced_recalculation, start_recalculation_cycle
from ledger.plan.posting import Posting, said
from ledger.plan.reported import new_contributions_start
from ledger.plan.reserve import valuation
from ledger.plan.reserve.deterioration_risk import risk_from_assets
from ledger.plan.reserve.separate_reserve import LONE_DRAWDOWN, require_appropriation
from ledger.plan.reserve.smoothing import SMOOTHS, check_stated_assets, is_smoothed
from ledger.rules import deadlines, recalculation
from ledger.rules.calendar import statutory_year


def post_recalculation(post: Posting, event: Recalculation) -> None:
    base_date = event.base_date or event.date
    _check_dates(post, event, base_date)
    settled = require_appropriation(post)
    _enter_standard(post, event, base_date)
    revision.enter_recalculated_inputs(post, event, base_date)
    _enter_valuation(post, event, base_date)
    _check_basis(post, event, base_date)
    valuation.check_unit_jump(post, event)
    arising = _settle_separate_reserve(post, event, base_date, settled)
    _enter_deterioration_risk(post, event, base_date)
    contributions.check_start_dates(post, event, base_date)
    contributions.set_ongoing(post, event, base_date)
    contributions.set_special(post, event, base_date, arising)
    contributions.set_risk(post, event, base_date)
    post.move(deficit_cleared=post.facts["carried_deficit"])
    post.set("carried_deficit", 0)  # 繰越不足金 is cleared in full (実務基準 第5節1(4))
    valuation.evaluate(post)
    revision.revise_after_recalculation(post, event, base_date)
    check_forced_recalculation(post, base_date, new_contributions_start(event))
    start_recalculation_cycle(post, base_date)
    books = post.books
    books.valuation_date, books.recalculated_on = base_date, event.date
    claimed = {seq for seq, day in books.lone_drawdowns if day >= base_date}
    books.findings = tuple(f for f in books.findings if not (f.code == LONE_DRAWDOWN and f.seq in claimed))
    books.lone_drawdowns = tuple(item for item in books.lone_drawdowns if item[0] not in claimed)


def _check_dates(post: Posting, event: Recalculation, base_date: date) -> None:
    before = post.before
    next_closing = before.years.after(base_date)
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
    elif event.trigger == "going_concern" and base_date != before.year_end:
        message = Text(
            "After a failed going-concern test the base date is that year-end, {year_end}.",
            "継続基準に抵触したことによる再計算の計算基準日は、その事業年度末（{year_end}）です。",
            year_end=before.year_end,
        )
        post.object("base_date_not_year_end", message, "規則57条1項", "base_date")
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
    post.books.simplified = bool(post.books.terms.simplified)
    if event.standard != "old":
        first_day = post.law.day("new_standard_first_start", base_date)
        if deadlines.latest_start(base_date, extended=True) < first_day:
            message = Text(
                "The new standard (新基準) is for contributions from {first}, which a base date of {base} cannot set. "
                "If the old one was used, state `standard: old`.",
                "新基準は{first}以降に適用する掛金のためのもので、計算基準日{base}では使えません。旧基準なら基準（standard）に入力してください。",
                first=first_day,
                base=base_date,
            )
            post.warn("new_standard_too_early", message, "実務基準 第3節2(5)")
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
    elif post.books.revalued:
        post.set("actuarial_assets", facts["net_assets"])  # every method starts from market value
    post.books.revalued = False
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
        if is_smoothed(post) and event.actuarial_assets is None:
            post.require("actuarial_assets", SMOOTHS, "規則48条1項")
    post.state(
        actuarial_assets=event.actuarial_assets,
        successor_reserve=event.successor_reserve,
        interest_rate=event.interest_rate,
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
    check_stated_assets(post, event)
    contributions.set_exceptional(post, event, base_date)
    valuation.enter_liability(post, event)
    if event.actuarial_liability is None and event.benefit_pv is None:
        why = Text("a recalculation values the plan anew", "再計算では数理債務を算定し直します")
        post.require("actuarial_liability", why, "規則46条1項")


def _settle_separate_reserve(post: Posting, event: Recalculation, base_date: date, settled: bool) -> Quantity:
    """Returns the newly arising liability, before any top-up."""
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
    if retained.exceeds(balance) and settled:
        message = Text(
            "{retained} cannot be retained: the separate reserve (別途積立金) is {balance}.",
            "留保する額{retained}が、別途積立金{balance}を超えています。",
            retained=said("amount", retained),
            balance=said("amount", balance),
        )
        post.object("retained_exceeds_reserve", message, "実務基準 数値例Ⅲ-④", "retained_reserve")
    if event.unamortised_pv is None:
        post.carry("unamortised_pv", contributions.carried_value(post, "special", base_date))
    post.state(unamortised_pv=event.unamortised_pv)
    if event.top_up and not post.facts["unamortised_pv"].known:
        contributions.require_current(post, "unamortised_pv")
    sheet = recalculation.past_service_liability(post.facts, top_up=bool(event.top_up))
    post.adopt(sheet, "past_service_liability", "amount_to_amortise")
    post.set("reserve_top_up", sheet["reserve_top_up"] if event.top_up else 0)
    post.set("separate_reserve", sheet["separate_reserve"] if event.top_up else retained)
    post.move(reserve_drawdown=balance - retained, reserve_top_up=post.facts["reserve_top_up"])
    return sheet["past_service_liability"] - post.facts["reserve_top_up"] - post.facts["unamortised_pv"]


def _check_basis(post: Posting, event: Recalculation, base_date: date) -> None:
    rate, law = post.facts["interest_rate"], post.law
    if rate.known:
        floor = law.value("floor_rate", base_date) if event.floor_rate is None else quantity(event.floor_rate)
        post.within("interest_rate", rate, floor, None, "規則43条2項1号")
        if not floor.known:
            message = Text(
                "The 予定利率 was not checked: the floor rate (下限予定利率) of {year} is not on file. "
                "State it as floor_rate, or add it to a rates file.",
                "{year}の下限予定利率を収録していないため、予定利率を確認していません。"
                "下限予定利率（floor_rate）を入力するか、利率ファイルに追加してください。",
                year=fiscal_year_name(statutory_year(base_date)),
            )
            post.warn("floor_rate_unknown", message, "規則43条2項1号")
    if post.books.simplified:
        post.within(
            "interest_rate", rate, None, law.value("simplified_interest_limit", base_date), "規則52条1項2号"
        )
        post.within(
            "members",
            post.facts["members"],
            None,
            law.value("simplified_members_limit", base_date) - 1,
            "規則52条1項",
        )


def _enter_deterioration_risk(post: Posting, event: Recalculation, base_date: date) -> None:
    stated = event.deterioration_risk
    if valuation.has_no_risk(post):
        names = (
            "deterioration_risk",
            "asset_mix",
            "risk_funding",
            "risk_contribution_pv",
            "risk_contribution",
        )
        valuation.forbid_risk_figures(post, {name: getattr(event, name) for name in names})
        post.set("deterioration_risk", 0)
        return
    if all(getattr(event, name) is None for name in RiskInputs.model_fields):
        post.set("deterioration_risk", stated)
        if stated is None:
            why = Text(
                "every 財政計算 sets it anew. Or state the asset_mix",
                "財政計算のたびに定める額です。代わりに資産構成（asset_mix）を入力してもかまいません",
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
        message = Text(
            "The stated 財政悪化リスク相当額 is used, and could not be checked. {why}",
            "財政悪化リスク相当額には入力値を使っています。検算はできませんでした。{why}",
            why=joined((reason.message for reason in reasons), " ", ""),
        )
        post.inform("deterioration_risk_unchecked", message, "実務基準 補足事項")
    elif abs(ours - stated) > valuation.rounding_allowed(event, 4):
        message = Text(
            "The stated 財政悪化リスク相当額 of {stated} is used. The asset mix gives {ours}.",
            "財政悪化リスク相当額には入力値{stated}を使っています。資産構成から算定すると{ours}です。",
            stated=said("amount", stated),
            ours=said("amount", ours),
        )
        post.warn("deterioration_risk_differs", message, "実務基準 補足事項")
