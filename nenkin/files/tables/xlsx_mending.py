"""A copy of a workbook that openpyxl can load: Strict Open XML made usual, and styles cut to number formats."""

import zipfile
from io import BytesIO
from xml.sax.saxutils import quoteattr

from nenkin.files.source import Source
from nenkin.files.tables.shown import parse_xml

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": _MAIN.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
    b' conformance="strict"': b"",
    b' dateCompatibility="0"': b"",
}
_NEEDED = ("[Content_Types].xml", "_rels/", "xl/_rels/", "xl/workbook", "xl/worksheets/", "xl/sharedStrings")


def is_strict(archive: zipfile.ZipFile) -> bool:
    with archive.open("xl/workbook.xml") as file:
        return b"purl.oclc.org/ooxml" in file.read(4096)


def mended(source: Source, archive: zipfile.ZipFile) -> bytes:
    out = BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            if name == "xl/styles.xml":
                copy.writestr(name, _number_formats(source, archive))
            elif name.startswith(_NEEDED) or name.startswith("xl/chartsheets/"):
                with archive.open(name) as original, copy.open(name, "w") as part:
                    # The namespaces are declared at the head of a part, and in full in the lists of relations.
                    head = original.read(2**20)
                    for strict, usual in _STRICT.items():
                        head = head.replace(strict, usual)
                    part.write(head)
                    while piece := original.read(2**20):
                        part.write(piece)
    return out.getvalue()


def _number_formats(source: Source, archive: zipfile.ZipFile) -> str:
    """Fonts, fills and borders say nothing about a value, and they are what other programs write wrongly."""
    formats, styles, inside = [], [], set()

    def start(tag: str, attributes: dict[str, str]) -> None:
        inside.add(tag)
        number = int(attributes.get("numFmtId") or 0)
        if tag == "numFmt" and "numFmts" in inside:
            formats.append(f'<numFmt numFmtId="{number}" formatCode={quoteattr(attributes["formatCode"])}/>')
        elif tag == "xf" and "cellXfs" in inside:
            styles.append(f'<xf numFmtId="{number}"/>')

    with archive.open("xl/styles.xml") as file:
        parse_xml(source, file, start, lambda _: None, inside.discard)
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{"".join(formats)}</numFmts><fonts><font/></fonts>'
        "<fills><fill><patternFill/></fill></fills><borders><border/></borders>"
        f"<cellXfs>{''.join(styles)}</cellXfs></styleSheet>"
    )
