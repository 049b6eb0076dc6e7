"""リスク分担型企業年金. The answers are worked from 規則25条の2, 46条の3, 53条 and 55条3項."""

from decimal import Decimal
from fractions import Fraction

import pytest

from nenkin import Refused, calculate
from nenkin.views.charts import box_pictures, history_charts
from tests.life.histories import (
    changed_terms,
    closed,
    closed_sharing,
    opened,
    opened_sharing,
    owed,
    recalculated,
    shared,
    transfer,
)
from tests.support.histories import event, figures, finding_codes, refusal, refusal_codes

CUT = closed_sharing("2023-03-31", 700)  # 給付財源 1,350: a rate of 0.9
LEVEL = {"method": "level", "years": 10}


def rate(ledger, name="adjustment_rate", **when):
    return pytest.approx(float(ledger.show("p", **when).figures[name]), abs=1e-9)


@pytest.mark.parametrize(
    ("assets", "adjusted", "excess"),
    [(700, 1350, -350), (850, 1500, -200), (1050, 1500, 0), (1250, 1500, 200), (1400, 1650, 350)],
)
def test_a_closing_below_inside_and_above_the_band(ledger, assets, adjusted, excess):
    ledger.record([opened_sharing(), closed_sharing("2023-03-31", assets)])
    assert (rate(ledger), rate(ledger, "excess_ratio")) == (adjusted / 1500, excess / 1500)
    assert rate(ledger, "funded_share") == (assets + 650) / 1500
    names = (
        "benefit_pv",
        "reserve",
        "minimum_funding",
        "surplus",
        "recalculation_required",
        "funding_shortfall",
    )
    assert figures(ledger, *names) == (adjusted, assets, assets, 0, False, 0)
    assert set(finding_codes(ledger)) <= {"benefits_adjusted"}


def test_the_rate_never_compounds(ledger):
    ledger.record([opened_sharing(), CUT, closed_sharing("2024-03-31", 700)])
    assert figures(ledger, "adjustment_rate") == (Decimal("0.9"),)


@pytest.mark.parametrize(
    "funds", [{"benefit_funds": 1350}, {"actuarial_assets": 700, "risk_sharing_contribution_pv": 650}]
)
def test_the_calculator_takes_the_funds_or_their_parts(funds):
    inputs = {"unadjusted_benefit_pv": 1500, "deterioration_risk": 400}
    assert calculate("adjustment-rate", inputs | funds).figures["adjustment_rate"] == Decimal("0.9")
    with pytest.raises(Refused, match="net_assets"):
        calculate("adjustment-rate", inputs)


def test_a_delay_keeps_next_year_at_the_rate_that_it_was_given(ledger):
    years = [CUT | {"yearly_benefit_pvs": [100]}, closed_sharing("2024-03-31", 850, yearly_benefit_pvs=[100])]
    ledger.record([opened_sharing(adjustment_timing="year_after_next"), *years])
    assert (rate(ledger, "next_adjustment_rate", fy=2022), rate(ledger, fy=2022)) == (1, 1250 / 1400)
    assert (rate(ledger, "next_adjustment_rate"), rate(ledger)) == (1250 / 1400, 1)


@pytest.mark.parametrize("year_end", ["2023-12-31", "2024-03-31", "2024-09-30"])
def test_phasing_goes_on_from_the_rate_in_force_however_long_the_year(ledger, year_end):
    first = CUT | {"yearly_benefit_pvs": [100]}
    second = closed_sharing(year_end, 850, yearly_benefit_pvs=[100])
    ledger.record(
        [opened_sharing(phasing_years=2), first, changed_terms("2023-06-01", next_year_end=year_end), second]
    )
    half_way = (1 + Fraction(1300, 1450)) / 2  # 50 at the old rate and 1,450 at the new make 1,350
    assert rate(ledger, "next_adjustment_rate", fy=2022) == float(half_way)
    assert rate(ledger, "next_adjustment_rate") == float((half_way + 1) / 2)


