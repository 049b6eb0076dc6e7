"""Tables that are too large or damaged."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.spreadsheets import (
    TABLE,
    assert_same,
    write_csv,
    write_xlsx,
)


def with_part(part, content):
    write_xlsx("plain.xlsx", TABLE)
    with (
        zipfile.ZipFile("plain.xlsx") as plain,
        zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in plain.namelist():
            archive.writestr(name, content(plain.read(name)) if name.endswith(part) else plain.read(name))
    return "a.xlsx"


def written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def ods(rows):
    with zipfile.ZipFile("a.ods", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("content.xml", f'<d><table name="a">{rows}</table></d>')
    return "a.ods"


REPEATED = '<table-row number-rows-repeated="99999"><table-cell number-columns-repeated="999" value-type="float" value="1"/></table-row>'  # fmt: skip
FAR_CELL = '<Workbook xmlns="u"><Worksheet><Row Index="199999"><Cell Index="2000"><Data>x</Data></Cell></Row></Worksheet></Workbook>'  # fmt: skip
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
        (lambda: written("a.csv", "plan,type,date\n" + "p,,\n" * 2_000_001), "beyond the limit"),
        (lambda: ods(REPEATED), "beyond the limit"),
        (lambda: ods("<table-cell/>" * 3_000_001), "beyond the limit"),
        (
            lambda: written("a.xls", "<table>" + "<tr><td rowspan=999 colspan=999>x" * 1000),
            "beyond the limit",
        ),
        (lambda: written("a.xls", FAR_CELL), "beyond the limit"),
        (
            lambda: written("a.xls", '<?xml version="1.0"?><!DOCTYPE a []>' + FAR_CELL),
            "not a readable workbook",
        ),
        (lambda: written("a.txt", "貸借対照表\n" + "流動資産 90 支払備金 140\n" * 4000), "read up to"),
        (lambda: written("~$a.xlsx", "\x05admin"), "lock file"),
    ],
)
def test_past_the_limits_the_refusal_is_clear_under_a_cap_on_memory(make, words):
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, "record", make()], capture_output=True, text=True, check=False
    )
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_merged_range_as_large_as_the_sheet_costs_nothing():
    huge = b'</sheetData><mergeCells><mergeCell ref="A12:XFD1048576"/></mergeCells>'
    assert_same(with_part("sheet1.xml", lambda xml: xml.replace(b"</sheetData>", huge)))
