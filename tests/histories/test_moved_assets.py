"""Assets that a recalculation takes in or gives up are a cash flow of the coming year (規則48条, 111条)."""

import pytest

from tests.histories.histories import M, closed, opened, recalculated, warnings
from tests.support.histories import event, figures, refusal

SMOOTHED = {
    "asset_valuation": "smoothed",
    "smoothing_method": "moving_average_zero",
    "smoothing_years": 5,
    "smoothing_corridor": "15%",
}


def merged(assets, liability=None, **fields):
    stated = {"trigger": "transfer", "net_assets": assets * M, "actuarial_assets": assets * M}
    return recalculated(2024, liability or assets, **stated | fields)


@pytest.mark.parametrize(
    ("moved", "paid", "stated"),
    [
        (500, 0, {"accounts": {"transfers_in": 500 * M, "investment_income": 50 * M}}),
        (-300, 0, {"accounts": {"transfers_out": 300 * M, "investment_income": 50 * M}}),
        (500, 0, {"net_cash_flow": 500 * M}),
        (500, 0, {"net_cash_flow": 0}),
        (-300, 20, {"net_cash_flow": -20 * M}),
        (500, 400, {"net_cash_flow": 100 * M}),
    ],
)
@pytest.mark.parametrize("trigger", ["transfer", "merger"])
def test_smoothing_spreads_the_return_of_fifty_and_nothing_else(ledger, trigger, moved, paid, stated):
    assets = 1000 + moved - paid + 50
    ledger.record([opened(**SMOOTHED), merged(1000 + moved, trigger=trigger), closed(2025, assets, **stated)])
    assert figures(ledger, "actuarial_assets") == ((assets - 40) * M,)
    assert warnings(ledger, "income_differs") == []


def test_assets_that_a_transfer_records_too_count_once(ledger):
    taken = event(
        "plan_transfer", "2024-04-01", direction="in", kind="succession", counterpart="q", amount=500 * M
    )
    ledger.record([opened(**SMOOTHED), taken, merged(1500), closed(2025, 1500, 1500, net_cash_flow=0)])
    assert figures(ledger, "actuarial_assets", "surplus") == (1500 * M, 0)


def test_the_year_end_keeps_its_own_assets_and_the_shortfall_uses_the_new(ledger):
    outlook = {"next_minimum_funding": 1800 * M, "next_asset_change": 0}
    ledger.record([opened(2023, shortfall_timing="year_after_next"), closed(2024, minimum_funding=1100 * M)])
    ledger.record([merged(1500, minimum_funding=1800 * M, **outlook)])
    assert figures(ledger, "net_assets", "funding_shortfall", fy=2023) == (1000 * M, 100 * M)
    assert figures(ledger, "shortfall_contribution_max") == (300 * M,)


@pytest.mark.parametrize(
    ("amount", "outcome"), [(100, "accepted"), (101, "warned"), (600, "warned"), (601, "refused")]
)
def test_the_limit_on_a_transfer_to_expenses_is_last_year_ends_own(ledger, amount, outcome):
    """100 by the year-end's own figures. Release 1 went by the recalculation's, which give 600."""
    start = opened(actuarial_liability=900 * M, separate_reserve=100 * M, minimum_funding=800 * M)
    history = [start, merged(1500, 1400, retained_reserve=100 * M, minimum_funding=850 * M)]
    history.append(closed(2025, 1400, 1400, accounts={"transfer_to_expenses": amount * M}))
    if outcome == "refused":
        assert [problem.nearest for problem in refusal(ledger, *history).problems] == [100 * M]
    else:
        ledger.record(history)
        assert ["100,000,000" in said for said in warnings(ledger, "beyond_limit")] == [True] * (
            outcome == "warned"
        )


def test_a_larger_minimum_after_a_merger_does_not_lower_that_limit(ledger):
    start = opened(actuarial_liability=900 * M, separate_reserve=100 * M, minimum_funding=800 * M)
    larger = merged(1500, 1400, retained_reserve=100 * M, minimum_funding=1600 * M)
    ledger.record([start, larger, closed(2025, 1400, 1400, accounts={"transfer_to_expenses": 100 * M})])
    assert warnings(ledger, "beyond_limit") == []
