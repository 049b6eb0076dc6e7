"""The funding tests. Expected values are worked by hand from the ordinance, unless a source is named."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nenkin import Ledger, Refused, calculate
from tests.histories import (
    amounts,
    appropriation,
    closing,
    event,
    figures,
    finding_codes,
    plain_opening,
    recalculation,
    refusal,
    refusal_codes,
)

RANGE = ("shortfall_contribution_min", "shortfall_contribution_max")
POOR_YEARS = ["0.95"] * 3


def year(year, assets, minimum, **fields):
    """The liability follows the assets, so that there is never a result to appropriate."""
    return closing(year, assets, assets, None, minimum_funding=minimum, **fields)


def start(year=2022, timing="next_year", **fields):
    return plain_opening(
        year, 3000, **{"shortfall_timing": timing, "prior_discontinuance_ratios": POOR_YEARS} | fields
    )


def decision(date, **fields):
    return event("contribution_change", date, reason="議決", **fields)


def shortfall(date="2024-03-31", **inputs):
    found = calculate(
        "discontinuance", {"date": date, "minimum_funding": 3000, "shortfall_timing": "next_year"} | inputs
    )
    return tuple(found.figures.get(name) for name in RANGE)


def test_ratios_as_a_fund_published_them(ledger):
    """観光産業企業年金基金, 基金の財政状況, FY2018."""
    opening = event("opening", "2018-03-31", name="n", standard="old", unit="千円", separate_reserve=2352531)
    stated = {"net_assets": 7070931, "minimum_funding": 4978228, "reported": {"reserve": 4905017}}
    ledger.record([opening, event("closing", "2019-03-31", unit="千円", **stated)])
    assert figures(ledger, "going_concern_ratio", "discontinuance_ratio") == (
        Decimal("1.44"),
        Decimal("1.42"),
    )


@pytest.mark.parametrize(
    ("terms", "allowance"),
    [
        ({"allowance_method": "reserve"}, 150_000),
        # 50,000 a year × ä(20) at 2% = 16.678462, × 10%
        ({"allowance_method": "contribution"}, 83_392),
        ({"allowance_method": "lower"}, 83_392),
        ({"allowance_method": "lower", "allowance_reserve_rate": "5%"}, 50_000),
    ],
)
def test_one_yen_beyond_the_allowance_forces_a_recalculation(ledger, terms, allowance):
    rates = {"allowance_reserve_rate": "15%", "allowance_contribution_rate": "10%", "interest_rate": "2%"}
    ledger.record(
        [
            plain_opening(
                2022, 10**6, payments_per_year=1, normal_contribution={"amount": 50_000}, **rates | terms
            )
        ]
    )
    for short, required in ((allowance, False), (allowance + 1, True)):
        found = ledger.record([closing(2023, 10**6 - short, 10**6, None)], dry_run=True).plans[0].figures
        assert (found["allowance"], found["recalculation_required"]) == (allowance, required)


@pytest.mark.parametrize(
    ("assets", "stated", "verdict"), [(1000, None, False), (999, None, None), (999, 0, True)]
)
def test_with_no_allowance_only_full_funding_passes(ledger, assets, stated, verdict):
    ledger.record([plain_opening(2022, 1000), closing(2023, assets, 1000, None, allowance=stated)])
    assert figures(ledger, "recalculation_required") == (verdict,)
    missing = [str(f.message) for f in ledger.show("p").findings if f.code == "going_concern_not_evaluated"]
    assert ["allowance_method" in message for message in missing] == [True] * (verdict is None)


def test_the_verdict_uses_smoothed_assets_and_the_ratio_market_value(ledger):
    ledger.record([plain_opening(2022, 1000), closing(2023, 900, 1000, None, actuarial_assets=1000)])
    assert figures(ledger, "going_concern_ratio", "recalculation_required") == (Decimal("0.90"), False)


@pytest.mark.parametrize(
    ("name", "lawful", "unlawful", "other_terms", "article"),
    [
        ("allowance_reserve_rate", "15%", "15.01%", {}, "規則56条2号"),
        ("allowance_reserve_rate", "15%", "15.01%", {"asset_valuation": "lower"}, "規則56条2号"),
        ("allowance_reserve_rate", "10%", "10.01%", {"asset_valuation": "smoothed"}, "規則56条2号"),
        ("allowance_contribution_rate", "15%", "15.01%", {}, "規則56条1号ロ"),
        ("smoothing_years", 5, 6, {}, "規則48条"),
        ("smoothing_corridor", "15%", "16%", {}, "規則48条"),
        ("payments_per_year", 1, 0, {}, "法55条"),
    ],
)
def test_a_term_beyond_its_limit(ledger, name, lawful, unlawful, other_terms, article):
    assert article in str(refusal(ledger, plain_opening(2022, 1, **{name: unlawful}, **other_terms)))
    assert ledger.record([plain_opening(2022, 1, **{name: lawful}, **other_terms)]).added == 1


@pytest.mark.parametrize(
    ("assets", "least"),
    [
        (0, 530),
        (2100, 110),
        (2395, 51),
        (2399, 51),
        (2400, 50),
        (2410, 49),
        (2699, 21),
        (2700, 20),
        (2850, 10),
        (2999, 1),
        (3000, 0),
    ],
)
def test_the_bands_of_the_table(assets, least):
    assert shortfall(net_assets=assets) == (least, 3000 - assets)


@given(st.integers(1, 10**13), st.sampled_from([0, Fraction(1, 2), Fraction(4, 5), Fraction(9, 10), 1]), st.integers(-3, 3),
       st.sampled_from(["2016-04-30", "2024-03-31"]))  # fmt: skip
def test_the_minimum_is_continuous_and_never_above_the_maximum(minimum, ratio, offset, date):
    assets = max(int(minimum * ratio) + offset, 0)
    (least, most), (next_least, _) = (
        shortfall(date, net_assets=a, minimum_funding=minimum) for a in (assets, assets + 1)
    )
    assert 0 <= least <= most
    assert least - next_least in (0, 1)


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("2016-04-07", [None, None, None]),
        # (900 − 600)/5 + 3000 × 23/1500;  (450 − 300)/10 + 3000 × 8/1500;  (150 − 60)/15
        ("2016-04-08", [106, 31, 6]),
        ("2017-03-30", [106, 31, 6]),
        ("2017-03-31", [110, 35, 10]),
    ],
)
def test_the_transitional_table(date, expected):
    assert [shortfall(date, net_assets=assets)[0] for assets in (2100, 2550, 2850)] == expected


NEXT_YEAR = {
    "net_assets": 2760,
    "shortfall_timing": "year_after_next",
    "next_minimum_funding": 3150,
    "next_asset_change": -60,
}
OLD_RULE, NEW_RULE = (16 + 210, 240 + 210), (35, 450)


@pytest.mark.parametrize(
    ("date", "rule", "expected"),
    [
        ("2018-06-21", None, OLD_RULE),
        ("2018-06-22", None, NEW_RULE),
        ("2019-03-31", "before_2018", OLD_RULE),
        ("2019-04-30", "before_2018", None),
        ("2017-06-30", "from_2018", NEW_RULE),
        ("2017-05-31", "from_2018", None),
    ],
)
def test_the_amendment_of_2018(date, rule, expected):
    if expected:
        assert shortfall(date, shortfall_rule=rule, **NEXT_YEAR) == expected
    else:
        with pytest.raises(Refused):
            shortfall(date, shortfall_rule=rule, **NEXT_YEAR)


@pytest.mark.parametrize(
    ("closed", "assets", "earlier", "exempt"),
    [
        (2023, 2700, ["1.02", "0.97", "1.00"], True),
        (2023, 2699, ["1.02", "1.02", "1.02"], False),
        (2023, 2700, ["1.02", "0.97", "0.99"], False),
        (2023, 2700, ["1.00", "1.00", "0.5", "0.5"], False),
        (2023, 2700, ["1.00", "1.00"], True),
        (2023, 2700, ["0.99", "0.99"], False),
        (2023, 2700, ["1.00", "0.99"], None),
        (2023, 2699, None, False),
        # 附則2条2項: each year has the threshold of its own date. 2016-03-31 needs 0.98, 2017-03-31 needs 1.00.
        (2019, 2700, ["0.98", "0.99", "1.00"], True),
        (2019, 2700, ["0.97", "0.99", "1.00"], False),
        (2020, 2700, ["0.99", "0.99", "1.00"], False),
        (2016, 2640, ["0.92", "0.94", "0.5"], True),
        (2016, 2639, ["0.92", "0.94", "0.5"], False),
        (2016, 2640, ["0.91", "0.94", "0.95"], False),
    ],
)
def test_the_exemption(ledger, closed, assets, earlier, exempt):
    ledger.record([start(closed - 1, prior_discontinuance_ratios=earlier), year(closed, assets, 3000)])
    assert figures(ledger, "shortfall_exempt") == (exempt,)


@pytest.mark.parametrize(
    ("date", "this_year", "good_year"),
    [("2013-03-30", "0.80", "0.90"), ("2013-03-31", "0.82", "0.92"), ("2014-03-30", "0.82", "0.92"), ("2014-03-31", "0.84", "0.94"),
     ("2015-03-30", "0.84", "0.94"), ("2015-03-31", "0.86", "0.96"), ("2016-03-30", "0.86", "0.96"), ("2016-03-31", "0.88", "0.98"),
     ("2017-03-30", "0.88", "0.98"), ("2017-03-31", "0.90", "1.00")],
)  # fmt: skip
def test_each_transitional_threshold(ledger, date, this_year, good_year):
    in_force = {p.name: Decimal(p.value) for p in ledger.rates()
                if p.name in ("exemption_ratio", "target_ratio") and str(p.first or "0") <= date <= str(p.last or "9")}  # fmt: skip
    assert in_force == {"exemption_ratio": Decimal(this_year), "target_ratio": Decimal(good_year)}


def test_the_exemption_comes_from_the_ledgers_own_years_unrounded(ledger):
    ledger.record([start(2019), year(2020, 3000, 3000), year(2021, 2999, 3000), year(2022, 3001, 3000)])
    ledger.record([year(2023, 2800, 3000), year(2024, 2800, 3000)])
    assert [figures(ledger, "shortfall_exempt", fy=fy)[0] for fy in (2022, 2023)] == [True, False]


def test_nothing_is_due_if_next_year_closes_the_gap(ledger):
    ledger.record(
        [
            start(timing="year_after_next"),
            year(2023, 2400, 3000, next_minimum_funding=3000, next_asset_change=600),
        ]
    )
    assert figures(ledger, *RANGE, "shortfall_exempt") == (0, 0, True)


def test_a_passed_test_owes_nothing_whatever_next_year_holds(ledger):
    ledger.record(
        [
            start(timing="year_after_next"),
            year(2023, 3000, 3000, next_minimum_funding=4000, next_asset_change=0),
        ]
    )
    assert figures(ledger, *RANGE) == (0, 0)


@pytest.mark.parametrize(
    ("timing", "minimum", "wanted"),
    [
        ("next_year", None, "minimum_funding"),
        (None, 3000, "shortfall_timing"),
        ("year_after_next", 3000, "next_asset_change"),
    ],
)
def test_a_missing_input_is_named_and_nothing_passes(ledger, timing, minimum, wanted):
    ledger.record([start(timing=timing), year(2023, 2100, minimum)])
    assert figures(ledger, *RANGE) == (None, None)
    assert any(
        "not evaluated" in str(f.message) and wanted in str(f.message) for f in ledger.show("p").findings
    )


def test_next_year_is_estimated_from_the_ledger_and_the_rate_table(ledger):
    outlook = {"next_contributions": 300_000, "next_benefits": 200_000, "next_yield": "2%"}
    opening = start(2019, "year_after_next", minimum_funding=9_500_000, return_method="average_assets")
    ledger.record([opening, year(2020, 9_000_000, 10_000_000, **outlook)])
    expected = 10_000_000 * (1.0105 / 1.0081) ** 20 - 9_500_000 * (1.0124 / 1.0105) ** 20 + 10_000_000
    assert figures(ledger, "next_minimum_funding", "next_asset_change") == (
        round(expected),
        100_000 + 181_000,
    )
    [sheet] = [s for s in ledger.explain("p").worksheets if s.key == "next_minimum_funding"]
    assert [line.mark for line in sheet.lines if line.kind == "rate"] == ["secondary"] * 3


@pytest.mark.parametrize(("years", "left"), [(1, 60), (4, 0)])
def test_the_unrecognised_amount_runs_off(years, left):
    rates = dict.fromkeys(
        ("discontinuance_rate", "previous_discontinuance_rate", "next_discontinuance_rate"), "1%"
    )
    stated = {
        "unrecognised_amount": 80,
        "previous_unrecognised_amount": 100,
        "years_since_improvement": years,
    }
    found = calculate(
        "next-minimum-funding", {"minimum_funding": 1000, "previous_minimum_funding": 900} | rates | stated
    )
    assert found.figures["next_minimum_funding"] == 1080 + 80 - left


def test_a_move_to_dc_adjusts_the_assets():
    assert shortfall(net_assets=2800, transfer_contributions=100, transferred_assets=200) == (20, 300)


def test_the_decision_is_checked_and_carried_into_the_next_test(ledger):
    flat = {"next_minimum_funding": 3000, "next_asset_change": 0}
    ledger.record([start(timing="year_after_next"), year(2023, 2100, 3000, **flat)])
    undecided = ledger.record([year(2024, 2100, 3000, **flat)], dry_run=True).plans[0].figures
    assert undecided["shortfall_contribution_min"] is None
    for amount, nearest in ((109, 110), (901, 900), (0, 110)):
        assert (
            refusal(ledger, decision("2023-12-01", shortfall_contribution=amount)).problems[0].nearest
            == nearest
        )
    ledger.record([decision("2023-12-01", shortfall_contribution=300), year(2024, 2100, 3000, **flat)])
    assert figures(ledger, "pending_shortfall_contribution", *RANGE) == (300, 50, 600)


def test_a_recalculation_changes_the_amount_and_not_the_verdict(ledger):
    ledger.record([start(), year(2023, 2100, 3000), decision("2023-06-01", shortfall_contribution=900)])
    ledger.record([recalculation(2023, actuarial_liability=2100, deterioration_risk=0, minimum_funding=2250)])
    assert figures(ledger, "discontinuance_ratio", *RANGE) == (Decimal("0.70"), 10, 150)
    assert figures(ledger, *RANGE, fy=2022) == (110, 900)
    assert "shortfall_decision_outdated" in finding_codes(ledger)


def test_a_recalculation_cannot_fail_a_passed_test(ledger):
    ledger.record([start(), year(2023, 3000, 3000)])
    ledger.record([recalculation(2023, actuarial_liability=3000, deterioration_risk=0, minimum_funding=4000)])
    assert figures(ledger, "discontinuance_ratio", *RANGE) == (Decimal("1.00"), 0, 0)


def test_sections_share_by_their_shortfalls_to_the_yen(ledger):
    sections = [
        {"name": n, "net_assets": a, "minimum_funding": 1000}
        for n, a in (("甲", 300), ("乙", 650), ("丙", 1150))
    ]
    ledger.record([start()])
    assert refusal_codes(ledger, year(2023, 2101, 3000, sections=sections)) == ["sections_do_not_add_up"]
    ledger.record(
        [year(2023, 2100, 3000, sections=sections), decision("2023-06-01", shortfall_contribution=200)]
    )
    assert amounts(ledger.explain("p", seq=2), "section_shares")[-3:] == [74, 36, 0]
    assert amounts(ledger.explain("p", seq=3), "section_shares")[-3:] == [134, 66, 0]


RATES = {"discontinuance_rate": "1%", "next_discontinuance_rate": "1.2%"}
OUTLOOK = {
    "next_minimum_funding": 10_200_000,
    "next_contributions": 300_000,
    "next_benefits": 400_000,
    "next_yield": "1%",
}
PATH = [10_400_000 + 200_000 * n for n in range(7)]


def recovers(level):
    assets, ratios = 8_000_000 * 1.01 - 100_000, []
    for minimum in PATH:
        assets = assets * 1.012 + (level - 400_000) * 1.006
        ratios.append(assets / minimum)
    return max(ratios) >= 1


def test_a_recovery_plan_is_solved_recorded_and_followed(ledger):
    ledger.record([start(), year(2023, 8_000_000, 10_000_000, **RATES, **OUTLOOK)])
    plan = {"recovery_yield": "1.2%", "projected_minimum_funding": PATH}
    for change, field in (({"recovery_yield": "1.21%"}, "recovery_yield"), ({"recovery_rate": "1.21%"}, "recovery_rate"),
                          ({"recovery_years": 8}, "recovery_years"), ({"recovery_contribution": 1}, "recovery_contribution")):  # fmt: skip
        assert (
            refusal(ledger, decision("2023-09-01", recovery_plan=plan | change)).problems[0].field
            == f"recovery_plan.{field}"
        )
    ledger.record([decision("2023-09-01", recovery_plan=plan)])
    least, addition = figures(ledger, "recovery_contribution_min", "shortfall_contribution")
    assert (recovers(least), recovers(least - 1), addition) == (True, False, least - 300_000)
    assert [
        (d.code, str(d.due)) for d in ledger.due("p", as_of="2023-10-01").items if "shortfall" in d.code
    ] == [("shortfall_payment", "2025-03-31")]
    ledger.record(
        [
            year(2024, 7_900_000, 10_200_000),
            year(2025, 9_000_000, 10_400_000),
            year(2026, 10_600_000, 10_600_000),
        ]
    )
    assert figures(ledger, "planned_discontinuance_ratio", "pending_shortfall_contribution", fy=2023) == (
        Decimal("0.78"),
        addition,
    )
    progress = [
        code
        for fy in (2023, 2024, 2025)
        for code in finding_codes(ledger, fy=fy)
        if code.startswith("recovery")
    ]
    assert progress == ["recovery_behind", "recovery_on_track", "recovery_complete"]


def test_the_recovery_yield_may_reach_the_lower_of_past_yield_and_interest():
    inputs = (
        {
            "net_assets": 8_000_000,
            "minimum_funding": 10_000_000,
            "interest_rate": "2.5%",
            "average_yield": "3%",
        }
        | RATES
        | OUTLOOK
    )
    assert (
        calculate("recovery-plan", inputs | {"recovery_yield": "2.5%", "recovery_rate": "1.2%"}).figures[
            "recovery_addition"
        ]
        > 0
    )
    with pytest.raises(Refused, match=r"nearest lawful value is 2\.5%"):
        calculate("recovery-plan", inputs | {"recovery_yield": "2.6%", "recovery_rate": "1.2%"})


def test_a_recovery_plan_with_no_path_continues_next_years_increase():
    flat = {
        "discontinuance_rate": "0%",
        "next_discontinuance_rate": "0%",
        "recovery_rate": "0%",
        "recovery_yield": "0%",
    }
    year_ahead = {
        "next_minimum_funding": 1010,
        "next_contributions": 50,
        "next_benefits": 50,
        "next_yield": "0%",
    }
    found = calculate(
        "recovery-plan", {"net_assets": 800, "minimum_funding": 1000} | flat | year_ahead
    ).figures
    assert (found["recovery_contribution_min"], found["recovery_addition"]) == (50 + (1080 - 800) // 7, 40)


@pytest.mark.parametrize(
    ("assets", "stated", "expected"),
    [
        (1500, {}, (False, None, 0)),
        (1501, {}, (True, None, None)),
        (1501, {"contributions_nil": True}, (False, None, None)),
        (1801, {"ceiling_liability": 1200}, (True, 1800, 1)),
        (1800, {"ceiling_liability": 1200}, (True, 1800, 0)),
        (1400, {"ceiling_liability": 800}, (False, 1351, 49)),
    ],
)
def test_the_ceiling(ledger, assets, stated, expected):
    ledger.record([start(), closing(2023, assets, 1000, None, minimum_funding=901, **stated)])
    assert figures(ledger, "ceiling_calculation_required", "funding_ceiling", "ceiling_excess") == expected
    assert ("ceiling_not_evaluated" in finding_codes(ledger)) is (expected == (True, None, None))


@pytest.mark.parametrize(
    ("excess", "rate"), [(2_500_000, 0.003), (30_000_000, 0.003), (2_500_000, 0), (2_500_000, -0.001)]
)
def test_both_ways_of_deducting(excess, rate):
    inputs = {
        "date": "2026-03-31",
        "ceiling_excess": excess,
        "floor_rate": rate,
        "next_contributions": 12_000_000,
        "payments_per_year": 12,
    }
    left, deducted, month = excess * (1 + rate), 0, (1 + rate) ** (1 / 12)
    while left > 0:
        deducted, left = deducted + min(left, 10**6), (left - 10**6) * month
    earliest = calculate("ceiling-deduction", inputs | {"deduction_method": "earliest"}).figures
    assert earliest == {"ceiling_deduction": 10**6, "ceiling_deduction_total": round(deducted)}
    level = calculate(
        "ceiling-deduction", inputs | {"deduction_method": "level", "deduction_start": "2026-10-01"}
    ).figures
    even = min(round(excess / sum(month**-n for n in range(6, 24))), 10**6)
    assert level == {"ceiling_deduction": even, "ceiling_deduction_total": even * 18}
    with pytest.raises(Refused, match="規則61条1号"):
        calculate(
            "ceiling-deduction", inputs | {"deduction_method": "level", "deduction_start": "2027-04-02"}
        )


def test_a_simplified_plan_scales_its_last_calculation(ledger):
    valued = {
        "actuarial_liability": 1000,
        "minimum_funding": 1100,
        "ceiling_liability": 1400,
        "members": 499,
        "interest_rate": "4%",
    }
    ledger.record([plain_opening(2021, 1000, simplified=True, deterioration_risk=None)])
    for change in ({"members": 500}, {"interest_rate": "4.1%"}, {"deterioration_risk": 1}):
        assert len(refusal_codes(ledger, recalculation(2021, **valued | change))) == 1
    ledger.record([recalculation(2021, **valued), closing(2022, 2600, 1200, None)])
    assert figures(ledger, "deterioration_risk", "minimum_funding", "funding_ceiling", "ceiling_excess") == (
        0,
        1320,
        2520,
        80,
    )


def test_a_plan_with_no_members_has_no_normal_contributions(ledger):
    terms = {"allowance_method": "contribution", "allowance_contribution_rate": "15%"}
    ledger.record(
        [plain_opening(2022, 1000, **terms), closing(2023, 999, None, None, benefit_pv=1000, members=0)]
    )
    assert figures(ledger, "actuarial_liability", "allowance", "recalculation_required") == (1000, 0, True)


@pytest.mark.parametrize(("base", "floor"), [("2017-03-31", "0.3"), ("2017-04-01", "-0.1")])
def test_the_floor_rate_goes_by_the_april_year(ledger, base, floor):
    ledger.record([plain_opening(2017, 1000)])
    stated = event("recalculation", base, net_assets=1000, actuarial_liability=1000, deterioration_risk=0)
    assert "規則43条" in str(
        refusal(ledger, stated | {"interest_rate": f"{Decimal(floor) - Decimal('0.01')}%"})
    )
    assert ledger.record([stated | {"interest_rate": f"{floor}%"}]).added == 1


def test_a_users_rate_is_stored_so_that_a_replay_needs_no_file(db):
    events = [
        plain_opening(2023, 1000),
        recalculation(2023, actuarial_liability=1000, deterioration_risk=0, interest_rate="0.1%"),
    ]
    Path("rates.yaml").write_text(
        "- {name: 下限予定利率, fiscal_year: 令和4年度, value: 0.05%, source: 告示}\n"
        "- {name: high_band_years, from: 2024-01-01, value: 10, source: 改正}\n"
    )
    with Ledger(db) as plain:
        assert "floor_rate_unknown" in [f.code for f in plain.record(events, dry_run=True).plans[0].findings]
    with Ledger(db, rates="rates.yaml") as own:
        own.record(
            [
                *events,
                event("terms_change", "2023-09-01", shortfall_timing="next_year", reason="x"),
                year(2024, 2850, 3000),
            ]
        )
    Path("rates.yaml").unlink()
    with Ledger(db) as plain:
        assert [f.code for f in plain.explain("p", seq=2).findings] == ["parameter_supplied"]
        assert figures(plain, *RANGE) == (15, 150)
        assert plain.verify().ok


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("{name: flor_rate, fiscal_year: 2026, value: 1%, source: x}", "Did you mean floor_rate"),
        ("{name: floor_rate, fiscal_year: 2026, value: 0.3, source: x}", "ambiguous"),
        ("{name: floor_rate, value: 1%, source: x}", "fiscal_year"),
        ("{name: floor_rate, fiscal_year: 2026, value: 1%}", "source"),
    ],
)
def test_a_bad_rates_file(row, words):
    Path("rates.yaml").write_text(row)
    with pytest.raises(Refused, match=words):
        Ledger(rates="rates.yaml").rates()


def revalued(year, assets, **fields):
    return recalculation(year, actuarial_liability=assets, deterioration_risk=0, **fields)


def test_a_merger_restates_the_assets_with_the_minimum(ledger):
    ledger.record(
        [
            start(),
            year(2023, 900, 1000),
            revalued(2023, 1900, trigger="merger", net_assets=1900, minimum_funding=2000),
        ]
    )
    assert figures(ledger, "discontinuance_ratio", *RANGE) == (Decimal("0.90"), 7, 100)


def test_a_change_of_benefits_needs_its_own_minimum(ledger):
    ledger.record([start(), year(2023, 900, 1000), revalued(2023, 1200, trigger="benefit_change")])
    assert figures(ledger, "minimum_funding", *RANGE) == (None, None, None)


def test_a_mid_year_change_of_benefits_is_not_extrapolated(ledger):
    cut = revalued(
        2019,
        600,
        trigger="benefit_change",
        net_assets=600,
        minimum_funding=700,
        base_date="2019-09-30",
        date="2019-10-01",
    )
    ledger.record(
        [start(2019, "year_after_next", minimum_funding=1000), cut, year(2020, 600, 700, next_asset_change=0)]
    )
    assert figures(ledger, "next_minimum_funding", "shortfall_contribution_max") == (None, None)


def test_a_plans_own_rate_is_not_mixed_with_the_tables(ledger):
    own = {"discontinuance_rate": "1.55%"}
    ledger.record(
        [
            start(2019, "year_after_next", minimum_funding=1000, **own),
            year(2020, 950, 1000, next_asset_change=0, **own),
        ]
    )
    assert figures(ledger, "next_minimum_funding", *RANGE) == (1000, 4, 50)
    ledger.record([revalued(2020, 950, next_discontinuance_rate="1%")])
    assert figures(ledger, "next_minimum_funding") == (round(1000 * (1.0155 / 1.01) ** 20),)


def test_a_change_of_timing_moves_the_range_until_it_is_decided(ledger):
    change = event("terms_change", "2023-09-01", shortfall_timing="year_after_next", reason="初めての抵触")
    ledger.record([start(), year(2023, 2760, 3000, next_minimum_funding=3150, next_asset_change=-60), change])
    assert (figures(ledger, *RANGE, fy=2022), figures(ledger, *RANGE)) == ((16, 240), NEW_RULE)
    assert "pending_taken_as_nil" in finding_codes(ledger)


def test_a_decision_is_not_booked_against_the_wrong_year(ledger):
    flat = {"next_minimum_funding": 3000, "next_asset_change": 0}
    ledger.record(
        [start(timing="year_after_next"), year(2023, 2100, 3000, **flat), year(2024, 2100, 3000, **flat)]
    )
    assert refusal_codes(ledger, decision("2024-04-01", shortfall_contribution=300)) == [
        "earlier_shortfall_undecided"
    ]
    assert (
        ledger.record(
            [
                decision("2024-03-01", shortfall_contribution=300),
                decision("2024-09-01", shortfall_contribution=50),
            ]
        ).added
        == 2
    )


def test_a_new_normal_contribution_replaces_the_old_schedule(ledger):
    terms = {"allowance_method": "contribution", "allowance_contribution_rate": "15%", "interest_rate": 0}
    ledger.record(
        [
            plain_opening(2021, 1000, normal_contribution={"amount": 50}, **terms),
            revalued(2021, 1000, annual_normal_contribution=10),
        ]
    )
    ledger.record([closing(2022, 900, 1000, None)])
    assert figures(ledger, "allowance", "recalculation_required") == (None, None)


@pytest.mark.parametrize(
    ("events", "code"),
    [
        ([start(minimum_funding=3600)], "prior_ratios_differ"),
        (
            [
                start(allowance_method="reserve", allowance_reserve_rate="5%"),
                year(2023, 3000, 1, allowance=1500),
            ],
            "allowance_differs",
        ),
        ([start(), revalued(2022, 3500, special_contribution_pv=0)], "special_contribution_differs"),
        ([start(2012, standard="old"), revalued(2012, 3000)], "new_standard_too_early"),
        (
            [
                start(),
                closing(2023, 2000, 3000, None, allowance=0),
                appropriation(2023),
                revalued(2023, 3000, net_assets=2000, base_date="2023-07-31"),
            ],
            "forced_recalculation_differs",
        ),
    ],
)
def test_what_is_accepted_with_a_warning(ledger, events, code):
    ledger.record(events)
    assert code in finding_codes(ledger)
