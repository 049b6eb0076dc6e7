"""Tables as people really save them give the same events as a clean file, or a refusal that names the cell."""

import subprocess
import sys
import zipfile
from datetime import date
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from nenkin import Ledger, Refused, template
from tests.histories import ROOT, appropriation, closing, event, figures, finding_codes, opening
from tests.spreadsheets import as_rows, convert, demo_events, transposed, write_csv, write_xlsx

EVENTS = [
    opening(
        name="髙①㈱基金",
        unit="千円",
        net_assets=4000,
        actuarial_liability=5000,
        special_contribution_pv=1000,
        deterioration_risk=3000,
        interest_rate="2.5%",
    ),
    closing(2019, 3000, 5000, 1000, unit="千円", reported={"reserve": 4000, "surplus": -1000}),
    appropriation(2019),
]
HEADINGS = [
    "制度",
    "種別",
    "日付",
    "名称",
    "基準",
    "純資産額",
    "数理債務",
    "特別掛金収入現価",
    "財政悪化リスク相当額",
    "予定利率",
    "責任準備金",
    "当年度不足金",
]
BODY = [
    [
        "p",
        "開始残高",
        "平成30年3月31日",
        "髙①㈱基金",
        "新基準",
        "4,000",
        "５，０００",
        1000,
        "　3000 ",
        "2.5%",
        None,
        None,
    ],
    ["p", "決算", "H31.3.31", None, None, "3,000", 5000, 1000, "－", None, 4000, 1000],
    ["p", "不足金処理", "令和元年7月20日", *[None] * 9],
]
TABLE = [
    ["見本基金 決算一覧"],
    [None] * 11 + ["（単位：千円）"],
    [],
    HEADINGS,
    BODY[0],
    [],
    *BODY[1:],
    [],
    ["※ 金額は千円未満切捨て", "経理課"],
]


@pytest.fixture
def same(ledger):
    """Asserts that a file states exactly the clean events."""
    ledger.record(EVENTS)

    def check(name):
        receipt = ledger.record(name, dry_run=True)
        assert (receipt.added, receipt.repeated) == (0, 3)

    return check


def refused(name):
    with pytest.raises(Refused) as caught:
        Ledger().record(name)
    assert not Path("nenkin.db").exists()
    return str(caught.value)


def changed(row, column, value, table=TABLE):
    rows = [list(cells) for cells in table]
    rows[row] += [None] * (column + 1 - len(rows[row]))
    rows[row][column] = value
    return rows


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
        assert other.history("demo").years == clean.history("demo").years
        assert [e.event for e in other.log("demo").events] == [e.event for e in clean.log("demo").events]


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "delimiter"), [("a.csv", ","), ("a.txt", "\t"), ("a.csv", ";"), ("a.csv", "|"), ("a.xls", "\t")]
)
def test_encodings_and_separators(same, encoding, name, delimiter):
    same(write_csv(name, TABLE, encoding, delimiter))


def test_a_declared_separator(same):
    Path("a.csv").write_text("sep=;\n" + Path(write_csv("b.csv", TABLE, delimiter=";")).read_text())
    same("a.csv")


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
def test_forms_of_a_table(same, rows):
    same(write_xlsx("a.xlsx", rows))
    same(write_csv("a.csv", rows))


def test_merged_headings_and_cells(same, tool):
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

    same(write_xlsx("a.xlsx", rows, merge))
    same(convert(tool("soffice"), "a.xlsx", "xls"))
    same(write_csv("a.csv", [*rows[:3], *BODY]))


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("date_format", [14, 27, 28, 31, 55, 57, 58, '[$-411]ggge"年"m"月"d"日"'])
def test_serial_dates_percentages_and_saved_formulas(same, date_format, date_1904):
    with xlsxwriter.Workbook("a.xlsx", {"date_1904": date_1904}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, *BODY, ["（単位：千円）"]]):
            sheet.write_row(number, 0, row)
        for number, day in enumerate((date(2018, 3, 31), date(2019, 3, 31), date(2019, 7, 20)), 1):
            sheet.write_datetime(number, 2, day, book.add_format({"num_format": date_format}))
        sheet.write_number(1, 9, 0.025, book.add_format({"num_format": "0.0%"}))
        sheet.write_formula(2, 5, "=1000*3", None, 3000)
    same("a.xlsx")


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
    assert [y.figures["surplus"] for y in ledger.history("sample").years] == [0, -125_700_000, 164_900_000, 0]
    assert "reported_differs" not in [finding.code for finding in receipt.plans[0].findings]
    assert [finding.code for finding in receipt.findings] == ["appropriation_dated"]


