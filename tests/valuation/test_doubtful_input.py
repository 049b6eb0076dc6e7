"""Input that would give a plausible but wrong figure is refused, or at least draws a finding."""

import pytest

from tests.valuation import plain
from tests.valuation.plain import DESIGNS, INDEX, active, former

ACCRUED = {"minimum_method": 2, "age_factor": "one"}
FUNDED = {"interest_rate": 0.02, "funding_method": "entry_age"}
MEMBER = active("A", "male", 45, 10, 400_000)


def codes(found):
    return {finding.code for finding in found.findings}


def test_a_survivor_is_not_assumed_to_have_a_pension_for_life(valued, refused):
    widow = former("S", "female", 60, "survivor", 1_000_000, 3)
    assert refused(valued, [widow])[0].startswith("survivor_form")
    three_payments = round(1_000_000 * (1 + 1 / 1.012 + 1 / 1.012**2))
    assert valued([widow | {"pension_form": "確定"}]).figures["minimum_funding"] == three_payments
    section = {"name": "s", "pension_form": "certain"}
    assert valued([widow], section).figures["minimum_funding"] == three_payments


def test_a_start_age_of_zero_does_not_start_a_deferred_pension_today(valued, refused):
    person = former("D", "male", 45, "deferred", 600_000, 10, start_age=0)
    assert refused(valued, [person], {"name": "s", "start_age": 60})[0].startswith("impossible_age")


def test_a_deferred_lump_sum_is_refused_by_name(valued, refused):
    person = former("D", "male", 45, "deferred", 0, 10, start_age=60, account_balance=3_000_000)
    assert "脱退一時金の繰下げ" in refused(valued, [person])[0]


@pytest.mark.parametrize(
    ("code", "age", "pension", "guarantee"),
    [("zero_pension", 70, 0, 0), ("long_guarantee", 70, 1, 60), ("young_pensioner", 25, 1, 0)],
)
def test_an_unlikely_pension_draws_a_warning(valued, code, age, pension, guarantee):
    assert code in codes(valued([former("P", "male", age, "pensioner", pension, guarantee)]))
    assert code not in codes(valued([former("P", "male", 50, "pensioner", 1, 20)]))


def test_shares_of_the_full_rate_are_not_taken_for_voluntary_rates(valued, refused):
    rows = (
        {"service": n, "benefit_rate": n, "voluntary_rate": f"{min(50 + 2 * n, 100)}%"} for n in range(46)
    )
    section = DESIGNS["final_salary"] | ACCRUED | {"benefit_rates": plain.write("shares.csv", rows)}
    assert "look like shares" in refused(valued, [MEMBER], section)[0]


@pytest.mark.parametrize("factor", ["salary_sum", "salary_ratio"])
def test_an_age_factor_by_salary_needs_the_index_at_the_final_age(valued, refused, factor):
    scale = plain.write("short.csv", ({"age": x, "salary_index": INDEX[x]} for x in range(15, 60)))
    section = DESIGNS["final_salary"] | ACCRUED | {"salary_scale": scale}
    assert valued([MEMBER], section).figures["minimum_funding"]
    assert "needs age 60" in refused(valued, [MEMBER], section | {"age_factor": factor})[0]


def test_pension_terms_that_no_active_member_can_reach_draw_a_warning(valued):
    section = {"name": "s", "benefit_formula": "final_salary", "accrual_rate": 1} | ACCRUED
    assert "no_pension_service" not in codes(valued([MEMBER], section))
    assert "no_pension_service" in codes(valued([MEMBER], section | {"start_age": 60}))


def test_a_contribution_that_is_not_the_one_in_force_is_pointed_out(valued):
    section = DESIGNS["final_salary"]
    assert "contribution_computed" in codes(valued([MEMBER], section, **FUNDED))
    assert "contribution_computed" not in codes(valued([MEMBER], section | {"rate": 0.05}, **FUNDED))


def test_those_who_leave_at_the_retirement_age_get_the_full_rate(valued, refused):
    leaving = {x: 0.8 if x >= 59 else 0.1 for x in range(15, 62)}
    section = {
        "name": "s",
        "benefit_formula": "flat",
        "benefit_rates": plain.write(
            "yen.csv", [{"service": 0, "benefit_rate": 1_000_000, "voluntary_rate": 600_000}]
        ),
        "withdrawal_rates": plain.write(
            "w.csv", ({"age": x, "withdrawal_rate": w} for x, w in leaving.items())
        ),
        "final_age": 62,
        "entry_age": 25,
    }
    people, basis = [active("A", "male", 58, 10, 400_000)], FUNDED | {"active_multiple": 0}
    # The shares who leave on reaching 59, 60, 61 and 62.
    shares = 0.1, 0.9 * 0.8, 0.9 * 0.2 * 0.8, 0.9 * 0.2 * 0.2

    def worth(*amounts):
        return round(sum(s * a / 1.02**n for n, (s, a) in enumerate(zip(shares, amounts, strict=True), 1)))

    stated = valued(people, section | {"retirement_age": 60}, **basis)
    assert stated.figures["benefit_pv"] == worth(600_000, 1_000_000, 1_000_000, 1_000_000)
    assert "retirement_as_withdrawal" not in codes(stated)
    unstated = valued(people, section, **basis)
    assert unstated.figures["benefit_pv"] == worth(600_000, 600_000, 600_000, 1_000_000)
    assert "retirement_as_withdrawal" in codes(unstated)
    assert "retirement_age" in refused(valued, people, section | {"retirement_age": 63}, **basis)[0]


def test_an_event_does_not_turn_a_negative_present_value_into_zero(valued):
    falling = plain.write(
        "falling.csv", [{"service": 0, "benefit_rate": 102}, {"service": 1, "benefit_rate": 51}]
    )
    section = {"name": "s", "benefit_formula": "flat", "benefit_rates": falling, "final_age": 60}
    found = valued([active("A", "male", 59, 0, 1)], section, interest_rate=0.02, funding_method="unit_credit")
    assert found.event("closing", "p")["normal_contribution_pv"] == round((51 - 102) / 1.02)
