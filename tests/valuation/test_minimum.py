"""最低保全給付 and 最低積立基準額 of active members, by the formulas of 実務基準 第4節2."""

import pytest

from tests.valuation import plain
from tests.valuation.plain import DESIGNS, INDEX, STAFF, active

J = 0.012
MULTIPLES = {"male": 0.84, "female": 0.825}


def factor(section, person, age, start):
    return plain.annuity(person["sex"], age, start, 10, plain.is_life(section), J, MULTIPLES[person["sex"]])


def by_method_one(section, person, compare):
    age, service = person["age"], person["service"]
    exit_age = max(60, age)
    full_service = service + exit_age - age
    share = plain.benefit_rate(section, service, True) / plain.benefit_rate(section, full_service, True)
    base = plain.base_of(section, person) * (1 + section.get("revaluation_rate", 0)) ** (exit_age - age)
    lump_sum = base * plain.benefit_rate(section, full_service, False) * share * (full_service >= 3)
    pension = plain.pension_for(section, lump_sum, exit_age)
    if service < 15 or (compare and lump_sum > pension * factor(section, person, exit_age, 62)):
        return lump_sum, lump_sum / (1 + J) ** (exit_age - age)
    return pension, pension * factor(section, person, age, 62)


def by_method_two(section, person, compare):
    age, service = person["age"], person["service"]
    lump_sum = plain.base_of(section, person) * plain.benefit_rate(section, service, True) * (service >= 3)
    lump_sum *= min(0.025 * age - 0.5, 1)  # example ⑤
    if service < 15:
        return lump_sum, lump_sum
    start = max(62, age)
    lump_sum *= (1 + section.get("revaluation_rate", 0)) ** (start - age)
    pension = lump_sum / plain.conversion(section)
    if compare and lump_sum > pension * factor(section, person, start, 62):
        return lump_sum, lump_sum / (1 + J) ** (start - age)
    return pension, pension * factor(section, person, age, 62)


ONE = {"minimum_method": "1号方法", "standard_exit_age": 60}
TWO = {"minimum_method": 2, "age_factor": "linear", "age_factor_slope": 0.025}


@pytest.mark.parametrize(
    ("conversion_rate", "compare"), [(0.025, False), (0.025, True), (0, False), (0, True)]
)
@pytest.mark.parametrize(("terms", "by_hand"), [(ONE, by_method_one), (TWO, by_method_two)])
@pytest.mark.parametrize("design", DESIGNS)
def test_each_design_and_method_matches_the_formulas(
    valued, design, terms, by_hand, conversion_rate, compare
):
    section = (
        DESIGNS[design]
        | terms
        | {"conversion_rate": conversion_rate, "deferral_rate": conversion_rate, "compare_lump_sum": compare}
    )
    found = valued(STAFF, section)
    for person, row in zip(STAFF, found.members(), strict=True):
        assert (row["protected_benefit"], row["minimum_funding"]) == pytest.approx(
            by_hand(section, person, compare), abs=0.51
        )
        assert found.member(person["id"])[0].worksheets[0].lines[-1].amount == row["minimum_funding"]
    if design == "cash_balance":
        # Ten years certain, converted at 0%, are worth less at 1.2% than the lump sum.
        form = "lump_sum" if compare and not conversion_rate else "pension"
        assert list(found.members())[2]["protected_form"] == form


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"age_factor": "one"}, 1),
        ({"age_factor": "例示①"}, 1.02**-15),
        ({"age_factor": "例示②"}, (45 - 35) / (60 - 35)),
        ({"age_factor": "salary_sum"}, sum(INDEX[y] for y in range(35, 46)) / sum(INDEX[y] for y in range(35, 61))),
        ({"age_factor": "salary_ratio"}, INDEX[45] / INDEX[60]),
        ({"age_factor": "例示④", "age_bands": [{"age": a, "band_factor": f} for a, f in ((60, 1), (50, 0.9), (40, 0.8), (30, 0.7), (20, 0.6))]}, 0.8),
        ({"age_factor": "例示⑤", "age_factor_slope": 0.025}, 0.025 * 45 - 0.5),
        ({"age_factor": "例示⑥"}, 1.015**-17),
    ],
)  # fmt: skip
def test_the_standards_age_factors(valued, terms, expected):
    people = [active(f"A{age}", "male", age, 10, 400_000) | {"account_balance": 10**7} for age in (45, 62)]
    rows = valued(people, DESIGNS["cash_balance"] | {"minimum_method": "accrued"} | terms).members()
    assert [row["minimum_funding"] for row in rows] == [round(10**7 * expected), 10**7]


