"""What a member is owed: by completed age, by the day of the 定年, before any right, and after leaving."""

import pytest

from tests.valuation import plain
from tests.valuation.plain import DESIGNS, FORMER, STAFF, VARIANTS, active, former
from tests.valuation.test_doubtful_input import codes
from tests.valuation.test_funding import CEILING, INTEREST, OWN, assumed

J, MULTIPLES = 0.012, {"male": 0.84, "female": 0.825}
POINTS = {"name": "s", "benefit_formula": "points", "point_value": 10_000, "final_age": 60}
ONE = {"minimum_method": 1, "standard_exit_age": 60}
TWO = {"minimum_method": 2, "age_factor": "one"}


def member(**more):
    return {"id": "A", "sex": "M", "status": "active", "service": 15, "points": 500} | more


@pytest.mark.parametrize(("age", "factor"), [(45, 1.025**-15), (60, 1), (62, 1)])
def test_the_first_age_factor_discounts_from_the_retirement_age(valued, age, factor):
    terms = TWO | {"age_factor": "例示①", "deferral_rate": 0.025, "retirement_age": 60}
    for final in (63, None):
        found = valued([member(age=age)], POINTS | terms | {"final_age": final})
        assert found.figures["minimum_funding"] == round(5_000_000 * factor)


@pytest.mark.parametrize(
    ("terms", "factor"),
    [
        ({"age_factor": "bands", "age_bands": [{"age": 20, "band_factor": 0.8}, {"age": 50, "band_factor": 0.9}]}, 0.8),
        ({"age_factor": "linear", "age_factor_slope": 0.025}, 0.025 * 49 - 0.5),
        ({"age_factor": "discount", "deferral_rate": 0.02}, 1.02**-11),
        ({"age_factor": "service"}, 15 / 26),
        ({"age_rates": "by-age.csv"}, 0.99),
        ({"pension_rights": [{"service": 10, "age": 50}], "start_age": 60, "pension_form": "life", "guarantee_years": 10, "conversion_factor": 5}, 1),
    ],
)  # fmt: skip
def test_a_rounded_age_changes_no_entitlement(valued, terms, factor):
    found = valued([member(birth_date="1976-08-01")], POINTS | TWO | terms, age_basis="nearest")
    assert found.figures["minimum_funding"] == round(5_000_000 * factor)
    assert found.member("A")[0].figures["age"] == 50


@pytest.mark.parametrize(
    ("born", "terms", "years_left"),
    [
        ("1966-04-10", {"retirement_timing": "birthday"}, 9 / 31 / 12),
        ("1966-04-10", {"retirement_timing": "月末"}, 1 / 12),
        ("1966-04-10", {"retirement_timing": "年度末"}, 1),
        ("1966-04-10", {"retirement_timing": "year_end", "retirement_months": [3, 9]}, 0.5),
        ("1970-10-01", {"retirement_timing": "month_end"}, 4.5),  # 60 is reached on 30 September
        ("1970-10-02", {"retirement_timing": "month_end"}, 4 + 7 / 12),
        ("1971-02-01", {"retirement_timing": "year_end", "retirement_months": [12]}, 5.75),
        ("1966-02-01", {"retirement_timing": "year_end", "retirement_months": [12]}, 0.75),
    ],
)
@pytest.mark.parametrize("age_basis", ["completed", "nearest"])
@pytest.mark.parametrize("design", ["final_salary", "cash_balance"])
def test_the_last_year_ends_on_the_day_of_the_retirement(valued, design, born, terms, years_left, age_basis):
    section = DESIGNS[design] | terms | {"pension_service": 20}
    person = active("A", "male", None, 19, 400_000) | {"birth_date": born}
    found = valued([person], section, **assumed("entry_age", age_basis=age_basis))
    aged = person | {"age": next(found.members())["age"], "years_left": years_left}
    expected = plain.present_values(section, aged, INTEREST, OWN)
    assert (found.figures["benefit_pv"], found.figures["payroll_pv"]) == pytest.approx(
        (expected["benefit"], expected["base"]), abs=1
    )


def test_nine_days_do_not_earn_a_pension_for_life(valued):
    section = DESIGNS["final_salary"] | {"pension_service": 20, "lump_sum_share": 0}
    people = [active("A", "male", 59, 19, 400_000) | {"birth_date": "1966-04-10"}]
    assert "retirement_day_unknown" in codes(valued(people, section, **assumed("entry_age")))
    found = valued(people, section | {"retirement_timing": "birthday"}, **assumed("entry_age"))
    assert found.figures["benefit_pv"] == pytest.approx(400_000 * plain.FULL[19], rel=0.002)
    assert "retirement_day_unknown" not in codes(found)


