"""他制度掛金相当額. The answers are worked from 令和3年省令150号."""

import pytest

from nenkin import calculate
from tests.life.histories import closed, closed_sharing, opened, opened_sharing, owed, recalculated, shared
from tests.support.histories import event, figures

NAME = "other_plan_contribution"
YEAR = closed(
    "2025-03-31", 1000, 1000, members=100, payroll=300_000_000, annual_normal_contribution=12_000_000
)


@pytest.mark.parametrize(
    ("inputs", "amount"),
    [
        ({"annual_normal_contribution": 17_400_000, "members": 100}, 15000),
        ({"annual_normal_contribution": 17_399_999, "members": 100}, 14000),
        (
            {"annual_normal_contribution": 17_400_000, "members": 100, "member_contributions": 5_400_000},
            10000,
        ),
        ({"benefit_pv": 2_900_000, "member_pv": 200}, 15000),
        ({"benefit_pv": 2_900_000, "member_pv": 20, "payments_per_year": 1}, 12000),
    ],
)
def test_both_methods_round_with_500_going_up(inputs, amount):
    assert calculate("other-plan-contribution", inputs).figures[NAME] == amount


def test_a_simplified_plan_divides_its_new_contribution(ledger):
    stated = {"actuarial_liability": 1000, "minimum_funding": 900, "normal_contribution": {"rate": "5.8%"}}
    ledger.record([opened(simplified=True), YEAR, recalculated("2025-10-01", "2025-03-31", **stated)])
    assert (figures(ledger, NAME), owed(ledger, NAME)) == ((15000,), [])


def test_any_other_plan_is_asked_for_it_at_each_recalculation(ledger):
    again = recalculated("2025-10-01", "2025-03-31", actuarial_liability=1000, deterioration_risk=0)
    ledger.record([opened(other_plan_contribution=9000), YEAR])
    assert figures(ledger, NAME) == (9000,)
    ledger.record([again])
    assert (figures(ledger, NAME), owed(ledger, NAME)) == ((None,), [None])
    told = event(
        "contribution_change",
        "2025-11-01",
        unit="千円",
        other_plan_contribution=12_500,
        reason="数理人の報告",
    )
    ledger.record([told])
    assert (figures(ledger, NAME), owed(ledger, NAME)) == ((13000,), [])


def test_a_base_date_before_the_ordinance_may_use_the_simple_method(ledger):
    stated = {"actuarial_liability": 1000, "deterioration_risk": 0, "annual_normal_contribution": 17_400_000}
    ledger.record([opened(members=100), recalculated("2024-10-01", "2024-03-31", **stated)])
    assert (figures(ledger, NAME), owed(ledger, NAME)) == ((15000,), [15000])


@pytest.mark.parametrize(
    ("change", "amount"),
    [({}, 12000), ({"normal_contribution": {"amount": 60}}, None), ({"trigger": "benefit_change"}, None)],
)
def test_that_of_a_risk_sharing_plan_stands_until_its_contribution_is_set_again(ledger, change, amount):
    again = recalculated("2025-10-01", "2025-03-31", **shared(deterioration_risk=300, **change))
    ledger.record(
        [
            opened_sharing("2024-03-31", other_plan_contribution=12000),
            closed_sharing("2025-03-31", 900),
            again,
        ]
    )
    assert (figures(ledger, NAME), owed(ledger, NAME)) == ((amount,), [] if amount else [None])
