"""What real plans lawfully do, with the figures that follow."""

from decimal import Decimal

import pytest
from pytest import approx

from tests.histories.histories import M, annuity, changed, closed, level, opened, owed, recalculated, warnings
from tests.support.histories import appropriation, event, figures, finding_codes, refusal, refusal_codes

CENSUS = {"payroll": 1000 * M, "members": 200}


@pytest.mark.parametrize(
    ("stated", "yearly"),
    [
        ({"rate": "4.26%", "actuarial_rate": "4.256%"}, 42_600_000),
        ({"rate": "4.256%", "actuarial_rate": "4.2562%"}, 42_560_000),
        ({"per_member": 2006, "actuarial_per_member": "2005.6"}, 2006 * 12 * 200),
        ({"rate": "3%", "per_member": 2000}, 30 * M + 2000 * 12 * 200),
        ({"actuarial_rate": "3.04%", "actuarial_per_member": "1996", "amount": M}, 31 * M + 2000 * 12 * 200),
    ],
)
def test_a_normal_contribution_may_be_fine_or_have_several_bases(ledger, stated, yearly):
    ledger.record([opened(**CENSUS), recalculated(2024, normal_contribution=stated)])
    assert (figures(ledger, "annual_normal_contribution"), warnings(ledger, "beyond_limit")) == (
        (yearly,),
        [],
    )


def test_a_fine_rate_is_held_against_the_actuarial_one_at_its_own_precision(ledger):
    def special(rate):
        return recalculated(
            2024,
            actuarial_liability=1000 * M + round(31_560_000 * annuity(10)),
            special_contribution=level(10, rate=rate),
        )

    assert refusal(ledger, opened(**CENSUS), special("3.15%")).problems[0].nearest == Decimal("0.0316")
    ledger.record([opened(**CENSUS), special("3.16%")])
    assert figures(ledger, "special_contribution_pv") == approx((31_600_000 * annuity(10),), abs=1)


def test_the_actuarial_liability_may_be_negative(ledger):
    start = opened(net_assets=10 * M, actuarial_liability=-5 * M, separate_reserve=15 * M)
    ledger.record([start, recalculated(2024, -8, retained_reserve=15 * M), closed(2025, 20, -9)])
    assert figures(ledger, "reserve", "surplus", "recalculation_required") == (-9 * M, 14 * M, False)


RISK_RUNNING = opened(
    net_assets=1170 * M,
    deterioration_risk=250 * M,
    risk_contribution=level(8, start="2020-04-01", amount=20 * M),
)


def test_a_compulsory_cut_keeps_its_end_date_however_near(ledger):
    def cut(years):
        schedule = level(years, start="2025-04-01")
        return recalculated(2024, deterioration_risk=220 * M, risk_funding=50 * M, risk_contribution=schedule)

    assert refusal(ledger, RISK_RUNNING, cut(2)).problems[0].nearest == 3
    ledger.record([RISK_RUNNING, cut(3)])
    yearly = (50 * M - 20 * M * annuity(1)) / annuity(3, 1)
    assert figures(ledger, "annual_risk_contribution", as_of="2025-04-01") == approx((yearly,), abs=1)


RISK_SET = [
    opened(2023, deterioration_risk=200 * M),
    recalculated(
        2023, trigger="other", deterioration_risk=200 * M, risk_funding=150 * M, risk_contribution=level(10)
    ),
    closed(2024),
]
OLD_RISK = 150 * M / annuity(10)


def adding(**fields):
    return recalculated(
        2024, deterioration_risk=300 * M, risk_contribution=level(10, start="2025-04-01"), **fields
    )


def test_a_risk_amount_is_added_to_the_running_one(ledger):
    ledger.record([*RISK_SET, adding(added_risk_funding=100 * M)])
    assert figures(ledger, "risk_contribution_pv", "annual_risk_contribution", as_of="2025-04-01") == approx(
        (OLD_RISK * annuity(9) + 100 * M, OLD_RISK + 100 * M / annuity(10, 1)), abs=10
    )


