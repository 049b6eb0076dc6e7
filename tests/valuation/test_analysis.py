"""What is asked after the totals: contributions, cash flows and sensitivity."""

import json
from decimal import Decimal

import pytest

from nenkin import UsageError
from nenkin.valuation import value
from tests.valuation import plain
from tests.valuation.plain import DESIGNS, FORMER, METHODS, STAFF, active, former
from tests.valuation.test_command import EXAMPLE, OPENING, VALUE
from tests.valuation.test_doubtful_input import codes
from tests.valuation.test_funding import INTEREST, OWN, assumed, by_hand, section_for

EVERYONE = [*STAFF, *FORMER]
TWO = {"minimum_method": 2, "age_factor": "one"}


def values(section, person):
    return plain.present_values(section, person, INTEREST, OWN)


def entrant(section, name):
    return sum(
        k * values(section, active("E", sex, 25, 0, 250_000))[name]
        for sex, k in (("male", 0.6), ("female", 0.4))
    )


@pytest.mark.parametrize("design", ["final_salary", "points", "cash_balance", "flat", "career_average"])
def test_attribution_by_the_benefit_formula(valued, design):
    section, accumulates = section_for(design), design in ("points", "cash_balance")

    def earned(person, after):
        so_far, total = plain.at_year_end(section, person) if after else person, 0
        for n, (end, worth, _) in enumerate(plain.cash_flows(section, person, INTEREST, OWN), 1):
            growth = (1 + section.get("revaluation_rate", 0)) ** (n - after)
            held = {name: so_far[name] * growth for name in ("points", "account_balance")}
            total += plain.cost(
                section, end | (held if accumulates else {"service": so_far["service"]}), worth
            )
        return total

    figures = valued(
        STAFF, section | {"rate_rounding": "none"}, **assumed("projected_unit", attribution="給付算定式基準")
    ).figures
    assert figures["actuarial_liability"] == pytest.approx(sum(earned(p, 0) for p in STAFF), abs=5)
    cost = sum(earned(p, 1) - earned(p, 0) for p in STAFF)
    assert figures["annual_normal_contribution"] == pytest.approx(cost / plain.monthly(INTEREST), abs=3)


@pytest.mark.parametrize("base", ["member", "points"])
def test_a_frozen_plan_has_no_normal_contribution_by_the_formula(valued, base):
    people, section = (
        [p | {"yearly_points": 0} for p in STAFF],
        DESIGNS["points"] | {"contribution_base": base},
    )
    figures = valued(people, section, **assumed("projected_unit", attribution="benefit_formula")).figures
    assert (figures["annual_normal_contribution"], figures["actuarial_liability"]) == (
        0,
        figures["benefit_pv"],
    )
    assert valued(people, section, **assumed("projected_unit")).figures["normal_contribution_pv"] > 0


def test_a_section_may_have_its_own_interest_rate(valued, refused):
    section = section_for("final_salary")
    found = valued(EVERYONE, section | {"interest_rate": 0.015}, **assumed("entry_age"))
    benefit, income, rates = by_hand(section, "entry_age", 0.015, OWN)
    assert found.figures["actuarial_liability"] == pytest.approx(benefit - income, abs=7)
    assert found.sections[0].figures["interest_rate"] == Decimal("0.015")
    benefit, income, _ = by_hand(section, "entry_age", 0.02, OWN, rates)
    assert found.sensitivity("0.5%").figures["actuarial_liability"] == pytest.approx(benefit - income, abs=7)
    low = valued(EVERYONE, section | {"interest_rate": 0.001}, **assumed("entry_age"))
    assert refused(low.event, "recalculation", "p")[0].startswith("below_floor_rate")


@pytest.mark.parametrize("method", ["entry_age", "open_group"])
def test_the_payroll_of_future_entrants_is_given(valued, method):
    section = section_for("final_salary")
    figures = valued(STAFF, section, **assumed(method)).figures
    future = 0.3 * entrant(section, "base") * sum((1.005 / 1.025) ** n for n in range(1, 5000))
    present = sum(values(section, person)["base"] for person in STAFF)
    assert (figures["future_payroll_pv"], figures["payroll_pv"]) == pytest.approx(
        (future, present + future * (method == "open_group")), abs=4
    )


