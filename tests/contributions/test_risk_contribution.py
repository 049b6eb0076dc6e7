"""The term, order and changes of the リスク対応掛金 (規則46条の2)."""

import pytest

from tests.contributions.histories import (
    BILLION,
    level,
    nearest,
    recalculated,
    risky,
    start,
    year_end,
)
from tests.support.histories import (
    figures,
    refusal,
)


def test_the_risk_contributions_term_and_order(ledger):
    assert [nearest(ledger, start(), risky(years, special_years=3))[0] for years in (4.9, 20.1)] == [5, 20]
    assert "nearest lawful 予定拠出期間 is 10.0833 years" in str(refusal(ledger, start(), risky(10)))
    ledger.record([start(), risky("10年1月", BILLION - 10)])
    assert figures(ledger, "risk_contribution_pv") == (pytest.approx(BILLION, abs=20),)


@pytest.mark.parametrize(
    ("change", "lawful"),
    [
        ({"risk_funding": 100_000_000, "risk_contribution": level(14)}, False),
        ({"risk_funding": 100_000_000, "risk_contribution": level(14), "trigger": "other"}, True),
        (
            {"risk_funding": 100_000_000, "risk_contribution": level(14), "trigger": "faster_amortisation"},
            False,
        ),
        # 2項1号: a new liability of 180 million pays for a cut of 180 million
        (
            {
                "risk_funding": 100_000_000,
                "risk_contribution": level(14),
                "actuarial_liability": 5_180_000_000,
                "special_contribution": level(5),
            },
            True,
        ),
        (
            {
                "risk_funding": 99_000_000,
                "risk_contribution": level(14),
                "actuarial_liability": 5_180_000_000,
                "special_contribution": level(5),
            },
            False,
        ),
        # 2項3号: the uncovered risk has grown from 700 to 820 million
        (
            {
                "risk_funding": 400_000_000,
                "risk_contribution": level(9, layering="separate"),
                "deterioration_risk": 1_100_000_000,
            },
            True,
        ),
        (
            {
                "risk_funding": 401_000_000,
                "risk_contribution": level(9, layering="separate"),
                "deterioration_risk": 1_100_000_000,
            },
            False,
        ),
        (
            {"risk_funding": 400_000_000, "risk_contribution": level(9), "deterioration_risk": 1_100_000_000},
            False,
        ),
        # 3項
        ({"deterioration_risk": 280_000_000}, True),
        ({"deterioration_risk": 279_999_999}, False),
        ({"deterioration_risk": 279_999_999, "risk_funding": 0}, True),
    ],
)
def test_when_a_running_risk_contribution_may_change(ledger, change, lawful):
    """20 million a year for 15 years at no interest; 280 million is left after a year."""
    ledger.record(
        [
            start(),
            recalculated(None, 0, 0, risk_funding=300_000_000, risk_contribution=level(15)),
            *year_end(2023),
        ]
    )
    stated = recalculated(None, 0, 0, 2023) | {"date": "2023-08-01"} | change
    if lawful:
        assert ledger.record([stated]).added == 1
    else:
        assert "規則46条の2第" in str(refusal(ledger, stated))


def test_a_present_value_far_above_its_risk_funding_is_held_to_the_cap(ledger):
    assert "上限リスク対応額" in str(
        refusal(ledger, start(), recalculated(None, 0, risk_funding=100, risk_contribution_pv=BILLION + 1))
    )
