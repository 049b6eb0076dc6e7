"""財政悪化リスク相当額 and asset valuation, against arithmetic done here."""

import math
import random
import statistics

import pytest

from nenkin import Refused, calculate
from tests.support.histories import (
    appropriation,
    closing,
    figures,
    finding_codes,
    plain_opening,
    recalculation,
    refusal,
    refusal_codes,
)

SIX = {
    "domestic_bonds": 400,
    "domestic_equities": 200,
    "foreign_bonds": 100,
    "foreign_equities": 100,
    "general_account": 80,
    "short_term": 20,
}
WEIGHTED = 20 + 100 + 25 + 50


def risk(other, benefit_pv=1800, **inputs):
    stated = {"unit": "百万円", "asset_mix": SIX | {"other": other}, "benefit_pv": benefit_pv}
    return calculate("deterioration-risk", stated | inputs).figures["deterioration_risk"]


def test_the_standard_method_in_a_recalculation(ledger):
    stated = recalculation(2022, benefit_pv=1800, normal_contribution_pv=900, asset_mix=SIX | {"other": 100})
    ledger.record([plain_opening(2022, 1000)])
    assert "特別算定方法" in str(refusal(ledger, stated | {"asset_mix": SIX | {"other": 225}}))
    assert refusal_codes(
        ledger, stated | {"benefit_pv": None, "normal_contribution_pv": None, "actuarial_liability": 900}
    ) == ["missing_figure"]
    own = ledger.record([stated | {"deterioration_risk": 250}], dry_run=True).plans[0]
    assert (own.figures["deterioration_risk"], own.findings[-1].code) == (250, "deterioration_risk_differs")
    ledger.record([stated])
    assert figures(ledger, "deterioration_risk") == (217,)


def test_a_stated_risk_is_accepted_where_the_standard_method_is_not(ledger):
    stated = recalculation(
        2022,
        benefit_pv=1800,
        normal_contribution_pv=900,
        asset_mix=SIX | {"other": 300},
        deterioration_risk=333,
    )
    ledger.record([plain_opening(2022, 1200), stated])
    assert (figures(ledger, "deterioration_risk"), finding_codes(ledger)) == (
        (333,),
        ["deterioration_risk_unchecked"],
    )


def test_the_twenty_percent_limit_and_the_cap_at_the_benefits():
    assert risk("224.999999") == round(WEIGHTED * 1_124_999_999 / 900)
    assert risk(100, benefit_pv=450) == WEIGHTED * 10**6 // 2
    with pytest.raises(Refused, match="特別算定方法"):
        risk(225)


@pytest.mark.parametrize(
    ("method", "way", "coefficient"),
    [
        ("look_through", {"treated_as": "国内債券"}, 0.05),
        (
            "look_through_mix",
            {
                "treated_as_mix": [
                    {"asset_class": c, "weight": "50%"} for c in ("domestic_bonds", "foreign_bonds")
                ]
            },
            0.15,
        ),
        ("sub_classes", {"coefficient": "30%"}, 0.3),
    ],
)
def test_examples_1_to_3(method, way, coefficient):
    holdings = [{"name": "ヘッジ付き", "amount": 200} | way]
    assert risk(300, risk_method=method, holdings=holdings) == round(
        (WEIGHTED + 200 * coefficient) * 1200 / 1100 * 10**6
    )
    for other, words in ((500, "特別算定方法"), (199, "above the limit")):
        with pytest.raises(Refused, match=words):
            risk(other, risk_method=method, holdings=holdings)
    with pytest.raises(Refused, match="risk_method"):
        risk(300, holdings=holdings)


def test_example_4_as_held_and_by_the_policy_mix():
    other = {"asset_class": "other", "coefficient": "20%"}
    assert risk(300, risk_method="policy_mix", risk_classes=[other]) == (WEIGHTED + 60) * 10**6
    policy = [other | {"weight": "25%"}, {"asset_class": "domestic_bonds", "weight": "75%"}]
    assert risk(300, risk_method="policy_mix", risk_classes=policy) == (60 + 45) * 10**6
    with pytest.raises(Refused, match="not 100%"):
        risk(300, risk_method="policy_mix", risk_classes=policy[:1])
    with pytest.raises(Refused, match="coefficient"):
        risk(300, risk_method="policy_mix", risk_classes=[{"asset_class": "short_term", "coefficient": 0}])


