"""What later events change about a year-end's tests."""

from decimal import Decimal

import pytest

from tests.funding.histories import (
    NEW_RULE,
    RANGE,
    decision,
    start,
    year,
)
from tests.support.histories import (
    appropriation,
    closing,
    event,
    figures,
    finding_codes,
    plain_opening,
    recalculation,
    refusal_codes,
)


def revalued(year, assets, **fields):
    return recalculation(year, actuarial_liability=assets, deterioration_risk=0, **fields)


def test_a_merger_restates_the_assets_with_the_minimum(ledger):
    ledger.record(
        [
            start(),
            year(2023, 900, 1000),
            revalued(2023, 1900, trigger="merger", net_assets=1900, minimum_funding=2000),
        ]
    )
    assert figures(ledger, "discontinuance_ratio", *RANGE) == (Decimal("0.90"), 7, 100)


def test_a_change_of_benefits_needs_its_own_minimum(ledger):
    ledger.record([start(), year(2023, 900, 1000), revalued(2023, 1200, trigger="benefit_change")])
    assert figures(ledger, "minimum_funding", *RANGE) == (None, None, None)


def test_a_mid_year_change_of_benefits_is_not_extrapolated(ledger):
    cut = revalued(
        2019,
        600,
        trigger="benefit_change",
        net_assets=600,
        minimum_funding=700,
        base_date="2019-09-30",
        date="2019-10-01",
    )
    ledger.record(
        [start(2019, "year_after_next", minimum_funding=1000), cut, year(2020, 600, 700, next_asset_change=0)]
    )
    assert figures(ledger, "next_minimum_funding", "shortfall_contribution_max") == (None, None)


def test_a_plans_own_rate_is_not_mixed_with_the_tables(ledger):
    own = {"discontinuance_rate": "1.55%"}
    ledger.record(
        [
            start(2019, "year_after_next", minimum_funding=1000, **own),
            year(2020, 950, 1000, next_asset_change=0, **own),
        ]
    )
    assert figures(ledger, "next_minimum_funding", *RANGE) == (1000, 4, 50)
    ledger.record([revalued(2020, 950, next_discontinuance_rate="1%")])
    assert figures(ledger, "next_minimum_funding") == (round(1000 * (1.0155 / 1.01) ** 20),)


def test_a_change_of_timing_moves_the_range_until_it_is_decided(ledger):
    change = event("terms_change", "2023-09-01", shortfall_timing="year_after_next", reason="初めての抵触")
    ledger.record([start(), year(2023, 2760, 3000, next_minimum_funding=3150, next_asset_change=-60), change])
    assert (figures(ledger, *RANGE, fy=2022), figures(ledger, *RANGE)) == ((16, 240), NEW_RULE)
    assert "pending_taken_as_nil" in finding_codes(ledger)


def test_a_decision_is_not_booked_against_the_wrong_year(ledger):
    flat = {"next_minimum_funding": 3000, "next_asset_change": 0}
    ledger.record(
        [start(timing="year_after_next"), year(2023, 2100, 3000, **flat), year(2024, 2100, 3000, **flat)]
    )
    assert refusal_codes(ledger, decision("2024-04-01", shortfall_contribution=300)) == [
        "earlier_shortfall_undecided"
    ]
    assert (
        ledger.record(
            [
                decision("2024-03-01", shortfall_contribution=300),
                decision("2024-09-01", shortfall_contribution=50),
            ]
        ).added
        == 2
    )


def test_a_new_normal_contribution_replaces_the_old_schedule(ledger):
    terms = {"allowance_method": "contribution", "allowance_contribution_rate": "15%", "interest_rate": 0}
    ledger.record(
        [
            plain_opening(2021, 1000, normal_contribution={"amount": 50}, **terms),
            revalued(2021, 1000, annual_normal_contribution=10),
        ]
    )
    ledger.record([closing(2022, 900, 1000, None)])
    assert figures(ledger, "allowance", "recalculation_required") == (None, None)


@pytest.mark.parametrize(
    ("events", "code"),
    [
        ([start(minimum_funding=3600)], "prior_ratios_differ"),
        (
            [
                start(allowance_method="reserve", allowance_reserve_rate="5%"),
                year(2023, 3000, 1, allowance=1500),
            ],
            "allowance_differs",
        ),
        ([start(), revalued(2022, 3500, special_contribution_pv=0)], "special_contribution_differs"),
        ([start(2012, standard="old"), revalued(2012, 3000)], "new_standard_too_early"),
        (
            [
                start(),
                closing(2023, 2000, 3000, None, allowance=0),
                appropriation(2023),
                revalued(2023, 3000, net_assets=2000, base_date="2023-07-31"),
            ],
            "forced_recalculation_differs",
        ),
    ],
)
def test_what_is_accepted_with_a_warning(ledger, events, code):
    ledger.record(events)
    assert code in finding_codes(ledger)


def test_last_years_shortfall_is_not_taken_as_nil_for_lack_of_a_timing(ledger):
    years = [year(2023, 2400, 3000), year(2024, 2400, 3000, next_minimum_funding=3000, next_asset_change=0)]
    timing = event("terms_change", "2024-06-01", shortfall_timing="year_after_next", reason="規約")
    ledger.record([start(timing=None, net_assets=2400, actuarial_liability=2400), *years, timing])
    assert figures(ledger, "pending_shortfall_contribution", *RANGE) == (None, None, None)
