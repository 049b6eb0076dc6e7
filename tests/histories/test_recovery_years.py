"""A 回復計画 through all its years (平成24年省令13号附則4条; 実務基準 第4節2(3)).

The plan is 280 million short, earns nothing, and its 標準掛金 of 30 million pays the benefits. So a level
contribution of 70 million, which adds 40, closes the gap in seven years.
"""

from decimal import Decimal

import pytest

from tests.histories.histories import M, changed, closed, opened, owed, warnings
from tests.support.histories import event, figures, finding_codes, refusal

RATES = {"discontinuance_rate": "1%", "next_discontinuance_rate": "1%"}
PLAN = {"recovery_yield": "0%", "projected_minimum_funding": [1000 * M] * 7}


def year(year, assets):
    outlook = {"next_minimum_funding": 1000 * M, "next_benefits": 30 * M, "next_yield": "0%"}
    return closed(year, assets, assets, minimum_funding=1000 * M, **outlook, **RATES)


def adopt(ledger, timing="year_after_next"):
    terms = {"shortfall_timing": timing, "prior_discontinuance_ratios": ["1", "0.8", "0.8", "1"]}
    start = opened(2019, minimum_funding=1000 * M, normal_contribution={"amount": 30 * M}, **terms)
    ledger.record([start, year(2020, 720), changed("2020-12-01", recovery_plan=PLAN)])


@pytest.mark.parametrize("timing", ["year_after_next", "next_year"])
def test_on_track_it_asks_for_its_own_addition_until_the_gap_is_closed(ledger, timing):
    adopt(ledger, timing)
    assert figures(ledger, "recovery_contribution_min", "shortfall_contribution") == (70 * M, 40 * M)
    for n, assets in enumerate((720, 760, 800, 840, 880, 920)):
        end = 2021 + n
        ledger.record([year(end, assets)])
        # The last is the gap of 40 that is left once the pending 40 are paid, less the 標準掛金.
        addition = (min(70, 1000 - assets - 40) - 30) * M
        assert figures(ledger, "planned_discontinuance_ratio") == (Decimal(assets) / 1000,)
        assert owed(ledger, "shortfall_decision", f"{end}-06-01") == [
            ("shortfall_decision", f"{end + 2}-03-31", addition)
        ]
        assert {"recovery_on_track", "shortfall_range"} & set(finding_codes(ledger)) == {"recovery_on_track"}
        ledger.record([changed(f"{end}-12-01", shortfall_contribution=addition)])
        assert owed(ledger, "shortfall", f"{end}-12-01")[-1] == (
            "shortfall_payment",
            f"{end + 2}-03-31",
            addition,
        )
        assert warnings(ledger, "shortfall_method_changed") == []
    ledger.record([year(2027, 960), year(2028, 1000)])
    assert owed(ledger, "shortfall_decision", "2027-06-01") == []
    assert "recovery_complete" in finding_codes(ledger)


def test_one_that_falls_behind_is_revised_and_its_years_count_anew(ledger):
    adopt(ledger)
    ledger.record([year(2021, 610)])
    assert len(warnings(ledger, "recovery_behind")) == 1
    assert owed(ledger, "shortfall_decision", "2021-06-01") == [("shortfall_decision", "2023-03-31", None)]
    ledger.record([changed("2021-12-01", recovery_plan=PLAN), year(2022, 650)])
    assert figures(ledger, "shortfall_contribution", as_of="2021-12-01") == ((1000 - 610 - 40) * M // 7,)
    assert "recovery_revised" in finding_codes(ledger, as_of="2021-12-01")
    assert owed(ledger, "shortfall_decision", "2022-06-01") == [("shortfall_decision", "2024-03-31", 50 * M)]


def test_going_on_with_a_plan_that_is_behind_gets_a_warning(ledger):
    adopt(ledger)
    ledger.record([year(2021, 700), changed("2021-12-01", shortfall_contribution=40 * M)])
    assert len(warnings(ledger, "recovery_not_revised")) == 1


def test_it_may_be_stopped_early_when_recovery_is_foreseen(ledger):
    adopt(ledger)
    ledger.record([year(2021, 850)])
    assert refusal(ledger, changed("2021-12-01", shortfall_contribution=0)).problems[0].nearest == 40 * M
    ledger.record([changed("2021-12-01", shortfall_contribution=0, recovery_foreseen=True), year(2022, 890)])
    assert figures(ledger, "recovery_addition") == (0,)
    assert owed(ledger, "shortfall", "2022-06-01") == []


def test_a_switch_to_the_amount_of_article_58_ends_it_with_a_warning(ledger):
    adopt(ledger)
    ledger.record([year(2021, 720), changed("2021-12-01", shortfall_contribution=25 * M)])
    assert ["回復計画" in said for said in warnings(ledger, "shortfall_method_changed")] == [True]
    ledger.record([year(2022, 760)])
    least = -(-((1000 - 785 - 200) * M * 12 + 1000 * M) // 60)
    assert owed(ledger, "shortfall_decision", "2022-06-01") == [("shortfall_decision", "2024-03-31", least)]

    ledger.record([changed("2022-12-01", recovery_plan=PLAN)])
    assert len(warnings(ledger, "shortfall_method_changed")) == 1


def test_voiding_the_switch_brings_the_plan_back(ledger):
    adopt(ledger)
    ledger.record([year(2021, 720), changed("2021-12-01", shortfall_contribution=25 * M)])
    ledger.record([event("void", "2022-01-10", voids=5, reason="議決前")])
    assert owed(ledger, "shortfall_decision", "2022-02-01") == [("shortfall_decision", "2023-03-31", 40 * M)]


def test_an_addition_that_rests_on_an_unrecorded_one_says_so(ledger):
    adopt(ledger)
    ledger.record([year(2021, 720), year(2022, 760)])
    assert figures(ledger, "recovery_addition") == (None,)
    assert warnings(ledger, "recovery_addition_due") == []
    assert "pending_shortfall_contribution" in warnings(ledger, "shortfall_not_evaluated")[-1]
