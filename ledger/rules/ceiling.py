"""積立上限額, and deducting an excess from the contributions (法64条; 規則60条–62条)."""

from datetime import date
from math import floor
from typing import Literal

from ledger.core.quantity import Number, Quantity, below, larger, rounded, rounded_down, smaller
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.annuity import annuity, discount, term_of
from ledger.rules.law import Law
from ledger.rules.reserve import liability_line

DeductionMethod = Literal["earliest", "level"]


def ceiling_screen(facts: Facts, law: Law, day: date) -> Sheet:
    """Whether the ceiling must be calculated at all. Either liability alone can show that it need not."""
    sheet = Sheet("ceiling_screen", facts)
    assets = sheet.given("actuarial_assets", article="規則63条1項")
    bounds = [liability_line(sheet), sheet.given("minimum_funding")]
    multiple = law.line(sheet, "ceiling_multiple", day)
    bound = larger(*bounds)
    if not bound.known:
        bound = next((one for one in bounds if below(one * multiple, assets).value is False), bound)
    sheet.derive(
        "ceiling_calculation_required",
        below(bound * multiple, assets),
        "実務基準 様式C7-イの8",
        mark="reading",
    )
    return sheet


def funding_ceiling(facts: Facts, law: Law, day: date) -> Sheet:
    sheet = Sheet("ceiling", facts)
    if facts["funding_ceiling"].known:
        ceiling = sheet.given("funding_ceiling")
    else:
        greater = larger(sheet.given("ceiling_liability"), sheet.given("minimum_funding"))
        ceiling = sheet.derive(
            "funding_ceiling", rounded_down(greater * law.line(sheet, "ceiling_multiple", day)), "規則62条"
        )
    sheet.derive("ceiling_excess", larger(sheet.given("actuarial_assets") - ceiling, 0), "法64条1項")
    return sheet


def deduction(facts: Facts, method: DeductionMethod, horizon: Number, *, arrears: bool) -> Sheet:
    """`delay_years` runs from the year-end to the first period relieved, and `horizon` to the second year-end on."""
    sheet = Sheet("ceiling_deduction", facts)
    excess, rate = sheet.given("ceiling_excess"), sheet.given("floor_rate", article="規則60条2項")
    delay, per_year = sheet.given("delay_years"), sheet.given("payments_per_year")
    payment = sheet.derive("payment_before_deduction", rounded(sheet.given("next_contributions") / per_year))
    wait = delay + 1 / per_year if arrears else delay
    balance = sheet.derive("excess_with_interest", excess * (1 + rate) ** wait, "規則60条1項", mark="reading")
    v = discount(rate)
    if method == "level":
        count = sheet.derive("deduction_count", rounded((horizon - delay) * per_year), "規則60条1項2号")
        even = balance / (per_year * annuity(count / per_year, v, per_year))
        each = sheet.derive("ceiling_deduction", smaller(rounded(even), payment), "規則60条1項2号")
        sheet.derive("ceiling_deduction_total", each * count)
        return sheet
    sheet.derive("ceiling_deduction", smaller(rounded(balance), payment), "規則60条1項1号")
    covered = (balance / (payment * per_year)).value
    if covered is None or v.value is None:
        return sheet
    years = term_of(covered, v.value, int(per_year.value or 1))
    if years is None or years > 100:
        sheet.notes.append(
            Text(
                "The excess outlasts any foreseeable contributions.",
                "見通せる期間の掛金は全額が控除されます。",
            )
        )
        return sheet
    whole = sheet.given("full_deduction_count", Quantity(floor(years * (per_year.value or 1))))
    rest = (balance - payment * per_year * annuity(whole / per_year, v, per_year)) * (1 + rate) ** (
        whole / per_year
    )
    last = sheet.derive("last_deduction", rounded(rest), "規則60条1項1号")
    sheet.derive("ceiling_deduction_total", payment * whole + last)
    return sheet
