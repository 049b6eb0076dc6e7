"""Reconciling a closing's accounts (規則110条, 111条, 117条3項). The accounts are those of published statements."""

from collections.abc import Sequence

from ledger.core.quantity import Quantity, larger, total
from ledger.core.worksheet import Facts, Sheet

ASSETS = ("current_assets", "fixed_assets")
LIABILITIES = ("current_liabilities", "benefits_payable")
INCOME = (
    "contribution_income",
    "transfers_in",
    "lump_sums_received",
    "investment_income",
    "special_income",
    "transfer_from_expenses",
)
COSTS = (
    "benefits_paid",
    "transfers_out",
    "management_fees",
    "administration_fees",
    "consulting_fees",
    "investment_loss",
    "special_costs",
    "transfer_to_expenses",
)
# What smoothing counts as the market return, as against the cash flow.
INVESTMENT = ("investment_income", "investment_loss", "management_fees")


def net_assets_by_accounts(facts: Facts) -> Sheet:
    sheet = Sheet("net_assets_by_accounts", facts)
    sheet.derive("net_assets_by_accounts", _net(sheet, ASSETS, LIABILITIES), mark="secondary")
    sheet.derive("unexplained", sheet.given("net_assets") - sheet["net_assets_by_accounts"])
    return sheet


def net_assets_rolled_forward(facts: Facts) -> Sheet:
    sheet = Sheet("net_assets_rolled_forward", facts)
    rolled = sheet.derive(
        "net_assets_rolled_forward", _net(sheet, ("previous_net_assets", *INCOME), COSTS), mark="secondary"
    )
    sheet.derive("unexplained", sheet.given("net_assets") - rolled)
    return sheet


def net_cash_flow(facts: Facts) -> Quantity:
    flows = ([name for name in side if name not in INVESTMENT] for side in (INCOME, COSTS))
    return _net(Sheet("", facts), *flows)


def surplus_by_income(facts: Facts, *, by_accounts: bool) -> Sheet:
    """The year's result by the 損益計算書. The balance sheet gives it by another route."""
    sheet = Sheet("surplus_by_income", facts)
    if by_accounts:
        change = sheet.derive("net_assets_change", _net(sheet, INCOME, COSTS), mark="secondary")
    else:
        change = sheet.derive(
            "net_assets_change", sheet.given("net_assets") - sheet.given("previous_net_assets")
        )
    growth = sheet.derive("reserve_change", sheet.given("reserve") - sheet.given("previous_reserve"))
    released = _net(
        sheet,
        ("reserve_drawdown", "opening_difference"),
        ("reserve_top_up", "successor_reserve_change", "deficit_cleared", "reserves_transferred"),
    )
    result = sheet.derive("surplus_by_income", change - growth + released, "規則117条3項2号")
    sheet.derive("unexplained", sheet.given("surplus") - result)
    return sheet


def transfer_limit(facts: Facts) -> Sheet:
    """What a fund may move to its 業務経理: last year's assets beyond the greater of its two liabilities."""
    sheet = Sheet("transfer_limit", facts)
    assets = sheet.given("previous_net_assets", mark="reading")
    owed: Quantity = sheet.given("previous_reserve")
    if facts["previous_minimum_funding"].known:
        owed = larger(owed, sheet.given("previous_minimum_funding"))
    sheet.derive("transfer_limit", larger(assets - owed, 0), "規則111条1項")
    return sheet


def _net(sheet: Sheet, plus: Sequence[str], minus: Sequence[str]) -> Quantity:
    added = [sheet.given(name) for name in plus if sheet.facts[name].value != 0]
    result = total(*added) if added else Quantity(0)
    for name in minus:
        result = result if sheet.facts[name].value == 0 else result - sheet.given(name)
    return result
