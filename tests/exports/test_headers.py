"""A name is printed in the page header as it is written."""

from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.support.histories import opening


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["P&G基金", "A&&G &[Picture]", "&G" * 40, "𠮷&" * 40])
def test_every_sheet_keeps_its_header(ledger, name):
    ledger.record([opening(name=name)])
    Path("p.xlsx").write_bytes(ledger.export("p", "xlsx"))
    with ZipFile("p.xlsx") as book:
        sheets = [book.read(part) for part in book.namelist() if part.startswith("xl/worksheets/sheet")]
    assert sheets
    assert all(b"<oddHeader>" in sheet for sheet in sheets)
