"""非継続基準 and the 特例掛金 that follows a shortfall (法63条; 規則58条, 59条; 実務基準 第4節2(3))."""

from collections.abc import Sequence
from datetime import date
from itertools import accumulate
from typing import Literal

from ledger.core.quantity import Quantity, below, larger, rounded_down, rounded_up, total
from ledger.core.text import Text, fiscal_year_name, verbatim
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.law import Law
from ledger.rules.reserve import if_any

Timing = Literal["next_year", "year_after_next"]
ShortfallRule = Literal["before_2018", "from_2018"]

STANDARD = "実務基準 第4節2(3)"
GOOD_YEARS_NEEDED = 2  # of the previous three (規則59条2項)
YEARS_LOOKED_BACK = 3


def discontinuance(facts: Facts) -> Sheet:
    sheet = Sheet("discontinuance", facts)
    assets, minimum = sheet.given("net_assets", article="規則63条2項"), sheet.given("minimum_funding")
    if minimum.value != 0:
        sheet.derive("discontinuance_ratio", rounded_down(assets / minimum, 2), "法61条")
    sheet.derive("funding_shortfall", larger(minimum - assets, 0), "法63条")
    return sheet


def shortfall_contribution(facts: Facts, timing: Timing, rule: ShortfallRule, law: Law, day: date) -> Sheet:
    """The least and the most that the plan may pay.

    For payment in the year after next, the coming year's change is allowed for: inside the table since
    2018-06-22, and after it before.
    """
    sheet = Sheet("shortfall", facts)
    assets = counted_assets(sheet)
    minimum = sheet.given("minimum_funding")
    worsening = None
    if timing == "year_after_next":
        growth = sheet.given("next_minimum_funding") - minimum
        worsening = sheet.derive(
            "expected_worsening", growth - sheet.given("next_asset_change"), "規則58条2項"
        )
        if rule == "from_2018":
            assets, worsening = sheet.derive("assets_for_table", assets - worsening, "規則58条2項"), None
    most: Quantity = shortfall_line(sheet, minimum, assets)
    least = _table(sheet, assets, minimum, most, law, day)
    article = "規則58条1項1号", "規則58条1項2号"
    if worsening is not None:
        least, most = larger(least + worsening, 0), larger(most + worsening, 0)
        article = ("平成30年6月22日改正前の規則58条1項",) * 2
    sheet.derive("shortfall_contribution_min", rounded_up(least), article[0])
    sheet.derive("shortfall_contribution_max", most, article[1])
    return sheet


def shortfall_line(sheet: Sheet, minimum: Quantity, assets: Quantity) -> Quantity:
    return sheet.derive("table_shortfall", larger(minimum - assets, 0), "規則58条1項2号")


def counted_assets(sheet: Sheet) -> Quantity:
    """Net assets, with what is already promised and less what will be transferred out."""
    assets = sheet.given("net_assets")
    coming = [*if_any(sheet, "pending_shortfall_contribution"), *if_any(sheet, "transfer_contributions")]
    leaving = if_any(sheet, "transferred_assets")
    if not coming and not leaving:
        return assets
    counted = total(assets, *coming)
    return sheet.derive("counted_assets", counted - leaving[0] if leaving else counted, STANDARD)


def _table(sheet: Sheet, assets: Quantity, minimum: Quantity, gap: Quantity, law: Law, day: date) -> Quantity:
    if not gap.positive:
        return gap
    if minimum.positive:
        sheet.derive("table_ratio", rounded_down(assets / minimum, 2), "規則58条1項1号")
    for band in ("low_band", "middle_band"):
        if below(assets, minimum * law.value(band, day)).value:
            beyond = gap - minimum * (1 - law.line(sheet, band, day))
            spread = beyond / law.line(sheet, f"{band}_years", day)
            return spread + minimum * law.line(sheet, f"{band}_addition", day)
    if law.value("high_band_relief", day).positive:
        gap = larger(gap - minimum * law.line(sheet, "high_band_relief", day), 0)
    return gap / law.line(sheet, "high_band_years", day)


def exemption(facts: Facts, earlier: Sequence[tuple[date, int, Quantity]], law: Law, day: date) -> Sheet:
    """規則59条2項. `earlier` has the end, the name and the exact ratio of the three previous years.

    Each year is held against the threshold of its own date, which is why 附則2条2項 ran until 2020.
    """
    sheet = Sheet("exemption", facts)
    ratio = sheet.derive("exact_ratio", sheet.given("net_assets") / sheet.given("minimum_funding"))
    too_low = below(ratio, law.line(sheet, "exemption_ratio", day))
    good, unknown = [], 0
    for year_end, year, past in earlier:
        caption = fiscal_year_name(year)
        line = sheet.given("exact_ratio", past, caption=caption)
        if line.known:
            good.append(1 - below(line, law.line(sheet, "target_ratio", year_end, caption)))
        unknown += not line.known
    count = sheet.derive("good_years", total(*good) if good else Quantity(0), "規則59条2項")
    too_few = below(count, GOOD_YEARS_NEEDED)
    undecided = not too_low.value and too_few.value and not below(count + unknown, GOOD_YEARS_NEEDED).value
    if undecided:
        sheet.given("shortfall_exempt", article="規則59条2項")
        sheet.notes.append(
            Text("It turns on a year whose ratio is unknown.", "積立比率が不明の年度があり、判定できません。")
        )
    else:
        sheet.derive("shortfall_exempt", below(too_low + too_few, 1), "規則59条2項")
    return sheet


def section_shares(amount: Quantity, sections: Sequence[tuple[str, Quantity, Quantity]]) -> Sheet:
    """A plan-wide amount, shared among 給付区分 (name, assets, minimum funding) by their shortfalls.

    Running totals are rounded, so that the shares add up to the yen.
    """
    sheet = Sheet("section_shares")
    whole = sheet.given("shortfall_contribution", amount)
    gaps = []
    for name, assets, minimum in sections:
        caption = verbatim(name)
        held = sheet.given("net_assets", assets, caption=caption)
        gap = larger(sheet.given("minimum_funding", minimum, caption=caption) - held, 0)
        gaps.append(sheet.derive("funding_shortfall", gap, caption=caption))
    running = list(accumulate(gaps))
    shared: Quantity | None = None
    for (name, _, _), gaps_so_far in zip(sections, running, strict=True):
        so_far = rounded_up(whole * gaps_so_far / running[-1])
        share = sheet.derive(
            "section_share", so_far - shared if shared else so_far, STANDARD, caption=verbatim(name)
        )
        shared = shared + share if shared else share
    return sheet
