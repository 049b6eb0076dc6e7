"""数理上資産額 by smoothing (規則48条1項; 実務基準 第4節5).

The sources name the methods and not their formulas, so these are our reading. The value that is
carried forward is the one before the corridor: with calm markets it then returns to market value.
"""

from collections.abc import Sequence
from typing import Literal

from ledger.core.quantity import Quantity, larger, rounded, smaller, total
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet

AssetValuation = Literal["market", "smoothed", "lower"]
SmoothingMethod = Literal["moving_average", "moving_average_zero", "yield_difference", "book_value"]

ARTICLE = "規則48条1項2号"


def smoothed_assets(
    facts: Facts,
    method: SmoothingMethod,
    differences: Sequence[Quantity],
    yields: Sequence[Quantity],
    *,
    lower: bool,
    of_fixed_assets: bool = False,
) -> Sheet:
    """`differences` and `yields` are those of the earlier years within the period, oldest first."""
    sheet = Sheet("asset_valuation", facts)
    market, last_market = sheet.given("net_assets"), sheet.given("previous_net_assets")
    last, flow = sheet.given("previous_smoothed_assets"), sheet.given("net_cash_flow")
    earned = sheet.derive("market_return", market - last_market - flow)
    if method == "yield_difference":
        rates = [*_earlier(sheet, "market_yield", yields)]
        rates.append(
            sheet.derive("market_yield", rounded(earned / (last_market + flow / 2), 10), mark="reading")
        )
        base = sheet.derive(
            "base_return", rounded((last + flow / 2) * total(*rates) / len(rates)), mark="reading"
        )
    elif method == "moving_average_zero":
        base = sheet.given("base_return", 0)
    else:
        base = sheet.given("income_return" if method == "moving_average" else "book_return")
    spread = [
        *_earlier(sheet, "return_difference", differences),
        sheet.derive("return_difference", earned - base),
    ]
    recognised = total(*spread) / sheet.given("smoothing_years")
    value = sheet.derive("smoothed_assets", rounded(last + flow + base + recognised), ARTICLE, mark="reading")
    _bound(sheet, value, market, lower, of_fixed_assets)
    return sheet


def opening_assets(facts: Facts, differences: Sequence[Quantity], *, lower: bool) -> Sheet:
    """Market value less what is not yet recognised: (n − 1)/n of the last difference, (n − 2)/n of the one before."""
    sheet = Sheet("asset_valuation", facts)
    market, years = sheet.given("net_assets"), sheet.given("smoothing_years")
    waiting = [
        sheet.given("return_difference", difference, caption=_years_ago(age - 1)) * larger(years - age, 0)
        for age, difference in enumerate(reversed(differences), 1)
    ]
    value = sheet.derive(
        "smoothed_assets", rounded(market - total(*waiting) / years), ARTICLE, mark="reading"
    )
    _bound(sheet, value, market, lower)
    return sheet


def _bound(
    sheet: Sheet, value: Quantity, market: Quantity, lower: bool, of_fixed_assets: bool = False
) -> None:
    corridor = sheet.given("smoothing_corridor")
    least, most = market * (1 - corridor), market * (1 + corridor)
    if of_fixed_assets:
        room = sheet.given("fixed_assets", mark="secondary") * corridor
        least, most = market - room, market + room
    bounded = rounded(smaller(larger(value, least), most))
    if lower:
        sheet.derive("actuarial_assets", smaller(bounded, market), "規則48条1項3号", mark="secondary")
    else:
        sheet.derive("actuarial_assets", bounded, ARTICLE, mark="secondary")


def _years_ago(n: int) -> Text | None:
    return Text("{n} year(s) ago", "{n}年前", n=n) if n else None


def _earlier(sheet: Sheet, name: str, values: Sequence[Quantity]) -> list[Quantity]:
    captions = map(_years_ago, range(len(values), 0, -1))
    return [
        sheet.given(name, value, caption=caption) for value, caption in zip(values, captions, strict=True)
    ]
