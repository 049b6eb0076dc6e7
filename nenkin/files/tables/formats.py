"""Telling which kind of table a file is, and choosing its reader."""

from __future__ import annotations

from nenkin.files.source import Source
from nenkin.files.tables.delimited import read_delimited
from nenkin.files.tables.grid import BAD_WORKBOOK, Grid

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls")
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_table(source: Source) -> bool:
    return source.suffix in TABLE_SUFFIXES or source.data.startswith((_ZIP, _OLE))


def read_grids(source: Source) -> list[Grid]:
    """By content, since a text file is often called .xls. The workbook libraries load only if needed."""
    if source.data.startswith(_ZIP):
        from nenkin.files.tables.xlsx import read_xlsx

        return read_xlsx(source)
    if source.data.startswith(_OLE):
        from nenkin.files.tables.xls import read_xls

        return read_xls(source)
    if source.suffix in (".xlsx", ".xlsm"):
        raise source.refusal("bad_workbook", BAD_WORKBOOK)
    return [read_delimited(source)]
