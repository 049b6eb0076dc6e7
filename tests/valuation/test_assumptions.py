"""基礎率 from experience (実務基準 第1節), and the check against 規則43."""

from decimal import Decimal

import numpy as np
import pytest

from ledger.actuarial.graduation import greville
from nenkin import UsageError
from nenkin.valuation import derive_assumptions
from tests.valuation import plain


def experience(years=(2023, 2024, 2025), ages=range(20, 60), **columns):
    """1,000 members at each age; by default 5% leave, and 2 of the 50 by death."""
    columns = {"leavers": lambda y, x: 50, "deaths": lambda y, x: 2, "members": lambda y, x: 1000} | columns
    rows = (
        {"fiscal_year": y, "age": x} | {name: f(y, x) for name, f in columns.items() if f}
        for y in years
        for x in ages
    )
    return plain.write("experience.csv", rows)


def column(found, name):
    return [float(row[name]) for row in found.ages]


def test_crude_rates_pool_the_years_by_the_outside_or_the_inside_method():
    file = experience(members=lambda y, x: 1000 * (y - 2022), leavers=lambda y, x: 60 - x + 2)
    outside = derive_assumptions(file, final_age=60)
    assert column(outside, "crude_withdrawal_rate") == pytest.approx(
        [3 * (60 - x) / 6000 for x in range(20, 60)], abs=1e-6
    )
    inside = derive_assumptions(
        file, basis=plain.basis(), final_age=60, deaths_method="内枠方式", male_share=0.75
    )
    expected = [
        max(3 * (62 - x) / 6000 - 0.75 * plain.Q["male"][x] - 0.25 * plain.Q["female"][x], 0)
        for x in range(20, 60)
    ]
    assert column(inside, "crude_withdrawal_rate") == pytest.approx(expected, abs=1e-6)
    assert expected[-1] == 0


def test_a_moving_average_leaves_retirements_out():
    file = experience(leavers=lambda y, x: {30: 152, 59: 1000}.get(x, 52))
    rates = column(derive_assumptions(file, retirement_age=60, withdrawal_multiple=0.9), "withdrawal_rate")
    assert rates == pytest.approx([0.9 * (0.07 if 28 <= x <= 32 else 0.05) for x in range(20, 59)] + [0.998])


def test_retirements_before_the_final_age_are_not_smoothed_in_silence():
    file = experience(ages=range(20, 63), leavers=lambda y, x: 802 if x >= 59 else 52)
    unaware = derive_assumptions(file, final_age=63)
    assert "retirement_smoothed" in {finding.code for finding in unaware.findings}
    section = plain.DESIGNS["flat"] | {"final_age": 63, "retirement_age": 60}
    aware = derive_assumptions(file, basis=plain.basis(section))
    assert column(aware, "withdrawal_rate") == pytest.approx([0.05] * 39 + [0.8] * 4)
    assert "retirement_smoothed" not in {finding.code for finding in aware.findings}


def hendersons_weights(m=6):
    """His closed form for 2m − 3 terms."""
    j = np.arange(2 - m, m - 1)
    weights = (
        ((m - 1) ** 2 - j * j) * (m * m - j * j) * ((m + 1) ** 2 - j * j) * (3 * m * m - 16 - 11 * j * j)
    )
    return weights / weights.sum()


def test_grevilles_weights_are_hendersons_and_keep_a_cubic():
    assert greville(np.eye(25)[12])[8:17] == pytest.approx(hendersons_weights(), abs=1e-6)
    x = np.arange(20) / 10
    assert greville(x**3)[4:-4] == pytest.approx((x**3)[4:-4], abs=1e-5)
    assert greville(1 + x) == pytest.approx(1 + x, abs=1e-5)


def test_grevilles_ends_follow_from_the_weights():
    """Of the series that smoothing leaves unchanged, each end goes on as a line plus those that die out."""
    weights = hendersons_weights()
    roots = np.roots(np.polydiv(weights - np.eye(9)[4], np.poly([1] * 4))[0])
    onward = -np.poly([1, 1, *roots[abs(roots) < 1]]).real[1:]
    longer = crude = np.random.default_rng(1).random(12)
    for _ in range(8):  # four values at each end, turning round after each
        longer = np.append(longer[::-1], onward @ longer[:4])
    assert greville(crude) == pytest.approx(np.convolve(longer, weights, "valid"), abs=5e-6)


