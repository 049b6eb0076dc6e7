"""Pensions in payment and deferred, against an independent library and against plain sums."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pyliferisk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.actuarial.annuities import certain
from ledger.actuarial.arrays import apportion, to_yen
from ledger.core.quantity import Quantity
from ledger.rules.annuity import annuity as exact_annuity
from nenkin.valuation import value
from tests.valuation import plain
from tests.valuation.plain import former

MULTIPLES = {"male": 0.84, "female": 0.825}  # 規則55条1項2号


def minimums(found):
    return [row["minimum_funding"] for row in found.members()]


@pytest.mark.parametrize("per_year", range(1, 13))
def test_life_annuities_match_pyliferisk(valued, per_year):
    people, expected = [], []
    for sex, multiple in MULTIPLES.items():
        rates = [0] * 15 + [1000 * plain.q(sex, age, multiple) for age in plain.Q[sex]]
        table = pyliferisk.Actuarial(lx=[], qx=rates, i=0.012)
        for age, wait in ((60, 0), (75, 0), (99, 0), (100, 0), (40, 25), (64, 1)):
            people.append(former(len(people) + 1, sex, age, "deferred", 10**9, 0, start_age=age + wait))
            expected.append(
                10**9 * pyliferisk.nEx(table, age, wait) * pyliferisk.aax(table, age + wait, per_year)
            )
    assert minimums(valued(people, payments_per_year=per_year)) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("rate", [0.03, 0, -0.002])
@pytest.mark.parametrize(
    ("per_year", "arrears", "increase"),
    [(1, False, 0), (12, False, 0), (6, True, 0), (2, False, 0.01), (4, True, 0.03)],
)
def test_every_form_of_pension_equals_its_payments_added_up(valued, rate, per_year, arrears, increase):
    half = 0.5 * (per_year > 1)
    people = [
        former("1", "male", 65, "pensioner", 1_200_000, 7 + half, pension_form="life"),
        former("2", "female", 50, "deferred", 900_000, 15, start_age=65, pension_form="life"),
        former("3", "male", 67, "deferred", 700_000, 10, start_age=65, pension_form="life"),
        former("4", "female", 20, "survivor", 500_000, 4 + half, pension_form="certain"),
        former("5", "male", 98, "pensioner", 300_000, 40, pension_form="life"),
        former("6", "female", 70, "disabled", 300_000, 0, pension_form="life"),
    ]
    found = valued(
        people,
        {"name": "all", "pension_increase": increase},
        discontinuance_rate=rate,
        payments_per_year=per_year,
        payment_timing="arrears" if arrears else "advance",
        fractional_ages="uniform_deaths",
    )
    expected = [
        p["annual_pension"]
        * plain.annuity(p["sex"], p["age"], p.get("start_age", 0), p["guarantee_years"], p["pension_form"] == "life", rate, MULTIPLES[p["sex"]], per_year, arrears, increase)
        for p in people
    ]  # fmt: skip
    assert minimums(found) == pytest.approx(expected, abs=0.51)
    assert found.figures["minimum_funding"] == sum(minimums(found))


@pytest.mark.parametrize(
    ("day", "male", "female"),
    [("2015-04-01", 0.86, 0.86), ("2025-03-31", 0.86, 0.86), ("2025-04-01", 0.84, 0.825)],
)
def test_the_mortality_multiples_follow_the_date(valued, day, male, female):
    people = [former(sex, sex, 70, "pensioner", 10**6, 0) for sex in ("male", "female")]
    expected = [
        10**6 * plain.annuity(sex, 70, 0, 0, True, 0.012, k)
        for sex, k in (("male", male), ("female", female))
    ]
    assert minimums(valued(people, date=day)) == pytest.approx(expected, abs=0.51)


def test_a_multiple_that_is_not_on_file_is_asked_for_and_a_rates_file_supplies_it(refused):
    census = plain.write("census.csv", [former("1", "male", 70, "pensioner", 10**6, 0)])
    basis = plain.basis(date="2015-03-31")
    assert "minimum_male_multiple" in refused(value, census, basis)[0]
    Path("law.csv").write_text(
        "name,value,source,fiscal_year\nminimum_male_multiple,0.95,mine,2014\nminimum_female_multiple,0.9,mine,2014\n"
    )
    found = value(census, basis, rates="law.csv")
    assert found.figures["minimum_funding"] == round(
        10**6 * plain.annuity("male", 70, 0, 0, True, 0.012, 0.95)
    )
    assert "own_rates_used" in {finding.code for finding in found.findings}
    assert '"minimum_male_multiple":"0.95"' in found.event("closing", "p")["valuation_basis"]


def test_the_discontinuance_rate_comes_from_the_law_or_is_asked_for(valued, refused):
    assert (
        str(valued(plain.FORMER, date="2022-03-31", discontinuance_rate=None).figures["discontinuance_rate"])
        == "0.0063"
    )
    assert (
        "discontinuance_rate" in refused(valued, plain.FORMER, date="2060-03-31", discontinuance_rate=None)[0]
    )


@given(st.integers(0, 480), st.integers(-10, 80), st.integers(1, 12), st.booleans())
def test_the_annuity_certain_is_the_ledgers_own(months, permille, per_year, arrears):
    v = Fraction(1000, 1000 + permille)
    exact = exact_annuity(Fraction(months, 12), Quantity(v), Quantity(per_year), arrears=arrears).value
    assert certain(months / 12, float(v), per_year, arrears=arrears) == pytest.approx(float(exact), rel=1e-12)


@given(st.integers(0, 10**14), st.lists(st.integers(0, 10**11), min_size=1, max_size=20).filter(any))
def test_shares_add_up_and_are_within_a_yen_of_the_exact_ones(amount, weights):
    shares = apportion(amount, np.array(weights)).tolist()
    assert sum(shares) == amount
    assert all(
        abs(share - Fraction(amount * weight, sum(weights))) < 1
        for share, weight in zip(shares, weights, strict=True)
    )


def test_yen_are_rounded_half_up_and_never_overflow(refused):
    assert to_yen(np.array([0.5, 1.5, 2.5, 2.49, -2.5])).tolist() == [1, 2, 3, 2, -3]
    assert refused(to_yen, np.array([1e19])) and refused(to_yen, np.array([np.nan]))