def test_a_retirement_age_that_retires_nobody_is_pointed_out(valued):
    section = DESIGNS["final_salary"] | {"final_age": 63, "retirement_age": 60}
    assert "nobody_retires" in codes(valued(STAFF, section, **assumed("entry_age")))
    assert "nobody_retires" not in codes(valued(STAFF, VARIANTS["retiring"], **assumed("entry_age")))


def test_method_one_protects_those_who_have_no_right_yet(valued):
    young, late = (
        member(age=25, service=2, points=30, salary=250_000),
        member(id="B", age=59, service=1, points=9, salary=1),
    )
    waiting = ONE | {"lump_sum_service": 3}

    def minimum(section):
        return [row["minimum_funding"] for row in valued([young, late], section).members()]

    assert minimum(POINTS | waiting) == [round(300_000 / 1.012**35), 0]
    assert "protected_without_right" in codes(valued([young], POINTS | waiting))
    by_salary = {"name": "s", "benefit_formula": "final_salary"} | waiting
    assert minimum(by_salary | {"accrual_rate": 1.5}) == [round(250_000 * 1.5 * 2 / 1.012**35), 0]
    assert minimum(POINTS | TWO | {"lump_sum_service": 3}) == [0, 0]

    table = {
        "benefit_rates": plain.write(
            "late.csv", ({"service": n, "benefit_rate": n * n / 30} for n in range(3, 45))
        )
    }
    assert minimum(by_salary | table) == [0, 0]
    assert "nothing_protected_yet" in codes(valued([young], by_salary | table))
    at_exit = 37 * 37 / 30 / 1.012**35
    assert minimum(by_salary | table | {"proration": "加入者期間"})[0] == round(250_000 * at_exit * 2 / 37)
    assert minimum(POINTS | waiting | table | {"proration": "ポイント"})[0] == round(300_000 * at_exit)


@pytest.mark.parametrize("design", VARIANTS)
def test_the_minimum_of_each_further_design(valued, design):
    section = VARIANTS[design] | TWO
    for person, row in zip(STAFF, valued(STAFF, section).members(), strict=True):
        age, service = person["age"], person["service"]
        amount = (
            plain.base_of(section, person)
            * plain.benefit_rate(section, service, "voluntary")
            * (service >= 3)
        )
        amount *= plain.age_rate(section, age, "voluntary")
        if any(
            plain.has_pension(section, service, age, cause)
            for cause in ("voluntary", "retirement")[: 1 + (age >= 60)]
        ):
            amount *= (1 + section.get("revaluation_rate", 0)) ** max(62 - age, 0) / plain.conversion(section)
            amount *= plain.annuity(
                person["sex"], age, 62, 10, plain.is_life(section), J, MULTIPLES[person["sex"]]
            )
        assert row["minimum_funding"] == pytest.approx(amount, abs=0.51)


def deferred(**more):
    return {"id": "D", "sex": "F", "age": 52, "status": "繰下者"} | more


def test_a_balance_or_points_become_a_pension_at_the_start_age(valued, refused):
    section = DESIGNS["cash_balance"] | TWO | {"deferral_rate": None, "minimum_revaluation_rate": 0.005}
    found = valued([deferred(account_balance=8_000_000)], section, **assumed("entry_age"))
    for name, index, rate in (("minimum_funding", 0.005, J), ("actuarial_liability", 0.015, INTEREST)):
        pension = 8_000_000 * (1 + index) ** 10 / plain.conversion(section)
        assert found.figures[name] == round(pension * plain.annuity("female", 52, 62, 10, False, rate, 1))
    assert "valued_from_balance" in codes(found)

    section = DESIGNS["points"] | TWO
    assert refused(valued, [deferred(points=800)], section)[0].startswith("balance_unclear")
    pension = plain.pension_for(section, 8_000_000 * plain.KEPT[16], 52)
    assert valued([deferred(points=800, service=16)], section).figures["minimum_funding"] == round(
        pension * plain.annuity("female", 52, 62, 10, True, J, 0.825)
    )