YEARS = [["制度", "p"], ["区分", "科目", "単位", "令和元年度", "平成30年度", "備考"], ["【資産】"], ["資産", "純資産額", "千円", 500, 700, "時価"],
         ["負債", "数理債務", "千円", 400, 400], [None, "特別掛金収入現価", "千円", 100, 100], [None, "リスク充当額", "千円", 200, 400]]  # fmt: skip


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


def with_part(part, content):
    write_xlsx("plain.xlsx", TABLE)
    with (
        zipfile.ZipFile("plain.xlsx") as plain,
        zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in plain.namelist():
            archive.writestr(name, content(plain.read(name)) if name.endswith(part) else plain.read(name))
    return "a.xlsx"


CAPPED = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)); from nenkin.cli.main import main; main()"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: with_part("sheet1.xml", lambda xml: xml + b" " * 200 * 2**20), "beyond the limit"),
        (
            lambda: with_part("styles.xml", lambda xml: xml.replace(b"<fonts", b"<a/>" * 10**6 + b"<fonts")),
            "beyond the limit",
        ),
        (
            lambda: with_part("sheet1.xml", lambda xml: b'<!DOCTYPE a [<!ENTITY e "x">]>' + xml),
            "not a readable workbook",
        ),
        (lambda: with_part("sheet1.xml", lambda xml: xml[:300]), "not a readable workbook"),
        (
            lambda: write_xlsx("a.xlsx", TABLE, lambda sheet: sheet.cell(1_048_576, 16_384, "x")),
            "beyond the limit",
        ),
        (
            lambda: write_xlsx("a.xlsx", TABLE, lambda sheet: sheet.cell(100_000, 1000, "x")),
            "beyond the limit",
        ),
        (lambda: write_csv("a.csv", [["x"] * 100_000]), "beyond the limit"),
        (
            lambda: Path("a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)) and "a.xls",
            "not a readable workbook",
        ),
        (lambda: Path("a.csv").write_text('制度,種別,日付\n"p,決算\n') and "a.csv", "quotation mark"),
    ],
)
def test_past_the_limits_the_refusal_is_clear_under_a_cap_on_memory(make, words):
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, "record", make()], capture_output=True, text=True, check=False
    )
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_merged_range_as_large_as_the_sheet_costs_nothing(same):
    huge = b'</sheetData><mergeCells><mergeCell ref="A12:XFD1048576"/></mergeCells>'
    same(with_part("sheet1.xml", lambda xml: xml.replace(b"</sheetData>", huge)))


@pytest.mark.parametrize("language", ["ja", "en"])
@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_the_template_is_filled_in_and_recorded(ledger, layout, language):
    Path("t.xlsx").write_bytes(template(language=language, layout=layout))
    assert "holds no event" in refused("t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    sheet = book.worksheets[0]
    headings = list(sheet[1] if layout == "rows" else sheet["A"])
    assert all(cell.comment for cell in headings)
    assert any(
        ("開始残高" if language == "ja" else "opening") in rule.formula1
        for rule in sheet.data_validations.dataValidation
    )
    japanese = openpyxl.load_workbook(BytesIO(template())).worksheets[0]
    places = {cell.value: n for n, cell in enumerate(japanese[1], 1)}
    names, *records = as_rows(demo_events())
    for number, record in enumerate(records, 2):
        for name, value in zip(names, record, strict=True):
            sheet.cell(*((number, places[name]) if layout == "rows" else (places[name], number)), value)
    book.save("t.xlsx")
    ledger.record(demo_events())
    assert (ledger.record("t.xlsx").added, ledger.record("t.xlsx").repeated) == (0, len(records))


def test_rates_from_a_table():
    write_csv(
        "rates.csv", [["名称", "年度", "値", "出典"], ["下限予定利率", "令和8年度", "0.7%", "告示"]], "cp932"
    )
    assert "0.007" in [p.value for p in Ledger(rates="rates.csv").rates() if p.first == date(2026, 4, 1)]
