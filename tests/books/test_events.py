"""Each event's effect and limits. Expected values are worked out from docs/calculations.md."""

from datetime import date

import pytest

from tests.support.histories import (
    appropriation,
    closing,
    drawdown,
    event,
    figures,
    finding_codes,
    opening,
    plain_opening,
    recalculation,
    refusal,
    refusal_codes,
)

SURPLUS_YEAR = [opening(), closing(2019, 700), appropriation(2019)]  # leaves a 別途積立金 of 100
REVALUED = {"actuarial_liability": 400, "deterioration_risk": 300}


@pytest.mark.parametrize(
    ("assets", "position", "surplus"),
    [(299, "deficit", -1), (300, "balanced", 0), (600, "balanced", 0), (601, "surplus", 1)],
)
def test_the_edges_of_the_band(ledger, assets, position, surplus):
    ledger.record([opening(), closing(2019, assets)])
    assert figures(ledger, "position", "surplus", "old_standard_surplus") == (position, surplus, assets - 300)


def test_successor_reserve_is_held_like_the_separate_reserve(ledger):
    ledger.record([opening(), closing(2019, 700, successor_reserve=150)])
    assert figures(ledger, "additional_contribution_pv", "reserve", "surplus") == (50, 550, 0)
    ledger.record([recalculation(2019, actuarial_liability=600, deterioration_risk=300)])
    assert figures(ledger, "past_service_liability", "adequacy_before_funding") == (50, 150)


@pytest.mark.parametrize(
    "stated", [{"liability": 430}, {"liability": None, "benefit_pv": 900, "normal_contribution_pv": 500}]
)
def test_exceptional_contributions_are_in_the_liability_and_cancel(ledger, stated):
    ledger.record([opening(), closing(2019, 700, exceptional_contribution_pv=30, **stated)])
    assert figures(ledger, "actuarial_liability", "reserve", "risk_adequacy") == (430, 600, 400)


def test_the_surplus_uses_market_value_and_the_adequacy_does_not(ledger):
    ledger.record([opening(), closing(2019, 520, actuarial_assets=500), appropriation(2019)])
    assert figures(ledger, "risk_adequacy", "reserve", "surplus", fy=2018) == (200, 500, 20)
    assert figures(ledger, "reserve", "separate_reserve", "surplus") == (500, 20, 0)


def test_a_deficit_draws_on_the_reserve_and_the_rest_is_carried(ledger):
    ledger.record([*SURPLUS_YEAR, closing(2020, 270), appropriation(2020)])
    assert figures(ledger, "surplus", fy=2019) == (-130,)
    assert figures(ledger, "separate_reserve", "carried_deficit") == (0, 30)
    ledger.record([recalculation(2020, **REVALUED)])
    assert figures(ledger, "carried_deficit", "special_contribution_pv", "surplus") == (0, 130, 0)


def test_a_drawdown_shows_as_a_running_result_and_falls_into_the_next_closing(ledger):
    ledger.record([*SURPLUS_YEAR, drawdown("2019-10-01", 60), closing(2020, 700)])
    assert figures(ledger, "separate_reserve", "reserve", "surplus", as_of="2019-10-01") == (40, 600, 60)
    assert finding_codes(ledger, as_of="2019-10-01").count("drawdown_without_recalculation") == 1
    assert figures(ledger, "surplus", fy=2019) == (60,)


def test_a_recalculation_claims_the_drawdown_since_its_base_date(ledger):
    ledger.record(
        [*SURPLUS_YEAR, drawdown("2019-07-25", 60), recalculation(2019, **REVALUED, retained_reserve=30)]
    )
    assert "drawdown_without_recalculation" not in finding_codes(ledger)
    moves = [(m.cause, m.amount, m.balance) for m in ledger.show("p").reserve_movements]
    assert moves == [
        ("opening", 0, 0),
        ("appropriation", 100, 100),
        ("reserve_drawdown", -60, 40),
        ("release", -10, 30),
    ]


def test_a_top_up_inside_the_band_lowers_the_reserve(ledger):
    ledger.record(
        [opening(), closing(2019, 500), event("reserve_top_up", "2019-09-01", amount=50, reason="x")]
    )
    assert figures(ledger, "separate_reserve", "reserve", "surplus") == (50, 450, 0)
    ledger.record([event("reserve_top_up", "2019-09-02", amount=151, reason="x")])
    assert "top_up_not_covered" in finding_codes(ledger)


