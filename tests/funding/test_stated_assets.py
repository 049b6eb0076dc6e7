"""The 数理上資産額 of an opening, and stated ones that the plan's method cannot have given."""

import pytest

from tests.support.histories import closing, figures, finding_codes, plain_opening, recalculation, refusal

SMOOTHED = {
    "asset_valuation": "smoothed",
    "smoothing_method": "moving_average_zero",
    "smoothing_years": 5,
    "smoothing_corridor": "10%",
}


@pytest.mark.parametrize(
    ("method", "differences", "expected"),
    [
        ("smoothed", [50, 25], 1000 - 50 * 3 // 5 - 25 * 4 // 5),
        ("smoothed", [999, 0, 0, 0, -50], 1000 + 50 * 4 // 5),
        ("smoothed", [500], 900),
        ("lower", [-50], 1000),
        ("market", [50], 1000),
    ],
)
def test_an_opening_leaves_out_what_is_not_yet_recognised(ledger, method, differences, expected):
    terms = SMOOTHED | {"asset_valuation": method, "prior_return_differences": differences}
    ledger.record(
        [
            plain_opening(2022, 1000, **terms),
            recalculation(2022, actuarial_liability=1200, deterioration_risk=0),
        ]
    )
    assert figures(ledger, "actuarial_assets", "past_service_liability") == (expected, 1200 - expected)


def test_an_opening_that_cannot_be_smoothed_names_what_it_lacks(ledger):
    terms = SMOOTHED | {"smoothing_corridor": None, "prior_return_differences": [50]}
    assert [p.field for p in refusal(ledger, plain_opening(2022, 1000, **terms)).problems] == [
        "smoothing_corridor"
    ]


@pytest.mark.parametrize(
    ("terms", "stated", "noticed"),
    [
        ({}, 1150, False),
        ({}, 1152, True),
        ({}, 848, True),
        (SMOOTHED, 900, False),
        (SMOOTHED, 898, True),
        ({"asset_valuation": "market"}, 990, True),
    ],
)
def test_a_stated_amount_outside_the_corridor_stands_with_a_finding(ledger, terms, stated, noticed):
    ledger.record(
        [plain_opening(2022, 1000, **terms), closing(2023, 1000, 1000, None, actuarial_assets=stated)]
    )
    assert figures(ledger, "actuarial_assets") == (stated,)
    assert ("actuarial_assets_differ" in finding_codes(ledger)) is noticed
