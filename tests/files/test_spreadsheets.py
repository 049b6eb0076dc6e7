"""Tables as people really save them give the same events as a clean file."""

from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from ledger.core.glossary import TERMS
from nenkin import Ledger
from tests.support.histories import ROOT, closing, event, figures, opening
from tests.support.spreadsheets import (
    BODY,
    HEADINGS,
    TABLE,
    YEARS,
    as_rows,
    assert_same,
    changed,
    convert,
    demo_events,
    transposed,
    write_csv,
    write_xlsx,
)


@pytest.mark.parametrize("form", ["csv", "rows", "columns", "xls"])
def test_the_demo_plan_gives_identical_figures_from_every_format(tool, form):
    events = demo_events()
    if form == "csv":
        file = write_csv("demo.csv", as_rows(events), "cp932")
    else:
        file = write_xlsx("demo.xlsx", transposed(as_rows(events)) if form == "columns" else as_rows(events))
        file = convert(tool("soffice"), file, "xls") if form == "xls" else file
    with Ledger("yaml.db") as clean, Ledger("table.db") as other:
        for name in ("demo.yaml", "demo-correction.yaml"):
            clean.record(ROOT / "examples" / name)
        other.record(file)
        # A correction that comes in the same file restates nothing, so only the figures are alike.
        theirs, ours = ([year.figures for year in each.history("demo").years] for each in (other, clean))
        assert theirs == ours
        assert [e.event for e in other.log("demo").events] == [e.event for e in clean.log("demo").events]


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "delimiter"), [("a.csv", ","), ("a.txt", "\t"), ("a.csv", ";"), ("a.csv", "|"), ("a.xls", "\t")]
)
def test_encodings_and_separators(encoding, name, delimiter):
    assert_same(write_csv(name, TABLE, encoding, delimiter))


def test_a_declared_separator():
    Path("a.csv").write_text("sep=;\n" + Path(write_csv("b.csv", TABLE, delimiter=";")).read_text())
    assert_same("a.csv")


@pytest.mark.parametrize(
    "rows",
    [
        TABLE,
        [[None, None, *row] for row in TABLE],
        [HEADINGS, *BODY, ["単位: 千円"]],
        [["単位", "千円"], HEADINGS, BODY[0], HEADINGS, *BODY[1:]],
        [[f"{h}（千円）" if n in (5, 6, 7, 8, 10, 11) else h for n, h in enumerate(HEADINGS)], *BODY],
        [
            HEADINGS,
            [*[None] * 5, *["（千円）"] * 4, "（％）", "千円", "千円"],
            changed(0, 9, 2.5, BODY)[0],
            *BODY[1:],
        ],
        [["制度：p"], ["（単位：千円）"], HEADINGS[1:], *(row[1:] for row in BODY)],
        changed(3, 5, " 純 資産額\n※1"),
        changed(6, 3, "髙①㈱基金"),
        changed(6, 2, "平成30年度"),
        changed(6, 11, "△1,000"),
        changed(6, 11, "▲1,000", changed(3, 11, "当年度剰余金")),
        changed(6, 12, "確認済み", changed(3, 12, "#メモ欄")),
        transposed([[*HEADINGS, "単位"], *([*row, "千円"] for row in BODY)]),
    ],
)
def test_forms_of_a_table(rows):
    assert_same(write_xlsx("a.xlsx", rows))
    assert_same(write_csv("a.csv", rows))


@pytest.mark.parametrize(
    "caption",
    [
        "（千円単位）",
        "金額は千円単位",
        "※ 金額は千円単位です。",
        "単位千円",
        "単位＝千円",
        "(千円、%)",
        "（単位：人・千円）",
        "《千円》",
    ],
)
def test_ways_to_word_a_caption(caption):
    assert_same(write_csv("a.csv", [[caption], HEADINGS, *BODY]))


@pytest.mark.parametrize(
    "rows",
    [
        [[*HEADINGS, "（単位：千円）"], *BODY],
        [["見本基金", "経理課", "（単位：千円）"], HEADINGS, *BODY],
        [["見本基金", "経理課", *[None] * 3, "（単位：千円）"], HEADINGS, *BODY],
        changed(1, 4, "（単位：千円）", transposed([HEADINGS, *BODY])),
        changed(2, 0, "日付（単位：千円）", transposed([HEADINGS, *BODY])),
    ],
)
def test_places_for_a_caption(rows):
    assert_same(write_csv("a.csv", rows))


