"""Workbooks that other programs write give the same events as a clean file."""

import zipfile
from html import escape
from pathlib import Path

import pytest

from tests.files.test_table_limits import with_part
from tests.support.spreadsheets import TABLE, assert_same, convert, write_xlsx


def test_open_document(tool):
    assert_same(convert(tool("soffice"), write_xlsx("a.xlsx", TABLE), "ods"))


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_a_web_page_named_xls(encoding):
    rows = ("".join(f"<td>{escape(str(cell or ''))}</td>" for cell in row) for row in TABLE)
    Path("a.xls").write_text("<html><body><table><tr>" + "</tr><tr>".join(rows) + "</table>", encoding)
    assert_same("a.xls")


def test_xml_spreadsheet_2003_named_xls():
    def cell(number, value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell ss:Index="{number}"><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    rows = ("".join(cell(n, value) for n, value in enumerate(row, 1) if value is not None) for row in TABLE)
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    head = f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="a"><Table><Row>'
    Path("a.xls").write_text(
        head + "</Row><Row>".join(rows) + "</Row></Table></Worksheet></Workbook>", "utf-8"
    )
    assert_same("a.xls")


def test_strict_open_xml():
    with zipfile.ZipFile(write_xlsx("usual.xlsx", TABLE)) as usual, zipfile.ZipFile("a.xlsx", "w") as strict:
        for name in usual.namelist():
            xml = usual.read(name).replace(b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")  # fmt: skip
            strict.writestr(name, xml.replace(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"))  # fmt: skip
    assert_same("a.xlsx")


@pytest.mark.parametrize(
    ("right", "wrong"), [(b'<family val="2"', b'<family val="34"'), (b"<fill>", b"<fill/><fill>")]
)
def test_styles_that_the_library_rejects(right, wrong):
    def spoilt(xml):
        assert right in xml
        return xml.replace(right, wrong)

    assert_same(with_part("styles.xml", spoilt))
