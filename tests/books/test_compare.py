"""Trying things without recording them."""

import json
from pathlib import Path

import pytest

from nenkin import NotFound, Refused
from nenkin.calc.catalogue import CALCULATORS
from tests.books.test_standard_examples import NEW, OLD, valued
from tests.support.histories import appropriation, closing, drawdown, opening, recalculation

CHOSEN = ("special_contribution_pv", "risk_funding_cap", "risk_contribution_pv", "reserve")


@pytest.mark.parametrize(
    ("start", "stated", "expected"),
    [
        (
            OLD,
            valued(800, 400, 300, risk_funding=100),
            [(0, 300, 100, 400), (100, 200, 100, 300), (200, 100, 100, 200)],
        ),
        (
            NEW,
            valued(900, 400, 200, risk_funding=100),
            [(0, 200, 100, 500), (100, 100, 100, 400), (200, 0, 0, 300)],
        ),
    ],
    ids=["Ⅰ", "Ⅲ"],
)
def test_the_three_choices_are_the_standards_three_cases(stored, start, stated, expected):
    stored.record([start])
    options = stored.compare("p", [stated]).alternatives
    assert [option.key for option in options] == ["release", "retain", "top_up"]
    assert [tuple(option.figures[name] for name in CHOSEN) for option in options] == expected
    assert stored.log("p").seq == 1


def test_each_choice_has_its_own_yearly_cost(ledger):
    schedules = {
        "special_contribution": {"method": "level", "years": 5, "amount": 20},
        "risk_contribution": {"method": "level", "years": 10},
    }
    stated = valued(
        900,
        400,
        200,
        retained_reserve=100,
        risk_funding=100,
        interest_rate="1%",
        normal_contribution={"amount": 7},
        **schedules,
    )
    ledger.record([NEW | {"payments_per_year": 1}, stated])
    # ä(5) = 4.902 and ä(10) = 9.566 at 1%
    assert [(o.key, o.figures["yearly_cost"]) for o in ledger.compare("p").alternatives] == [
        ("as_stated", 37),
        ("release", 7 + 10),
        ("retain", 7 + 20 + 10),
        ("top_up", 7 + 41),
    ]


def test_how_far_assets_can_fall(ledger):
    """The band starts at 300. Below it the reserve is 300, and the allowance 30."""
    terms = {"allowance_method": "reserve", "allowance_reserve_rate": "10%"}
    ledger.record(
        [opening(**terms), closing(2019, 700, minimum_funding=650), appropriation(2019), closing(2020, 250)]
    )
    assert list(ledger.compare("p", fy=2018).margins.figures.values()) == [400, 430, 50]
    failed = ledger.compare("p").margins
    assert (list(failed.figures.values()), len(failed.already_crossed)) == ([0, 0, None], 2)
    with pytest.raises(NotFound):
        ledger.compare("p", seq=3)


def test_a_reported_reserve_gives_no_margin_inside_the_band(ledger):
    ledger.record([opening(), closing(2019, 700, None, None, minimum_funding=650, reported={"reserve": 600})])
    assert list(ledger.compare("p").margins.figures.values()) == [None, None, 50]


def test_files_side_by_side(ledger, nenkin):
    ledger.record([opening(), closing(2019, 700), appropriation(2019)])
    for name, amount in (("小.json", 30), ("大.json", 101)):
        Path(name).write_text(json.dumps([drawdown("2019-10-01", amount)]))
    options = ledger.compare("p", "小.json", "大.json").alternatives
    assert [(o.figures.get("separate_reserve"), len(o.problems)) for o in options] == [
        (100, 0),
        (70, 0),
        (None, 1),
    ]
    assert "more than the separate reserve" in nenkin("compare", "p", "小.json", "大.json").out
    with pytest.raises(Refused, match="plan p only"):
        ledger.compare("p", [recalculation(2019) | {"plan": "q"}])


