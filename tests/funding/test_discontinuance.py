"""非継続基準 and the 特例掛金. Expected values are worked out from the ordinance."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nenkin import Refused, calculate
from tests.funding.histories import (
    NEW_RULE,
    NEXT_YEAR,
    OLD_RULE,
    RANGE,
    decision,
    shortfall,
    start,
    year,
)
from tests.support.histories import (
    amounts,
    figures,
    finding_codes,
    recalculation,
    refusal,
    refusal_codes,
)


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