@pytest.mark.parametrize("method", ["entry_age", "open_group", "aggregate", "projected_unit"])
def test_the_amount_against_the_dc_limit_is_of_the_group_that_the_method_names(valued, method):
    section = section_for("final_salary")
    per_head = section | {"benefit_formula": "flat", "flat_amount": 1}  # its base is one yen a month
    each = [values(section, person) for person in STAFF]
    cost = sum(
        v["benefit"] - v["per_year_of_service"] * p["service"] for v, p in zip(each, STAFF, strict=True)
    )
    heads = sum(values(per_head, person)["base"] for person in STAFF)
    if method == "entry_age":
        cost, heads = entrant(section, "benefit"), entrant(per_head, "base")
    elif method == "open_group":
        cost += 0.3 * entrant(section, "benefit") * 1.005 / 0.02
        heads += 0.3 * entrant(per_head, "base") / 0.025
    elif method == "projected_unit":
        cost, heads = sum(v["per_year_of_service"] for v in each), 5 * 12 * plain.monthly(INTEREST)
    for paid in (0, 0.4):
        found = valued(EVERYONE, section | {"member_paid_share": paid}, **assumed(method))
        assert float(found.summary().worksheets[0].lines[-2].amount) == pytest.approx(
            cost / heads * (1 - paid), abs=0.51
        )
        assert found.figures["other_plan_contribution"] == round(cost / heads * (1 - paid), -3)
    written = found.event("recalculation", "p").get("other_plan_contribution")
    assert written == (None if method == "projected_unit" else found.figures["other_plan_contribution"])


def test_sections_are_added_for_those_who_are_in_both(valued):
    sections = [section_for(design) | {"name": design} for design in ("final_salary", "flat")]
    people = [person | {"section": section["name"]} for person in STAFF for section in sections]
    heads = entrant(sections[1], "base")
    found = valued(people, sections=sections, **assumed("entry_age"))
    assert found.figures["other_plan_contribution"] == round(
        sum(entrant(s, "benefit") for s in sections) / heads, -3
    )
    mixed = valued(people[1:], sections=sections, **assumed("entry_age"))
    assert mixed.figures["other_plan_contribution"] is None and "other_plan_varies" in codes(mixed)
    assert len(mixed.summary().worksheets) == 2