def test_the_unit_in_the_name_of_the_sheet():
    assert_same(write_xlsx("a.xlsx", [HEADINGS, *BODY], lambda s: setattr(s, "title", "決算（千円）")))


def test_an_amount_in_a_note_is_no_caption(ledger):
    ledger.record(write_csv("a.csv", [HEADINGS, BODY[0], ["※ 掛金を500千円引上げ"]]))
    assert figures(ledger, "net_assets") == (4000,)


def test_a_headings_unit_applies_to_each_amount_of_a_list(ledger):
    heading = TERMS["prior_return_differences"].ja + "（千円）"
    rows = [[*HEADINGS[:7], heading], [*BODY[0][:4], "旧基準", "4円", "4円", "10、△20"]]
    ledger.record(write_csv("a.csv", rows))
    assert ledger.log("p").events[0].event["prior_return_differences"] == [10_000, -20_000]


@pytest.mark.parametrize(("heading", "cell"), [("備考", "※速報値"), ("#", "#2"), ("#確認", "#N/A")])
def test_a_record_that_begins_like_a_note_is_read(ledger, heading, cell):
    ledger.record(write_csv("a.csv", [[heading, *HEADINGS], [None, *BODY[0]], [cell, *BODY[1]]]))
    assert ledger.show("p").as_of == date(2019, 3, 31)


@pytest.mark.parametrize("heading", ["Remarks", "注記"])
def test_other_words_for_a_note(ledger, heading):
    ledger.record(write_csv("a.csv", [[*HEADINGS, heading], [*BODY[0], "確認済み"]]))
    assert ledger.log("p").events[0].event["note"] == "確認済み"


def test_a_row_that_begins_with_a_hash_is_left_out():
    assert_same(write_csv("a.csv", [*TABLE, ["#p", "決算", "R2.3.31", None, None, 1]]))


def test_years_named_by_their_end_with_ditto_marks_and_a_year_still_to_come(ledger):
    rows = [
        ["制度", "p"],
        ["名称", "n"],
        ["基準", "旧基準"],
        ["科目", "単位", "2017年9月期", "2018年9月期", "2019年9月期"],
        ["純資産額", "千円", 500, 600, "－"],
        ["数理債務", "〃", 500, 550, "－"],
    ]
    ledger.record(write_csv("a.csv", rows))
    assert (ledger.show("p").as_of, *figures(ledger, "surplus")) == (date(2018, 9, 30), 50_000)


def test_merged_headings_and_cells(tool):
    top = [*HEADINGS[:5], "資産・負債", None, None, None, HEADINGS[9], "報告値", None]
    under = [*[None] * 5, *HEADINGS[5:9], None, *HEADINGS[10:]]
    rows = [["決算一覧（単位：千円）"], top, under, BODY[0], *([None, *row[1:]] for row in BODY[1:])]

    def merge(sheet):
        for area in (
            "A1:L1",
            "A2:A3",
            "B2:B3",
            "C2:C3",
            "D2:D3",
            "E2:E3",
            "F2:I2",
            "J2:J3",
            "K2:L2",
            "A4:A6",
        ):
            sheet.merge_cells(area)

    assert_same(write_xlsx("a.xlsx", rows, merge))
    assert_same(convert(tool("soffice"), "a.xlsx", "xls"))
    assert_same(write_csv("a.csv", [*rows[:3], *BODY]))


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("date_format", [14, 27, 28, 31, 55, 57, 58, '[$-411]ggge"年"m"月"d"日"'])
def test_serial_dates_percentages_and_saved_formulas(date_format, date_1904):
    with xlsxwriter.Workbook("a.xlsx", {"date_1904": date_1904}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, *BODY, ["（単位：千円）"]]):
            sheet.write_row(number, 0, row)
        for number, day in enumerate((date(2018, 3, 31), date(2019, 3, 31), date(2019, 7, 20)), 1):
            sheet.write_datetime(number, 2, day, book.add_format({"num_format": date_format}))
        sheet.write_number(1, 9, 0.025, book.add_format({"num_format": "0.0%"}))
        sheet.write_formula(2, 5, "=1000*3", None, 3000)
    assert_same("a.xlsx")


