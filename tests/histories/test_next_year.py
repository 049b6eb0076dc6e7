"""Next year's contributions, as the amount of a 特例掛金 counts them (規則58条3項; 実務基準 第4節2(3))."""

import pytest
from pytest import approx

from tests.histories.histories import M, annuity, closed, level, opened, recalculated
from tests.support.histories import figures

OUTLOOK = {
    "minimum_funding": 1500 * M,
    "next_minimum_funding": 1500 * M,
    "next_benefits": 0,
    "next_yield": "0%",
}


def start(**fields):
    return opened(2023, shortfall_timing="year_after_next", normal_contribution={"amount": 0}, **fields)


def counted(ledger):
    """With no benefits and no return, they are all that closes the gap of 500 million."""
    return 500 * M - figures(ledger, "shortfall_contribution_max")[0]


@pytest.mark.parametrize("by_the_cut", [400, 300])
@pytest.mark.parametrize("begins", [2024, 2025])
def test_a_layer_for_a_cut_in_the_interest_rate_counts(ledger, by_the_cut, begins):
    schedule = level(20, start=f"{begins}-04-01", rate_cut_liability=by_the_cut * M, rate_cut_years=30)
    ledger.record(
        [
            start(),
            closed(2024, **OUTLOOK),
            recalculated(2024, 1400, interest_rate="1%", special_contribution=schedule),
        ]
    )
    long, short = (annuity(years, begins - 2024, 0.01) for years in (30, 20))
    assert counted(ledger) == approx(by_the_cut * M / long + (400 - by_the_cut) * M / short, abs=2)


STEPS = [{"start": "2025-04-01", "amount": 20 * M}, {"start": "2026-04-01", "amount": 30 * M}]
STEPPED = {"method": "stepped", "years": 10, "start": "2024-04-01", "amount": 10 * M, "steps": STEPS}


@pytest.mark.parametrize(
    ("outlook", "expected"),
    [
        (None, 10 * M),
        ("year_after_next", 20 * M),
        ("level", 10 * M * (annuity(10) + annuity(9, 1) + annuity(8, 2)) / annuity(10)),
    ],
)
def test_a_stepped_schedule_counts_as_the_plans_terms_choose(ledger, outlook, expected):
    ledger.record([start(special_contribution=STEPPED, stepped_outlook=outlook), closed(2024, **OUTLOOK)])
    assert counted(ledger) == approx(expected, abs=1)


def test_a_new_schedules_steps_within_its_first_year_count(ledger):
    schedule = STEPPED | {"start": "2025-04-01", "steps": [{"start": "2025-10-01", "amount": 20 * M}]}
    ledger.record([start(), closed(2024, **OUTLOOK), recalculated(2024, 1100, special_contribution=schedule)])
    assert counted(ledger) == 15 * M


@pytest.mark.parametrize(("outlook", "expected"), [("liability", 35 * M), (None, 35 * M * 1.02)])
def test_a_declining_balance_may_count_as_its_share_of_the_liability(ledger, outlook, expected):
    """The standard's example: 70 × 50%."""
    schedule = {"method": "declining_balance", "share": "50%", "start": "2025-04-01"}
    ledger.record(
        [
            start(declining_outlook=outlook),
            closed(2024, **OUTLOOK),
            recalculated(2024, 1070, special_contribution=schedule),
        ]
    )
    assert counted(ledger) == approx(expected, abs=1)
