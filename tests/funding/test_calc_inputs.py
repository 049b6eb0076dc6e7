"""`calc` never passes over an input, and never lets today's date decide an amount."""

import pytest

from nenkin import Refused, calculate
from tests.funding.histories import RANGE

LEVEL = {"amount_to_fund": 1200, "method": "level", "years": 10, "interest_rate": 0, "payments_per_year": 1}
SMOOTHING = {
    "net_assets": 1200,
    "previous_net_assets": 1000,
    "previous_smoothed_assets": 1000,
    "net_cash_flow": 0,
    "smoothing_method": "moving_average_zero",
    "smoothing_years": 5,
    "smoothing_corridor": "15%",
}


@pytest.mark.parametrize(
    ("name", "inputs", "field"),
    [
        ("contribution", LEVEL | {"start": "2022-04-01"}, "date"),
        ("contribution", LEVEL | {"start": "2022-04-01", "date": "2026-03-31"}, "special_contribution.start"),
        ("asset-valuation", SMOOTHING | {"previous_smoothed_assets": 900}, "prior_return_differences"),
        ("going-concern", {"net_assets": 8, "reserve": 9, "asset_valuation": "smoothed"}, "actuarial_assets"),
        ("normal-contribution", {"actuarial_rate": "5%", "past_service_liability": -1}, "payroll_pv"),
        ("normal-contribution", {"actuarial_rate": "5%", "actuarial_per_member": 1234}, None),
    ],
)
def test_what_would_give_a_wrong_figure_is_refused(name, inputs, field):
    with pytest.raises(Refused) as caught:
        calculate(name, inputs)
    assert [problem.field for problem in caught.value.problems] == [field]


def test_a_start_counts_from_the_stated_date():
    inputs = LEVEL | {"interest_rate": "10%", "years": 3, "start": "2023-04-01", "date": "2022-03-31"}
    expected = round(1200 * 1.1 / (1 + 1 / 1.1 + 1 / 1.21))
    assert calculate("contribution", inputs).figures["annual_special_contribution"] == expected


@pytest.mark.parametrize(("method", "expected"), [("market", 1200), ("smoothed", 1000 + 200 // 5)])
def test_market_value_is_not_smoothed(method, expected):
    found = calculate("asset-valuation", SMOOTHING | {"asset_valuation": method})
    assert found.figures["actuarial_assets"] == expected


def test_a_result_that_is_not_reached_is_null():
    found = calculate("discontinuance", {"net_assets": 2100, "minimum_funding": 3000}).figures
    assert [found[name] for name in RANGE] == [None, None]
    found = calculate("ceiling", {"actuarial_assets": 3000, "minimum_funding": 1000}).figures
    assert (found["funding_ceiling"], found["ceiling_excess"]) == (None, None)
