"""積立上限額, and simplified plans. Expected values are worked out from the ordinance."""

import pytest

from nenkin import Refused, calculate
from tests.funding.histories import (
    start,
)
from tests.support.histories import (
    closing,
    figures,
    finding_codes,
    plain_opening,
    recalculation,
    refusal_codes,
)


@pytest.mark.parametrize(
    ("assets", "stated", "expected"),
    [
        (1500, {}, (False, None, 0)),
        (1501, {}, (True, None, None)),
        (1501, {"contributions_nil": True}, (False, None, None)),
        (1801, {"ceiling_liability": 1200}, (True, 1800, 1)),
        (1800, {"ceiling_liability": 1200}, (True, 1800, 0)),
        (1400, {"ceiling_liability": 800}, (False, 1351, 49)),
    ],
)
def test_the_ceiling(ledger, assets, stated, expected):
    ledger.record([start(), closing(2023, assets, 1000, None, minimum_funding=901, **stated)])
    assert figures(ledger, "ceiling_calculation_required", "funding_ceiling", "ceiling_excess") == expected
    assert ("ceiling_not_evaluated" in finding_codes(ledger)) is (expected == (True, None, None))


@pytest.mark.parametrize(
    ("excess", "rate"), [(2_500_000, 0.003), (30_000_000, 0.003), (2_500_000, 0), (2_500_000, -0.001)]
)
def test_both_ways_of_deducting(excess, rate):
    inputs = {
        "date": "2026-03-31",
        "ceiling_excess": excess,
        "floor_rate": rate,
        "next_contributions": 12_000_000,
        "payments_per_year": 12,
    }
    left, deducted, month = excess * (1 + rate), 0, (1 + rate) ** (1 / 12)
    while left > 0:
        deducted, left = deducted + min(left, 10**6), (left - 10**6) * month
    earliest = calculate("ceiling-deduction", inputs | {"deduction_method": "earliest"}).figures
    assert earliest == {"ceiling_deduction": 10**6, "ceiling_deduction_total": round(deducted)}
    level = calculate(
        "ceiling-deduction", inputs | {"deduction_method": "level", "deduction_start": "2026-10-01"}
    ).figures
    even = min(round(excess / sum(month**-n for n in range(6, 24))), 10**6)
    assert level == {"ceiling_deduction": even, "ceiling_deduction_total": even * 18}
    with pytest.raises(Refused, match="規則61条1号"):
        calculate(
            "ceiling-deduction", inputs | {"deduction_method": "level", "deduction_start": "2027-04-02"}
        )


def test_a_simplified_plan_scales_its_last_calculation(ledger):
    valued = {
        "actuarial_liability": 1000,
        "minimum_funding": 1100,
        "ceiling_liability": 1400,
        "members": 499,
        "interest_rate": "4%",
    }
    ledger.record([plain_opening(2021, 1000, simplified=True, deterioration_risk=None)])
    for change in ({"members": 500}, {"interest_rate": "4.1%"}, {"deterioration_risk": 1}):
        assert len(refusal_codes(ledger, recalculation(2021, **valued | change))) == 1
    ledger.record([recalculation(2021, **valued), closing(2022, 2600, 1200, None)])
    assert figures(ledger, "deterioration_risk", "minimum_funding", "funding_ceiling", "ceiling_excess") == (
        0,
        1320,
        2520,
        80,
    )


def test_a_plan_with_no_members_has_no_normal_contributions(ledger):
    terms = {"allowance_method": "contribution", "allowance_contribution_rate": "15%"}
    ledger.record(
        [plain_opening(2022, 1000, **terms), closing(2023, 999, None, None, benefit_pv=1000, members=0)]
    )
    assert figures(ledger, "actuarial_liability", "allowance", "recalculation_required") == (1000, 0, True)
