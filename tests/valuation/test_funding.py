"""The eight funding methods, against cash flows worked out one person and one year at a time."""

from decimal import Decimal
from math import ceil, floor

import pytest

from tests.valuation import plain
from tests.valuation.plain import DESIGNS, FORMER, METHODS, STAFF, VARIANTS

INTEREST, ASSETS = 0.025, 28_000_000
OWN = {"active": 0.8, "male": 0.9, "female": 0.7, "disabled": 1.5}
CEILING = {"active": 0, "male": 0.68, "female": 0.65, "disabled": 1}  # 規則62条1号ロ
ENTRANTS = {"new_entrants": 0.3, "entrant_salary": 250_000}


def assumed(method, **more):
    return (
        {"interest_rate": INTEREST, "funding_method": method}
        | {f"{who}_multiple": k for who, k in OWN.items()}
        | more
    )


def section_for(design):
    return (
        (DESIGNS | VARIANTS)[design]
        | ENTRANTS
        | {"actuarial_assets": ASSETS}
        | ({"entrant_points": 25} if "points" in design else {})
    )


def by_hand(section, method, rate, multiples, rates=None):
    """通常予測給付現価, 標準掛金収入現価, and the rate of each member."""

    def values(person):
        return plain.present_values(section, person, rate, multiples)

    each = [values(person) for person in STAFF]
    benefit = sum(v["benefit"] for v in each) + sum(
        plain.former_value(section, p, rate, multiples) for p in FORMER
    )
    bases = [v["base"] for v in each]
    past = sum(v["per_year_of_service"] * p["service"] for v, p in zip(each, STAFF, strict=True))
    to_come = sum(v["benefit"] for v in each) - past
    this_year = sum(plain.yearly_base(section, p) for p in STAFF) * plain.monthly(rate)
    if method == "projected_unit":
        return benefit, to_come, [sum(v["per_year_of_service"] for v in each) / this_year] * len(STAFF)
    if method == "unit_credit":
        return (
            benefit,
            sum(v["benefit"] - v["earned"] for v in each),
            [sum(v["earning"] for v in each) / this_year] * len(STAFF),
        )

    man, woman = (values(plain.active("E", sex, 25, 0, 250_000)) for sex in ("male", "female"))
    entrant = {name: 0.6 * man[name] + 0.4 * woman[name] for name in man}
    future_base = 0
    if method == "entry_age":
        found = [entrant["benefit"] / entrant["base"]] * len(STAFF)
    elif method == "aggregate":
        found = [(benefit - ASSETS) / sum(bases)] * len(STAFF)
    elif method == "open_group":
        level, growing = (sum(0.3 * (g / (1 + rate)) ** year for year in range(1, 5000)) for g in (1, 1.005))
        formula = section["benefit_formula"]
        future = entrant["benefit"] * (level if formula == "flat" or "points_scale" in section else growing)
        future_base = entrant["base"] * (level if formula in ("flat", "points") else growing)
        benefit, found = benefit + future, [(to_come + future) / (sum(bases) + future_base)] * len(STAFF)
    else:
        found = []
        for person in STAFF:
            credited = 0 if method == "deemed_entry_age" else person["past_service"]
            then = values(plain.years_ago(section, person, floor(person["service"] - credited)))
            found.append(
                (then["benefit"] - then["per_year_of_service"] * credited * (method == "attained_age"))
                / then["base"]
            )
    rates = rates or found
    return (
        benefit,
        sum(r * base for r, base in zip(rates, bases, strict=True)) + rates[0] * future_base,
        rates,
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("design", DESIGNS | VARIANTS)
def test_each_design_and_method_matches_a_plain_cash_flow(valued, design, method):
    section = section_for(design)
    found = valued([*STAFF, *FORMER], section, **assumed(method, floor_rate=0.01))
    benefit, income, rates = by_hand(section, method, INTEREST, OWN)
    figures = found.figures
    assert min(rates) >= 0
    assert (figures["benefit_pv"], figures["normal_contribution_pv"]) == pytest.approx(
        (benefit, income), abs=4
    )
    assert figures["actuarial_liability"] == figures["benefit_pv"] - figures["normal_contribution_pv"]
    yearly = [rate * plain.yearly_base(section, person) for rate, person in zip(rates, STAFF, strict=True)]
    assert [row["annual_normal_contribution"] for row in found.members()][:5] == pytest.approx(
        yearly, abs=0.51
    )

    benefit, income, _ = by_hand(section, method, 0.01, CEILING, rates)
    assert figures["ceiling_liability"] == pytest.approx(benefit - income, abs=7)
    benefit, income, _ = by_hand(section, method, INTEREST - 0.005, OWN, rates)
    assert found.sensitivity("-0.5%").figures["actuarial_liability"] == pytest.approx(benefit - income, abs=7)
    for row in list(found.members())[2::4]:
        assert found.member(row["member_id"])[0].worksheets[-1].lines[-1].amount == row["actuarial_liability"]


def test_payroll_pv_and_the_projection_of_one_member(valued):
    section = DESIGNS["final_salary"]
    found = valued(STAFF, section, **assumed("entry_age"))
    assert found.figures["payroll_pv"] == pytest.approx(
        sum(plain.present_values(section, p, INTEREST, OWN)["base"] for p in STAFF), abs=3
    )
    expected = [
        (end["age"] - 1, round(plain.cost(section, end, worth)), round(base))
        for end, worth, base in plain.cash_flows(section, STAFF[2], INTEREST, OWN)
    ]
    assert [
        (year["age"], year["benefit_pv"], year["payroll_pv"]) for year in found.member("A3")[0].years
    ] == expected


@pytest.mark.parametrize(
    ("design", "name", "step"), [("final_salary", "rate", Decimal("0.001")), ("flat", "per_member", 10)]
)
def test_present_values_use_the_rounded_or_the_stated_contribution(valued, design, name, step):
    section = section_for(design)
    exact = by_hand(section, "entry_age", INTEREST, OWN)[2][0] / float(step)
    for terms, steps in (
        ({"rate_rounding": None}, floor(exact + 0.5)),
        ({"rate_rounding": "切上げ"}, ceil(exact)),
        ({name: 7 * step}, 7),
    ):
        figures = valued([*STAFF, *FORMER], section | terms, **assumed("entry_age")).figures
        assert figures[name] == steps * step
        income = by_hand(section, "entry_age", INTEREST, OWN, [float(steps * step)] * 5)[1]
        assert figures["normal_contribution_pv"] == pytest.approx(income, abs=3)


def test_entrants_by_default_keep_the_headcount_and_the_payroll(valued):
    section = DESIGNS["final_salary"] | {"male_share": 1}
    staying, heads, pay = 1, 0, 0
    for age in range(25, 60):
        heads, pay = heads + staying, pay + staying * plain.INDEX[age] / plain.INDEX[25]
        staying *= 1 - plain.WITHDRAWAL[age] - plain.q("male", age, 0.8)
    figures = valued(STAFF, section, **assumed("open_group")).sections[0].figures
    assert float(figures["new_entrants"]) == pytest.approx(5 / heads)
    assert figures["entrant_salary"] == round(sum(p["salary"] for p in STAFF) / (5 / heads * pay))


def test_endless_entrants_make_the_ceiling_unknown_unless_the_rate_is_recomputed(valued):
    section, people = section_for("final_salary"), [*STAFF, *FORMER]
    found = valued(people, section, **assumed("open_group"))  # the floor rate is 0.3%, and ベア 0.5%
    assert found.figures["ceiling_liability"] is None
    assert "endless_entrants" in {finding.code for finding in found.findings}
    assert found.sensitivity("-2%").figures["actuarial_liability"] is None
    for method, same_as in (("open_group", "projected_unit"), ("entry_age", "entry_age")):
        benefit, income, _ = by_hand(section, same_as, 0.003, CEILING)
        found = valued(people, section, **assumed(method, ceiling_contribution="recomputed"))
        assert found.figures["ceiling_liability"] == pytest.approx(benefit - income, abs=7)


@pytest.mark.parametrize(
    ("day", "floor_rate", "male", "female"),
    [("2025-03-31", 0.001, 0.72, 0.72), ("2025-04-01", 0.003, 0.68, 0.65)],
)
def test_a_plan_without_active_members_needs_no_method(valued, day, floor_rate, male, female):
    figures = valued(FORMER, date=day, interest_rate=0.02).figures
    life = {"pension_form": "life"}
    assert figures["normal_contribution_pv"] == 0
    assert figures["actuarial_liability"] == sum(
        round(plain.former_value(life, p, 0.02, {"male": 1, "female": 1})) for p in FORMER
    )
    multiples = {"male": male, "female": female, "disabled": 1}
    assert figures["ceiling_liability"] == sum(
        round(plain.former_value(life, p, floor_rate, multiples)) for p in FORMER
    )


def test_a_stated_reserve_is_the_liability_under_the_individual_level_method(valued):
    people = [STAFF[2] | {"member_reserve": 5_000_000}]
    figures = valued(people, DESIGNS["final_salary"], **assumed("individual_level")).figures
    assert figures["actuarial_liability"] == pytest.approx(5_000_000, abs=1)


def test_an_overfunded_aggregate_plan_pays_nothing(valued):
    found = valued(STAFF, DESIGNS["flat"] | {"actuarial_assets": 10**10}, **assumed("aggregate"))
    assert found.figures["normal_contribution_pv"] == 0
    assert "negative_contribution" in {finding.code for finding in found.findings}


def test_sections_are_valued_apart_and_a_person_counts_once(valued):
    sections = [DESIGNS[design] | {"name": design} for design in ("final_salary", "cash_balance")]
    people = [person | {"section": section["name"]} for person in STAFF for section in sections]
    found = valued(people, sections=sections, **assumed("entry_age"))
    alone = [valued(STAFF, section, **assumed("entry_age")).figures for section in sections]
    assert found.figures["actuarial_liability"] == sum(figures["actuarial_liability"] for figures in alone)
    assert [section.figures["rate"] for section in found.sections] == [figures["rate"] for figures in alone]
    assert (found.figures["members"], found.figures["rate"]) == (5, None)
    assert found.figures["payroll"] == 12 * sum(person["salary"] for person in STAFF)


def test_a_large_census_gives_each_member_the_figures_they_have_alone(valued):
    section = DESIGNS["final_salary"] | {"minimum_method": 1, "standard_exit_age": 60}
    few = [*STAFF, *FORMER]
    many = [person | {"id": f"{person['id']}-{n}"} for n in range(2800) for person in few]
    small, large = (valued(people, section, **assumed("deemed_entry_age")).figures for people in (few, many))
    for name in ("minimum_funding", "actuarial_liability", "ceiling_liability", "members"):
        assert large[name] == 2800 * small[name]