def test_the_addition_is_at_most_the_rise_in_the_uncovered_risk(ledger):
    [problem] = refusal(ledger, *RISK_SET, adding(added_risk_funding=120 * M)).problems
    rise = (300 * M - OLD_RISK * annuity(9)) - (200 - 150) * M
    assert (problem.field, problem.nearest) == ("added_risk_funding", approx(rise, abs=10))
    assert refusal_codes(ledger, *RISK_SET, adding(added_risk_funding=M, risk_funding=M)) == ["contradiction"]


def test_a_total_beside_a_separate_layer_says_that_it_is_the_total(ledger):
    stated = adding(risk_funding=200 * M) | {"risk_contribution": level(10, layering="separate")}
    ledger.record([*RISK_SET, stated])
    assert figures(ledger, "risk_contribution_pv") == approx((200 * M,), abs=10)
    assert "added_risk_funding" in warnings(ledger, "risk_funding_is_total")[0]


@pytest.mark.parametrize(
    ("day", "years", "share"),
    [
        ("2002-04-01", 30, "0.1"),
        ("2008-03-31", 25, "0.125"),
        ("2008-04-01", 24, "0.13"),
        ("2012-03-31", 21, "0.145"),
    ],
)
def test_a_successor_of_a_tekinen_has_longer_terms(ledger, day, years, share):
    terms = {
        "allowance_method": "contribution",
        "allowance_contribution_rate": "15%",
        "tekinen_succession_date": day,
    }
    ledger.record(
        [opened(normal_contribution={"amount": 50 * M}, **terms), closed(2025, 872), appropriation(2025)]
    )
    assert figures(ledger, "allowance", "recalculation_required") == (
        approx(7.5 * M * annuity(years), abs=1),
        False,
    )
    assert 7.5 * annuity(20) < 128
    for schedule, nearest in (
        (level(31), years),
        ({"method": "declining_balance", "share": "9%"}, Decimal(share)),
    ):
        assert (
            refusal(ledger, recalculated(2025, special_contribution=schedule)).problems[0].nearest == nearest
        )


@pytest.mark.parametrize(("year", "lawful"), [(2019, False), (2020, True), (2022, True), (2023, False)])
def test_the_allowance_may_stay_unamortised_for_three_year_ends(ledger, year, lawful):
    ledger.record(
        [
            opened(year - 1, allowance_method="reserve", allowance_reserve_rate="10%"),
            closed(year, 800),
            appropriation(year),
        ]
    )

    def leaving(amount):
        return recalculated(
            year, trigger="going_concern", unamortised_allowance=amount, special_contribution=level(10)
        )

    if not lawful:
        assert refusal_codes(ledger, leaving(60 * M)) == ["relief_not_available"]
        return
    assert refusal(ledger, leaving(101 * M)).problems[0].nearest == 100 * M
    ledger.record([leaving(60 * M)])
    assert figures(ledger, "past_service_liability", "carried_deficit", "surplus") == approx(
        (140 * M, 60 * M, 0), abs=10
    )


def test_a_change_of_headcount_may_be_decided_to_need_no_recalculation(ledger):
    ledger.record([opened(2023, base_date="2023-03-31", members=1000), closed(2024, members=790)])
    assert owed(ledger, "headcount", "2024-06-01") == [("headcount_recalculation", None, None)]
    ledger.record(
        [event("recalculation_waiver", "2024-07-01", trigger="headcount", reason="別途積立金がある")]
    )
    ledger.record([closed(2025, members=770), closed(2026, members=620)])
    assert [len(owed(ledger, "headcount", f"{year}-08-01")) for year in (2024, 2025, 2026)] == [0, 0, 1]


