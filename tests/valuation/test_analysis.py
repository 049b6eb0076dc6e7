"""What is asked after the totals: contributions, cash flows, sensitivity, 利源分析 and the residue."""

import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.actuarial.basis import WindingUp
from ledger.actuarial.winding_up import share_out
from nenkin import UsageError
from nenkin.valuation import value
from tests.valuation import plain
from tests.valuation.plain import DESIGNS, FORMER, METHODS, STAFF, VARIANTS, active, former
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
    future = sum(0.3 * entrant(section, "base") * (1.005 / 1.025) ** n for n in range(1, 5000))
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


def a_year_on(section, person):
    if person["status"] == "active":
        later = plain.next_year(section, person)
        return (
            later
            | {name: round(later[name]) for name in ("salary", "account_balance", "average_salary")}
            | {name: round(later[name], 6) for name in ("points", "yearly_points")}
        )
    left = person["guarantee_years"] - (person["status"] != "deferred")
    return person | {"age": person["age"] + 1, "guarantee_years": left}


@pytest.mark.parametrize("design", ["final_salary", "cash_balance", "career_average"])
def test_each_source_of_gain_by_hand(valued, design):
    section, i = section_for(design) | {"rate": 0.05}, INTEREST
    later = {p["id"]: a_year_on(section, p) for p in EVERYONE}
    foreseen = dict(later)
    later["A1"] = later["A1"] | {"salary": later["A1"]["salary"] + 20_000}
    later["A5"] = former("A5", "male", 64, "pensioner", 1_000_000, 10)
    later["N"], later["S"] = (
        active("N", "male", 30, 0.5, 280_000),
        former("S", "female", 68, "survivor", 1_200_000, 1, pension_form="certain"),
    )
    del later["A2"], later["P1"]
    then = valued(EVERYONE, section, **assumed("entry_age", date="2025-03-31", net_assets=50_000_000))
    now = valued(later.values(), section, **assumed("entry_age", interest_rate=0.02, net_assets=53_000_000))
    gains = now.gains(then, net_cash_flow="△100万円")
    figures = gains.figures

    def liability(person, rate=i):
        if person["status"] != "active":
            return plain.former_value(section, person, rate, OWN)
        found = plain.present_values(section, person, rate, OWN)
        return found["benefit"] - 0.05 * found["base"]

    def dying(person):
        return plain.q(person["sex"], person["age"], OWN.get(person["status"], OWN[person["sex"]]))

    def for_life(person):
        return liability(person) - liability(person | {"pension_form": "certain"})

    opening, contributions = (
        sum(map(liability, EVERYONE)),
        0.05 * sum(plain.yearly_base(section, p) for p in STAFF),
    )
    paid = plain.cost(section, plain.at_year_end(section, STAFF[1]), {"voluntary": 1})
    leavers = paid + liability(later["A5"]) + sum(liability(foreseen[name]) for name in ("A1", "A3", "A4"))
    for person in STAFF:
        (end, worth, _), *_ = plain.cash_flows(section, person, i, OWN)
        staying = 1 - sum(plain.exits(section, person, OWN["active"]).values())
        leavers -= plain.cost(section, end, worth) * (1 + i) + staying * liability(foreseen[person["id"]])
    expected = {
        "interest_cost": (opening - 1_700_000) * i + contributions * (plain.monthly(i) * (1 + i) - 1),
        "expected_contributions": contributions,
        "expected_pensions": -1_700_000,
        "lump_sums_due": -paid,
        "recipients_settled": 0,  # the guarantee that was left passed to the survivor
        "salary_effect": liability(later["A1"]) - liability(foreseen["A1"]),
        "leaver_effect": leavers,
        "death_effect": sum(dying(p) * for_life(foreseen[p["id"]]) for p in FORMER)
        - for_life(foreseen["P1"]),
        "entrant_effect": liability(later["N"]),
        "basis_effect": sum(liability(p, 0.02) - liability(p) for p in later.values()),
        "gains_remainder": 0,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(
        expected, abs=60
    )  # salaries are whole yen
    assert (
        sum(figures[name] for name in expected)
        == now.figures["actuarial_liability"] - then.figures["actuarial_liability"]
    )
    assert figures["investment_gain"] == 4_000_000 - round(1_250_000 - 1_000_000 * (1.025**0.5 - 1))
    assert gains.findings == ()


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_left_unexplained_when_the_census_is_only_a_year_older(valued, method):
    section = section_for("points") | {"per_member": 9000} if method == "aggregate" else section_for("points")
    now = valued([a_year_on(section, p) for p in EVERYONE], section, **assumed(method))
    figures = now.gains(now.year_before(plain.write("then.csv", EVERYONE))).figures
    assert (figures["gains_remainder"], figures["salary_effect"]) == pytest.approx((0, 0), abs=60)


def test_what_cannot_be_analysed_is_refused_or_pointed_out(valued, refused):
    now = valued(FORMER, interest_rate=0.02)
    assert refused(now.gains, now)[0].startswith("gains_not_comparable")
    renumbered = now.year_before(plain.write("then.csv", (p | {"id": p["id"] + "x"} for p in FORMER)))
    assert codes(now.gains(renumbered)) == {"members_not_matched", "large_remainder"}
    assert "net_assets" in refused(now.gains, renumbered, net_cash_flow=0)[0]


WAYS = ("pro_rata", "recipients_first", "contributors_first", "both_first")


@given(
    st.lists(
        st.tuples(st.integers(0, 10**9), st.booleans(), st.integers(0, 10**9), st.integers(1, 10**9)),
        min_size=1,
        max_size=12,
    ),
    st.integers(0, 8 * 10**9),
    st.sampled_from(WAYS),
)
def test_the_residue_is_shared_out_in_full_to_the_yen(people, residue, way):
    minimum, former, funded, key = map(np.array, zip(*people, strict=True))
    shares = share_out(WindingUp(residue, way), minimum, former, funded, key).shares.tolist()
    assert sum(shares) == residue

    # 令57条1項, clause by clause, in exact fractions.
    def divided(amount, weights):
        return [Fraction(amount * w, sum(weights) or 1) for w in weights]

    owed = minimum.tolist()
    if residue > sum(owed):
        exact = [m + extra for m, extra in zip(owed, divided(residue - sum(owed), key.tolist()), strict=True)]
    else:
        first = [
            {
                "pro_rata": 0,
                "recipients_first": m * left,
                "contributors_first": min(own, m),
                "both_first": m if left else min(own, m),
            }[way]
            for m, left, own, _ in people
        ]
        rest = divided(max(residue - sum(first), 0), [m - f for m, f in zip(owed, first, strict=True)])
        exact = [a + b for a, b in zip(divided(min(residue, sum(first)), first), rest, strict=True)]
        assert all(share <= m for share, m in zip(shares, owed, strict=True))
    assert all(abs(share - amount) < 1 for share, amount in zip(shares, exact, strict=True))


@pytest.mark.parametrize(
    ("way", "residue", "shares", "article"),
    [
        ("イ", 501, [201, 200, 100], "令57条1項2号イ"),
        ("ロ", 500, [400, 67, 33], "令57条1項2号ロ"),
        ("ロ", 300, [300, 0, 0], "令57条1項2号ロ"),
        ("ハ", 500, [178, 233, 89], "令57条1項2号ハ"),  # 100 first, then 400 by 400 : 300 : 200
        ("ニ", 600, [400, 160, 40], "令57条1項2号ニ"),
        ("ニ", 250, [200, 50, 0], "令57条1項2号ニ"),
        ("ロ", 1500, [600, 600, 300], "令57条1項1号"),
    ],
)
def test_the_four_ways_with_their_worksheets(valued, way, residue, shares, article):
    section = {"name": "s", "benefit_formula": "points", "point_value": 1} | TWO
    people = [
        former("P", "male", 70, "pensioner", 400, 1, pension_form="certain"),
        active("A", "male", 40, 10, 1) | {"points": 400, "member_funded": 100},
        active("B", "male", 30, 5, 1) | {"points": 200},
    ]
    found = valued(people, section, residual_assets=residue, distribution_method=way)
    assert [row["winding_up_share"] for row in found.members()] == shares
    assert found.summary().worksheets[-1].lines[3].article == article
    lines = [found.member(name)[0].worksheets[-1].lines for name in "PAB"]
    assert [each[-1].amount for each in lines] == shares and {each[-2].amount for each in lines} <= {0, 1}


def test_an_excess_may_go_by_the_actuarial_liability(valued):
    found = valued(
        EVERYONE,
        VARIANTS["rights"] | TWO,
        **assumed("entry_age", residual_assets=10**9, excess_key="責任準備金"),
    )
    rows, excess = list(found.members()), 10**9 - found.figures["minimum_funding"]
    keys = [max(row["actuarial_liability"], 0) for row in rows]
    assert [row["winding_up_share"] - row["minimum_funding"] for row in rows] == pytest.approx(
        [excess * k / sum(keys) for k in keys], abs=1
    )
    assert "no_member_funded" in codes(valued(FORMER, residual_assets=5, distribution_method="ハ"))
    assert "residue_not_shared" in codes(valued([FORMER[0] | {"annual_pension": 0}], residual_assets=5))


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
    ):
        assert nenkin(*VALUE, *wrong).status == 2