@pytest.mark.parametrize("timing", ["next_year", "year_after_next"])
def test_a_return_to_one_ends_within_its_years(ledger, timing):
    yearly = {"yearly_benefit_pvs": [10, 10, 10]}
    start = opened_sharing(phasing_years=3, adjustment_timing=timing, current_adjustment_rate="0.7", **yearly)
    ledger.record([start, *(closed_sharing(f"{year}-03-31", 1000, **yearly) for year in range(2023, 2027))])
    rates = [float(year.figures["next_adjustment_rate"]) for year in ledger.history("p").years]
    assert rates == ([0.8, 0.9, 1, 1, 1] if timing == "next_year" else [0.7, 0.8, 0.9, 1, 1])
    assert finding_codes(ledger) == []


def test_a_late_recalculation_leaves_the_rate_of_the_closing_after_it(ledger):
    late = recalculated("2024-04-01", "2023-03-31", **shared(800), deterioration_risk=400)
    years = [closed_sharing("2023-03-31", 850), closed_sharing("2024-03-31", 700, yearly_benefit_pvs=[100])]
    late["normal_contribution"] = {"amount": 50, "start": "2024-04-01"}
    last = closed_sharing("2025-03-31", 850, yearly_benefit_pvs=[100])
    ledger.record([opened_sharing(phasing_years=2), *years, late, last])
    assert rate(ledger, "next_adjustment_rate") == ((1 + 1300 / 1450) / 2 + 1) / 2


def test_phasing_is_limited_and_needs_its_present_values(ledger):
    assert refusal_codes(ledger, opened_sharing(phasing_years=6)) == ["outside_limit"]
    ledger.record([opened_sharing(phasing_years=3)])
    for stated in ({}, {"yearly_benefit_pvs": [100]}, {"yearly_benefit_pvs": [800, 800]}):
        assert [p.field for p in refusal(ledger, CUT | stated).problems] == ["yearly_benefit_pvs"]


def test_a_year_known_from_a_summary_has_no_rate_to_go_on_from(ledger):
    summary = event("closing", "2023-03-31", net_assets=900, reported={"reserve": 900})
    ledger.record([opened_sharing(phasing_years=2), summary])
    assert figures(ledger, "reserve", "surplus", "adjustment_rate") == (900, 0, None)
    year = closed_sharing("2024-03-31", 850, yearly_benefit_pvs=[100])
    for stated in ({}, {"current_adjustment_rate": 90}):
        assert refusal(ledger, year | stated).problems[0].field == "current_adjustment_rate"
    ledger.record([year | {"current_adjustment_rate": "90%"}])
    assert rate(ledger, "next_adjustment_rate") == 0.95


def periodic(**fields):
    return recalculated("2023-10-01", "2023-03-31", **shared(deterioration_risk=400) | fields)


RUNNING = opened_sharing(normal_contribution={"amount": 50}, risk_contribution=LEVEL | {"amount": 10})


def test_its_contribution_is_the_sum_of_its_parts_and_changes_in_two_ways(ledger):
    ledger.record([RUNNING, CUT])
    assert figures(ledger, "annual_risk_sharing_contribution") == (60,)
    added = {"added_risk_funding": 40, "risk_contribution": {"method": "level", "years": 5}}
    ledger.record(
        [periodic(interest_rate="0%", floor_rate="0%", normal_contribution={"amount": 55}, **added)]
    )
    assert figures(ledger, "annual_risk_sharing_contribution", as_of="2024-06-01") == (55 + 10 + 8,)


@pytest.mark.parametrize(
    "stated",
    [
        periodic(special_contribution=LEVEL | {"amount": 5}),
        periodic(risk_contribution=LEVEL | {"amount": 20}),
        event("contribution_change", "2023-06-01", normal_contribution={"amount": 40}, reason="引下げ"),
        event("contribution_change", "2023-06-01", risk_flexible_payment={"amount": 12}, reason="弾力拠出"),
    ],
)
def test_any_other_change_of_contribution_is_refused(ledger, stated):
    ledger.record([RUNNING, CUT])
    problem = refusal(ledger, stated).problems[0]
    assert (problem.code, "規則46条の3" in problem.article) == ("risk_sharing_contribution_fixed", True)


