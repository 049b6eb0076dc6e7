"""The lists of the whole book as files. The figures are those worked in `test_portfolio`."""

import csv
from datetime import date
from io import BytesIO, StringIO
from pathlib import Path

import openpyxl
import pytest

from ledger.core.codes import registry
from nenkin import UsageError
from nenkin.views.deadlines import OTHER_DUTY, duty_labels
from tests.portfolio.test_portfolio import book, year  # noqa: F401
from tests.support.histories import event, plain_opening
from tests.support.spreadsheets import convert

# ruff: noqa: F811


def records(data):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(StringIO(data.decode("utf-8-sig"))))


def test_each_column_names_its_moment_and_a_missing_closing_is_blank(book):
    a, b, c, d = records(book.export_portfolio("csv", fy=2019))
    assert (b["決算時の責任準備金（円）"], b["決算時の当年度剰余金（円）"], b["継続基準の積立比率"]) == (
        "1000",
        "-200",
        "0.80",
    )
    assert int(b["再計算後の責任準備金（円）"]) == pytest.approx(800, abs=5)
    assert [(each["継続基準"], each["非継続基準"]) for each in (a, b, c, d)] == [
        ("抵触なし", "抵触なし"), ("抵触", "抵触なし"), ("下回るが再計算は不要", "抵触"), ("", "")
    ]  # fmt: skip
    assert (a["再計算後の責任準備金（円）"], a["事業年度末"], c["訂正あり"]) == ("", "2020-03-31", "1")
    assert (d["決算時の純資産額（円）"], d["決算が未記録"], d["合計の対象"]) == ("", "1", "0")


def test_the_workbook_has_numbers_and_dates_and_says_what_was_chosen(book):
    data = book.export_portfolio("xlsx", fy=2019, filters=["failed_test"], sort="net_assets", descending=True)
    listed, about = openpyxl.load_workbook(BytesIO(data), data_only=True)
    assert [(*row[:5:2], row[3].date()) for row in listed.iter_rows(2, values_only=True)] == [
        ("c", 2019, 940, date(2020, 3, 31)), ("b", 2019, 800, date(2020, 3, 31))
    ]  # fmt: skip
    said = {row[0]: row[1:] for row in about.values}
    assert (said["年度"][0], said["絞り込み"][0], said["純資産額"]) == ("2019年度", "基準に抵触", (1740, 2))
    assert (listed.auto_filter.ref[:2], listed.freeze_panes) == ("A1", "C2")


def test_a_spreadsheet_finds_the_same_total_without_the_plan_that_ended(ledger, tool):
    ended = event("termination", "2019-10-31", plan="q", net_assets=1000, minimum_funding=900, reason="解散")
    ledger.record(
        [*(plain_opening(2019, 1000, plan=plan) for plan in "pqr"), ended, year("r", 2020, 1234, 900)]
    )
    assert ledger.portfolio().totals["net_assets"].amount == 2234
    # Read and written again, it has its formulas and none of our results.
    openpyxl.load_workbook(BytesIO(ledger.export_portfolio("xlsx"))).save("list.xlsx")
    again = openpyxl.load_workbook(convert(tool("soffice"), "list.xlsx", "xlsx"), data_only=True)
    assert {row[0]: row[1] for row in again.worksheets[1].values}["純資産額"] == 2234


@pytest.mark.parametrize("name", ["=1+1", "<r><t>x</t></r>"])
def test_a_name_stays_text(ledger, name):
    ledger.record([plain_opening(2019, 1000, name=name)])
    for export, column in ((ledger.export_portfolio, "B"), (ledger.export_deadlines, "D")):
        cell = openpyxl.load_workbook(BytesIO(export("xlsx", search=name))).active[f"{column}2"]
        assert (cell.value.strip(), cell.data_type) == (name, "s")
        assert records(export("csv"))[0]["名称"] == "'" * (name[0] == "=") + name


def test_every_duty_has_a_name_and_can_be_asked_for(ledger):
    ledger.record([plain_opening(2019, 1000)])
    assert OTHER_DUTY not in duty_labels().values()
    assert duty_labels().keys() <= registry().keys()
    assert (ledger.deadlines(code="exception").matching, ledger.deadlines(code="決算").matching) == (0, 1)
    with pytest.raises(UsageError):
        ledger.export_deadlines("html")


def test_the_commands_write_every_row_and_replace_nothing(book, db, nenkin):
    def run(*arguments):
        return nenkin("--db", db, "--lang", "ja", *arguments).status

    assert run("deadlines", "--code", "closing", "--until", "2021-06-30", "-o", "late.csv") == 0
    [late] = records(Path("late.csv").read_bytes())
    assert (late["制度"], late["期限"], late["種類"], late["対象の日付"]) == (
        "d",
        "2020-07-31",
        "決算",
        "2020-03-31",
    )
    assert [run("portfolio", "--out", "list.XLSX", *more) for more in ([], [], ["--force"])] == [0, 1, 0]
    assert openpyxl.load_workbook("list.XLSX").active.max_row == 5
    assert (run("portfolio", "--out", "list.pdf"), run("portfolio", "--out", "a.csv", "--limit", "1")) == (
        2,
        2,
    )
