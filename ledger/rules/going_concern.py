"""継続基準 (法62条; 規則56条; 実務基準 第4節1(2))."""

from datetime import date
from typing import Literal

from ledger.core.quantity import UNKNOWN, Quantity, below, larger, rounded_down, smaller
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.annuity import annuity, discount
from ledger.rules.law import Law
from ledger.rules.tekinen import years_line

AllowanceMethod = Literal["contribution", "reserve", "lower"]


def going_concern(
    facts: Facts, method: AllowanceMethod | None, law: Law, day: date, *, arrears: bool
) -> Sheet:
    """The ratio is at market value; the need to recalculate goes by the assets as valued for contributions."""
    sheet = Sheet("going_concern", facts)
    market, reserve = sheet.given("net_assets"), sheet.given("reserve")
    if not below(reserve, 1).value:
        sheet.derive("going_concern_ratio", rounded_down(market / reserve, 2), "法61条")
    assets = sheet.given("actuarial_assets", article="規則63条1項")
    if facts["allowance"].known or method is None:
        allowance = sheet.given("allowance")
    else:
        amounts = []
        if method != "reserve":
            amounts.append(_by_contributions(sheet, law, day, arrears))
        if method != "contribution":
            amounts.append(larger(reserve, 0) * sheet.given("allowance_reserve_rate"))
        article = {"contribution": "規則56条1号", "reserve": "規則56条2号", "lower": "規則56条3号"}[method]
        least = smaller(*amounts) if method == "lower" else amounts[0]
        allowance = sheet.derive("allowance", rounded_down(least), article)
    covered = below(assets, reserve).value is False
    verdict = below(assets if covered and not allowance.known else assets + allowance, reserve)
    sheet.derive("recalculation_required", verdict, "法62条")
    return sheet


def _by_contributions(sheet: Sheet, law: Law, day: date, arrears: bool) -> Quantity:
    yearly = sheet.given("annual_normal_contribution")
    if yearly.value == 0:
        return yearly
    v, years = discount(sheet.given("interest_rate")), years_line(sheet, law, "allowance_years", day)
    per_year = UNKNOWN if v.value == 1 else sheet.given("payments_per_year")
    factor = sheet.derive("factor", annuity(years, v, per_year, arrears=arrears), "実務基準 第4節1(2)②")
    return yearly * factor * sheet.given("allowance_contribution_rate")


def greatest_allowance(
    facts: Facts, method: AllowanceMethod | None, law: Law, day: date, *, smoothed: bool
) -> Quantity:
    """At the highest lawful rates: by that method, or by whichever gives more."""
    inputs = facts.plus(
        allowance=None,
        allowance_contribution_rate=law.value("allowance_rate_limit", day),
        allowance_reserve_rate=law.value("smoothed_" * smoothed + "allowance_rate_limit", day),
        payments_per_year=facts["payments_per_year"].otherwise(1),
    )
    methods: list[AllowanceMethod] = [method] if method else ["reserve", "contribution"]
    amounts = [going_concern(inputs, each, law, day, arrears=False)["allowance"] for each in methods]
    return larger(amounts[0], amounts[-1])
