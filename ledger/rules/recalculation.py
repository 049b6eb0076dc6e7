"""財政再計算: 過去勤務債務 and 上限リスク対応額 (規則46条, 46条の2; 実務基準 数値例Ⅰ, Ⅲ)."""

from ledger.core.quantity import Quantity, larger, smaller
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.appropriation import AFTER, BEFORE
from ledger.rules.reserve import assets_line, if_any, liability_line


def past_service_liability(facts: Facts, *, top_up: bool) -> Sheet:
    """The standard's ①–⑥, or ①–⑪ when a negative new liability is added to the 別途積立金."""
    sheet = Sheet("past_service", facts)
    assets = assets_line(sheet)
    sheet.given("separate_reserve", caption=BEFORE)
    retained = sheet.given("retained_reserve")
    successor = if_any(sheet, "successor_reserve")
    liability: Quantity = liability_line(sheet)
    if facts["unamortised_allowance"].value:
        liability = liability - sheet.given("unamortised_allowance", article="規則 制定時附則16条")

    def shortfall(held: Quantity) -> Quantity:
        free = assets - held
        return liability - (free - successor[0] if successor else free)

    if top_up:
        at_base_date = sheet.derive("base_date_liability", shortfall(retained), "規則46条1項")
        arising = sheet.derive("new_liability", at_base_date - sheet.given("unamortised_pv"), "規則46条2項")
        added = sheet.derive("reserve_top_up", larger(0 - arising, 0), "実務基準 数値例Ⅰ-③")
        held = sheet.derive("separate_reserve", retained + added, caption=AFTER)
    else:
        held = retained
    amount = sheet.derive("past_service_liability", shortfall(held), "規則46条1項")
    sheet.derive("amount_to_amortise", larger(amount, 0), "規則46条1項")
    return sheet


def risk_funding_cap(facts: Facts) -> Sheet:
    """上限リスク対応額. The 別途積立金 cannot be held back here (実務基準 数値例, 一般的な取扱い)."""
    article = "規則46条の2第1項第1号"
    sheet = Sheet("risk_funding_cap", facts)
    funded = assets_line(sheet) + sheet.given("special_contribution_pv")
    adequacy = sheet.derive("adequacy_before_funding", larger(funded - liability_line(sheet), 0), article)
    sheet.derive("risk_funding_cap", larger(sheet.given("deterioration_risk") - adequacy, 0), article)
    return sheet


def late_movements(facts: Facts) -> Sheet:
    """Our reading: the balances move by the base date's amounts, as far as they are still there."""
    sheet = Sheet("late_recalculation", facts)
    separate, deficit = (
        sheet.given(name, caption=BEFORE) for name in ("separate_reserve", "carried_deficit")
    )
    at_base_date = Text("at the base date", "計算基準日時点")
    released, added, cleared = (
        sheet.given(name, caption=at_base_date)
        for name in ("reserve_drawdown", "reserve_top_up", "deficit_cleared")
    )
    released = sheet.derive("reserve_drawdown", smaller(released, separate), "規則112条3項", mark="reading")
    cleared = sheet.derive("deficit_cleared", smaller(cleared, deficit), "実務基準 第5節1(4)", mark="reading")
    sheet.derive("separate_reserve", separate - released + added, caption=AFTER)
    sheet.derive("carried_deficit", deficit - cleared, caption=AFTER)
    return sheet
