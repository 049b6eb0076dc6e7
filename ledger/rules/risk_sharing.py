"""リスク分担型企業年金: the 調整率, its two ratios and its reserve (規則25条の2, 46条の3, 53条)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ledger.core.quantity import Quantity, larger, rounded, smaller, total
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.reserve import assets_line, if_any, market_line, result_line

ARTICLE = "規則25条の2第1項2号"
PHASING = "規則25条の2第1項3号"


class ComingYear(NamedTuple):
    """A year before the new rate applies in full. `progress` is how far it has moved, from 0 to 1."""

    caption: Text
    benefits: Quantity  # the unadjusted present value of that year's
    progress: Fraction


def adjustment(facts: Facts, years: Sequence[ComingYear] = (), *, reset: bool = False) -> Sheet:
    """One rate on the unadjusted benefits, so that it never compounds. Our reading of phasing is equal steps."""
    sheet = Sheet("adjustment", facts)
    if facts["benefit_funds"].known and not facts["risk_sharing_contribution_pv"].known:
        funds = sheet.given("benefit_funds")
    else:
        whole = assets_line(sheet) + sheet.given("risk_sharing_contribution_pv")
        funds = sheet.derive("benefit_funds", whole, f"{ARTICLE}イ")
    unadjusted, risk = sheet.given("unadjusted_benefit_pv"), sheet.given("deterioration_risk")
    sheet.derive("funded_share", funds / unadjusted, "規則25条の2第2項")
    sheet.derive("excess_ratio", (funds - unadjusted - risk / 2) / unadjusted, "規則25条の2第2項")
    if reset:
        sheet.derive("benefit_pv", unadjusted * sheet.given("adjustment_rate", 1, "規則25条の2第1項1号"))
        return sheet
    affordable = larger(smaller(unadjusted, funds), funds - risk)
    if not years:
        benefits = sheet.derive("benefit_pv", affordable, ARTICLE)
        sheet.derive("adjustment_rate", benefits / unadjusted, ARTICLE, mark="reading")
        return sheet
    _phase(sheet, unadjusted, sheet.derive("affordable_benefit_pv", affordable, ARTICLE), years)
    return sheet


def _phase(sheet: Sheet, unadjusted: Quantity, affordable: Quantity, years: Sequence[ComingYear]) -> None:
    last = sheet.given("current_adjustment_rate")
    values = [sheet.given("yearly_benefit_pvs", year.benefits, caption=year.caption) for year in years]
    steps = [sheet.given("phasing_progress", year.progress, caption=year.caption) for year in years]
    behind = total(*(value * (1 - step) for value, step in zip(values, steps, strict=True)))
    behind = sheet.derive("benefit_pv_at_old_rate", behind)
    if affordable.value == unadjusted.value:
        rate = sheet.given("adjustment_rate", 1, f"{ARTICLE}ハ")
    else:
        rate = sheet.derive(
            "adjustment_rate", (affordable - behind * last) / (unadjusted - behind), PHASING, mark="reading"
        )
    for year, step in zip(years, steps, strict=True):
        sheet.derive("yearly_adjustment_rate", last + (rate - last) * step, PHASING, caption=year.caption)
    sheet.derive("benefit_pv", rounded(behind * last + (unadjusted - behind) * rate), ARTICLE)


def reserve(facts: Facts) -> Sheet:
    """Once the benefits are adjusted, the reserve is the assets."""
    sheet = Sheet("reserve", facts)
    assets, income = assets_line(sheet), sheet.given("risk_sharing_contribution_pv")
    benefits, risk = sheet.given("benefit_pv"), sheet.given("deterioration_risk")
    adequacy = sheet.derive("risk_adequacy", larger(assets + income - benefits, 0), "規則53条3項")
    additional = sheet.derive("additional_contribution_pv", larger(risk - adequacy, 0), "規則53条3項")
    required = sheet.derive("reserve", benefits + risk - income - additional, "規則53条1項")
    result_line(sheet, market_line(sheet), required)
    return sheet


def contribution_value(facts: Facts) -> Sheet:
    """What an ordinary plan's 標準掛金 and 補足掛金 would be worth."""
    sheet = Sheet("risk_sharing_contribution", facts)
    others = (
        line
        for kind in ("special", "risk", "exceptional")
        for line in if_any(sheet, f"{kind}_contribution_pv")
    )
    sheet.derive(
        "risk_sharing_contribution_pv",
        total(sheet.given("normal_contribution_pv"), *others),
        "規則46条の3第1項",
    )
    return sheet