def test_a_contribution_against_running_out_counts_next_year_and_calls_for_a_recalculation(ledger):
    outlook = {"next_minimum_funding": 200 * M, "next_benefits": 150 * M, "next_yield": "0%"}
    start = opened(shortfall_timing="year_after_next", normal_contribution={"amount": 10 * M})
    ledger.record([start, closed(2025, 100, 100, minimum_funding=200 * M, **outlook)])
    ledger.record(
        [
            changed("2025-09-01", emergency_contribution=20 * M),
            changed("2025-12-01", emergency_contribution=25 * M),
        ]
    )
    assert figures(ledger, "shortfall_contribution_max") == ((200 - (100 + 10 + 45 - 150)) * M,)
    assert owed(ledger, "emergency", "2026-01-01") == [("emergency_recalculation", None, 45 * M)]
    ledger.record([recalculated(2025, 100, date="2026-02-01", trigger="other")])
    assert owed(ledger, "emergency", "2026-02-01") == []


def test_the_successors_reserve_follows_its_movements(ledger):
    start = opened(net_assets=1050 * M, successor_reserve=50 * M)
    moves = {"successor_reserve_added": 20 * M, "successor_reserve_return": -2 * M}
    assert (
        refusal(ledger, start, closed(2025, successor_reserve_used=69 * M, **moves)).problems[0].nearest
        == 68 * M
    )
    ledger.record([start, closed(2025, 1060, successor_reserve_used=10 * M, **moves)])
    assert figures(ledger, "successor_reserve", "surplus") == (58 * M, 2 * M)
    assert [each.balance for each in ledger.show("p").successor_reserve_movements] == [50 * M, 58 * M]


@pytest.mark.parametrize(
    ("form", "name", "council"), [("fund", "基金型", True), ("contract", "規約型", False)]
)
def test_only_a_fund_takes_its_report_to_a_council(ledger, nenkin, form, name, council):
    ledger.record([opened(plan_form=form), closed(2025)])
    reports = [d for d in ledger.due("p", as_of="2025-05-01").items if d.code in ("report", "closing")]
    assert ["代議員会" in str(d.message) for d in reports] == [council] * 2
    assert name in nenkin("show", "p").out


def test_a_simplified_plan_scales_only_from_a_minimum_that_was_calculated(ledger):
    start = opened(2022, simplified=True, base_date="2022-03-31", minimum_funding=1200 * M)
    ledger.record([start, closed(2023, 1100, 1100), recalculated(2023, 1100), closed(2024, 1100, 1100)])
    assert [figures(ledger, "minimum_funding", fy=fy) for fy in (2022, 2023)] == [(1320 * M,), (None,)]
    assert "no_base_to_scale" in finding_codes(ledger, as_of="2023-08-01")
    ledger.record([recalculated(2024, 1100, minimum_funding=1210 * M), closed(2025, 1200, 1200)])
    assert figures(ledger, "minimum_funding") == (1320 * M,)


@pytest.mark.parametrize(
    ("fy", "floor", "minimum"), [(2002, "0.012", "0.025"), (2009, "0.015", "0.0244"), (2021, "0", "0.0063")]
)
def test_the_yearly_rates_start_with_the_law(ledger, fy, floor, minimum):
    old = {"standard": "old", "interest_rate": "3%"}
    ledger.record([opened(fy, **old), closed(fy + 1)])
    assert figures(ledger, "discontinuance_rate") == (Decimal(minimum),)
    assert ledger._plan("p").timeline.books.facts["floor_rate"].value == Decimal(floor)


@pytest.mark.parametrize("payments", [1, 12])
def test_a_normal_contribution_that_changes_in_mid_year_counts_by_the_months(ledger, payments):
    start = opened(normal_contribution={"amount": 30 * M}, payments_per_year=payments)
    ledger.record([start, recalculated(2024, normal_contribution={"amount": 40 * M, "start": "2024-10-01"})])
    assert [year.payments["normal"] for year in ledger.contributions("p").years[:2]] == [35 * M, 40 * M]
