"""回復計画 (平成24年厚生労働省令第13号 附則4条; 実務基準 第4節2(3)).

Our reading: next year runs on its ordinary contributions, the level contribution runs from the year
after, and each year's contributions and benefits earn half a year's return.
"""

from collections.abc import Sequence
from datetime import date
from math import ceil

from ledger.core.quantity import Quantity, larger, rounded, rounded_down, smaller
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.discontinuance import counted_assets, shortfall_line
from ledger.rules.law import Law

ARTICLE = "平成24年省令13号附則4条"


def assumption_caps(facts: Facts) -> Sheet:
    """An input that is unknown can only raise a cap, so the caps are those of the inputs that are known."""
    sheet = Sheet("recovery_caps", facts)
    highest: Quantity = sheet.given("discontinuance_rate")
    if facts["next_discontinuance_rate"].known:
        highest = larger(highest, sheet.given("next_discontinuance_rate"))
    highest = sheet.derive("recovery_rate_cap", highest, f"{ARTICLE}1項2号")
    if facts["average_yield"].known and facts["interest_rate"].known:
        highest = larger(highest, smaller(sheet.given("average_yield"), sheet.given("interest_rate")))
    sheet.derive("recovery_yield_cap", highest, f"{ARTICLE}1項1号")
    return sheet


def minimum_funding_path(facts: Facts, years: Sequence[Text], law: Law, day: date) -> Sheet:
    """Where the actuary gives none: next year's increase goes on, restated at the plan's discount rate."""
    sheet = Sheet("recovery_path", facts)
    current, following = sheet.given("minimum_funding"), sheet.given("next_minimum_funding")
    rate, next_rate = sheet.given("discontinuance_rate"), sheet.given("next_discontinuance_rate")
    duration = law.line(sheet, "liability_duration", day)
    step = sheet.derive(
        "yearly_increase", following - current * ((1 + rate) / (1 + next_rate)) ** duration, mark="reading"
    )
    restated = ((1 + next_rate) / (1 + sheet.given("recovery_rate"))) ** duration
    for year, caption in enumerate(years, 1):
        sheet.derive(
            "projected_minimum_funding",
            rounded((following + step * year) * restated),
            caption=caption,
            mark="reading",
        )
    return sheet


def recovery_plan(
    facts: Facts,
    years: Sequence[Text],
    benefits: Sequence[Quantity],
    minimums: Sequence[Quantity],
    law: Law,
    day: date,
) -> Sheet:
    """`years` names them from the next one on. `benefits` and `minimums` start with the year after next."""
    sheet = Sheet("recovery_plan", facts)
    ordinary = sheet.given("next_contributions")
    counted = counted_assets(sheet)
    assets: Quantity = counted + sheet.given("next_asset_change")
    assets = sheet.derive("projected_assets", assets, caption=years[0])
    following = sheet.given("next_minimum_funding")
    sheet.derive("projected_ratio", rounded_down(assets / following, 2), caption=years[0])
    gain, target = sheet.given("recovery_yield"), law.line(sheet, "target_ratio", day)
    least = _least_level(assets, gain, benefits, [minimum * target for minimum in minimums])
    level = sheet.given("recovery_contribution_min", least, f"{ARTICLE}1項3号", mark="reading")
    if facts["recovery_contribution"].known:
        level = sheet.given("recovery_contribution")
    for caption, paid, minimum in zip(years[1:], benefits, minimums, strict=True):
        assets = _rolled(assets, gain, level - sheet.given("projected_benefits", paid, caption=caption))
        assets = sheet.derive("projected_assets", assets, caption=caption, mark="reading")
        ratio = assets / sheet.given("projected_minimum_funding", minimum, caption=caption)
        sheet.derive("projected_ratio", rounded_down(ratio, 2), caption=caption)
    _addition(sheet, level, counted, ordinary)
    return sheet


def later_addition(facts: Facts) -> Sheet:
    """In a later year of a running plan: its level contribution, against that year's shortfall and contributions."""
    sheet = Sheet("recovery_addition", facts)
    _addition(
        sheet, sheet.given("recovery_contribution"), counted_assets(sheet), sheet.given("next_contributions")
    )
    return sheet


def _addition(sheet: Sheet, level: Quantity, assets: Quantity, ordinary: Quantity) -> None:
    capped = smaller(level, shortfall_line(sheet, sheet.given("minimum_funding"), assets))
    sheet.derive("recovery_addition", larger(capped - ordinary, 0), f"{ARTICLE}1項, 2項")


def _rolled(assets: Quantity, gain: Quantity, flow: Quantity) -> Quantity:
    return assets * (1 + gain) + flow * (1 + gain / 2)


def _least_level(
    start: Quantity, gain: Quantity, benefits: Sequence[Quantity], goals: Sequence[Quantity]
) -> Quantity:
    """Assets are linear in the contribution, so each year's goal gives one amount. The least of them wins."""
    unfunded, per_yen, needed = start, Quantity(0), []
    for paid, goal in zip(benefits, goals, strict=True):
        unfunded, per_yen = _rolled(unfunded, gain, 0 - paid), _rolled(per_yen, gain, Quantity(1))
        amount = ((goal - unfunded) / per_yen).value
        if amount is None:
            return Quantity(None)
        needed.append(ceil(amount))
    return Quantity(max(min(needed), 0) if needed else None)
