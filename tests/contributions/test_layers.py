"""Old and new layers, and the limits on a term. Expected values are discounted here, payment by payment."""

from decimal import Decimal

import pytest

from nenkin import calculate
from tests.contributions.histories import (
    BILLION,
    DECLINING,
    annuity,
    level,
    nearest,
    recalculated,
    running,
    start,
    year_end,
)
from tests.support.histories import (
    event,
    figures,
    refusal,
)


@pytest.mark.parametrize(("schedule", "expected"), [(level(2.9), (3, "規則46条1項1号")), (level(21), (20, "規則46条1項1号")),
    (DECLINING | {"share": "14%"}, (Decimal("0.15"), "規則46条1項3号")), (DECLINING | {"share": "51%"}, (Decimal("0.5"), "規則46条1項3号")),
    (level(10, amount=1), (112737864, "実務基準 第3節2(2)"))])  # fmt: skip
def test_a_schedule_outside_the_law_is_told_the_nearest_lawful_value(ledger, schedule, expected):
    assert nearest(ledger, start(), recalculated(schedule)) == expected


@pytest.mark.parametrize("schedule", [level(3), level(20), DECLINING, DECLINING | {"share": "15%"}])
def test_the_limits_themselves_are_lawful(ledger, schedule):
    ledger.record([start(), recalculated(schedule)])
    assert figures(ledger, "special_contribution_pv") == (pytest.approx(BILLION, abs=10),)


@pytest.mark.parametrize(
    ("trigger", "last", "late"),
    [("periodic", "2023-04-01", "2023-04-02"), ("other", "2023-10-01", "2023-10-02")],
)
def test_how_late_new_contributions_may_start(ledger, trigger, last, late):
    assert f"nearest lawful date is {last}" in str(
        refusal(ledger, start(), recalculated(level(10, start=late), trigger=trigger))
    )
    ledger.record([start(), recalculated(level(10, start=last), trigger=trigger)])
    assert figures(ledger, "annual_special_contribution", as_of="2023-03-31") == (0,)


@pytest.mark.parametrize("immediate", [False, True])
def test_a_later_start_counts_the_old_contribution_until_then(ledger, immediate):
    ledger.record([running(5)[0], recalculated(level(8, start="2023-04-01", immediate=immediate))])
    expected = (
        BILLION / annuity(8, 0.025)
        if immediate
        else (BILLION - 1e8 * annuity(1, 0.025)) / annuity(8, 0.025, delay=1)
    )
    assert [
        figures(ledger, "annual_special_contribution", as_of=d)[0] for d in ("2023-03-31", "2023-04-01")
    ] == [10**8, round(expected)]


def test_a_separate_layer_funds_only_the_new_liability(ledger):
    opening, old = running(5)
    ledger.record([opening, recalculated(level(20, layering="separate"))])
    new = round((BILLION - old) / annuity(20, 0.025))
    assert [
        figures(ledger, "annual_special_contribution", as_of=d)[0] for d in ("2027-03-31", "2027-04-01")
    ] == [10**8 + new, new]


def test_the_old_layer_may_be_stretched_to_twenty_years_from_its_start(ledger):
    opening, old = running(5, began=2017)
    assert nearest(ledger, opening, recalculated(level(20, layering="separate", old_years=16))) == (
        15,
        "規則46条2項2号",
    )
    ledger.record([opening, recalculated(level(20, layering="separate", old_years=15))])
    expected = old / annuity(15, 0.025) + (BILLION - old) / annuity(20, 0.025)
    assert figures(ledger, "annual_special_contribution") == (pytest.approx(expected, abs=1),)


def test_the_upper_limit_on_a_combined_term(ledger):
    """At no interest: 600 over 15 years and 400 over 20 is 60 a year, so 1,000 may take 16 years 8 months."""
    opening, _ = running(6, rate=0, began=2017)
    assert nearest(ledger, opening, recalculated(level(17), rate=0))[0] == Decimal("16.6667")
    assert ledger.record([opening, recalculated(level("16年8か月"), rate=0)]).added == 2
    inputs = {
        "old_liability": 600,
        "new_liability": 400,
        "old_limit_years": 15,
        "interest_rate": 0,
        "payments_per_year": 12,
    }
    assert calculate("term-limit", inputs).figures == {
        "lowest_contribution": 60,
        "term_limit": Decimal("16.6667"),
    }


