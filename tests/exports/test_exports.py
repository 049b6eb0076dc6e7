"""The workbook, the report, CSV and the audit file."""

import csv
import json
import re
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

from nenkin import Ledger, NenkinError, Refused, StorageError, UsageError
from nenkin.exports.pages import page_breaks
from tests.support.histories import ROOT, appropriation, closing, opening, plain_opening
from tests.support.spreadsheets import convert, demo_events

HOSTILE = ['=HYPERLINK("x")', "<script>alert(1)</script>", "<r><t>x</t></r>", "+1", "@SUM(A1)"]


@pytest.fixture
def demo(ledger):
    events = demo_events()
    ledger.record(events[:-1])
    ledger.record(events[-1:])
    return ledger


def cells(book):
    return {
        (sheet.title, cell.coordinate): cell
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
    }


def recalculated_cells(tool, data):
    """openpyxl drops the saved values, so LibreOffice has to calculate every formula itself."""
    book, saved = (
        openpyxl.load_workbook(BytesIO(data)),
        cells(openpyxl.load_workbook(BytesIO(data), data_only=True)),
    )
    book.save("bare.xlsx")
    again = cells(openpyxl.load_workbook(convert(tool("soffice"), "bare.xlsx", "xlsx"), data_only=True))
    return [
        (key, saved[key].value, again[key].value)
        for key, cell in cells(book).items()
        if cell.data_type == "f"
    ]


@pytest.mark.parametrize("when", [{}, {"as_of": "2018-12-31"}, {"fy": 2019, "language": "en"}])
def test_libreoffice_recalculates_the_workbook_to_the_same_yen(demo, tool, when):
    formulas = recalculated_cells(tool, demo.export("demo", "xlsx", **when))
    assert len(formulas) > 40
    for key, saved, again in formulas:
        assert again == (pytest.approx(saved, rel=1e-12) if isinstance(saved, float) else saved), key


def test_rounding_up_an_exact_amount_survives_binary_arithmetic(ledger, tool):
    year = closing(2023, 2_100_000_000, 2_100_000_000, None, minimum_funding=3_000_000_000)
    ledger.record([plain_opening(2022, 3000_000_000, shortfall_timing="next_year"), year])
    formulas = recalculated_cells(tool, ledger.export("p", "xlsx"))
    assert (110_000_000, 110_000_000) in [(saved, again) for _, saved, again in formulas]


def test_the_workbook_has_the_states_figures_and_its_stamp(demo):
    state = demo.show("demo", fy=2023, known_at=30)
    book = openpyxl.load_workbook(BytesIO(demo.export("demo", "xlsx", fy=2023, known_at=30)), data_only=True)
    summary = {row[0]: row[1] for row in book["概要"].values}
    assert (summary["純資産額"], summary["末尾のハッシュ値"]) == (12_328_640_552, state.head_hash)
    assert book.sheetnames == [
        "概要",
        "財務諸表",
        "責任準備金と財政検証",
        "掛金",
        "年度推移",
        "計算過程",
        "記録一覧",
    ]


def test_every_printed_page_names_the_plan(ledger):
    ledger.record([opening(name="A&P 基金")])
    for sheet in openpyxl.load_workbook(BytesIO(ledger.export("p", "xlsx"))):
        assert "A&&P 基金" in sheet.oddHeader.left.text
        assert "2018-03-31" in sheet.oddHeader.right.text


def test_a_table_that_would_be_cut_starts_a_new_page():
    assert page_breaks([(0, 60), (6, 40), (10, 10), (11, 150), (26, 10)], 100) == [10, 11, 26]


@pytest.mark.parametrize("words", HOSTILE)
def test_users_text_stays_text(ledger, words):
    ledger.record(
        [opening(name=words, note=words), closing(2019, 700, deterioration_risk=310, reason=words)],
        user=words,
    )
    found = [
        c
        for c in cells(openpyxl.load_workbook(BytesIO(ledger.export("p", "xlsx")))).values()
        if words in str(c.value)
    ]
    assert {cell.data_type for cell in found} == {"s"}
    assert len(found) >= 4
    page = ledger.export("p", "html").decode()
    assert "<script" not in page
    assert "<r>" not in page
    fields = [
        field
        for row in csv.reader(ledger.export("p", "csv").decode("utf-8-sig").splitlines(True))
        for field in row
    ]
    assert [field for field in fields if field.startswith(("=", "+", "@"))] == []


def test_the_report_loads_nothing_and_says_what_it_is_not(demo):
    page = demo.export("demo", "html", as_of="2018-12-31").decode()
    assert not re.search(r"(src|href)=|url\(|@import", page)
    for words in (
        "貸借対照表",
        "損益計算書",
        "正式な様式ではなく",
        "再計算（連番10）の前",
        "二次資料",
        demo.show("demo").head_hash,
    ):
        assert words in page


def test_csv_is_what_japanese_excel_expects(demo):
    data = demo.export("demo", "csv", fy=2019)
    assert data.startswith(b"\xef\xbb\xbf")
    assert "\r\n純資産額,9205252353\r\n" in data.decode()


