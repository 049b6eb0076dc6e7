"""Telling which kind of table a file is, and choosing its reader."""

from __future__ import annotations

import re
import zipfile
from io import BytesIO

from ledger.core.findings import Refused
from ledger.core.text import Text
from nenkin.files.source import MEGABYTE, Source, too_large
from nenkin.files.tables.delimited import read_delimited
from nenkin.files.tables.grid import BAD_WORKBOOK, Grid

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".html", ".htm")
MAX_MARKUP_BYTES = 16 * MEGABYTE
_ZIP, _OLE, _PDF = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-"


def is_table(source: Source) -> bool:
    return source.suffix in TABLE_SUFFIXES or source.data.startswith((_ZIP, _OLE, _PDF))


def read_grids(source: Source) -> list[Grid]:
    """By content, since a text file is often called .xls. The workbook libraries load only if needed."""
    if source.name.startswith(("~$", ".~lock.")) and len(source.data) < 1024:
        raise source.refusal("lock_file", _LOCK_FILE)
    if source.data.startswith(_PDF):
        raise source.refusal("unknown_format", _A_PDF)
    if source.data.startswith(_OLE):
        from nenkin.files.tables.xls import read_xls

        return read_xls(source)
    try:
        grids = _archive(source) if source.data.startswith(_ZIP) else _markup(source)
    except (Refused, MemoryError):
        raise
    except Exception:  # a damaged file can fail in any layer of a library
        raise source.refusal("bad_workbook", BAD_WORKBOOK) from None
    if grids is None and source.suffix in (".xlsx", ".xlsm", ".ods"):
        raise source.refusal("bad_workbook", BAD_WORKBOOK)
    return [read_delimited(source)] if grids is None else grids


def _archive(source: Source) -> list[Grid]:
    with zipfile.ZipFile(BytesIO(source.data)) as archive:
        if "content.xml" in archive.namelist():
            from nenkin.files.tables.ods import read_ods

            return read_ods(source, archive)
        from nenkin.files.tables.xlsx import read_xlsx

        return read_xlsx(source, archive)


def _markup(source: Source) -> list[Grid] | None:
    head = source.data[:8192].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if not re.match(
        rb"<(\?xml|!doctype|!--|html|head|meta|style|body|div|table|(\w+:)?workbook)\b|<!--", head
    ):
        return None
    if len(source.data) > MAX_MARKUP_BYTES:
        raise too_large(source.name, MAX_MARKUP_BYTES)
    if re.search(rb"<(\w+:)?workbook\s", head) and b"<html" not in head:
        from nenkin.files.tables.xml_2003 import read_xml_2003

        return read_xml_2003(source)
    from nenkin.files.tables.web_page import read_web_page

    return read_web_page(source)


_LOCK_FILE = Text(
    "This is the lock file that a spreadsheet program keeps beside an open workbook, and it holds no figures. "
    "Choose the workbook itself, whose name does not begin with ~$.",
    "これは、ブックを開いている間にExcelなどが作る一時ファイル（ロックファイル）で、数値は入っていません。"
    "名前が「~$」で始まらない、ブック本体を選んでください。",
)
_A_PDF = Text(
    "A PDF is not read as such. Select its 貸借対照表 and 損益計算書, copy them, and paste the text.",
    "PDFはそのままでは読み込めません。貸借対照表と損益計算書を選択してコピーし、文字として貼り付けてください。",
)
