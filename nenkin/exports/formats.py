"""The export formats. Each writer, and its library, loads only when it is used."""

from typing import Literal, get_args

from ledger.core.findings import UsageError
from ledger.core.notation import ON_A_PAGE, Notation
from ledger.core.text import Language, Text
from projections.dossier import dossier
from projections.viewpoint import Viewpoint

Format = Literal["xlsx", "html", "csv", "audit", "summary", "notice"]

SUFFIXES: dict[Format, str] = {
    "xlsx": ".xlsx",
    "html": ".html",
    "csv": ".csv",
    "audit": ".audit.jsonl",
    "summary": ".summary.html",
    "notice": ".notice.html",
}


def exported(view: Viewpoint, format: Format, language: Language, notation: Notation = ON_A_PAGE) -> bytes:
    """`notation` is for printed pages. A spreadsheet holds every yen, and dates that it can read."""
    if format == "xlsx":
        from nenkin.exports.workbook import write_workbook

        return write_workbook(dossier(view), language)
    if format == "html":
        from nenkin.exports.report import write_report

        return write_report(dossier(view), language, notation)
    if format in ("summary", "notice"):
        from nenkin.exports.handouts import write_handout
        from projections.briefing import briefing

        return write_handout(
            briefing(view), "summary" if format == "summary" else "notice", language, notation
        )
    if format == "csv":
        from nenkin.exports.csv_file import write_csv

        return write_csv(dossier(view), language)
    message = Text(
        "The format is one of {all}.", "形式は {all} のいずれかです。", all=", ".join(get_args(Format))
    )
    raise UsageError("unknown_format", message)


def file_name(plan: str, stamp: object, format: Format) -> str:
    """Safe on Windows too."""
    safe = "".join(f"%{ord(c):02X}" if c in '<>:"|?*%' else c for c in plan)
    return f"{safe}-{stamp}{SUFFIXES[format]}"


def template(*, language: Language = "ja", layout: Literal["rows", "columns"] = "rows") -> bytes:
    """An .xlsx workbook to fill in: a row for each event, or a column."""
    from nenkin.exports.template import write_template

    return write_template(language, layout)
