"""Next year's 最低積立基準額 and change in assets, where the actuary states none (実務基準 第4節2(3))."""

from datetime import date
from typing import Literal

from ledger.core.quantity import Quantity, larger, rounded
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.discontinuance import STANDARD, counted_assets
from ledger.rules.law import Law
from ledger.rules.reserve import if_any

ReturnMethod = Literal["opening_assets", "average_assets"]


def next_minimum_funding(facts: Facts, law: Law, day: date) -> Sheet:
    """This year's increase goes on, with each amount restated for the change in the 予定利率."""
    sheet = Sheet("next_minimum_funding", facts)
    current: Quantity = sheet.given("minimum_funding")
    previous: Quantity = sheet.given("previous_minimum_funding")
    rates = [sheet.given(f"{when}discontinuance_rate") for when in ("previous_", "", "next_")]
    duration = law.line(sheet, "liability_duration", day)
    deducted = if_any(sheet, "unrecognised_amount")
    for amount in deducted:
        current, previous = current + amount, previous + sheet.given("previous_unrecognised_amount")
    estimate = (
        current * ((1 + rates[1]) / (1 + rates[2])) ** duration
        - previous * ((1 + rates[0]) / (1 + rates[1])) ** duration
        + current
    )
    for amount in deducted:
        left = law.line(sheet, "improvement_years", day) - sheet.given("years_since_improvement")
        estimate = estimate - sheet.derive(
            "next_unrecognised_amount", amount * larger(left - 1, 0) / larger(left, 1), STANDARD
        )
    sheet.derive("next_minimum_funding", rounded(estimate), STANDARD)
    return sheet


def next_asset_change(facts: Facts, method: ReturnMethod) -> Sheet:
    sheet = Sheet("next_asset_change", facts)
    invested = counted_assets(sheet)
    income: Quantity = sheet.given("next_contributions")
    if facts["next_emergency_contribution"].value:
        income = income + sheet.given("next_emergency_contribution", article="規則64条")
    flow = income - sheet.given("next_benefits")
    if method == "average_assets":
        invested = invested + flow / 2
    gain = sheet.derive("next_return", invested * sheet.given("next_yield"), STANDARD)
    sheet.derive("next_asset_change", rounded(flow + gain), STANDARD)
    return sheet