def test_a_balance_is_converted_on_the_terms_that_the_member_chose(valued, refused):
    section, chosen = VARIANTS["options"], {"pension_form": "certain", "guarantee_years": 5}
    row = next(valued([deferred(account_balance=10**6, **chosen)], section).members())
    assert row["protected_benefit"] == round(plain.pension_for(section | chosen, 10**6, 52))
    assert refused(valued, [deferred(account_balance=10**6, guarantee_years=7)], section)[0].startswith(
        "balance_unclear"
    )


@pytest.mark.parametrize(
    ("person", "section", "liability"),
    [
        ({"deferred_lump_sum": 3_000_000}, None, 3_000_000),
        ({"deferred_lump_sum": 3_000_000, "account_balance": 3_000_000}, DESIGNS["cash_balance"], 3_000_000 * (1.02 / 1.025) ** 10),
        ({"account_balance": 3_000_000, "service": 8}, DESIGNS["cash_balance"], 3_000_000 * (1.02 / 1.025) ** 10),
        ({"points": 300, "annual_pension": 0}, POINTS | {"entry_age": 20}, 3_000_000),
    ],
)  # fmt: skip
def test_a_deferred_lump_sum_is_protected_as_if_claimed_today(valued, person, section, liability):
    found = valued([deferred(**person)], section, **assumed("entry_age"))
    (row,) = found.members()
    assert (row["protected_form"], row["protected_benefit"], row["minimum_funding"]) == (
        "lump_sum",
        3_000_000,
        3_000_000,
    )
    assert row["actuarial_liability"] == round(liability)
    assert [sheet.lines[-1].amount for sheet in found.member("D")[0].worksheets] == [
        3_000_000,
        round(liability),
    ]
    assert not {"zero_pension", "no_guarantee_assumed"} & codes(found)


@pytest.mark.parametrize("age", [0, 12, 104])
def test_an_annuity_certain_needs_no_mortality(valued, refused, age):
    child = former("S", "female", age, "survivor", 600_000, 8, pension_form="certain")
    assert valued([child]).figures["minimum_funding"] == round(sum(600_000 / 1.012**n for n in range(8)))
    assert refused(valued, [child | {"pension_form": "life"}])[0].startswith("outside_table")


@pytest.mark.parametrize(("age", "warned"), [(59, False), (62, True)])
def test_a_pension_that_may_have_been_put_off_is_pointed_out(valued, age, warned):
    person = former("D", "male", age, "deferred", 600_000, 10, start_age=65)
    assert ("pension_put_off" in codes(valued([person], {"name": "s", "start_age": 60}))) == warned


def test_minimum_funding_may_have_its_own_index_of_pensions(valued):
    person = former("P", "male", 70, "pensioner", 600_000, 8, pension_form="certain")
    section = {"name": "s", "pension_increase": 0.02, "minimum_pension_increase": 0.005}
    figures = valued([person], section, interest_rate=0.03).figures
    assert figures["minimum_funding"] == round(sum(600_000 * (1.005 / 1.012) ** n for n in range(8)))
    assert figures["actuarial_liability"] == round(sum(600_000 * (1.02 / 1.03) ** n for n in range(8)))


def test_after_a_revision_only_the_statutory_figures_take_the_new_table(valued):
    rows = (
        {"age": x} | {sex: 1 if x == 100 else plain.Q[sex][x] * 0.8 for sex in plain.Q}
        for x in plain.Q["male"]
    )
    found = valued(
        FORMER, interest_rate=0.02, floor_rate=0.01, statutory_mortality=plain.write("new.csv", rows)
    )

    def worth(rate, multiples, by):
        return sum(
            round(
                plain.former_value(
                    {"pension_form": "life"}, p, rate, {k: m * by for k, m in multiples.items()}
                )
            )
            for p in FORMER
        )

    assert found.figures["actuarial_liability"] == worth(0.02, {"male": 1, "female": 1}, 1)
    assert found.figures["minimum_funding"] == worth(J, MULTIPLES, 0.8)
    assert found.figures["ceiling_liability"] == worth(0.01, CEILING, 0.8)
    # The old table is above the new one, which a closing may keep and a recalculation may not.
    assert "mortality_out_of_range" in codes(found)
    lighter = {"male_multiple": 0.7, "female_multiple": 0.7}
    assert "mortality_out_of_range" not in codes(
        valued(FORMER, interest_rate=0.02, statutory_mortality="new.csv", **lighter)
    )
    assert '"statutory_mortality":{"file":"new.csv"' in found.event("closing", "p")["valuation_basis"]