def test_an_age_without_members_is_refused_unless_ages_are_pooled(refused):
    file = experience(ages=[x for x in range(20, 55) if x != 31], leavers=lambda y, x: x + 2)
    assert "at these ages: 31" in refused(derive_assumptions, file, final_age=60)[0]
    rates = column(derive_assumptions(file, final_age=60, age_band=5), "crude_withdrawal_rate")
    assert rates[10:15] == [(30 + 32 + 33 + 34) / 4000] * 5
    assert rates[30:] == [0.052] * 10  # the last rate goes on to the final age


@pytest.mark.parametrize(("averaged", "addition", "final_age"), [(0, "2.5", 62), (2, "1.25", 61)])
def test_the_final_age_by_fz(averaged, addition, final_age):
    counts = {58: 300, 59: 200, 60: 100, 61: 100, 62: 90, 63: 60}
    file = experience(ages=range(20, 64), members=lambda y, x: counts.get(x, 1000))
    figures = derive_assumptions(file, retirement_age=60, ages_averaged=averaged).figures
    assert (figures["final_age_addition"], figures["final_age"]) == (Decimal(addition), final_age)


def test_the_salary_scale_is_a_weighted_fit_to_the_latest_year():
    def salary(year, age):
        return (200_000 + 5000 * (age - 20) + 9000 * (age % 3)) * (year - 2022)

    file = experience(members=lambda y, x: 100 * x, salary=salary)
    found = derive_assumptions(file, final_age=60, fit_degree=1, salary_growth="1%")
    ages = range(20, 60)
    mean_age, mean_pay = (
        sum(x * x for x in ages) / sum(ages),
        sum(x * salary(2025, x) for x in ages) / sum(ages),
    )
    slope = sum(x * (x - mean_age) * salary(2025, x) for x in ages) / sum(
        x * (x - mean_age) ** 2 for x in ages
    )
    line = [mean_pay + slope * (x - mean_age) for x in ages]
    assert column(found, "fitted_salary") == pytest.approx(line, abs=0.51)
    grown = [1]
    for n in range(1, 40):
        grown.append(grown[-1] * line[n] / line[n - 1] * 1.01)  # Bx = Bx-1 × Jx-1 × (1 + ベア率)
    assert column(found, "grown_salary_index") == pytest.approx(grown, abs=1e-6)


def test_entrants_keep_the_membership_stationary():
    file = experience(salary=lambda y, x: 300_000, entrants=lambda y, x: {22: 60, 25: 30, 40: 10}.get(x, 0))
    figures = derive_assumptions(file, final_age=60).figures
    assert [figures[f"{kind}_entry_age"] for kind in ("mean", "modal", "youngest", "balancing")] == [
        Decimal("24.7"),
        22,
        22,
        None,
    ]
    service = (1 - 0.95**35) / 0.05
    assert (figures["entry_age"], figures["entrant_salary"]) == (25, 300_000)
    assert float(figures["new_entrants"]) == pytest.approx(40_000 / service)


def test_the_weighted_entry_age_costs_what_the_actual_entrants_do():
    joined = {22: (60, 200_000), 45: (20, 400_000)}
    file = experience(
        members=lambda y, x: 10_000,
        leavers=lambda y, x: round(10_000 * plain.WITHDRAWAL[x]) + 2,
        salary=lambda y, x: round(100_000 * plain.INDEX[x]),
        entrants=lambda y, x: joined.get(x, (0,))[0],
        entrant_salary=lambda y, x: joined.get(x, (0, None))[1],
    )
    section = plain.DESIGNS["final_salary"] | {"male_share": 1}
    basis = plain.basis(section, interest_rate=0.025, funding_method="entry_age")
    figures = derive_assumptions(file, basis=basis, entry_age_method="weighted").figures

    def cost(*entrants):
        each = [
            plain.present_values(
                section, plain.active("", "male", x, 0, pay), 0.025, {"active": 1, "male": 1}
            )
            for x, pay in entrants
        ]
        return sum(v["benefit"] for v in each) / sum(v["base"] for v in each)

    whole, part = divmod(float(figures["balancing_entry_age"]), 1)
    between = (1 - part) * cost((int(whole), 1)) + part * cost((int(whole) + 1, 1))
    assert between == pytest.approx(cost(*((x, n * pay) for x, (n, pay) in joined.items())), rel=1e-6)


