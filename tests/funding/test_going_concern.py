"""継続基準. Expected values are worked out from the ordinance, unless a source is named."""

from decimal import Decimal

import pytest

from tests.support.histories import (
    closing,
    event,
    figures,
    plain_opening,
    refusal,
)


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
