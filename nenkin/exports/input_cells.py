"""What the workbooks to fill in share: how an input cell is formatted, its choices, and the sheet of guidance."""

from collections.abc import Sequence
from typing import Any

from ledger.core.glossary import Kind, choice_label
from ledger.core.text import Language, Text
from nenkin.exports.pages import HEADING_FILL, LINE, set_up_page
from nenkin.files.parsing.fields import Field

HEADING = {"bold": True, "bg_color": HEADING_FILL, "border": 1, "text_wrap": True, "valign": "top"}

NUMBER_FORMATS = {
    Kind.DATE: "yyyy/m/d",
    Kind.YEN: "#,##0",
    Kind.SIGNED: '#,##0;"△"#,##0',
    Kind.UNIT_YEN: "#,##0",
    Kind.RATE: "0.00##%",
    Kind.SHARE: "0.0###%",
    Kind.TEXT: "@",
}


def number_format(field: Field) -> dict[str, object]:
    return {"num_format": "@" if field.many else NUMBER_FORMATS.get(field.kind, "General")}


def choices(field: Field, language: Language) -> list[str]:
    if field.kind is Kind.FLAG:
        return ["はい", "いいえ"] if language == "ja" else ["yes", "no"]
    return [choice(field.name, option, language) for option in field.options]


def choice(name: str, option: str, language: Language) -> str:
    return choice_label(name, option).render("ja") if language == "ja" else option


def add_guide(book: Any, lines: Sequence[Text], language: Language) -> None:
    guide = book.add_worksheet(Text("#Guide", "#使い方").render(language))
    guide.set_column(0, 0, 96, book.add_format({"text_wrap": True, "valign": "top"}))
    guide.hide_gridlines(2)
    set_up_page(guide, 96)
    for row, line in enumerate(lines):
        guide.set_row(row, 3 * LINE)
        guide.write_string(row, 0, line.render(language))