EXAMPLES = {
    "split": ("net_assets=900 key_total=1200 key_moved=400", "assets_moved", 300),
    "employer-exit": ("method=5 share=10% special_contribution_pv=2000 net_assets=9000 reserve=9500 minimum_funding=11200", "exit_contribution", 250),
    "dc-transfer": ("net_assets=800 minimum_funding_before=1000 minimum_funding_after=700", "transfer_contributions", 60),
    "termination": ("net_assets=800 minimum_funding=950", "termination_contribution", 150),
    "other-plan-contribution": ("annual_normal_contribution=17400000 members=100", "other_plan_contribution", 15000),
    "adjustment-rate": ("net_assets=700 risk_sharing_contribution_pv=650 unadjusted_benefit_pv=1500 deterioration_risk=400", "adjustment_rate", "0.9"),
    "reserve": ("net_assets=700 actuarial_liability=400 special_contribution_pv=100 deterioration_risk=300", "reserve", 600),
    "appropriation": ("surplus=△130 別途積立金=100", "carried_deficit", 30),
    "recalculation": ("net_assets=400 actuarial_liability=400 deterioration_risk=300 separate_reserve=100 retained_reserve=100 top_up=yes unamortised_pv=200", "risk_funding_cap", 100),
    "going-concern": ("net_assets=849 reserve=1000 allowance_method=reserve allowance_reserve_rate=15%", "recalculation_required", True),
    "discontinuance": ("net_assets=2100 minimum_funding=3000 shortfall_timing=翌事業年度 unit=千円 prior_discontinuance_ratios=1,1,1", "shortfall_contribution_min", 110_000),
    "next-minimum-funding": ("minimum_funding=110 previous_minimum_funding=100 discontinuance_rate=1% previous_discontinuance_rate=1% next_discontinuance_rate=1%", "next_minimum_funding", 120),
    "next-asset-change": ("net_assets=1000 next_contributions=50 next_benefits=70 next_yield=3%", "next_asset_change", 10),
    "section-shares": ("shortfall_contribution=9 sections.1.name=a sections.1.net_assets=1 sections.1.minimum_funding=2", "shortfall_contribution", 9),
    "recovery-plan": ("net_assets=80 minimum_funding=100 next_minimum_funding=100 next_asset_change=0 next_contributions=0 recovery_yield=0% discontinuance_rate=1% projected_benefits=0 projected_minimum_funding=100;100", "recovery_addition", 10),
    "ceiling": ("actuarial_assets=1801 minimum_funding=900 ceiling_liability=1200", "ceiling_excess", 1),
    "ceiling-deduction": ("ceiling_excess=120 deduction_method=level next_contributions=1200 payments_per_year=12 floor_rate=0% date=2024-03-31", "ceiling_deduction", 10),
    "simplified": ("actuarial_liability=1200 base_liability=1000 base_minimum_funding=1100", "minimum_funding", 1320),
    "deterioration-risk": ("asset_mix.国内株式=100 benefit_pv=500", "deterioration_risk", 50),
    "index-coefficient": ("index_history=" + ",".join("5" * 14), "coefficient", "0"),
    "asset-valuation": ("net_assets=810 previous_net_assets=900 previous_smoothed_assets=900 net_cash_flow=0 smoothing_method=moving_average_zero smoothing_years=3 smoothing_corridor=15%", "actuarial_assets", 870),
    "annuity": ("years=10 rate=0 payments_per_year=1", "factor", "10"),
    "contribution": ("amount_to_fund=1000 method=level years=10 interest_rate=0 payments_per_year=1", "annual_special_contribution", 100),
    "normal-contribution": ("actuarial_rate=0.031276", "rate", "0.031"),
    "flexible-term": ("yearly_amount=10 remaining_years=10 extra_payment=5 interest_rate=0 payments_per_year=1", "shortened_years", "9.5"),
    "term-limit": ("old_liability=600 new_liability=400 old_limit_years=15 interest_rate=0 payments_per_year=1", "lowest_contribution", 60),
}  # fmt: skip


@pytest.mark.parametrize("name", CALCULATORS)
def test_every_calculation_from_the_command_line(nenkin, tmp_path, name):
    arguments, figure, expected = EXAMPLES[name]
    answer = json.loads(nenkin("calc", name, *arguments.split(), "--json").out)
    assert answer["worksheets"]
    assert answer["figures"].get(figure) == expected
    assert "計算結果" in nenkin("calc", name, *arguments.split(), "--lang", "ja").out
    assert f"{name}:" in nenkin("calc", "--help").out
    assert "KEY" in nenkin("calc", name).out
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [("anuity years=1", 2, "Did you mean annuity"), ("annuity years", 2, "KEY=VALUE"), ("annuity yaers=1", 1, "Did you mean years"),
     ("annuity years=1 rate=2 payments_per_year=1", 1, "ambiguous"), ("annuity years=1 rate=2% payments_per_year=0", 1, "below the limit")],
)  # fmt: skip
def test_a_wrong_calculation(nenkin, arguments, status, words):
    outcome = nenkin("calc", *arguments.split())
    assert (outcome.status, words in outcome.err) == (status, True)
