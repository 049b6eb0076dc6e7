"""The ten examples of 確定給付企業年金実務基準 付録 数値例, with every numbered line typed in from it."""

import pytest

from tests.support.histories import (
    amounts,
    appropriation,
    closing,
    figures,
    opening,
    recalculation,
    refusal_codes,
)

OLD = opening(
    "2017-03-31", standard="old", special_contribution_pv=200, separate_reserve=100, deterioration_risk=None
)
NEW = opening("2017-03-31", net_assets=500, special_contribution_pv=200, separate_reserve=100)


def valued(benefits, normal, risk, **choices):
    return recalculation(
        2017, benefit_pv=benefits, normal_contribution_pv=normal, deterioration_risk=risk, **choices
    )


# Start; recalculation; 特別掛金の算定; 上限リスク対応額の算定; 財政再計算後の責任準備金の算定.
RECALCULATIONS = {
    "Ⅰ-①": (OLD, valued(800, 400, 300, retained_reserve=0, risk_funding=100),
            [400, 100, 0, 400, 0, 0], [400, 0, 400, 0, 300, 300], [400, 0, 0, 100, 400, 300, 200, 400]),
    "Ⅰ-②": (OLD, valued(800, 400, 300, retained_reserve=100, risk_funding=100),
            [400, 100, 100, 400, 100, 100], [400, 100, 400, 100, 300, 200], [400, 100, 100, 100, 400, 300, 200, 300]),
    "Ⅰ-③": (OLD, valued(800, 400, 300, retained_reserve=100, risk_funding=100, top_up=True),
            [400, 100, 100, 400, 100, 200, -100, 100, 200, 200, 200],
            [400, 200, 400, 200, 300, 100], [400, 200, 200, 100, 400, 300, 200, 200]),
    "Ⅲ-①": (NEW, valued(900, 400, 200, retained_reserve=0, risk_funding=100),
            [500, 100, 0, 500, 0, 0], [500, 0, 500, 0, 200, 200], [500, 0, 0, 100, 500, 200, 100, 500]),
    "Ⅲ-②": (NEW, valued(900, 400, 200, retained_reserve=100, risk_funding=100),
            [500, 100, 100, 500, 100, 100], [500, 100, 500, 100, 200, 100], [500, 100, 100, 100, 500, 200, 100, 400]),
    "Ⅲ-③": (NEW, valued(900, 400, 200, retained_reserve=100, top_up=True),
            [500, 100, 100, 500, 100, 200, -100, 100, 200, 200, 200],
            [500, 200, 500, 200, 200, 0], [500, 200, 200, 0, 500, 200, 200, 300]),
    "Ⅲ-④": (NEW, valued(900, 300, 200, retained_reserve=100, risk_funding=100),
            [500, 100, 100, 600, 200, 200], [500, 200, 600, 100, 200, 100], [500, 100, 200, 100, 600, 200, 100, 400]),
}  # fmt: skip

# リスク対応掛金収入現価; the opening's 追加拠出可能額現価; lines ①–⑫ of 前年度 and of 当年度.
CLOSINGS = {
    "Ⅱ-①": (0, 300, [700, 0, 0, 100, 0, 400, 300, 0, 600, 100, 100, 400],
            [500, 100, 0, 100, 0, 400, 300, 200, 400, 0, 100, 200]),
    "Ⅱ-②": (100, 200, [700, 0, 0, 100, 100, 400, 300, 0, 500, 200, 200, 500],
            [500, 200, 0, 100, 100, 400, 300, 200, 300, 0, 200, 300]),
    "Ⅱ-③": (0, 300, [300, 0, 0, 100, 0, 500, 300, 300, 400, -100, -100, 0],
            [500, 0, 100, 100, 0, 400, 300, 100, 500, 100, 0, 200]),
}  # fmt: skip


@pytest.mark.parametrize("example", RECALCULATIONS)
def test_recalculation(ledger, example):
    start, event, special, cap, reserve = RECALCULATIONS[example]
    ledger.record([start, event])
    explanation = ledger.explain("p", seq=2)
    assert amounts(explanation, "past_service") == special
    assert amounts(explanation, "risk_funding_cap") == cap
    assert amounts(explanation, "reserve")[:8] == reserve
    assert figures(ledger, "surplus", "reserve") == (0, reserve[7])


@pytest.mark.parametrize("example", CLOSINGS)
def test_closing(ledger, example):
    risk_pv, additional, first, second = CLOSINGS[example]
    ledger.record(
        [
            opening(risk_contribution_pv=risk_pv),
            closing(2019, first[0], first[5], risk_contribution_pv=risk_pv),
            appropriation(2019),
            closing(2020, second[0], second[5], risk_contribution_pv=risk_pv),
        ]
    )
    assert figures(ledger, "additional_contribution_pv", fy=2017) == (additional,)
    assert amounts(ledger.explain("p", fy=2018), "reserve") == first
    assert amounts(ledger.explain("p", fy=2019), "reserve") == second


def test_formulas_are_the_standards_and_lines_name_their_events(ledger):
    ledger.record([opening(), closing(2019, 700), appropriation(2019), closing(2020, 500)])
    explanation = ledger.explain("p", seq=4)
    lines = {line.number: line for line in explanation.worksheets[0].lines}
    assert [lines[n].formula for n in "⑧⑨⑩⑪⑫"] == [
        "MIN(MAX(⑥+⑦-①-④-⑤+②,0),⑦)",
        "⑥+⑦-④-⑤-⑧",
        "①-⑨-②+③",
        "②+⑩-③",
        "MAX(①+④+⑤-⑥,0)",
    ]
    assert [lines[n].seq for n in "①②⑦"] == [4, 3, 1]
    assert lines["⑨"].article == "規則53条1項"
    assert [event.seq for event in explanation.events] == [1, 3, 4]


def test_the_note_to_example_3_4(ledger):
    """The old standard would show a 別途積立金 of 200, but only the 100 in the books can be held back."""
    ledger.record([NEW])
    assert figures(ledger, "separate_reserve", "old_standard_surplus") == (100, 100)
    assert refusal_codes(ledger, valued(900, 300, 200, retained_reserve=200)) == ["retained_exceeds_reserve"]


def test_example_3_3_allows_no_risk_contribution(ledger):
    event = valued(900, 400, 200, retained_reserve=100, top_up=True, risk_funding=1)
    assert refusal_codes(ledger, NEW, event) == ["risk_funding_above_cap"]
