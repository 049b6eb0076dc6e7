"""Breaches that release 1 let pass. They are still recorded, with a warning."""

import pytest

from tests.histories.histories import M, annuity, changed, closed, level, opened, recalculated, warnings
from tests.support.histories import figures


def stepped(first, last):
    rise = (last - first) // 5
    steps = [{"start": f"{2025 + n}-04-01", "amount": (first + rise * n) * M} for n in range(1, 6)]
    return {"method": "stepped", "years": 20, "start": "2025-04-01", "amount": first * M, "steps": steps}


@pytest.mark.parametrize(("first", "falls"), [(10, True), (100, False)])
def test_a_combined_stepped_contribution_may_not_begin_below_the_old(ledger, first, falls):
    old = level(20, start="2010-04-01", amount=100 * M)
    start = opened(actuarial_liability=1000 * M + round(100 * M * annuity(6)), special_contribution=old)
    ledger.record([start, recalculated(2024, 2460, special_contribution=stepped(first, first + 90))])
    assert ["規則46条2項3号" in said for said in warnings(ledger, "special_contribution_falls")] == [
        True
    ] * falls


@pytest.mark.parametrize(
    ("last", "base", "late"),
    [
        ("2020-03-31", "2025-03-31", False),
        ("2020-03-31", "2025-04-30", True),
        ("2021-03-31", "2025-12-31", False),
    ],
)
def test_a_recalculation_comes_within_five_years_of_the_last(ledger, last, base, late):
    ledger.record(
        [
            opened(2025, base_date=last),
            recalculated(2025, date="2026-02-01", base_date=base, net_assets=1000 * M),
        ]
    )
    assert ["法58条" in said for said in warnings(ledger, "recalculation_overdue")] == [True] * late


@pytest.mark.parametrize(("year", "late"), [(2023, False), (2024, True)])
def test_the_last_base_date_is_no_later_than_the_opening(ledger, year, late):
    ledger.record([opened(2018), *map(closed, range(2019, year + 1)), recalculated(year)])
    assert len(warnings(ledger, "recalculation_overdue")) == late


@pytest.mark.parametrize(
    ("value", "fields", "warned"),
    [
        (905, {}, True),
        (1095, {}, True),
        (991, {}, False),
        (905, {"special_contribution": level(10)}, True),
        (991, {"payroll": 500 * M}, True),  # half a step of 0.001 is worth 4.1 million over twenty years
        (996, {"payroll": 500 * M}, False),
    ],
)
def test_only_rounding_excuses_a_present_value_off_its_liability(ledger, value, fields, warned):
    ledger.record([opened(), recalculated(2024, 2000, special_contribution_pv=value * M, **fields)])
    assert ["規則46条" in said for said in warnings(ledger, "special_contribution_differs")] == [
        True
    ] * warned
    assert figures(ledger, "special_contribution_pv") == (value * M,)


@pytest.mark.parametrize("schedule", [None, level(10)])
def test_the_same_holds_for_the_risk_contribution(ledger, schedule):
    risk = {"deterioration_risk": 200 * M, "risk_funding": 200 * M, "risk_contribution_pv": 219 * M}
    ledger.record([opened(), recalculated(2024, risk_contribution=schedule, **risk)])
    assert any("規則46条の2" in said for said in warnings(ledger, "present_value_differs"))


@pytest.mark.parametrize(
    ("terms", "code", "most"),
    [
        ({"normal_contribution": {"amount": 50 * M}}, "allowance_above_limit", 150 * M),
        ({"normal_contribution": {"amount": 70 * M}}, "allowance_above_limit", int(10.5 * M * annuity(20))),
        ({"allowance_method": "reserve", "asset_valuation": "smoothed"}, "allowance_above_limit", 100 * M),
        ({"allowance_method": "reserve", "allowance_reserve_rate": "5%"}, "allowance_differs", 50 * M),
        ({}, "allowance_unchecked", 150 * M),
    ],
)
def test_a_stated_allowance_is_held_against_the_most_that_it_can_be(ledger, terms, code, most):
    ledger.record([opened(**terms), closed(2025, 900, actuarial_assets=900 * M, allowance=200 * M)])
    assert [f"{most:,}" in said for said in warnings(ledger, code)] == [True]


SPECIAL = {"special_contribution": level(10, amount=20 * M)}
BY_RATE = {"normal_contribution": {"rate": "4%"}}
MIXED = {"normal_contribution": {"rate": "4%", "per_member": 1000}}


def employer(rate, **fields):
    return {"parts": [{"employer": "甲", "normal_contribution": {"rate": rate}, **fields}]}


@pytest.mark.parametrize(
    ("running", "change", "warned"),
    [
        (SPECIAL, {"special_contribution": level(10, amount=10 * M)}, True),
        (SPECIAL, {"special_contribution_pv": 0}, True),
        (SPECIAL, {"special_contribution": level(5)}, False),
        (BY_RATE, {"normal_contribution": {"rate": "3%"}}, True),
        (BY_RATE, {"normal_contribution": {"rate": "5%"}}, False),
        (BY_RATE | {"payroll": 500 * M}, {"normal_contribution": {"amount": 19 * M}}, True),
        (MIXED, BY_RATE, True),
        (employer("4%"), employer("3%"), True),
        (employer("4%", payroll=500 * M), employer("3%", payroll=900 * M), True),
        (employer("4%", payroll=500 * M), employer("4%", payroll=400 * M), False),
    ],
)
def test_a_change_that_leaves_the_liability_unfunded(ledger, running, change, warned):
    ledger.record([opened(**running), changed("2024-09-01", **change)])
    assert len(warnings(ledger, "liability_unfunded")) == warned


@pytest.mark.parametrize(
    ("year", "rate", "warned"),
    [(2018, "1.75%", False), (2018, "1.76%", True), (2021, "1.31%", False), (2021, "0.3%", True)],
)
def test_a_stated_discontinuance_rate_stays_near_the_published_one(ledger, year, rate, warned):
    """1.46% × 1.2 in FY2017, and 0.81% ± 0.5 in FY2020."""
    ledger.record([opened(year - 1), closed(year, discontinuance_rate=rate)])
    assert len(warnings(ledger, "beyond_limit")) == warned
