"""What moved a year's result, as far as the books alone can tell. All of it is our reading.

A full 利源分析 needs the members' data. Here investment is set against the 予定利率, with contributions and
benefits at mid-year, and whatever is left is named as such.
"""

from ledger.core.quantity import Quantity, rounded, total
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.reserve import if_any

_BEFORE, _CLOSED = Text("before the closing", "決算の前"), Text("at the closing", "当年度末")
_LAST_YEAR = Text("last year-end", "前年度末")


def result_sources(closed: Facts, valued: Facts, last: Facts) -> Sheet:
    """`valued` is the valuation that the closing replaces, so that a recalculation is no gain. `last` is last year's."""
    sheet = Sheet("result_sources", closed)
    known = [_investment(sheet)]
    if closed["benefit_funds"].known:
        # Its result is nil by law: a gain or loss moves the funds, and through them the 調整率.
        earlier, now = _funds_margin(sheet, last, _LAST_YEAR), _funds_margin(sheet, closed, _CLOSED)
        result: Quantity = sheet.derive("funds_margin_change", now - earlier)
    else:
        margins = _risk_margin(valued), _risk_margin(closed)
        if all(margin.known for margin in margins) and any(margin.value for margin in margins):
            earlier, now = _margin_line(sheet, valued, _BEFORE), _margin_line(sheet, closed, _CLOSED)
            known.append(sheet.derive("result_from_risk_margin", earlier - now))
        known += if_any(sheet, "result_before_closing") if closed["result_before_closing"].known else []
        result = sheet.given("surplus")
    sheet.derive("result_from_the_rest", result - total(*known))
    return sheet


def _investment(sheet: Sheet) -> Quantity:
    start, flow = sheet.given("previous_net_assets"), sheet.given("net_cash_flow")
    if sheet.facts["investment_income"].known:
        earned = (
            sheet.given("investment_income") - sheet.given("investment_loss") - sheet.given("management_fees")
        )
    else:
        earned = sheet.given("net_assets") - start - flow
    earned = sheet.derive("net_investment_result", earned)
    invested = sheet.derive("invested_assets", start + flow / 2, mark="reading")
    months = sheet.given("months_of_year")
    if invested.positive:
        sheet.derive("investment_yield", earned / invested * 12 / months)
    assumed = rounded(invested * sheet.given("interest_rate") * months / 12)
    return sheet.derive("result_from_investment", earned - sheet.derive("assumed_investment_result", assumed))


def _risk_margin(facts: Facts) -> Quantity:
    """The 責任準備金 holds this much beyond the liability. It takes up gains and losses while the plan is in balance."""
    return facts["deterioration_risk"] - facts["additional_contribution_pv"]


def _margin_line(sheet: Sheet, facts: Facts, caption: Text) -> Quantity:
    risk, uncovered = (
        sheet.given(name, facts[name], caption=caption)
        for name in ("deterioration_risk", "additional_contribution_pv")
    )
    return sheet.derive("risk_margin", risk - uncovered, "規則53条1項", caption=caption)


def _funds_margin(sheet: Sheet, facts: Facts, caption: Text) -> Quantity:
    funds, benefits = (
        sheet.given(name, facts[name], caption=caption) for name in ("benefit_funds", "unadjusted_benefit_pv")
    )
    return sheet.derive("funds_margin", funds - benefits, caption=caption)
