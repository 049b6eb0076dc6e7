"""What is not a closing, or does not add up, is refused by name; what cannot be checked is warned of."""

from decimal import Decimal
from pathlib import Path

import pytest

from ledger.core.glossary import Kind
from ledger.plan.published.rounding import agrees_as_printed
from nenkin import Refused
from tests.statements.conftest import M, warnings
from tests.statements.test_layouts import BALANCES, PRINTED, TITLE
from tests.support.histories import event

UNKNOWN = TITLE + BALANCES.replace("流動資産 90", "預貯金 52\n未収消費税 38")

REFUSED = {
    "budget_given": "令和5年度予算\n予定貸借対照表 (単位:百万円)\n" + BALANCES,
    "expense_account_given": "業務経理\n" + TITLE + BALANCES,
    "year_not_given": "(単位:百万円)\n" + BALANCES,
    "year_and_date_differ": "令和4年度決算\n" + TITLE + BALANCES,
    "unknown_account": UNKNOWN,
    "columns_unclear": TITLE + "純資産額 12,050 12,400\n責任準備金 9,750",
    "figures_disagree": TITLE + BALANCES + "財政検証\n責任準備金 9,570",
    "missing_field": "損益計算書 令和5年度 (単位:百万円)\n給付費 610\n掛金等収入 455",
    "missing_year": "令和6年度 (単位:百万円)\n科目 当年度 前年度\n純資産額 12,050 12,400",
}
MISTYPED = [
    ("two years and their change", "△ 300", "△ 330"),
    ("a note", "2,300", "2,800"),
    ("parts-of-a-plan", "4,100", "4,700"),
    ("names-then-amounts", "12,100", "12,700"),
    ("explanations-lines", "610", "670"),
]


@pytest.mark.parametrize("code", REFUSED)
def test_each_refusal_has_its_cause_and_place(fund, code):
    [problem] = fund.refusal(REFUSED[code])
    assert (problem.code, str(problem.place)[:10]) == (code, "kessan.txt")


@pytest.mark.parametrize(("layout", "right", "wrong"), MISTYPED)
def test_a_mistyped_amount_fails_its_check(fund, layout, right, wrong):
    assert {problem.code for problem in fund.refusal(PRINTED[layout].replace(right, wrong))} == {
        "total_differs"
    }


@pytest.mark.parametrize(
    ("layout", "right", "wrong", "code"),
    [
        ("bare years", "9,800", "9,900", "past_year_differs"),
        ("last-year-in-brackets", "(9,800)", "(9,900)", "past_year_differs"),
        ("tests-as-fractions", "1.33", "1.35", "reported_differs"),
        ("tests-formula", "1.23", "1.32", "reported_differs"),
    ],
)
def test_last_year_and_the_ratios_are_checked(fund, layout, right, wrong, code):
    assert warnings(fund.record(PRINTED[layout].replace(right, wrong))) == [code]


def test_an_account_is_placed_once_and_the_choice_is_kept(fund):
    Path("map.csv").write_text("科目,大分類\n未収消費税,流動資産\n", encoding="cp932")
    fund.record(UNKNOWN, account_map="map.csv")
    assert {"account_heading": "current_assets", "name": "未収消費税", "account_amount": 38 * M} in [
        dict(sub) for sub in fund.closing()["accounts"]["sub_accounts"]
    ]
    fund.record("令和6年度 (単位:百万円)\n未収消費税 10\n固定資産 12,040\n責任準備金 9,750")
    assert fund.figures("net_assets", fy=2024) == (12050,)


@pytest.mark.parametrize(
    ("typed", "never"), [("未払給付額", "給付費"), ("受入額", "繰入金"), ("責任準備金残高", "増加")]
)
def test_no_suggestion_crosses_sides_or_kinds(fund, typed, never):
    with pytest.raises(Refused) as caught:
        fund.ledger.record([event("closing", "2024-03-31", net_assets=1, accounts={typed: 1})])
    assert never not in str(caught.value)


@pytest.mark.parametrize(
    ("theirs", "agrees"), [("0.967", True), ("0.966", True), ("0.97", True), ("0.968", False), ("1", False)]
)
def test_a_factor_agrees_cut_or_rounded_to_its_own_digits(theirs, agrees):
    assert agrees_as_printed(Kind.FACTOR, Decimal(theirs), Decimal("0.9666666667")) is agrees