@pytest.mark.parametrize("format", ["xlsx", "html", "csv"])
def test_a_plan_of_which_little_is_known_still_exports(ledger, format):
    ledger.record([opening(net_assets=None, actuarial_liability=None)])
    assert len(ledger.export("p", format)) > 1000


def test_the_command_writes_files_and_never_over_a_ledger(demo, nenkin):
    assert json.loads(nenkin("export", "demo", "--fy", "2019", "--json").out)["files"] == [
        "demo-2020-03-31-seq31.xlsx",
        "demo-2020-03-31-seq31.html",
    ]
    assert nenkin("export", "demo", "--fy", "2019").status == 1
    assert nenkin("export", "demo", "-o", "a.csv").status == 0
    assert nenkin("export", "demo", "-o", "a.pdf").status == 2
    assert "never replaced" in nenkin("export", "demo", "-o", "nenkin.db", "--format", "csv", "--force").err
    assert (nenkin("template").status, nenkin("template").status, nenkin("statements", "demo").status) == (
        0,
        1,
        0,
    )


@pytest.fixture
def audit_file(demo):
    Path("demo.jsonl").write_bytes(demo.export("demo", "audit"))
    return Path("demo.jsonl")


def test_an_audit_file_verifies_and_replays_with_no_database(demo, audit_file, nenkin):
    expected = [demo.show("demo", fy=2023, known_at=30), demo.plans(), demo.statements("demo")]
    Path("nenkin.db").unlink()
    audit_file.write_bytes(b"\xef\xbb\xbf" + audit_file.read_bytes().replace(b"\n", b"\r\n"))
    with Ledger(audit_file) as kept:
        assert [kept.show("demo", fy=2023, known_at=30), kept.plans(), kept.statements("demo")] == expected
        for write in (lambda: kept.record([opening()]), kept.rebuild, kept.migrate):
            with pytest.raises(StorageError, match="only read"):
                write()
    assert "Events: 31" in nenkin("verify", audit_file).out
    assert [path.name for path in Path().iterdir()] == ["demo.jsonl"]


def test_the_hash_recipe_in_the_docs(audit_file, demo):
    recipe = re.search(
        r"```python check.py\n(import hashlib.*?)```",
        (ROOT / "docs/auditing.md").read_text(encoding="utf-8"),
        re.S,
    )[1]

    def run():
        return subprocess.run(
            [sys.executable, "-c", recipe, audit_file], capture_output=True, text=True, check=False
        )

    assert run().stdout.split() == ["31", demo.show("demo").head_hash]
    audit_file.write_bytes(audit_file.read_bytes().replace(b"9205252353", b"9205252354"))
    assert run().returncode != 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda lines: lines[:-1],
        lambda lines: [*lines[:3], *lines[4:], lines[-1]],
        lambda lines: [*lines[:3], lines[4], lines[3], *lines[5:]],
        lambda lines: [*lines[:3], lines[3].replace(b"tester", b"forger"), *lines[4:]],
        lambda lines: [*lines[:-1], lines[-1].replace(b"tester", b"forger")],
        lambda lines: [*lines[:-1], lines[-1][:50]],
        lambda lines: [lines[0].replace(b'"version":1', b'"version":2'), *lines[1:]],
    ],
)
def test_a_damaged_audit_file_neither_verifies_nor_replays_nor_restores(audit_file, nenkin, damage):
    audit_file.write_bytes(b"\n".join(damage(audit_file.read_bytes().splitlines())))
    assert [
        nenkin(*command.split()).status
        for command in ("verify demo.jsonl", "show demo --db demo.jsonl", "restore demo.jsonl --db new.db")
    ] == [1, 1, 1]
    assert not Path("new.db").exists()


def test_a_restored_ledger_has_the_same_hashes_and_goes_on(demo, stored, db, nenkin):
    demo.record([opening(), closing(2019, 700)])
    assert nenkin("export", "--format", "audit", "-o", "all").status == 0
    assert "Events added: 33" in nenkin("restore", "all", "--db", db).out
    assert (stored.plans(), stored.log("demo")) == (demo.plans(), demo.log("demo"))
    assert "Events added: 0" in nenkin("restore", "all", "--db", db).out
    stored.record([appropriation(2019)])
    assert stored.verify(checkpoint=demo.checkpoint()).ok


def test_another_history_is_not_restored_over(audit_file, stored):
    stored.record([opening() | {"plan": "demo"}])
    with pytest.raises(NenkinError, match="another history"):
        stored.restore(audit_file)
    with pytest.raises(Refused, match="not an audit file"):
        stored.restore(ROOT / "examples/demo.yaml")


def test_an_audit_file_ends_where_a_recorded_file_did(demo):
    assert len(demo.export("demo", "audit", known_at=30).splitlines()) == 31
    with pytest.raises(UsageError, match="Use seq 30"):
        demo.export("demo", "audit", known_at=5)