def test_any_term_is_lawful_if_the_contribution_does_not_fall(ledger):
    opening, _ = running(6, rate=0, began=2012)
    assert ledger.record([opening, recalculated(level(20), 2 * BILLION, rate=0)], dry_run=True).added == 2
    assert nearest(ledger, opening, recalculated(level(20), 1_900_000_000, rate=0))[0] == 19


def test_a_smaller_liability_cannot_end_later(ledger):
    assert nearest(ledger, running(6, rate=0)[0], recalculated(level(7), 500_000_000, rate=0)) == (
        6,
        "規則46条3項",
    )
    short = running(2, rate=0)[0]
    assert [nearest(ledger, short, recalculated(level(n), 100_000_000, rate=0))[0] for n in (1, 3)] == [2, 2]
    ledger.record([short, recalculated(level(2), 100_000_000, rate=0)])
    assert figures(ledger, "annual_special_contribution") == (50_000_000,)


def test_under_three_years_only_up_to_the_old_amount_plus_a_third_of_the_new(ledger):
    """規則46条4項: 200 old and 300 new allow 100 + 100 a year, which is two and a half years."""
    opening, _ = running(2, rate=0)
    assert nearest(ledger, opening, recalculated(level(2.25), 500_000_000, rate=0))[0] == Decimal("2.5")
    assert ledger.record([opening, recalculated(level(2.5), 500_000_000, rate=0)]).added == 2


def test_a_rate_cut_revalues_the_old_layer_and_gets_thirty_years(ledger):
    opening, _ = running(5)
    cut = level(10, layering="separate", rate_cut_liability=300_000_000, rate_cut_years=30)
    assert nearest(ledger, opening, recalculated(cut | {"rate_cut_years": 31}, rate="1.5%"))[0] == 30
    assert "does not lower" in str(refusal(ledger, opening, recalculated(cut)))
    ledger.record([opening, recalculated(cut, rate="1.5%")])
    old = 1e8 * annuity(5, 0.015)
    assert figures(ledger, "unamortised_pv") == (round(old),)
    levels = [10**8, round(3e8 / annuity(30, 0.015)), round((7e8 - old) / annuity(10, 0.015))]
    assert [layer.level for layer in ledger.contributions("p").layers] == pytest.approx(levels, abs=1)
    ledger.record(
        [
            *year_end(2023),
            recalculated(level(10, keep_rate_cut=True), 2 * BILLION, "1.5%", 2023, retained_reserve=0)
            | {"date": "2023-08-01"},
        ]
    )
    assert [(layer.role, str(layer.until)) for layer in ledger.contributions("p").layers] == [
        ("rate_cut", "2052-03-31"),
        ("main", "2033-03-31"),
    ]


def test_each_old_layer_keeps_its_own_limit(ledger):
    """At no interest: 10 with 1 year left to its limit and 900 with 19 ask 57.4 a year, so 910 may take 15.8 years."""
    opening, _ = running(2, 10_000_000, 0, began=2004)
    ledger.record(
        [opening, recalculated(level(10, layering="separate"), 1_020_000_000, rate=0), *year_end(2023)]
    )
    again = recalculated(level(17), 910_000_000, 0, 2023, retained_reserve=0) | {"date": "2023-08-01"}
    assert nearest(ledger, again)[0] == Decimal("15.8333")
    assert ledger.record([again | {"special_contribution": level("15.8333")}]).added == 1


def test_a_flexible_payment_reaches_the_upper_limits_of_all_layers(ledger):
    flexible = {"method": "flexible", "years": 20, "rate_cut_liability": 500_000_000, "rate_cut_years": 25}
    pay = event(
        "contribution_change", "2022-04-01", special_flexible_payment={"amount": 100_000_000}, reason="x"
    )
    ledger.record([start(interest_rate="1%"), recalculated(flexible, rate=0), pay, *year_end(2023)])
    assert figures(ledger, "special_contribution_pv") == (900_000_000,)


def test_a_contribution_change_cannot_stretch_the_term_past_its_limit(ledger):
    change = event("contribution_change", "2022-04-01", special_contribution=level(20), reason="x")
    assert nearest(ledger, running(2, rate=0, began=2005)[0], change) == (3, "規則46条2項2号")
