"""A split, an employer's exit, a move to DC and a plan's end (法78条, 87条; 令54条の2, 54条の4; 規則87条の2, 88条の2)."""

from typing import Literal

from ledger.core.quantity import UNKNOWN, Quantity, below, larger, rounded, total
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.reserve import if_any

SplitMethod = Literal["pro_rata", "pensioners_first"]
ExitMethod = Literal["1", "2", "3", "4", "5"]

SPLIT, EXIT = "規則87条の2第1項", "規則88条の2第1項"


def split(facts: Facts, method: SplitMethod) -> Sheet:
    sheet = Sheet("split", facts)
    assets = sheet.given("net_assets")
    moved = _apportioned(
        sheet, "assets_moved", assets, sheet.given("key_total"), sheet.given("key_moved"), method
    )
    sheet.derive("assets_remaining", assets - moved)
    return sheet


def dc_transfer(facts: Facts, method: SplitMethod) -> Sheet:
    """Unless another key is stated, the assets are apportioned by the 最低積立基準額."""
    sheet = Sheet("dc_transfer", facts)
    if facts["amount"].known and not facts["minimum_funding_cut"].known:
        moved = sheet.given("transferred_assets", facts["amount"])
        before = UNKNOWN if facts["key_total"].known else sheet.given("minimum_funding_uncut")
    else:
        before = sheet.given("minimum_funding_uncut")
        moved = sheet.derive(
            "transferred_assets", before - sheet.given("minimum_funding_cut"), "令54条の2第4号"
        )
    by_key = facts["key_total"].known or facts["key_moved"].known
    keys = (sheet.given("key_total"), sheet.given("key_moved")) if by_key else (before, moved)
    own = _apportioned(sheet, "assets_apportioned", sheet.given("net_assets"), *keys, method)
    sheet.derive("transfer_contributions", larger(moved - own, 0), "令54条の4")
    return sheet


def _apportioned(
    sheet: Sheet, name: str, assets: Quantity, whole: Quantity, part: Quantity, method: SplitMethod
) -> Quantity:
    """The ordinance does not say how to round."""
    if method == "pro_rata":
        return sheet.derive(name, rounded(assets * part / whole), f"{SPLIT}1号", mark="reading")
    pensioners, theirs = sheet.given("pensioners_total"), sheet.given("pensioners_moved")
    if below(pensioners, assets).value and whole.exceeds(pensioners):
        amount = theirs + (assets - pensioners) * (part - theirs) / (whole - pensioners)
    else:
        amount = assets * theirs / pensioners if pensioners.value != 0 else assets
    return sheet.derive(name, rounded(amount), f"{SPLIT}2号", mark="reading")


def exit_contribution(facts: Facts, method: ExitMethod) -> Sheet:
    """Our reading: the employer bears one share of each plan-wide figure, and the whole of its own schedules."""
    sheet = Sheet("employer_exit", facts)
    shared = method != "1" or facts["special_contribution_pv"].value != 0
    share = _share(sheet) if shared else Quantity(0)
    amounts: list[Quantity] = []
    if method != "3":
        common = [special * share for special in if_any(sheet, "special_contribution_pv")]
        parts = [*if_any(sheet, "own_special_pv"), *common] or [Quantity(0)]
        amounts.append(sheet.derive("exit_by_contributions", rounded(total(*parts)), f"{EXIT}1号"))
    market = sheet.given("net_assets") if method != "1" else Quantity(None)
    if method in ("2", "5"):
        assets = sheet.given("actuarial_assets")
        deficit = sheet.derive("exit_deficit", larger(sheet.given("reserve") - assets, 0), f"{EXIT}2号イ")
        loss = sheet.derive("exit_valuation_loss", larger(assets - market, 0), f"{EXIT}2号ロ")
        rises = total(deficit, loss, *if_any(sheet, "other_increase"))
        amounts = [sheet.derive("exit_by_reserve", amounts[0] + rounded(rises * share), f"{EXIT}2号")]
    if method in ("3", "4", "5"):
        gap = larger(sheet.given("minimum_funding") - market, 0)
        amounts.append(sheet.derive("exit_by_minimum_funding", rounded(gap * share), f"{EXIT}3号"))
    chosen = larger(*amounts) if len(amounts) > 1 else amounts[0]
    other = if_any(sheet, "other_contribution")
    sheet.derive("exit_contribution", total(chosen, *other), f"{EXIT}{method}号" + ", 3項" * bool(other))
    return sheet


def _share(sheet: Sheet) -> Quantity:
    if sheet.facts["exit_share"].known or not sheet.facts["employer_payroll"].known:
        return sheet.given("exit_share", mark="reading")
    return sheet.derive(
        "exit_share", sheet.given("employer_payroll") / sheet.given("payroll"), mark="secondary"
    )


def termination(facts: Facts) -> Sheet:
    sheet = Sheet("termination", facts)
    assets = sheet.given("net_assets")
    owed = sheet.derive(
        "termination_contribution", larger(sheet.given("minimum_funding") - assets, 0), "法87条"
    )
    sheet.derive("residual_assets", assets + owed, "法89条6項", mark="reading")
    return sheet