@pytest.mark.parametrize("correlation", [None, 0.3, -1])
def test_example_5(correlation):
    classes = [
        {"asset_class": "domestic_bonds", "weight": "60%", "volatility": "3%", "expected_return": "1%"},
        {"asset_class": "other", "weight": "40%", "volatility": "20%", "expected_return": "5%"},
    ]
    pairs = (
        None
        if correlation is None
        else [{"asset_class": "other", "with_class": "domestic_bonds", "correlation": correlation}]
    )
    deviation = math.sqrt(0.018**2 + 0.08**2 + 2 * 0.018 * 0.08 * (correlation or 1))
    assert risk(300, risk_method="tvar", risk_classes=classes, correlations=pairs) == round(
        1200e6 * (2.06 * deviation - 0.026)
    )


def test_a_coefficient_from_253_months():
    chance, levels = random.Random(1), [100.0]
    while len(levels) < 253:
        levels.append(round(levels[-1] * chance.uniform(0.95, 1.06), 2))
    changes = [levels[n + 12] / levels[n] - 1 for n in range(241)]
    found = calculate("index-coefficient", {"index_history": levels})
    assert float(found.figures["coefficient"]) == pytest.approx(2.06 * statistics.stdev(changes), abs=1e-9)
    assert (found.worksheets[0].lines[0].amount, found.findings) == (241, ())
    with pytest.raises(Refused, match="at least 14"):
        calculate("index-coefficient", {"index_history": levels[:13]})


def smoothed_years(
    ledger, assets, method="moving_average", valuation="smoothed", corridor="15%", **each_year
):
    terms = {
        "asset_valuation": valuation,
        "smoothing_method": method,
        "smoothing_years": 3,
        "smoothing_corridor": corridor,
    }
    events = [plain_opening(2018, 9000, **terms)]
    for year, amount in enumerate(assets, 2019):
        events += [closing(year, amount, 9000, None, **{"net_cash_flow": 0} | each_year), appropriation(year)]
    ledger.record(events)
    return [year.figures["actuarial_assets"] for year in ledger.history("p").years[1:]]


@pytest.mark.parametrize(
    ("options", "assets", "expected"),
    [
        # A loss of 900 is taken in over three years, and the value then meets the market.
        ({"method": "moving_average_zero"}, [8100] * 4, [8700, 8400, 8100, 8100]),
        ({"method": "moving_average_zero", "corridor": "5%"}, [8100] * 3, [8505, 8400, 8100]),
        ({"method": "moving_average_zero", "corridor": "5%"}, [9900], [9405]),
        ({"method": "moving_average_zero", "valuation": "lower"}, [9900, 8100], [9300, 8100]),
        ({"income_return": 90, "net_cash_flow": 100}, [8290, 8480], [8890, 8780]),
        ({"method": "book_value", "book_return": 300}, [9900], [9500]),
        # Yields of 10% and 0%: the second base return is 5% of 9,900, and the difference −495.
        ({"method": "yield_difference"}, [9900, 9900], [9900, 10230]),
    ],
)
def test_smoothing(ledger, options, assets, expected):
    assert smoothed_years(ledger, assets, **options) == expected


def test_a_stated_value_wins_and_a_missing_input_is_asked_for(ledger):
    assert smoothed_years(ledger, [8100], income_return=0, actuarial_assets=8650) == [8650]
    assert "actuarial_assets_differ" in finding_codes(ledger)
    assert [p.field for p in refusal(ledger, closing(2020, 8100, 9000, None)).problems] == [
        "net_cash_flow",
        "income_return",
    ]


def test_an_opening_in_mid_smoothing_needs_its_earlier_differences(ledger):
    terms = {
        "asset_valuation": "smoothed",
        "smoothing_method": "moving_average_zero",
        "smoothing_years": 3,
        "smoothing_corridor": "15%",
    }
    start, year = (
        plain_opening(2019, 8100, actuarial_assets=8700, **terms),
        closing(2020, 8100, 8100, None, net_cash_flow=0),
    )
    assert [p.field for p in refusal(ledger, start, year).problems] == ["actuarial_assets"]
    ledger.record([start | {"prior_return_differences": [0, -900]}, year])
    assert figures(ledger, "actuarial_assets") == (8400,)


def test_a_recalculation_after_a_move_to_market_value_uses_it(ledger):
    smoothed_years(ledger, [8100], "moving_average_zero")
    change = {
        "plan": "p",
        "type": "terms_change",
        "date": "2019-07-25",
        "asset_valuation": "market",
        "reason": "見直し",
    }
    ledger.record([change, recalculation(2019, actuarial_liability=9000, deterioration_risk=0)])
    assert figures(ledger, "actuarial_assets", "past_service_liability") == (8100, 900)
    assert refusal_codes(ledger, closing(2020, 8100, 9000, 0, actuarial_assets=8101)) == ["outside_limit"]