@pytest.mark.parametrize(
    "terms", [{"age_factor": "discount"}, {"age_factor": "service", "pension_age_factor": "一律1"}]
)
def test_a_pension_may_have_a_factor_of_one_while_a_lump_sum_has_less(valued, terms):
    section = DESIGNS["final_salary"] | {"minimum_method": "accrued"} | terms
    row = next(valued([active("A", "male", 45, 20, 400_000)], section).members())
    assert row["protected_benefit"] == round(400_000 * plain.VOLUNTARY[20] / plain.conversion(section))


def test_a_cash_balance_is_floored_at_its_unrevalued_total(valued):
    person = active("A", "male", 50, 10, 400_000) | {
        "account_balance": 900_000,
        "unrevalued_balance": 1_000_000,
    }
    design = DESIGNS["cash_balance"]
    assert (
        valued([person], design | {"minimum_method": 2, "age_factor": "one"}).figures["minimum_funding"]
        == 1_000_000
    )
    # By 1号方法 the two are compared at the standard exit age.
    for index, at_exit in ((0.005, 1_000_000), (0.02, 900_000 * 1.02**10)):
        found = valued([person], design | ONE | {"minimum_revaluation_rate": index})
        assert found.figures["minimum_funding"] == round(at_exit / 1.012**10)


def test_member_funded_benefits_are_a_floor_only_if_the_plan_says_so(valued):
    people = [active("A", "male", 30, 5, 300_000) | {"member_funded": 5_000_000}]
    section = DESIGNS["final_salary"] | ONE
    assert valued(people, section).figures["minimum_funding"] == round(
        by_method_one(section, people[0], False)[1]
    )
    row = next(valued(people, section | {"member_funded_floor": True}).members())
    assert row["protected_benefit"] == row["minimum_funding"] == 5_000_000


def test_benefit_rates_can_go_by_whole_years(valued):
    section = {
        "name": "s",
        "benefit_formula": "final_salary",
        "accrual_rate": 1.5,
        "minimum_method": 2,
        "age_factor": "one",
    }
    people = [active("A", "male", 40, 10.5, 100_000)]
    assert valued(people, section).figures["minimum_funding"] == 1_575_000
    assert valued(people, section | {"whole_years": True}).figures["minimum_funding"] == 1_500_000


@pytest.mark.parametrize(
    ("day", "fifths"),
    [("2025-04-02", 5), ("2025-04-01", 4), ("2021-04-02", 1), ("2021-04-01", 0), ("2010-01-01", 0)],
)
def test_an_improvement_is_recognised_over_five_whole_years(valued, day, fifths):
    found = valued(plain.FORMER, improvements=[{"date": day, "amount": 1_000_000}])
    assert found.figures["unrecognised_amount"] == 200_000 * fifths


def test_the_unrecognised_amount_and_the_assets_are_shared_in_proportion(valued):
    improvements = [
        {"date": "2024-04-01", "amount": 5_000_000, "discontinuance_rate": 0.02},
        {"date": "2025-10-01", "amount": 700_000},
    ]
    found = valued(
        [*STAFF, *plain.FORMER],
        DESIGNS["final_salary"] | ONE,
        improvements=improvements,
        net_assets=50_000_001,
    )
    figures, rows = found.figures, list(found.members())
    assert figures["unrecognised_amount"] == round(5_000_000 * 3 / 5 * (1.02 / 1.012) ** 20 + 700_000)
    assert figures["minimum_funding"] == figures["minimum_funding_before"] - figures["unrecognised_amount"]
    for name, whole in (
        ("unrecognised_amount", figures["unrecognised_amount"]),
        ("winding_up_share", 50_000_001),
    ):
        assert sum(row[name] for row in rows) == whole
        assert [row[name] for row in rows] == pytest.approx(
            [whole * row["minimum_funding_before"] / figures["minimum_funding_before"] for row in rows], abs=2
        )
    kinds = {
        "pensioners": "P1 P2",
        "deferred": "D1",
        "pension_rights": "A3 A5",
        "lump_sum_rights": "A1 A2 A4",
    }
    for kind, ids in kinds.items():
        assert figures[f"{kind}_minimum_funding"] == sum(
            r["minimum_funding_before"] for r in rows if r["member_id"] in ids
        )


def test_more_cannot_be_unrecognised_than_there_is(valued, refused):
    assert (
        "規則54条2項"
        in refused(valued, plain.FORMER, improvements=[{"date": "2026-01-01", "amount": 10**10}])[0]
    )


def test_without_a_method_the_minimum_is_unknown_and_not_that_of_the_pensioners(valued):
    found = valued([*STAFF, *plain.FORMER], DESIGNS["flat"], interest_rate=0.02, funding_method="entry_age")
    assert found.figures["minimum_funding"] is None
    assert "no_minimum_method" in {finding.code for finding in found.findings}
    assert {row["minimum_funding"] for row in found.members()} == {None}
