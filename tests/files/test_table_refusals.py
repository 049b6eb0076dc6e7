"""What a table leaves ambiguous is refused, naming the cell."""

from pathlib import Path

import pytest
import xlsxwriter

from tests.support.histories import ROOT, closing, finding_codes
from tests.support.spreadsheets import BODY, EVENTS, HEADINGS, YEARS, changed, refused, write_csv, write_xlsx


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed(6, 5, "103,544,0000"), "a.xlsx [記録], cell F7, net_assets: “103,544,0000” cannot be"),
        (
            changed(6, 5, "=F5-1000"),
            "cell F7, net_assets: “=F5-1000” cannot be the net assets (純資産額): it is a formula with no saved value",
        ),
        (changed(6, 5, "#REF!"), "cell F7, net_assets: “#REF!”"),
        (
            changed(6, 5, "3,000円"),
            "cell F7, net_assets: “3,000円” cannot be the net assets (純資産額): it names its own unit",
        ),
        (changed(3, 5, "純資産額（百万円）"), "names its own unit"),
        (
            changed(3, 6, "数理責務"),
            "cell G4: There is no field “数理責務” here. Did you mean actuarial_liability",
        ),
        (changed(8, 0, "（単位：百万円）"), "cell A9: “(単位:百万円)” gives a second unit"),
        (changed(1, 11, "単位：ドル"), "cell L2: The unit in “単位:ドル”"),
        (changed(4, 12, "円", changed(3, 12, "単位")), "cell M5: The unit “円” differs from 千円"),
        (changed(6, 13, 5), "cell N7: “5” has no heading"),
        (changed(4, 9, 2.5), "cell J5, interest_rate: “2.5”"),
        (changed(6, 1, None), "row 7, type: type (種別) is required"),
        (changed(6, 3, "別の基金"), "cell D7"),
        (changed(6, 12, "2019年度", changed(3, 12, "年度")), "which is FY2018"),
        (changed(6, 6, 4000, changed(3, 6, "純資産額")), "given twice"),
        (changed(1, 4, "前年度比", YEARS), "cell E2"),
        (
            [
                ["制度", "p"],
                ["名称", "n"],
                ["基準", "旧基準"],
                ["科目", "2017年度"],
                ["純資産額", 5],
                ["当年度剰余金", 1],
            ],
            "cell B6: The first year is the opening",
        ),
        ([["※ 千円未満切捨て"], HEADINGS, *BODY], "cell F3: No unit is given for this amount"),
        ([["(in thousands of yen)"], HEADINGS, *BODY], "cell A1 says “(in thousands of yen)”"),
        ([HEADINGS, *BODY, ["※ 掛金は切上げ（千円単位）"]], "No unit is given"),
        ([HEADINGS, *BODY, ["端数処理の単位は千円"]], "No unit is given"),
        (changed(0, 5, "純資産額（千円）", [HEADINGS, *BODY]), "cell G2: No unit is given"),
        (changed(4, 2, None, YEARS), "cell D5: No unit is given"),
        ([["制度：p"], HEADINGS[1:], BODY[0][1:], ["制度：q"], BODY[1][1:]], "cell A4: “q” differs from “p”"),
        (changed(6, 0, "#REF!"), "cell A7"),
        ([["氏名", "住所"], ["a", "b"]], "has no table"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cell(rows, words):
    assert words in refused(write_xlsx("a.xlsx", rows))


def test_all_problems_of_a_sheet_come_in_one_run():
    rows = changed(7, 2, "7月20日", changed(6, 5, "3,00", changed(3, 9, "予定率利")))
    assert [cell in refused(write_csv("a.csv", rows)) for cell in ("cell J4", "cell F7", "cell C8")] == [
        True
    ] * 3


def test_an_unquoted_amount_in_a_csv():
    Path("a.csv").write_text(
        "制度,種別,日付,純資産額,数理債務,特別掛金収入現価\np,決算,2019-03-31,3,000,400,\n"
    )
    assert "cell D2: “3,000” looks like one amount" in refused("a.csv")


def test_a_zero_that_was_never_calculated_and_a_format_that_hides_digits():
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS)
        sheet.write_row(1, 0, BODY[0])
        sheet.write_formula("F2", "=2000*2")
        sheet.write_number("G2", 5_000_000, book.add_format({"num_format": "#,##0,"}))
    said = refused("a.xlsx")
    assert "no saved value" in said
    assert "hides the last digits" in said


def test_a_thousandfold_jump_is_flagged(ledger):
    ledger.record([EVENTS[0], closing(2019, 3000, 5000, 1000)])
    assert finding_codes(ledger).count("unit_mistake") == 2


VALUATION = ROOT / "examples" / "valuation"


@pytest.mark.parametrize("words", ["※ 給与は千円未満切捨て", "(in thousands)"])
def test_a_census_whose_unit_is_in_doubt(nenkin, words):
    Path("a.csv").write_bytes(f"{words}\n".encode() + (VALUATION / "census.csv").read_bytes())
    assert "No unit is given" in nenkin("value", "a.csv", "--basis", VALUATION / "basis.yaml").err


@pytest.mark.parametrize("rows", [[["（単位：千円）"], ["純資産額", 5]], [["純資産額", 5, "千円"]]])
def test_a_basis_does_not_pass_over_a_unit(nenkin, rows):
    said = nenkin("value", VALUATION / "census.csv", "--basis", write_csv("a.csv", rows)).err
    assert "Write it in each amount" in said


@pytest.mark.parametrize(("name", "text"), [("rates.yaml", ""), ("rates.csv", "名称,年度,値,出典\n")])
def test_an_empty_rates_file(nenkin, name, text):
    Path(name).write_text(text, encoding="utf-8")
    assert "holds no rate" in nenkin("rates", "--rates", name).err