def test_a_rate_below_the_actuarial_one_is_a_finding(valued, ledger):
    section = section_for("final_salary")
    lawful = round(by_hand(section, "entry_age", INTEREST, OWN)[2][0], 3)

    def severity(rate):
        found = valued(STAFF, section | {"rate": round(rate, 3)}, **assumed("entry_age"))
        return [f.severity for f in found.findings if f.code == "contribution_below_actuarial"]

    assert [severity(rate) for rate in (lawful, lawful - 0.001, lawful / 2)] == [[], ["info"], ["warning"]]

    found = value(EXAMPLE / "census.csv", EXAMPLE / "basis.yaml")
    for plan, share in (("a", 1), ("b", 0.5)):
        paid = {
            "annual_normal_contribution": round(found.figures["annual_normal_contribution"] * share),
            "deterioration_risk": 0,
        }
        ledger.record(
            [
                OPENING | {"plan": plan, "date": "2026-03-31", "net_assets": 260_000_000},
                found.event("recalculation", plan) | paid,
            ]
        )
        assert ("contribution_below_actuarial" in codes(found.compare(ledger, plan))) == (share < 1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("design", ["options", "own_points", "shares"])
def test_the_cash_flows_discount_back_to_the_present_values(valued, design, method):
    """Yearly pensions fall at a year's start, lump sums at its end, and contributions monthly."""
    section = section_for(design)
    flows, (benefit, income, _) = (
        valued(EVERYONE, section, **assumed(method)).cash_flows(),
        by_hand(section, method, INTEREST, OWN),
    )
    v, later = 1 / (1 + INTEREST), flows.figures
    paid = sum(
        (year["pension_outgo"] + year["lump_sum_outgo"] * v) * v**n for n, year in enumerate(flows.years)
    )
    received = sum(
        year["contribution_inflow"] * plain.monthly(INTEREST) * v**n for n, year in enumerate(flows.years)
    )
    assert paid + (later["later_benefit_pv"] or 0) == pytest.approx(benefit, abs=20)
    assert received + (later["later_contribution_pv"] or 0) == pytest.approx(income, abs=20)
    assert (later["benefit_pv"], later["normal_contribution_pv"]) == pytest.approx((benefit, income), abs=1)


@pytest.mark.parametrize(
    "terms",
    [
        {"payments_per_year": 6},
        {"payments_per_year": 4, "payment_timing": "arrears", "fractional_ages": "uniform_deaths"},
    ],
)
@pytest.mark.parametrize("method", ["open_group", "unit_credit"])
def test_duration_is_the_slope_of_the_present_value(valued, terms, method):
    section = section_for("options") | {"retirement_timing": "birthday", "pension_increase": 0.01}
    born = [
        p | {"birth_date": f"{2025 - p['age']}-{month:02}-17"}
        for p, month in zip(STAFF, (4, 6, 9, 11, 12), strict=True)
    ]
    others = [
        former("P3", "male", 64, "pensioner", 900_000, 7.37),
        former("D2", "male", 41, "deferred", 0, 10, deferred_lump_sum=2_000_000),
    ]
    found = valued(
        [*born, born[2] | {"id": "A6", "birth_date": "1977-07-03"}, *FORMER, *others],
        section,
        **assumed(method, **terms),
    )
    figures = found.cash_flows().figures
    for name in ("benefit_pv", "normal_contribution_pv"):
        assert figures[name] == pytest.approx(found.figures[name], abs=6)
    down, up = (found.sensitivity(change).figures["benefit_pv"] for change in ("-0.001%", "0.001%"))
    assert float(figures["benefit_duration"]) == pytest.approx(
        (down - up) / 2e-5 * 1.025 / figures["benefit_pv"], rel=5e-4
    )


def test_the_cash_flows_of_an_annuity_certain(valued):
    child = former("S", "male", 20, "survivor", 600_000, 2.5, pension_form="certain")
    flows = valued([child], interest_rate=0, payments_per_year=2).cash_flows()
    assert [year["pension_outgo"] for year in flows.years] == [600_000, 600_000, 300_000]
    assert flows.figures["benefit_duration"] == (0 + 0.5 + 1 + 1.5 + 2) / 5
    with pytest.raises(UsageError, match="interest_rate"):
        valued([child]).cash_flows()


@pytest.mark.parametrize(
    ("name", "change", "in_section", "rate", "multiple"),
    [
        ("予定利率", "-0.5%", {}, 0.02, 1),
        ("salary_growth", "+1%", {"salary_growth": 0.015}, INTEREST, 1),
        ("revaluation_rate", "△0.5%", {"revaluation_rate": 0.01}, INTEREST, 1),
        ("lump_sum_share", "20%", {"lump_sum_share": 0.5}, INTEREST, 1),
        ("mortality", "-10%", {}, INTEREST, 0.9),
        ("withdrawal_rates", "-50%", {}, INTEREST, 1),
    ],
)
def test_one_rate_is_moved_alone(valued, monkeypatch, name, change, in_section, rate, multiple):
    section = section_for("cash_balance") | {"pension_form": "life"} | TWO
    found = valued(EVERYONE, section | {"rate": 0.04}, **assumed("entry_age"))
    stated, moved = found.variations([(name, change)])
    assert stated.figures["actuarial_liability"] == found.figures["actuarial_liability"]
    if name == "withdrawal_rates":
        monkeypatch.setattr(plain, "WITHDRAWAL", {x: w / 2 for x, w in plain.WITHDRAWAL.items()})
    terms = section | in_section, "entry_age", rate, {who: k * multiple for who, k in OWN.items()}
    (benefit, kept, _), (_, fresh, rates) = by_hand(*terms, [0.04] * 5), by_hand(*terms)
    assert (moved.figures["actuarial_liability"], moved.figures["new_actuarial_liability"]) == pytest.approx(
        (benefit - kept, benefit - fresh), abs=7
    )
    assert float(moved.sections[0].figures["actuarial_rate"]) == pytest.approx(rates[0])
    assert moved.figures["new_annual_contribution"] == pytest.approx(
        rates[0] * found.figures["payroll"], abs=3
    )
    assert (moved.figures["minimum_funding"] != found.figures["minimum_funding"]) == (
        name == "revaluation_rate"
    )


def test_the_command_shows_all_of_it(nenkin):
    more = (
        "--cash-flows",
        "--sensitivity",
        "--vary",
        "予定死亡率＝△20%",
        "--previous",
        EXAMPLE / "census-2025.csv",
    )
    answer = json.loads(nenkin(*VALUE, *more, "--json").out)
    assert answer["cash_flows"]["figures"]["benefit_pv"] == pytest.approx(
        answer["figures"]["benefit_pv"], abs=24
    )
    assert [(each["name"], each["change"]) for each in answer["variations"]][::14] == [
        (None, "0"),
        ("mortality", "-0.2"),
    ]
    assert answer["gains"]["figures"]["closing_liability"] == answer["figures"]["actuarial_liability"]
    assert all(
        word in nenkin("--lang", "ja", *VALUE, *more).out for word in ("デュレーション", "×0.8", "脱退差")
    )
    for wrong in (
        ("--vary", "mortality"),
        ("--vary", "luck=1%"),
        ("--vary", "interest_rate=50%"),
        ("--net-cash-flow", "5"),
        ("--reported", "数理債務"),
    ):
        assert nenkin(*VALUE, *wrong).status == 2


def test_the_command_compares_with_a_report_and_writes_the_workbooks(nenkin):
    typed = "--reported", "数理債務＝３００，０００千円", "--reported", "特例掛金収入現価=500"
    answer = json.loads(nenkin(*VALUE, *typed, "--json").out)
    (found,) = answer["against_report"]
    assert found["difference"] == answer["figures"]["actuarial_liability"] + 500 - 300_000_000
    assert [nenkin("template", "--kind", kind).status for kind in ("census", "basis")] == [0, 0]
    assert (
        "date (日付) is required" in nenkin("value", "nenkin-census.xlsx", "--basis", "nenkin-basis.xlsx").err
    )
