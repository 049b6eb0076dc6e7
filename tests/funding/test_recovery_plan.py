"""回復計画, against a projection written out here."""

from decimal import Decimal

import pytest

from nenkin import Refused, calculate
from tests.funding.histories import (
    OUTLOOK,
    RATES,
    decision,
    start,
    year,
)
from tests.support.histories import (
    figures,
    finding_codes,
    refusal,
)

PATH = [10_400_000 + 200_000 * n for n in range(7)]


def recovers(level):
    assets, ratios = 8_000_000 * 1.01 - 100_000, []
    for minimum in PATH:
        assets = assets * 1.012 + (level - 400_000) * 1.006
        ratios.append(assets / minimum)
    return max(ratios) >= 1


def test_a_recovery_plan_is_solved_recorded_and_followed(ledger):
    ledger.record([start(), year(2023, 8_000_000, 10_000_000, **RATES, **OUTLOOK)])
    plan = {"recovery_yield": "1.2%", "projected_minimum_funding": PATH}
    for change, field in (({"recovery_yield": "1.21%"}, "recovery_yield"), ({"recovery_rate": "1.21%"}, "recovery_rate"),
                          ({"recovery_years": 8}, "recovery_years"), ({"recovery_contribution": 1}, "recovery_contribution")):  # fmt: skip
        assert (
            refusal(ledger, decision("2023-09-01", recovery_plan=plan | change)).problems[0].field
            == f"recovery_plan.{field}"
        )
    ledger.record([decision("2023-09-01", recovery_plan=plan)])
    least, addition = figures(ledger, "recovery_contribution_min", "shortfall_contribution")
    assert (recovers(least), recovers(least - 1), addition) == (True, False, least - 300_000)
    assert [
        (d.code, str(d.due)) for d in ledger.due("p", as_of="2023-10-01").items if "shortfall" in d.code
    ] == [("shortfall_payment", "2025-03-31")]
    ledger.record(
        [
            year(2024, 7_900_000, 10_200_000),
            year(2025, 9_000_000, 10_400_000),
            year(2026, 10_600_000, 10_600_000),
        ]
    )
    assert figures(ledger, "planned_discontinuance_ratio", "pending_shortfall_contribution", fy=2023) == (
        Decimal("0.78"),
        addition,
    )
    progress = [
        code
        for fy in (2023, 2024, 2025)
        for code in finding_codes(ledger, fy=fy)
        if code.startswith("recovery")
    ]
    assert progress == ["recovery_behind", "recovery_on_track", "recovery_complete"]
    assert figures(ledger, "recovery_addition", fy=2024) == (None,)  # the year before has no decision


def test_the_recovery_yield_may_reach_the_lower_of_past_yield_and_interest():
    inputs = (
        {
            "net_assets": 8_000_000,
            "minimum_funding": 10_000_000,
            "interest_rate": "2.5%",
            "average_yield": "3%",
        }
        | RATES
        | OUTLOOK
    )
    assert (
        calculate("recovery-plan", inputs | {"recovery_yield": "2.5%", "recovery_rate": "1.2%"}).figures[
            "recovery_addition"
        ]
        > 0
    )
    with pytest.raises(Refused, match=r"nearest lawful value is 2\.5%"):
        calculate("recovery-plan", inputs | {"recovery_yield": "2.6%", "recovery_rate": "1.2%"})


def test_a_recovery_plan_with_no_path_continues_next_years_increase():
    flat = {
        "discontinuance_rate": "0%",
        "next_discontinuance_rate": "0%",
        "recovery_rate": "0%",
        "recovery_yield": "0%",
    }
    year_ahead = {
        "next_minimum_funding": 1010,
        "next_contributions": 50,
        "next_benefits": 50,
        "next_yield": "0%",
    }
    found = calculate(
        "recovery-plan", {"net_assets": 800, "minimum_funding": 1000} | flat | year_ahead
    ).figures
    assert (found["recovery_contribution_min"], found["recovery_addition"]) == (50 + (1080 - 800) // 7, 40)
