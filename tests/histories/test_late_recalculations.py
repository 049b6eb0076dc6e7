"""A recalculation that a closing does not reflect (規則49条; 実務基準 第4節1(1)④)."""

import pytest
from pytest import approx

from tests.histories.histories import M, annuity, closed, level, opened, owed, recalculated, warnings
from tests.support.histories import (
    appropriation,
    correcting,
    drawdown,
    event,
    figures,
    refusal,
    refusal_codes,
)

IN_DEFICIT = opened(
    net_assets=900 * M,
    carried_deficit=100 * M,
    deterioration_risk=200 * M,
    allowance_method="reserve",
    allowance_reserve_rate="15%",
)
WITH_RESERVE = opened(net_assets=1100 * M, separate_reserve=100 * M)
AS_CLOSED = ("reserve", "surplus", "recalculation_required", "special_contribution_pv")


def late(liability=1100, **fields):
    usual = {"date": "2025-09-01", "trigger": "benefit_change"}
    return recalculated(
        2024, liability, **usual | {"special_contribution": level(10, start="2025-10-01")} | fields
    )


def unexplained(ledger, fy):
    sheets = ledger.statements("p", fy=fy).worksheets
    return [
        line.amount for sheet in sheets for line in sheet.lines if line.name == "unexplained" and line.amount
    ]


@pytest.mark.parametrize("approved", ["2025-05-01", "2025-09-01"], ids=["before the 処分", "after it"])
def test_it_leaves_the_closing_alone_and_counts_from_the_next(ledger, approved):
    stated = late(date=approved, deterioration_risk=220 * M, interest_rate="1.5%")
    ledger.record([IN_DEFICIT, closed(2025, 800), appropriation(2025), stated])
    assert figures(ledger, *AS_CLOSED, "deterioration_risk", fy=2024) == (
        1000 * M,
        -100 * M,
        True,
        0,
        200 * M,
    )
    assert figures(ledger, *AS_CLOSED, "carried_deficit", "deterioration_risk") == (
        1000 * M,
        0,
        True,
        0,
        100 * M,
        220 * M,
    )
    yearly = 200 * M / annuity(10, 1.5, 0.015)
    assert figures(ledger, "past_service_liability", "annual_special_contribution", as_of="2025-10-01") == (
        200 * M,
        approx(yearly, abs=1),
    )
    assert owed(ledger, "going_concern", "2025-10-01") == [
        ("going_concern_recalculation", "2026-04-01", None)
    ]

    ledger.record([closed(2026, 850, 1100)])
    left = yearly * annuity(9.5, 0, 0.015)
    assert figures(ledger, "special_contribution_pv", "reserve", "surplus") == approx(
        (left, 1100 * M - left, left - 150 * M), abs=10
    )
    assert (unexplained(ledger, 2025), ledger.verify().ok) == ([], True)


@pytest.mark.parametrize(("assets", "retained", "left"), [(1100, 30, 30), (1040, 0, 0), (1150, 0, 50)])
def test_it_releases_the_base_dates_amount_as_far_as_that_is_still_there(ledger, assets, retained, left):
    ledger.record(
        [WITH_RESERVE, closed(2025, assets), appropriation(2025), late(1200, retained_reserve=retained * M)]
    )
    assert figures(ledger, "past_service_liability", "separate_reserve", "surplus") == (
        (100 + retained) * M,
        left * M,
        0,
    )
    ledger.record([closed(2026, 1100, 1200)])
    assert unexplained(ledger, 2025) == []


def test_a_drawdown_after_the_closing_is_not_taken_for_its_own(ledger):
    ledger.record(
        [
            WITH_RESERVE,
            closed(2025, 1100),
            drawdown("2025-06-01", 30 * M),
            late(1200, retained_reserve=100 * M),
        ]
    )
    assert figures(ledger, "separate_reserve") == (70 * M,)
    assert len(warnings(ledger, "drawdown_without_recalculation")) == 1


def test_the_alternatives_are_those_of_its_base_date(ledger):
    ledger.record([WITH_RESERVE, closed(2025, 1040), appropriation(2025), late(1200, retained_reserve=0)])
    found = {each.key: each.figures for each in ledger.compare("p").alternatives}
    for key, kept in (("as_stated", 0), ("release", 0), ("retain", 100 * M)):
        names = (
            "separate_reserve",
            "past_service_liability",
            "special_contribution_pv",
            "annual_special_contribution",
        )
        amount = 100 * M + kept
        assert [found[key][name] for name in names] == approx(
            [kept, amount, amount, amount / annuity(10, 1.5)], abs=10
        )