def test_a_contribution_change_before_the_appropriation_is_not_appropriated(ledger):
    change = event("contribution_change", "2019-04-01", special_contribution_pv=130, reason="x")
    ledger.record([*SURPLUS_YEAR, change])
    assert figures(ledger, "reserve", "separate_reserve", "surplus") == (570, 100, 30)


def test_a_terms_change_renames_the_plan_from_its_date(ledger):
    ledger.record([opening(), event("terms_change", "2018-10-01", name="新名称", reason="商号変更")])
    assert [ledger.show("p", as_of=day).name for day in ("2018-09-30", "2018-10-01")] == [
        "例示基金",
        "新名称",
    ]


def test_a_year_from_a_published_summary(ledger):
    """昭和電工企業年金基金, FY2019 balance sheet, in 百万円."""
    start = event("opening", "2019-03-31", name="n", standard="old", unit="百万円", separate_reserve=25096)
    year = event(
        "closing",
        "2020-03-31",
        unit="百万円",
        net_assets=71295,
        reported={"reserve": 48438, "surplus": -2239},
    )
    ledger.record([start, year])
    assert figures(ledger, "surplus", "risk_adequacy", "actuarial_liability") == (-2239_000_000, None, None)
    assert figures(ledger, "net_assets", "reserve", "surplus", fy=2018) == (None, None, None)
    assert "reserve_as_reported" in finding_codes(ledger)
    assert "reported_differs" not in finding_codes(ledger)


def test_a_reported_reserve_becomes_unknown_when_a_drawdown_could_move_it(ledger):
    summary = closing(2019, 700, None, None, reported={"reserve": 600})
    ledger.record([opening(), summary, appropriation(2019), drawdown("2019-10-01", 50)])
    assert figures(ledger, "reserve", "special_contribution_pv", as_of="2019-09-30") == (600, None)
    assert figures(ledger, "reserve", "surplus", "separate_reserve") == (None, None, 50)


@pytest.mark.parametrize(
    ("month_end", "next_end", "year"),
    [
        ("2019-02-28", "2020-02-29", 2019),
        ("2019-12-31", "2020-12-31", 2020),
        ("2019-09-30", "2020-09-30", 2019),
    ],
)
def test_a_fiscal_year_is_named_by_its_start(ledger, month_end, next_end, year):
    ledger.record([opening(month_end), closing(0, 700) | {"date": next_end}])
    assert ledger.show("p", fy=year).as_of == date.fromisoformat(next_end)


def test_between_valuations_nothing_is_interpolated(ledger):
    ledger.record([*SURPLUS_YEAR, closing(2020, 500)])
    state = ledger.show("p", as_of="2020-03-30")
    assert (state.valuation_date, state.figures["net_assets"]) == (date(2019, 3, 31), 700)
    assert "valuation_stale" in finding_codes(ledger, as_of="2021-03-31")
    assert "valuation_stale" not in finding_codes(ledger, as_of="2021-03-30")


def test_an_unbalanced_opening_gets_a_finding(ledger):
    ledger.record([opening(net_assets=390)])
    assert finding_codes(ledger) == ["opening_unbalanced"]


def test_a_reported_difference_gives_both_values(ledger):
    ledger.record([opening(), closing(2019, 700, reported={"reserve": 601, "当年度剰余金": 100})])
    [finding] = [f for f in ledger.show("p").findings if f.code == "reported_differs"]
    assert (
        str(finding.message)
        == "The reserve (責任準備金) is reported as 601 yen, but the ledger calculates 600 yen."
    )


@pytest.mark.parametrize(("reported", "differs"), [(604, False), (605, True), (596, False), (595, True)])
def test_each_rounded_term_may_be_one_unit_off(ledger, reported, differs):
    """The reserve rests on four amounts here: assets, liability, special contributions and risk."""
    ledger.record([opening(unit="千円"), closing(2019, 700, unit="千円", reported={"reserve": reported})])
    assert ("reported_differs" in finding_codes(ledger)) is differs


def test_the_risk_is_restated_only_with_a_reason(ledger):
    assert refusal_codes(ledger, opening(), closing(2019, 700, deterioration_risk=350)) == [
        "restated_without_reason"
    ]
    ledger.record([opening(), closing(2019, 700, deterioration_risk=350, reason="認可済みの給付増額")])
    assert figures(ledger, "reserve") == (650,)