def test_a_change_of_benefit_design_starts_the_rate_again(ledger):
    ledger.record([opened_sharing(), CUT, periodic(trigger="benefit_change")])
    assert figures(ledger, "adjustment_rate") == (1,)
    assert {"liability_unfunded", "benefits_adjusted"} & set(finding_codes(ledger)) == {"liability_unfunded"}


def test_a_mid_year_base_date_has_its_own_minimum_funding(ledger):
    ledger.record(
        [
            opened_sharing(),
            recalculated("2022-12-01", "2022-09-30", **shared(net_assets=700, deterioration_risk=400)),
        ]
    )
    assert (figures(ledger, "minimum_funding", "reserve"), rate(ledger)) == ((700, 700), 0.9)


@pytest.mark.parametrize(
    "events",
    [
        [opened(unadjusted_benefit_pv=1500)],
        [opened_sharing(), CUT | {"actuarial_liability": 900}],
        [opened_sharing("2017-03-31", standard="old")],
        [opened_sharing(simplified=True)],
    ],
)
def test_a_field_of_another_kind_is_refused(ledger, events):
    assert set(refusal_codes(ledger, *events)) == {"wrong_kind_of_plan"}


CONVERSION = recalculated("2024-10-01", "2024-03-31", plan_kind="risk_sharing", deterioration_risk=400)


def test_converting_fixes_the_contribution_that_an_ordinary_plan_would_have(ledger):
    """1,500 of benefits, less 900 of assets and 450 of 標準掛金, leave 150 to amortise. 100 goes to the risk."""
    stated = {
        "unadjusted_benefit_pv": 1500,
        "normal_contribution_pv": 450,
        "risk_funding": 100,
        "unit": "百万円",
    }
    schedules = {"special_contribution": LEVEL | {"years": 5}, "risk_contribution": LEVEL}
    ledger.record(
        [opened(net_assets=900, carried_deficit=100, unit="百万円"), CONVERSION | stated | schedules]
    )
    names = "risk_sharing_contribution_pv", "benefit_funds", "carried_deficit", "surplus", "adjustment_rate"
    funds = [pytest.approx(amount, abs=10) for amount in (700_000_000, 1_600_000_000)]  # levels are whole yen
    assert figures(ledger, *names) == (*funds, 0, 0, 1)
    assert "conversion_cuts_benefits" in finding_codes(ledger)


@pytest.mark.parametrize("retained", [None, 100])
def test_converting_releases_the_separate_reserve(ledger, retained):
    conversion = CONVERSION | shared(700, retained_reserve=retained)
    ledger.record([opened(net_assets=1100, separate_reserve=100), conversion])
    assert figures(ledger, "separate_reserve", "surplus") == (0, 0)
    assert ("input_not_used" in finding_codes(ledger)) is bool(retained)
    ledger.record([closed_sharing("2025-03-31", 1000)])
    assert ledger.statements("p").income_statement.credits["unexplained"] == 0


def test_converting_back_amortises_the_gap_and_drops_the_rate(ledger):
    back = {"plan_kind": "ordinary", "actuarial_liability": 1000, "deterioration_risk": 200}
    ledger.record(
        [opened_sharing(), CUT, recalculated("2023-10-01", "2023-03-31", **back, special_contribution=LEVEL)]
    )
    names = "past_service_liability", "adjustment_rate", "benefit_funds", "minimum_funding", "surplus"
    assert (figures(ledger, *names), ledger.show("p").plan_kind) == ((300, None, None, None, 0), "ordinary")
    assert not {"benefits_adjusted", "ceiling_not_evaluated"} & set(finding_codes(ledger))