def test_a_correction_of_its_base_year_reaches_it_and_a_void_undoes_it(ledger):
    ledger.record([opened(), closed(2025), late()])
    ledger.record([correcting(1, opened(net_assets=950 * M, carried_deficit=50 * M)), appropriation(2025)])
    assert figures(ledger, "past_service_liability", "separate_reserve") == (150 * M, 0)
    ledger.record([event("void", "2025-12-01", voids=3, reason="取下げ")])
    assert figures(ledger, "past_service_liability", "annual_special_contribution", as_of="2026-01-01") == (
        None,
        0,
    )
    assert ledger.verify().ok


def test_one_left_out_on_purpose_waits_for_the_closing_that_it_names(ledger):
    stated = late(date="2025-02-01", deterioration_risk=220 * M, first_reflected="2026-03-31")
    assert refusal(ledger, IN_DEFICIT, stated).problems[0].field == "reason"
    ledger.record([IN_DEFICIT, stated | {"reason": "施行日が翌年度のため"}, closed(2025, 800)])
    assert figures(ledger, *AS_CLOSED, "deterioration_risk", "carried_deficit") == (
        1000 * M,
        -100 * M,
        True,
        0,
        200 * M,
        100 * M,
    )
    ledger.record([appropriation(2025), closed(2026, 850, 1100)])
    left = 200 * M / annuity(10, 1.5) * annuity(9.5)
    assert figures(ledger, "special_contribution_pv", "deterioration_risk", "carried_deficit") == approx(
        (left, 220 * M, 100 * M), abs=10
    )
    assert unexplained(ledger, 2025) == []


@pytest.mark.parametrize(
    ("fields", "delay"),
    [
        ({"date": "2025-10-01", "special_contribution": level(10)}, 1.5),
        ({"date": "2025-04-01", "special_contribution": level(10), "trigger": "periodic"}, 1),
        ({"date": "2025-06-01", "special_contribution": level(10, start="2025-04-01"), "trigger": None}, 1),
        ({"date": "2025-06-01", "base_date": "2024-09-30", "net_assets": 1000 * M, "trigger": None}, 1),
    ],
)
def test_the_contributions_may_start_on_their_last_lawful_day(ledger, fields, delay):
    ledger.record([opened(), closed(2025), late(**fields)])
    assert figures(ledger, "annual_special_contribution", as_of="2025-10-01") == approx(
        (100 * M / annuity(10, delay),), abs=1
    )


def test_eighteen_months_are_only_for_the_events_of_article_50(ledger):
    [problem] = refusal(ledger, opened(), closed(2025), late(trigger=None)).problems
    assert (problem.field, "`trigger`" in str(problem.message)) == ("special_contribution.start", True)
    assert refusal_codes(ledger, opened(), closed(2025), late(date="2025-10-02")) == [
        "recalculation_too_late"
    ]


def test_one_that_changes_no_contribution_may_come_with_the_next_years_report(ledger):
    """規則51条."""
    ledger.record([opened(), closed(2025), recalculated(2024, date="2025-07-25", deterioration_risk=50 * M)])
    assert figures(ledger, "past_service_liability", "deterioration_risk") == (0, 50 * M)


def test_base_dates_need_not_be_in_order(ledger):
    short = closed(2024, minimum_funding=1150 * M)
    autumn = recalculated(
        2024, 1100, date="2024-11-01", base_date="2024-09-30", net_assets=1000 * M, trigger="other"
    )
    spring = recalculated(
        2024,
        1150,
        date="2025-01-15",
        minimum_funding=1200 * M,
        special_contribution=level(10, start="2025-04-01"),
    )
    ledger.record([opened(2023, shortfall_timing="next_year"), short, autumn, spring])
    assert figures(ledger, "past_service_liability", "shortfall_contribution_max") == (150 * M, 200 * M)
    assert owed(ledger, "periodic", "2025-02-01") == [("periodic_recalculation", "2030-10-01", None)]
    ledger.record([closed(2025, 1000, 1150)])
    assert figures(ledger, "special_contribution_pv") == approx((150 * M * 1.02,), abs=10)


def test_a_late_change_of_benefits_says_that_the_shortfall_does_not_have_it(ledger):
    """規則58条1項1号."""
    ledger.record([opened(shortfall_timing="next_year"), closed(2025, minimum_funding=1100 * M), late()])
    assert figures(ledger, "shortfall_contribution_max") == (100 * M,)
    assert ["最低積立基準額" in said for said in warnings(ledger, "outlook_not_restated")] == [True]


def test_a_forced_one_approved_on_the_day_that_it_starts_is_in_time(ledger):
    start = opened(2023, allowance_method="reserve", allowance_reserve_rate="5%")
    forced = late(1000, date="2025-04-01", trigger="going_concern", special_contribution=level(10))
    ledger.record([start, closed(2024, 800), appropriation(2024), closed(2025, 800), forced])
    assert warnings(ledger, "forced_recalculation_differs") + warnings(ledger, "recalculation_overdue") == []
    assert owed(ledger, "going_concern", "2025-04-01") == [
        ("going_concern_recalculation", "2026-04-01", None)
    ]
