"""A plan whose experience equals its assumptions has no gain or loss.

People carry weights, so that exactly the expected share of them dies, leaves or retires each year. The fund
starts at the liability, earns the assumed interest, takes in contributions and pays out benefits.
"""

import pytest

from tests.valuation import plain
from tests.valuation.plain import DESIGNS, FORMER, METHODS, STAFF

INTEREST = 0.025
MULTIPLES = {"active": 1, "male": 1, "female": 1}
SCALE = 1000  # so that a census in whole yen loses nothing that matters


def older(section, weight, person):
    """A former member a year on: the pension paid at the start of the year, and those who are left."""
    paying = person["age"] >= person.get("start_age", 0)
    after = person | {"age": person["age"] + 1, "guarantee_years": max(person["guarantee_years"] - paying, 0)}
    dying = plain.q(person["sex"], person["age"], 1) if plain.is_life(section, person) else 1
    left = [(weight * (1 - dying), after)] if dying < 1 else []
    if after["guarantee_years"]:
        left.append((weight * dying, after | {"pension_form": "certain"}))
    return weight * person["annual_pension"] * paying, left


def worked(section, weight, person):
    """An active member a year on: the lump sums paid at the end of the year, and those who are left."""
    end, causes = plain.at_year_end(section, person), plain.exits(section, person, 1)
    paid, left = (
        0,
        []
        if "retirement" in causes
        else [(weight * (1 - sum(causes.values())), plain.next_year(section, person))],
    )
    for cause, probability in causes.items():
        lump_sum = plain.base_of(section, end) * plain.benefit_rate(
            section, end["service"], cause == "voluntary"
        )
        cash = 0.3 if cause != "death" and end["service"] >= 15 else 1
        paid += weight * probability * cash * lump_sum * (end["service"] >= 3)
        if cash < 1:
            pension = plain.pension_for(section, lump_sum, end["age"])
            left.append(
                (
                    weight * probability * 0.7,
                    plain.former("", end["sex"], end["age"], "deferred", pension, 10, start_age=62),
                )
            )
    return paid, left


def census(people):
    amounts = ("salary", "average_salary", "account_balance", "annual_pension")
    return [
        person | {"id": f"M{n}"} | {k: round(person[k]) for k in amounts if k in person}
        for n, (_, person) in enumerate(people)
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("design", DESIGNS)
def test_no_gain_or_loss(valued, design, method):
    section = DESIGNS[design] | {"new_entrants": 2, "actuarial_assets": 20_000_000 * SCALE}
    section |= {"flat_amount": 200_000 * SCALE} if design == "flat" else {}
    people = [
        (1, plain.active("", p["sex"], p["age"], p["service"], p["salary"] * SCALE, p["past_service"]))
        for p in STAFF
    ]
    people += [(1, person | {"annual_pension": person["annual_pension"] * SCALE}) for person in FORMER]
    fund = None
    for year in range(6):
        salary = 250_000 * SCALE * 1.005**year
        section |= {"entrant_salary": round(salary)} | (
            {"entrant_points": salary / 10_000} if design == "points" else {}
        )
        # Entrants join where a method provides for them. One rate per head cannot also follow rising points.
        if year and method != "aggregate" and (method, design) != ("entry_age", "points"):
            people += [
                (2 * share, plain.active("", sex, 25, 0, salary))
                for sex, share in (("male", 0.6), ("female", 0.4))
            ]
        terms = {"date": f"{2026 + year}-03-31", "interest_rate": INTEREST, "funding_method": method}
        found = valued(census(people), section, **terms)
        if year == 0 and method in ("entry_age", "open_group", "aggregate"):
            section |= {name: found.figures[name] for name in ("rate", "per_member")}
            found = valued(census(people), section, **terms)
        rows = list(found.members())
        future_entrants = found.figures["actuarial_liability"] - sum(
            row["actuarial_liability"] for row in rows
        )
        liability = future_entrants + sum(
            w * row["actuarial_liability"] for (w, _), row in zip(people, rows, strict=True)
        )
        fund = liability if fund is None else fund
        assert fund == pytest.approx(liability, rel=2e-7), year

        left = []
        for (weight, person), row, stated in zip(people, rows, census(people), strict=True):
            if person["status"] != "active":
                paid, stay = older(section, weight, person)
                fund -= paid
            else:
                contribution = row["annual_normal_contribution"]
                if method in (
                    "projected_unit",
                    "unit_credit",
                ):  # the plan's rate is an average without the weights
                    contribution = valued([stated], section, **terms).figures["annual_normal_contribution"]
                paid, stay = worked(section, weight, person)
                fund += weight * contribution * plain.monthly(INTEREST) - paid / (1 + INTEREST)
            left += stay
        fund, people = fund * (1 + INTEREST), left
