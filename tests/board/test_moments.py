"""決算時 and 再計算後 stand side by side, and never in one column. The figures are worked in `histories`."""

import csv
import re
from io import StringIO

import pytest

from nenkin.views.moments import key_figures, moment_tables
from nenkin.views.tables import written
from tests.board.histories import APPROPRIATION, FAILED, HISTORIES, RECALCULATED, at, record

MILLION = 10**6


def rows(table):
    return {
        written(row[0], "ja"): [written(cell, "ja") for cell in row[1:]]
        for row in (table.columns, *table.rows)
    }


def test_a_recalculation_does_not_borrow_the_closings_ratio(ledger):
    ledger.record(RECALCULATED)
    state = ledger.show("p")
    shown = rows(key_figures(state))
    assert shown["項目"] == ["決算時", "再計算後"]
    assert shown["責任準備金"] == ["9,180,000,000", "8,500,000,000"]
    assert shown["財政状態"] == ["積立不足", "財政均衡"]
    assert shown["継続基準の積立比率"] == ["0.92", "―"]
    assert shown["再計算の要否"] == ["要", "―"]
    # Release 1's `figures` keep their meaning: the balances now, and the latest tests.
    assert (state.figures["reserve"], str(state.figures["going_concern_ratio"])) == (8500 * MILLION, "0.92")


def test_the_overview_show_and_the_report_all_have_both_columns(ledger, nenkin, reader):
    ledger.record(RECALCULATED)
    browser = reader(ledger)
    pages = browser.get("/plans/p").text, ledger.export("p", "html").decode()
    for text in (*(re.sub("<[^>]+>", " ", page) for page in pages), nenkin("show", "p", "--lang", "ja").out):
        assert re.search(r"責任準備金\s+9,180,000,000\s+8,500,000,000", text)
        assert re.search(r"継続基準の積立比率\s+0.92\s+―", text)
    for amount in ("9,180,000,000", "8,500,000,000"):
        address = re.search(f'href="([^"]*figure=reserve[^"]*)">{amount}<', pages[0])[1].replace("&amp;", "&")
        assert amount in browser.get(address).text.split('id="chosen"')[1].split("</tr>")[0]


def test_a_spreadsheet_keeps_its_one_column_and_says_which_is_which(ledger):
    ledger.record(RECALCULATED)
    found = list(csv.reader(StringIO(ledger.export("p", "csv").decode("utf-8-sig"))))
    assert next(row for row in found if row[:1] == ["責任準備金"]) == ["責任準備金", "8500000000"]
    assert any("積立比率と再計算の要否は決算時の値" in cell for row in found for cell in row)


@pytest.mark.parametrize(
    ("events", "headings"),
    [
        (FAILED[:1], ["開始残高"]),
        (FAILED, ["決算時"]),
        ([*FAILED, APPROPRIATION], ["決算時", "剰余金処分後"]),
        (
            [
                *RECALCULATED,
                at("contribution_change", "2024-02-01", shortfall_contribution=300, reason="議決"),
            ],
            ["決算時", "再計算後", "2024-02-01現在"],
        ),
        (HISTORIES["late recalculation"], ["決算時", "2024-08-01現在"]),
        (HISTORIES["ended"], ["決算時", "終了時"]),
    ],
)
def test_each_moment_is_named(ledger, events, headings):
    ledger.record(events)
    assert rows(key_figures(ledger.show("p")))["項目"] == headings


def test_a_late_recalculations_rate_never_stands_beside_the_old_reserve(ledger):
    record(ledger, "late recalculation")
    shown = {name: cells for table in moment_tables(ledger.show("p")) for name, cells in rows(table).items()}
    assert shown["予定利率"] == ["2%", "1.5%"]
    assert shown["責任準備金"] == ["9,180,000,000", "―"]


def test_a_plan_that_has_ended_keeps_its_last_closing_in_sight(ledger):
    record(ledger, "ended")
    shown = rows(key_figures(ledger.show("p")))
    assert shown["純資産額"] == ["8,500,000,000", "8,400,000,000"]
    assert shown["終了時の一括拠出額"] == ["―", "700,000,000"]
    assert not any("不明" in cells for cells in shown.values())
