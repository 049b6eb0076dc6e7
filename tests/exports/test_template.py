"""The workbook to fill in."""

from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

from nenkin import template
from tests.support.spreadsheets import as_rows, demo_events, refused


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


@pytest.mark.parametrize("language", ["ja", "en"])
@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_the_example_in_the_template_can_be_recorded(ledger, layout, language):
    book = openpyxl.load_workbook(BytesIO(template(language=language, layout=layout)))
    book.worksheets[1].title = "example"
    book.save("t.xlsx")
    receipt = ledger.record("t.xlsx")
    assert receipt.added == 3
    # 1,921,600 − 98,500 − 1,752,400 thousand yen, which is under 15% of the reserve.
    assert [finding.code for finding in receipt.plans[0].findings] == ["going_concern_within_allowance"]
    assert receipt.plans[0].figures["carried_deficit"] == 70_700_000
