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


def test_a_merged_range_as_large_as_the_sheet_costs_nothing():
    huge = b'</sheetData><mergeCells><mergeCell ref="A12:XFD1048576"/></mergeCells>'
    assert_same(with_part("sheet1.xml", lambda xml: xml.replace(b"</sheetData>", huge)))
