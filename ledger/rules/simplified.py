"""簡易な基準: a year-end figure scaled from the last 財政計算 by the 数理債務 (規則65条, 66条)."""

from typing import Literal

from ledger.core.quantity import rounded, rounded_down
from ledger.core.worksheet import Facts, Sheet


def scaled(facts: Facts, name: Literal["minimum_funding", "funding_ceiling"]) -> Sheet:
    sheet = Sheet("simplified", facts)
    amount = sheet.given("actuarial_liability") * sheet.given(f"base_{name}") / sheet.given("base_liability")
    if name == "minimum_funding":
        sheet.derive(name, rounded(amount), "規則65条")
    else:
        sheet.derive(name, rounded_down(amount), "規則66条")
    return sheet
