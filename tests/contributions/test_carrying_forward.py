"""Schedules from year to year. Expected values are discounted here, payment by payment."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nenkin import Ledger
from tests.contributions.histories import (
    BILLION,
    annuity,
    level,
    recalculated,
    running,
    start,
    year_end,
)
from tests.support.histories import (
    event,
    figures,
    finding_codes,
    refusal,
)


def test_a_closing_takes_its_present_value_from_the_schedule(stored):
    stored.record([start(), recalculated(level(10)), *year_end(2023)])
    yearly = round(BILLION / annuity(10, 0.025))
    assert figures(stored, "annual_special_contribution", "special_contribution_pv") == (
        yearly,
        round(yearly * annuity(9, 0.025)),
    )
    stored.record(year_end(2024, special_contribution_pv=800_000_000))
    assert figures(stored, "special_contribution_pv") == (800_000_000,)
    assert "present_value_differs" in finding_codes(stored)
    stored.record([e for year in range(2025, 2034) for e in year_end(year)])
    assert figures(stored, "special_contribution_pv", "annual_special_contribution") == (0, 0)
    assert stored.verify().ok


def test_a_rate_of_payroll_is_valued_at_its_rounded_rate_on_each_years_payroll(ledger):
    ledger.record([start(), recalculated(level(10, basis="payroll", growth="-1%"), payroll=3 * BILLION)])
    net = 1.025 / 0.99 - 1
    exact = 1 / (3 * annuity(10, net))
    [layer] = ledger.contributions("p").layers
    assert (float(layer.level), float(layer.actuarial_level)) == (round(exact, 3), pytest.approx(exact))
    assert refusal(ledger, *year_end(2023)).problems[0].field == "payroll"
    ledger.record(year_end(2023, payroll=2 * BILLION))
    assert figures(ledger, "special_contribution_pv") == (
        round(round(exact, 3) * 2 * BILLION * annuity(9, net)),
    )


def test_exceptional_and_expense_contributions(ledger):
    stated = {"exceptional_contribution_pv": 10**8, "members": 500, "admin_contribution": {"per_member": 800}}
    late = recalculated(None, 10**8, exceptional_contribution={"until": "2028-04-01"}, **stated)
    assert "latest lawful date is 2028-03-31" in str(refusal(ledger, start(), late))
    ledger.record([start(), late | {"exceptional_contribution": {"until": "2028-03-31"}}])
    yearly = round(1e8 / annuity(6, 0.025))
    assert figures(
        ledger, "annual_exceptional_contribution", "annual_admin_contribution", "past_service_liability"
    ) == (yearly, 4_800_000, 0)
    ledger.record(year_end(2023))
    assert figures(ledger, "exceptional_contribution_pv") == (round(yearly * annuity(5, 0.025)),)


def test_a_contribution_change_with_a_new_level_moves_the_reserve(ledger):
    change = event("contribution_change", "2022-09-01", reason="x", special_contribution=level(5.5, amount=80_000_000, start="2022-10-01"),
                   normal_contribution={"amount": 7, "start": "2023-04-01"})  # fmt: skip
    ledger.record([running(6, rate=0, normal_contribution={"amount": 5})[0], change])
    assert figures(ledger, "special_contribution_pv", "surplus") == (490_000_000, -110_000_000)
    assert [(y.payments["special"], y.payments["normal"]) for y in ledger.contributions("p").years[:2]] == [
        (90_000_000, 5),
        (80_000_000, 7),
    ]


def test_a_stated_level_sets_the_term_and_a_last_short_payment(ledger):
    ledger.record(
        [start(payments_per_year=1), recalculated({"method": "level", "amount": 300_000_000}, rate="5%")]
    )
    last = (BILLION - 3e8 * annuity(3, 0.05, 1)) * 1.05**3
    assert [y.payments["special"] for y in ledger.contributions("p").years] == [3 * 10**8] * 3 + [
        round(last),
        0,
    ]


SCHEDULES = st.one_of(
    st.builds(
        dict,
        method=st.sampled_from(["level", "flexible"]),
        years=st.decimals(3, 20, places=2),
        basis=st.sampled_from(["fixed", "payroll", "member"]),
        rounding=st.sampled_from(["up", "half_up"]),
    ),
    st.builds(
        dict,
        method=st.just("level"),
        years=st.integers(3, 20),
        basis=st.just("payroll"),
        growth=st.sampled_from(["-2%", "1%"]),
    ),
    st.builds(
        dict,
        method=st.just("declining_balance"),
        share=st.decimals("0.15", "0.5", places=2),
        lump_sum_finish=st.booleans(),
    ),
    st.just(
        {
            "method": "stepped",
            "years": 9,
            "amount": 10**7,
            "steps": [{"start": "2024-04-01"}, {"start": "2026-04-01"}],
        }
    ),
)


@given(
    SCHEDULES,
    st.sampled_from(["-0.001", "0", "0.01", "0.055"]),
    st.sampled_from([1, 2, 4, 12]),
    st.sampled_from(["advance", "arrears"]),
    st.sampled_from(["2022-04-01", "2022-11-01", "2023-04-01"]),
)
def test_payments_discounted_one_by_one_equal_the_present_value_and_clear_it(
    tmp_path_factory, schedule, rate, per_year, timing, first
):
    with Ledger(tmp_path_factory.mktemp("schedule") / "a.db") as ledger:
        stated = {
            "payroll": 3 * BILLION,
            "members": 700,
            "floor_rate": "-1%",
            "normal_contribution": {"amount": 10**8},
        }
        ledger.record(
            [
                start(payments_per_year=per_year, payment_timing=timing),
                recalculated(schedule | {"start": first}, rate=rate, **stated),
            ]
        )
        books, years = ledger._plan("p").timeline.books, ledger.contributions("p").years
    zero, growth = Fraction(2022 * 12 + 3, 12), 1 + float(rate)
    payments = sorted(
        (float(p.due - zero), float(p.amount))
        for x in books.layers("special")
        for p in x.payments(books.facts, zero, zero + 999)
    )
    value, slack = books.figure("special_contribution_pv"), len(payments) if "share" in schedule else 1
    assert sum(amount / growth**due for due, amount in payments) == pytest.approx(value, abs=slack)
    balance, now = value, 0
    for due, amount in payments:
        balance, now = balance * growth ** (due - now) - amount, due
    assert abs(balance) <= slack * growth**now
    if schedule.get("lump_sum_finish") is not False:
        assert years[-1].balances["special"] == 0
        assert sum(year.payments["special"] for year in years) == pytest.approx(
            sum(amount for _, amount in payments), abs=len(years)
        )


def test_an_old_rate_cannot_be_valued_without_the_payroll(ledger):
    ledger.record(
        [
            start(interest_rate=0, payroll=1000, special_contribution=level(5, rate="10%")),
            *year_end(2023, special_contribution_pv=400),
        ]
    )
    stated = recalculated(level(5, start="2024-04-01"), rate=0, year=2023, retained_reserve=0) | {
        "date": "2023-08-01"
    }
    assert [problem.field for problem in refusal(ledger, stated).problems] == ["payroll"]


def test_a_new_level_in_mid_period_is_not_added_to_the_old(ledger):
    ledger.record(
        [running(5, rate=0, payments_per_year=1)[0], recalculated(level(4, start="2022-10-01"), rate=0)]
    )
    assert figures(ledger, "annual_special_contribution", as_of="2022-10-01") == (225_000_000,)
