"""貸借対照表 and 損益計算書."""

import random

import pytest

from tests.support.histories import (
    appropriation,
    closing,
    drawdown,
    event,
    figures,
    finding_codes,
    opening,
    recalculation,
    refusal,
)
from tests.support.model import Impossible, next_event, replay

BALANCES = {"current_assets": 50, "fixed_assets": 670, "current_liabilities": 5, "benefits_payable": 15}
FLOWS = {"contribution_income": 120, "investment_income": 260, "benefits_paid": 70, "management_fees": 10}


def nonzero(side):
    return {name: amount for name, amount in side.items() if amount != 0}


def test_both_statements_with_last_year_beside_them(ledger):
    second = closing(
        2020, 500, accounts={"contribution_income": 100, "benefits_paid": 90, "investment_loss": 210}
    )
    ledger.record(
        [
            opening(),
            closing(2019, 700, accounts=BALANCES | FLOWS),
            appropriation(2019),
            drawdown("2019-10-01", 30),
            second,
        ]
    )
    found = ledger.statements("p")
    assert nonzero(found.previous_balance_sheet.debits) == {"current_assets": 50, "fixed_assets": 670}
    assert nonzero(found.previous_balance_sheet.credits) == {
        "current_liabilities": 5,
        "benefits_payable": 15,
        "reserve": 600,
        "surplus": 100,
    }
    assert nonzero(found.previous_income_statement.debits) == {
        "benefits_paid": 70,
        "management_fees": 10,
        "reserve_increase": 200,
        "surplus": 100,
    }
    assert nonzero(found.income_statement.credits) == {
        "contribution_income": 100,
        "reserve_decrease": 170,
        "reserve_drawdown": 30,
    }
    assert (found.income_statement.total, found.findings) == (300, ())
    assert ledger.statements("p", fy=2017).income_statement is None


def test_a_published_balance_sheet(ledger):
    """昭和電工企業年金基金, FY2019, in 百万円: 412 + 71,763 − 880."""
    accounts = {"流動資産": 412, "固定資産": 71763, "支払備金": 880}
    year = event(
        "closing",
        "2020-03-31",
        unit="百万円",
        net_assets=71295,
        reported={"reserve": 48438},
        accounts=accounts,
    )
    ledger.record(
        [
            event("opening", "2019-03-31", name="n", standard="old", unit="百万円", separate_reserve=25096),
            year,
        ]
    )
    found = ledger.statements("p")
    assert (found.balance_sheet.total, found.balance_sheet.debits["deficit"]) == (
        74_414_000_000,
        2_239_000_000,
    )
    assert found.income_statement.total is None


@pytest.mark.parametrize(
    ("change", "code", "statement"),
    [
        ({"fixed_assets": 671}, "accounts_differ", "balance_sheet"),
        ({"benefits_paid": 69}, "income_differs", "income_statement"),
        ({"reserve_increase": 199}, "reported_differs", None),
    ],
)
def test_what_does_not_reconcile_is_a_finding_and_a_line_of_its_own(ledger, change, code, statement):
    ledger.record([opening(), closing(2019, 700, accounts=BALANCES | FLOWS | change)])
    assert code in finding_codes(ledger)
    if statement:
        sides = getattr(ledger.statements("p"), statement)
        assert (sides.debits | sides.credits)["unexplained"] == -1
        assert sum(sides.debits.values()) == sum(sides.credits.values())


def test_a_recalculation_and_an_unbalanced_opening_show_in_the_income_statement(ledger):
    start = opening(net_assets=370, carried_deficit=20)
    ledger.record(
        [
            start,
            recalculation(2018, actuarial_liability=500, deterioration_risk=300),
            closing(2019, 370, 500, 130, successor_reserve=4),
        ]
    )
    income = ledger.statements("p").income_statement
    assert nonzero(income.debits) == {"successor_reserve_increase": 4, "deficit_cleared": 20}
    assert nonzero(income.credits) == {"reserve_decrease": 30, "opening_difference": -10, "deficit": 4}


def test_a_movement_of_the_separate_reserve_names_the_events_that_made_it(ledger):
    ledger.record([opening(), closing(2019, 650), appropriation(2019), drawdown("2019-08-01", 20)])
    ledger.record([drawdown("2019-09-01", 5), closing(2020, 500), appropriation(2020)])
    ledger.record([drawdown("2020-08-01", 7), closing(2021, 500)])
    two, one = (ledger.statements("p", fy=year).worksheets[-1] for year in (2019, 2020))
    drawn = [(line.amount, line.seq) for line in two.lines + one.lines if line.name == "reserve_drawdown"]
    assert drawn == [(25, None), (7, 8)]
    assert "連番4の20円、連番5の5円の合計" in two.notes[0].render("ja")
    assert one.notes == ()


@pytest.mark.parametrize("seed", range(5))
def test_the_surplus_is_the_same_by_both_routes(ledger, seed):
    chance, recorded = random.Random(seed), []
    while len(recorded) < 40:
        try:
            replay([*recorded, stated := next_event(chance, recorded)])
        except Impossible:
            continue
        recorded.append(stated)
    ledger.record(recorded)
    years = ledger.history("p").years[1:]
    assert years
    for year in years:
        income = ledger.statements("p", fy=year.fiscal_year).income_statement
        assert (income.credits["unexplained"], sum(income.debits.values())) == (
            0,
            sum(income.credits.values()),
        )


@pytest.mark.parametrize(("minimum", "limit"), [(650, 50), (500, 100), (None, 100)])
def test_a_transfer_to_the_expense_account_is_limited(ledger, minimum, limit):
    ledger.record([opening(), closing(2019, 700, minimum_funding=minimum), appropriation(2019)])
    [problem] = refusal(ledger, closing(2020, 500, accounts={"transfer_to_expenses": limit + 1})).problems
    assert (problem.nearest, problem.article) == (limit, "規則111条1項")
    ledger.record([closing(2020, 500, accounts={"transfer_to_expenses": limit})])
    assert ("transfer_unchecked" in finding_codes(ledger)) is (minimum is None)


def test_smoothing_takes_its_cash_flow_from_the_accounts(ledger):
    terms = {
        "asset_valuation": "smoothed",
        "smoothing_method": "moving_average_zero",
        "smoothing_years": 5,
        "smoothing_corridor": "15%",
    }
    accounts = {
        "contribution_income": 30,
        "benefits_paid": 10,
        "investment_income": 60,
        "management_fees": 10,
    }
    ledger.record([opening(**terms), closing(2019, 470, accounts=accounts)])
    assert figures(ledger, "actuarial_assets") == (400 + 20 + 50 // 5,)
