"""責任準備金 and the year's result (規則53条; 実務基準 第4節1, 数値例Ⅱ)."""

from typing import Literal

from ledger.core.quantity import Quantity, larger, smaller, total
from ledger.core.worksheet import Facts, Mark, Sheet

Position = Literal["surplus", "balanced", "deficit"]

STANDARD = "実務基準 第4節1(1)"


def actuarial_liability(facts: Facts) -> Sheet:
    """数理債務 from the present values of benefits and contributions."""
    sheet = Sheet("liability", facts)
    benefits = sheet.given("benefit_pv")
    exceptional = if_any(sheet, "exceptional_contribution_pv")
    normal = sheet.given("normal_contribution_pv")
    sheet.derive("actuarial_liability", total(benefits, *exceptional) - normal, STANDARD)
    return sheet


def reserve(facts: Facts, *, closing: bool) -> Sheet:
    """The standard's lines ①–⑫ for a closing; for any other event, its ①–⑧ and the running result.

    規則53条3項 leaves the 別途積立金 out of the 追加拠出可能額現価. The standard puts it in, its examples
    depend on that, and we follow it.
    """
    sheet = Sheet("reserve", facts)
    assets = assets_line(sheet)
    separate = sheet.given("separate_reserve")
    held = [separate, *if_any(sheet, "successor_reserve")]
    deficit = [sheet.given("carried_deficit")] if closing else if_any(sheet, "carried_deficit")
    special = sheet.given("special_contribution_pv")
    risk_pv = sheet.given("risk_contribution_pv")
    liability = liability_line(sheet)
    risk = sheet.given("deterioration_risk")

    gap = total(liability + risk - assets - special - risk_pv, *held)
    additional = sheet.derive("additional_contribution_pv", smaller(larger(gap, 0), risk), STANDARD)
    required = sheet.derive("reserve", liability + risk - special - risk_pv - additional, "規則53条1項")

    market = market_line(sheet, mark="reading")
    result = sheet.derive("surplus", _surplus(market, required, held, deficit), "実務基準 数値例Ⅱ")
    if closing:
        sheet.derive("reserve_after_appropriation", separate + result - deficit[0], "規則112条")
    sheet.derive("risk_adequacy", larger(assets + special + risk_pv - liability, 0), "規則53条3項")
    return sheet


def result_of_given_reserve(facts: Facts) -> Sheet:
    """The result when the 責任準備金 is not derived here: it was reported, or it stands from the closing."""
    sheet = Sheet("result", facts)
    result_line(sheet, sheet.given("net_assets"), sheet.given("reserve"))
    return sheet


def result_line(sheet: Sheet, market: Quantity, required: Quantity) -> Quantity:
    held = [sheet.given("separate_reserve"), *if_any(sheet, "successor_reserve")]
    held += (
        [sheet.given("awaiting_valuation", mark="reading")] if sheet.facts["awaiting_valuation"].value else []
    )
    return sheet.derive(
        "surplus", _surplus(market, required, held, [sheet.given("carried_deficit")]), "実務基準 数値例Ⅱ"
    )


def old_standard(facts: Facts) -> Sheet:
    """The same valuation with no 財政悪化リスク相当額, which funds publish beside the new result."""
    sheet = Sheet("old_standard", facts)
    liability = liability_line(sheet)
    income = sheet.given("special_contribution_pv"), sheet.given("risk_contribution_pv")
    required = sheet.derive("old_standard_reserve", liability - income[0] - income[1], mark="reading")
    market = sheet.given("net_assets")
    held = [sheet.given("separate_reserve"), *if_any(sheet, "successor_reserve")]
    sheet.derive("old_standard_surplus", _surplus(market, required, held, if_any(sheet, "carried_deficit")))
    return sheet


def band(facts: Facts) -> Sheet:
    """The assets between which a plan is in balance (財政均衡), and by how much it is outside them."""
    article, sheet = "実務基準 数値例Ⅱ", Sheet("band", facts)
    liability = sheet.derive(
        "net_liability",
        sheet.given("actuarial_liability") - sheet.given("exceptional_contribution_pv"),
        STANDARD,
    )
    uncovered = liability - sheet.given("special_contribution_pv") - sheet.given("risk_contribution_pv")
    least = sheet.derive(
        "balanced_assets_min",
        total(uncovered, sheet.given("separate_reserve"), *if_any(sheet, "successor_reserve")),
        article,
    )
    most = sheet.derive("balanced_assets_max", least + sheet.given("deterioration_risk"), article)
    assets = sheet.given("actuarial_assets")
    sheet.derive("uncovered", larger(least - assets, 0))
    sheet.derive("unallocated", larger(assets - most, 0))
    return sheet


def position(facts: Facts) -> Position | None:
    edges = band(facts)
    if not edges["unallocated"].known:
        return None
    return (
        "deficit"
        if edges["uncovered"].positive
        else "surplus"
        if edges["unallocated"].positive
        else "balanced"
    )


def net_liability(facts: Facts) -> Quantity:
    return facts["actuarial_liability"] - facts["exceptional_contribution_pv"]


def assets_line(sheet: Sheet) -> Quantity:
    """積立金 as valued for contributions (規則63条1項). One line serves while that is market value."""
    at_market = sheet.facts["actuarial_assets"].value == sheet.facts["net_assets"].value
    return sheet.given("net_assets" if at_market else "actuarial_assets")


def market_line(sheet: Sheet, mark: Mark | None = None) -> Quantity:
    """Net assets at market value, unless `assets_line` has given them already."""
    return sheet["net_assets"] if "net_assets" in sheet.results else sheet.given("net_assets", mark=mark)


def liability_line(sheet: Sheet) -> Quantity:
    """数理債務 less the 特例掛金収入現価, which stands on both sides and cancels."""
    liability = sheet.given("actuarial_liability")
    for exceptional in if_any(sheet, "exceptional_contribution_pv"):
        liability = sheet.derive("net_liability", liability - exceptional, STANDARD)
    return liability


def if_any(sheet: Sheet, name: str) -> list[Quantity]:
    """A line that most plans do not have is left off when zero, to keep the standard's numbering."""
    return [] if sheet.facts[name].value == 0 else [sheet.given(name)]


def _surplus(market: Quantity, required: Quantity, held: list[Quantity], deficit: list[Quantity]) -> Quantity:
    result = market - required
    for line in held:
        result = result - line
    return total(result, *deficit)
