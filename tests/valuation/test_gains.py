"""利源分析 between two censuses."""

import pytest

from tests.valuation import plain
from tests.valuation.plain import FORMER, METHODS, STAFF, active, former
from tests.valuation.test_doubtful_input import codes
from tests.valuation.test_funding import INTEREST, OWN, assumed, section_for

EVERYONE = [*STAFF, *FORMER]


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