def test_converting_back_after_the_next_closing(ledger):
    back = {"plan_kind": "ordinary", "actuarial_liability": 1000, "deterioration_risk": 200}
    late = recalculated(
        "2024-06-01", "2023-03-31", **back, special_contribution=LEVEL | {"start": "2024-10-01"}
    )
    ledger.record([opened_sharing(), CUT, closed_sharing("2024-03-31", 700), late])
    ledger.record([closed("2025-03-31", 750, 1000, special_contribution_pv=280)])
    assert figures(ledger, "reserve", "benefit_funds", "adjustment_rate") == (750, None, None)


def test_a_closing_may_show_a_conversion_whose_recalculation_is_not_recorded(ledger):
    there = [
        changed_terms("2024-10-01", plan_kind="risk_sharing"),
        closed_sharing("2025-03-31", 1400, deterioration_risk=400),
    ]
    ledger.record([opened(net_assets=1100, separate_reserve=100), *there])
    assert (rate(ledger), figures(ledger, "surplus"), owed(ledger, "conversion_recalculation")) == (
        1.1,
        (0,),
        [None],
    )
    year = closed("2026-03-31", 750, 1000, special_contribution_pv=200, deterioration_risk=200)
    ledger.record([changed_terms("2025-10-01", plan_kind="ordinary"), year])
    assert figures(ledger, "reserve", "surplus", "adjustment_rate") == (800, -50, None)
    assert "present_value_differs" not in finding_codes(ledger)


def test_its_margin_is_the_fall_that_cuts_benefits_and_it_has_no_reserve_to_choose_about(ledger):
    ledger.record([opened_sharing(), closed_sharing("2023-03-31", 1000), periodic()])
    found = ledger.compare("p")
    assert found.margins.figures == {"margin_before_benefit_cut": 150}
    assert [option.key for option in found.alternatives] == ["as_stated"]


@pytest.mark.parametrize(
    ("printed", "agrees"), [("0.901", True), ("90.0%", True), ("0.91", False), ("1", False)]
)
def test_a_reported_rate_is_checked_as_it_was_printed(ledger, printed, agrees):
    ledger.record(
        [opened_sharing(), closed_sharing("2023-03-31", 701, reported={"adjustment_rate": printed})]
    )
    assert ("reported_differs" not in finding_codes(ledger)) is agrees


def test_an_employer_that_joins_brings_a_contribution_of_its_own_and_no_balance(ledger):
    joins = periodic(
        parts=[{"employer": "乙社", "special_contribution": LEVEL | {"amount": 7}}], net_assets=1000
    )
    ledger.record([RUNNING, CUT, transfer(300, "2023-10-01", "in", separate_reserve=50)])
    assert refusal_codes(ledger, joins) == ["risk_sharing_contribution_fixed"]
    assert (figures(ledger, "separate_reserve"), "input_not_used" in finding_codes(ledger)) == ((0,), True)
    ledger.record([joins | {"trigger": "succession"}])
    assert figures(ledger, "annual_risk_sharing_contribution", as_of="2024-06-01") == (67,)
    assert "old_schedule_unknown" not in finding_codes(ledger)


@pytest.mark.parametrize(
    ("assets", "gaps"),
    [
        (700, {"uncovered": 150, "additional_contribution_pv": 400}),
        (1000, {"additional_contribution_pv": 250}),
        (1400, {"unallocated": 150}),
    ],
)
def test_its_box_shows_the_funds_against_the_band(ledger, assets, gaps):
    ledger.record([opened_sharing(), closed_sharing("2023-03-31", assets)])
    (picture,) = box_pictures(ledger.show("p").figures, None)
    names = [shape.attributes["class"].split()[1] for shape in picture.shapes if shape.tag == "rect"]
    amounts = [
        shape.words.figure for shape in picture.shapes if shape.attributes["class"].startswith("amount")
    ]
    always = {"risk_sharing_contribution_pv": 650, "unadjusted_benefit_pv": 1500, "deterioration_risk": 400}
    assert dict(zip(names, amounts, strict=True)) == {"actuarial_assets": assets, **always, **gaps}
    titles = [chart.title.render("ja") for chart in history_charts(ledger.history("p"))]
    assert titles == ["給付財源と調整前給付現価（円）", "調整率の推移"]
