"""財政再計算: 過去勤務債務 and 上限リスク対応額 (規則46条, 46条の2; 実務基準 数値例Ⅰ, Ⅲ)."""

from ledger.core.quantity import Quantity, larger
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
    liability = liability_line(sheet)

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