@pytest.mark.parametrize(("base", "codes"), [("2017-12-31", []), ("2018-01-01", ["old_standard_ended"])])
def test_the_old_standard_ends_with_2017(ledger, base, codes):
    ledger.record([plain_opening(2017, 400, standard="old")])
    stated = event("recalculation", base, standard="old", net_assets=400, actuarial_liability=450)
    if codes:
        assert refusal_codes(ledger, stated) == codes
    else:
        ledger.record([stated, closing(2018, 420, 450, 40)])
        assert (ledger.show("p").standard, *figures(ledger, "reserve", "surplus")) == ("old", 410, 10)


def test_an_old_risk_contribution_goes_on_unless_it_is_above_the_cap(ledger):
    ledger.record([plain_opening(2018, 500, deterioration_risk=300, risk_contribution_pv=100)])
    too_small = recalculation(2018, actuarial_liability=500, deterioration_risk=99)
    assert refusal_codes(ledger, too_small) == ["risk_contribution_must_be_cut"]
    assert (
        ledger.record([too_small | {"trigger": "other"}], dry_run=True)
        .plans[0]
        .figures["risk_contribution_pv"]
        == 100
    )
    ledger.record([too_small | {"deterioration_risk": 100}])
    assert figures(ledger, "risk_contribution_pv") == (100,)


@pytest.mark.parametrize(
    ("events", "code", "words"),
    [
        (
            [closing(2020, 500), closing(2021, 500), closing(2022, 999), closing(2023, 500)],
            "not_appropriated",
            "剰余金処分",
        ),
        ([closing(2021, 500)], "missing_year", "FY2019"),
        ([closing(2019, 701)], "year_already_closed", "corrects: 2"),
        ([closing(2020, 500) | {"date": "2020-03-30"}], "not_a_year_end", "2020-03-31"),
        ([closing(2020, 500, special=None)], "missing_figure", "特別掛金収入現価"),
        ([closing(2020, 500, None)], "missing_figure", "数理債務"),
        ([closing(2020, 500, None, benefit_pv=900)], "missing_figure", "標準掛金収入現価"),
        ([closing(2020, 500, benefit_pv=900, normal_contribution_pv=499)], "liability_mismatch", "401 yen"),
        ([appropriation(2019) | {"date": "2019-08-01"}], "nothing_to_appropriate", "FY2018"),
        ([drawdown("2019-10-01", 101)], "drawdown_exceeds_reserve", "100 yen"),
        ([drawdown("2019-07-19", 1)], "not_appropriated", "規則112条"),
        ([drawdown("2018-03-30", 1)], "before_opening", "開始残高"),
        ([drawdown("2019-10-01", 0)], "zero_amount", "zero"),
        ([opening("2019-09-30")], "second_opening", "corrects"),
        ([recalculation(2019, **REVALUED)], "missing_figure", "留保する額"),
        (
            [recalculation(2019, actuarial_liability=400, retained_reserve=0)],
            "missing_figure",
            "財政悪化リスク相当額",
        ),
        (
            [recalculation(2019, **REVALUED, retained_reserve=0, base_date="2019-07-31")],
            "missing_figure",
            "純資産額",
        ),
        (
            [recalculation(2019, **REVALUED, retained_reserve=0, date="2020-04-01")],
            "recalculation_too_late",
            "State their `start`",
        ),
        (
            [recalculation(2019, actuarial_liability=400, retained_reserve=0, standard="old")],
            "old_standard_ended",
            "go back",
        ),
        (
            [event("contribution_change", "2019-10-01", risk_contribution_pv=1, reason="x")],
            "risk_funding_above_cap",
            "上限",
        ),
        ([closing(2020, 500) | {"plan": "pp"}], "unknown_plan", "Did you mean “p”"),
    ],
)
def test_refusals(ledger, events, code, words):
    ledger.record(SURPLUS_YEAR)
    before = ledger.log("p")
    refused = refusal(ledger, *events)
    assert [problem.code for problem in refused.problems] == [code]
    assert words in str(refused)
    assert ledger.log("p") == before


def test_the_old_standard_has_no_risk_figures(ledger):
    assert refusal_codes(ledger, opening(standard="old")) == ["no_risk_under_this_standard"]


def test_an_unknown_risk_is_not_taken_as_zero(ledger):
    ledger.record([opening(deterioration_risk=None)])
    assert figures(ledger, "deterioration_risk", "reserve") == (None, None)
    assert refusal_codes(ledger, closing(2019, 700)) == ["missing_figure"]
