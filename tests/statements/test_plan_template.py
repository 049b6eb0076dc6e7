"""The workbook of an existing plan: its past years are checked, and only the new one is added."""

from datetime import date
from io import BytesIO

import openpyxl
import pytest

from nenkin import Refused, UsageError
from nenkin.files.source import Source
from tests.statements.conftest import M, warnings
from tests.statements.test_layouts import BALANCES, FLOWS, TITLE
from tests.support.histories import ROOT, event


def filled(workbook, values, column=2):
    book = openpyxl.load_workbook(BytesIO(workbook))
    rows = {str(row[0].value).strip(): row for row in book.worksheets[0].iter_rows()}
    for name, value in values.items():
        rows[name][column - 1].value = value
    book.save(out := BytesIO())
    return Source("book.xlsx", out.getvalue())


@pytest.fixture
def closed(fund):
    balances = BALANCES.replace("流動資産 90", "預貯金 52\n未収消費税 38")
    fund.record(TITLE + balances + FLOWS["groups with subtotals"], account_map={"未収消費税": "流動資産"})
    return fund


NEXT_YEAR = {"単位": "千円", "現金・預貯金": 60_000, "未収消費税": 1_000, "固定資産": 12_500_000, "支払備金": 61_000, "責任準備金": 9_900_000, "加入者数": 1284, "非継続基準の予定利率": "0.86%"}  # fmt: skip


@pytest.mark.parametrize("language", ["ja", "en"])
def test_as_it_comes_it_adds_nothing(closed, language):
    closed.ledger.record(ROOT / "examples" / "demo.yaml")
    for plan in ("p", "demo"):
        receipt = closed.ledger.record(Source("book.xlsx", closed.ledger.template(plan, language=language)))
        assert (receipt.added, receipt.findings) == (0, ())


def test_filled_in_it_adds_that_year_in_its_own_unit(closed):
    book = filled(closed.ledger.template("p"), NEXT_YEAR)
    receipt = closed.ledger.record(book)
    assert [each.type for each in closed.ledger.log("p").events[2:]] == ["appropriation", "closing"]
    # 12,500 − 9,900 − the 2,300 that last year's deficit left of the 別途積立金.
    assert closed.figures("net_assets", "surplus", fy=2024) == (12_500, 300)
    assert closed.ledger.show("p").figures["members"] == 1284
    assert closed.ledger.statements("p").sub_accounts["current_assets"] == {
        "現金・預貯金": 60 * M,
        "未収消費税": M,
    }
    assert warnings(receipt) == []
    assert closed.ledger.record(book).added == 0


def test_the_date_of_the_appropriation_is_added_later(closed):
    book = filled(closed.ledger.template("p"), {"剰余金処分日": date(2024, 7, 25)}, column=3)
    assert closed.ledger.record(book).added == 1
    assert closed.ledger.log("p").events[-1].date == date(2024, 7, 25)
    assert closed.ledger.record(book).added == 0
    with pytest.raises(Refused, match="2024-07-25 in the books"):
        closed.ledger.record(filled(book.data, {"剰余金処分日": date(2024, 7, 26)}, column=3))


def test_a_past_year_that_was_changed_is_named_and_not_recorded(closed):
    book = filled(filled(closed.ledger.template("p"), NEXT_YEAR).data, {"責任準備金": 9_705}, column=3)
    assert warnings(closed.ledger.record(book)) == ["past_year_differs"]
    assert closed.figures("reserve") == (9750,)


def test_a_plan_that_has_ended_has_no_next_year(fund):
    fund.ledger.record([event("termination", "2023-09-30", net_assets=12_000 * M, minimum_funding=9_000 * M)])
    with pytest.raises(UsageError, match="ended on 2023-09-30"):
        fund.ledger.template("p")
    final = fund.ledger.statements("p").final_balance_sheet
    assert (final.credits, final.total) == ({"residual_assets": 12_000 * M}, 12_000 * M)