def test_a_percentage_cell_is_not_ambiguous(ledger):
    def as_percent(sheet):
        sheet["G2"].number_format, sheet.parent.epoch = "0%", CALENDAR_MAC_1904

    ledger.record(
        write_xlsx(
            "a.xlsx",
            [
                [*HEADINGS[:6], "予定利率"],
                ["p", "開始残高", date(2018, 3, 31), "n", "旧基準", "848億1,631万円", 0.12],
            ],
            as_percent,
        )
    )
    assert [str(figure) for figure in figures(ledger, "interest_rate", "net_assets")] == [
        "0.12",
        "84816310000",
    ]
    assert ledger.show("p").as_of == date(2018, 3, 31)


def test_a_column_for_each_year(ledger):
    """The results are worked by hand in the example itself, and checked as reported figures."""
    receipt = ledger.record(ROOT / "examples" / "years.csv")
    assert [e.type for e in ledger.log("sample").events] == [
        "opening",
        *["closing", "appropriation"] * 2,
        "closing",
    ]
    assert [y.figures["surplus"] for y in ledger.history("sample").years] == [
        None,
        -125_700_000,
        164_900_000,
        0,
    ]
    assert "reported_differs" not in [finding.code for finding in receipt.plans[0].findings]
    assert [finding.code for finding in receipt.findings] == ["appropriation_dated"]


def test_years_newest_first_follow_the_ledgers_own_year_end_and_appropriation(ledger):
    ledger.record(
        [
            opening("2018-09-30", unit="千円"),
            closing(0, 700, unit="千円", reported={"risk_adequacy": 400}) | {"date": "2019-09-30"},
            event("appropriation", "2020-01-15"),
        ]
    )
    receipt = ledger.record(write_xlsx("a.xlsx", YEARS))
    assert (receipt.added, receipt.repeated, ledger.show("p").as_of) == (1, 1, date(2020, 9, 30))
    assert figures(ledger, "risk_adequacy", "separate_reserve") == (200_000, 100_000)


def test_march_is_assumed_aloud_and_an_appropriation_may_be_dated(ledger):
    rows = [
        ["制度", "p"],
        ["名称", "n"],
        ["基準", "旧基準"],
        ["年度", 2017, 2018, 2019],
        ["純資産額", 500, 600, None],
        ["数理債務", 500, 550, None],
        ["剰余金処分日", None, "R1.7.20"],
    ]
    assert [finding.code for finding in ledger.record(write_csv("a.csv", rows)).findings] == ["march_assumed"]
    assert [str(e.date) for e in ledger.log("p").events] == ["2018-03-31", "2019-03-31", "2019-07-20"]


def test_several_sheets_and_one_that_is_not_a_table(ledger):
    def more(sheet):
        for title, rows in (
            ("決算", [HEADINGS, *BODY[1:], ["（単位：千円）"]]),
            ("メモ", [["引継ぎ事項"]]),
            ("#下書き", [HEADINGS, BODY[0]]),
        ):
            other = sheet.parent.create_sheet(title)
            for row in rows:
                other.append(row)

    receipt = ledger.record(write_xlsx("a.xlsx", TABLE[:5], more))
    assert (
        receipt.added,
        ["[メモ] was not read" in str(finding.message) for finding in receipt.findings],
    ) == (3, [True])


@pytest.mark.parametrize(("heading", "value"), [("値（%）", "0.05"), ("値", "0.05%")])
def test_rates_in_per_cent_with_a_note_and_a_year_saved_as_a_decimal(heading, value):
    write_csv(
        "rates.csv",
        [["備考", "名称", "年度", heading, "出典"], ["※速報", "下限予定利率", "2026.0", value, "告示"]],
    )
    assert "0.0005" in [p.value for p in Ledger(rates="rates.csv").rates() if p.first == date(2026, 4, 1)]


def test_a_name_marked_for_a_footnote_is_read():
    rows = transposed([[*HEADINGS, "単位"], *([*row, "千円"] for row in BODY)])
    assert_same(write_csv("a.csv", changed(9, 0, "※予定利率", rows)))


def test_rates_from_a_table():
    write_csv(
        "rates.csv", [["名称", "年度", "値", "出典"], ["下限予定利率", "令和8年度", "0.7%", "告示"]], "cp932"
    )
    assert "0.007" in [p.value for p in Ledger(rates="rates.csv").rates() if p.first == date(2026, 4, 1)]