def test_the_table_written_can_be_named_by_a_basis(valued):
    file = experience(
        ages=range(15, 60),
        members=lambda y, x: 10_000,
        leavers=lambda y, x: round(10_000 * plain.WITHDRAWAL[x]) + 2,
        salary=lambda y, x: round(100_000 * plain.INDEX[x]),
    )
    derive_assumptions(file, final_age=60).write_table("derived.csv")
    section, terms = plain.DESIGNS["final_salary"], {"interest_rate": 0.02, "funding_method": "entry_age"}
    derived = valued(
        plain.STAFF, section | {"withdrawal_rates": "derived.csv", "salary_scale": "derived.csv"}, **terms
    )
    assert derived.figures["benefit_pv"] == pytest.approx(
        valued(plain.STAFF, section, **terms).figures["benefit_pv"], rel=1e-6
    )


def test_an_abnormal_year_can_be_left_out_and_too_few_years_are_pointed_out():
    file = experience(leavers=lambda y, x: 500 if y == 2024 else 50)
    assert not derive_assumptions(file, final_age=60).findings
    found = derive_assumptions(file, final_age=60, excluded_years=["令和6年度"])
    assert set(column(found, "withdrawal_rate")) == {0.048}
    assert [finding.article for finding in found.findings] == ["規則43条2項3号"]


def test_impossible_experience_is_refused_with_its_cell(refused):
    file = experience(years=(2025,), ages=(20, 21, 21, 150), leavers=lambda y, x: 2000 if x == 20 else 50)
    assert [problem.split(",")[1] for problem in refused(derive_assumptions, file, final_age=60)] == [
        " cell B5",
        " cell C2",
        " cell B4",
    ]
    assert "外枠方式" in refused(derive_assumptions, experience(deaths=None), final_age=60)[0]
    for options in ({}, {"final_age": 60, "average_terms": 4}, {"final_age": 60, "smoothnes": 1}):
        with pytest.raises(UsageError):
            derive_assumptions(experience(), **options)


@pytest.mark.parametrize(
    ("lawful", "unlawful", "article"),
    [
        ({"interest_rate": 0.003}, {"interest_rate": 0.0029}, "1号"),
        ({"floor_rate": 0}, {"interest_rate": 0.001, "floor_rate": 0}, "1号"),
        ({"male_multiple": 0.68}, {"male_multiple": 0.679}, "2号ロ"),
        ({"male_multiple": 1}, {"male_multiple": 1.01}, "2号ロ"),
        ({"female_multiple": 0.65}, {"female_multiple": 0.65, "date": "2025-03-31"}, "2号ハ"),
        ({"disabled_multiple": 3, "active_multiple": 0}, {"disabled_multiple": 0.99}, "2号ニ"),
    ],
)
def test_a_basis_is_held_against_article_43(valued, refused, lawful, unlawful, article):
    assert (
        derive_assumptions(basis=plain.basis(interest_rate=0.02) | lawful).findings[-1].code
        == "basis_within_limits"
    )
    (problem,) = refused(derive_assumptions, basis=plain.basis(interest_rate=0.02) | unlawful)
    assert problem.endswith(f"[規則43条2項{article}]")
    # 実務基準 第1節2: a closing may keep such a basis, and a recalculation may not.
    found = valued(plain.FORMER, **{"interest_rate": 0.02} | unlawful)
    assert f"規則43条2項{article}" in {finding.article for finding in found.findings}
    assert found.event("closing", "p") and refused(found.event, "recalculation", "p") == [problem]


def test_a_basis_is_not_passed_when_the_floor_rate_is_unknown():
    findings = derive_assumptions(basis=plain.basis(interest_rate=0.02, date="2060-03-31")).findings
    assert [finding.code for finding in findings] == ["rate_not_on_file", "basis_not_checked"]
