"""決算: a year's valuation and its result."""

from ledger.core.glossary import field_label, label
from ledger.core.text import Text, fiscal_year_name
from ledger.events.fiscal import Closing
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.contributions import running
from ledger.plan.funding import year_end
from ledger.plan.posting import Posting, said
from ledger.plan.reserve import valuation
from ledger.plan.reserve.accounts import enter_cash_flow, reconcile_accounts
from ledger.plan.reserve.separate_reserve import require_appropriation
from ledger.plan.reserve.smoothing import value_assets
from ledger.rules.calendar import DAY, end_of


def post_closing(post: Posting, event: Closing) -> None:
    if _check_date(post, event):
        require_appropriation(post)
    post.begin_year(event.date)
    post.forget(*FIGURE_GROUPS["recalculation"])
    post.state(net_assets=event.net_assets, successor_reserve=event.successor_reserve)
    summary = event.actuarial_liability is None and event.benefit_pv is None
    year_end.enter_year_inputs(post, event)
    enter_cash_flow(post, event)
    value_assets(post, event, required=not summary)
    _keep_interest_rate(post, event)
    _enter_present_values(post, event, summary)
    _keep_deterioration_risk(post, event)
    valuation.enter_liability(post, event)
    if valuation.reported_reserve(event) is None:
        _require_valuation(post, summary)
    valuation.evaluate_or_take_reported(post, event)
    post.books.unappropriated = post.facts["surplus"]
    reconcile_accounts(post, event)
    valuation.check_unit_jump(post, event)
    year_end.run_funding_tests(post, event)


def _check_date(post: Posting, event: Closing) -> bool:
    last = post.before.year_end
    years = post.before.years
    expected = years.next_end
    if event.date == expected:
        return True
    if event.date == last:
        code, message = (
            "year_already_closed",
            Text(
                "{year} is already in the books, as seq {seq}. To change its figures, record the whole "
                "event again with `corrects: {seq}` and a `correction_reason`.",
                "{year}はすでに記録されています（連番{seq}）。数値を直すときは、訂正対象（corrects）に{seq}を、"
                "訂正理由（correction_reason）に理由を入れて、全項目を記録し直してください。",
                year=fiscal_year_name(years.name(last)),
                seq=post.before.year_seq,
            ),
        )
    elif event.date > expected and event.date == years.after(event.date - DAY):
        code, message = (
            "missing_year",
            Text(
                "The closing (決算) of {year}, dated {expected}, is missing. Years are consecutive: "
                "record it first, or in the same file.",
                "{year}の決算（{expected}）がありません。年度は連続している必要があります。"
                "先に、または同じファイルで記録してください。",
                year=fiscal_year_name(years.name(expected)),
                expected=expected,
            ),
        )
    else:
        code, message = (
            "not_a_year_end",
            Text(
                "{date} is not the plan's year-end. The next closing (決算) is dated {expected}. "
                "If the year-end changed, record that first, as next_year_end in a terms change.",
                "{date}はこの制度の事業年度末ではありません。次の決算の日付は{expected}です。"
                "事業年度を変更した場合は、先に規約変更で「次の事業年度末」を記録してください。",
                date=event.date,
                expected=expected,
            ),
        )
    post.object(code, message, "法61条", "date")
    return False


def _enter_present_values(post: Posting, event: Closing, summary: bool) -> None:
    """Last year's present value is never carried forward: a year's payments have gone out of it."""
    running.drop_finished(post, end_of(post.before.year_end))
    for kind in running.FUNDED:
        name = f"{kind}_contribution_pv"
        stated, last = getattr(event, name), post.facts[name]
        if stated is None and last.value == 0 and not post.books.layers(kind):
            continue
        missing = running.enter_value(post, kind, event.date, stated, event.unit_size)
        if stated == 0:
            running.keep(post, kind, None)
        if missing and not summary:
            why = Text(
                "the {term} was {last}, and nothing gives its new value. State that as 0 if it is paid off",
                "直前の{term}は{last}で、今年度末の値を求められません。拠出が終わったなら0と入力します",
                term=label(name),
                last=said(name, last),
            )
            post.require(missing[0], why, "実務基準 第4節1(1)")


def _keep_interest_rate(post: Posting, event: Closing) -> None:
    last = post.facts["interest_rate"]
    post.state(interest_rate=event.interest_rate)
    if last.known and post.facts["interest_rate"].value != last.value and not event.reason:
        _object_to_restating(post, "interest_rate", "規則53条2項")
    elif last.known and post.facts["interest_rate"].value != last.value:
        post.within("interest_rate", event.interest_rate, post.facts["floor_rate"], None, "規則43条2項1号")


def _keep_deterioration_risk(post: Posting, event: Closing) -> None:
    stated, last = event.deterioration_risk, post.facts["deterioration_risk"].yen
    if valuation.has_no_risk(post):
        figures = {"deterioration_risk": stated, "risk_contribution_pv": event.risk_contribution_pv}
        valuation.forbid_risk_figures(post, {**figures})
    elif stated is None:
        return
    elif last is None:
        post.set("deterioration_risk", stated)
    elif abs(stated - last) >= event.unit_size:
        post.set("deterioration_risk", stated)
        if not event.reason:
            _object_to_restating(post, "deterioration_risk", "実務基準 第4節1(1)①④")
            return
        message = Text(
            "The closing restates the 財政悪化リスク相当額 from {last} to {stated}: {reason}",
            "決算で財政悪化リスク相当額を{last}から{stated}に変更しています。理由: {reason}",
            last=said("reserve", last),
            stated=said("reserve", stated),
            reason=event.reason,
        )
        post.inform("risk_restated", message, "実務基準 第4節1(1)④")


def _object_to_restating(post: Posting, name: str, article: str) -> None:
    message = Text(
        "{field} stays at {last}, as the last 財政計算 set it. Record the recalculation that changed it, "
        "or give the approved plan change as `reason`.",
        "{field}は前回の財政計算で定めた{last}のままです。変更した再計算を記録するか、"
        "承認済みの制度変更を理由（reason）に書いてください。",
        field=field_label(name),
        last=said(name, post.before.facts[name]),
    )
    post.object("restated_without_reason", message, article, name)


def _require_valuation(post: Posting, summary: bool) -> None:
    why = Text(
        "the 責任準備金 is derived from it. For a year known only from a published summary, "
        "state reported.reserve instead",
        "責任準備金の算定に必要です。公表資料しかない年度は、代わりに報告値の責任準備金"
        "（reported.reserve）を入力します",
    )
    if summary:
        post.require("actuarial_liability", why, "規則53条")
    elif not post.facts["deterioration_risk"].known:
        post.require("deterioration_risk", why, "規則53条")
