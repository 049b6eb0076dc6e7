"""A workbook to fill in, with a note on each heading and drop-downs for the choices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import Any, Literal

from xlsxwriter import Workbook

from ledger.events.fiscal import EVENT_TYPES
from ledger.rules.glossary import TERMS, Kind, choice_label
from ledger.rules.text import Language, Text, joined
from nenkin.files.fields import Field, Shape, shape_of
from nenkin.views.hints import HINTS, KIND_HINTS

Layout = Literal["rows", "columns"]

_RECORDS = {"rows": 200, "columns": 40}
_FIRST = [
    "plan",
    "type",
    "date",
    "unit",
    "name",
    "standard",
    "net_assets",
    "actuarial_liability",
    "special_contribution_pv",
    "risk_contribution_pv",
    "deterioration_risk",
    "minimum_funding",
    "members",
    "separate_reserve",
    "carried_deficit",
    "reported.reserve",
    "reported.surplus",
    "base_date",
    "retained_reserve",
    "risk_funding",
    "amount",
    "reason",
    "note",
    "corrects",
    "correction_reason",
    "voids",
]
_LEFT_OUT = ("census_sha256", "valuation_basis")

_GUIDE = (
    Text(
        "Fill in the sheet “Events”, then run: nenkin record FILE --dry-run",
        "「記録」シートに入力し、nenkin record ファイル名 --dry-run で結果を確かめてから記録します。",
    ),
    Text(
        "A plan begins with one opening (開始残高). Each year adds a closing (決算) and its appropriation (剰余金処分).",
        "制度ごとに最初に開始残高を1件、その後は毎年、決算と剰余金処分を1件ずつ入力します。",
    ),
    Text(
        "Leave blank what does not apply or is not known. A blank is never read as zero in a closing.",
        "該当しない項目や不明な項目は空欄にします。決算の空欄を0とみなすことはありません。",
    ),
    Text(
        "Amounts are in yen unless 単位 says otherwise. △ and ▲ are minus signs. Write rates with %.",
        "金額は、単位を選ばなければ円です。負の数は △ や ▲ でも書けます。率には % を付けてください。",
    ),
    Text(
        "The headings that are folded away open with the + buttons in the margin.",
        "折りたたんである項目は、欄外の ＋ で開けます。",
    ),
    Text(
        "Keep adding to the same workbook: what is already recorded is not recorded again.",
        "同じブックに毎年追記できます。記録済みの内容が二重に記録されることはありません。",
    ),
    Text(
        "To mend a recorded event, add it again whole, with its seq under 訂正対象 and a 訂正理由.",
        "記録済みの内容を直すときは、全項目をもう一度入力し、訂正対象に連番を、訂正理由に理由を入れます。",
    ),
    Text(
        "A list takes numbered headings, such as 給付区分.1.名称. A heading or sheet that begins with # is ignored.",
        "複数ある項目は「給付区分.1.名称」のように番号付きの見出しを追加します。# で始まる見出しやシートは読み込みません。",
    ),
)


@dataclass(frozen=True, slots=True)
class _Input:
    heading: str
    field: Field
    types: list[str]


def write_template(language: Language = "ja", layout: Layout = "rows") -> bytes:
    out, inputs = BytesIO(), _inputs(language)
    with Workbook(
        out, {"in_memory": True, "default_format_properties": {"font_name": "Yu Gothic", "font_size": 10}}
    ) as book:
        sheet = book.add_worksheet(Text("Events", "記録").render(language))
        for index, (path, item) in enumerate(inputs.items()):
            _add_input(book, sheet, index, item, layout, language, folded=path not in _FIRST)
        sheet.freeze_panes(*((1, 3) if layout == "rows" else (3, 1)))
        if layout == "columns":
            sheet.set_column(0, 0, 44)
            sheet.set_column(1, _RECORDS[layout], 20)
        else:
            sheet.set_row(0, 48)
        guide = book.add_worksheet(Text("#Guide", "#使い方").render(language))
        guide.set_column(0, 0, 120)
        guide.hide_gridlines(2)
        for row, line in enumerate(_GUIDE):
            guide.write_string(row, 0, line.render(language))
    return out.getvalue()


def _inputs(language: Language) -> dict[str, _Input]:
    found: dict[str, _Input] = {}
    for kind, model in EVENT_TYPES.items():
        for path, field in _leaves(shape_of(model), ""):
            words = ".".join(TERMS[name].ja if language == "ja" else name for name in path.split("."))
            field = Field("type", Kind.CHOICE, options=tuple(EVENT_TYPES)) if path == "type" else field
            found.setdefault(path, _Input(words, field, [])).types.append(kind)
    return {path: found[path] for path in _FIRST} | found


def _leaves(shape: Shape, prefix: str) -> Iterator[tuple[str, Field]]:
    for name, field in shape.fields.items():
        if field.shape is None:
            if name not in _LEFT_OUT and (prefix != "reported." or prefix + name in _FIRST):
                yield prefix + name, field
        elif not field.many:
            yield from _leaves(field.shape, f"{prefix}{name}.")


def _add_input(
    book: Any, sheet: Any, index: int, item: _Input, layout: Layout, language: Language, *, folded: bool
) -> None:
    field, count = item.field, _RECORDS[layout]
    head, cells = (
        ((0, index), (1, index, count, index)) if layout == "rows" else ((index, 0), (index, 1, index, count))
    )
    sheet.write_string(
        *head,
        item.heading,
        book.add_format(
            {"bold": True, "bg_color": "#E8EDF4", "border": 1, "text_wrap": True, "valign": "top"}
        ),
    )
    used_by = (
        Text("every event", "すべて")
        if len(item.types) == len(EVENT_TYPES)
        else joined(choice_label("type", kind) for kind in item.types)
    )
    hints = [hint for hint in (HINTS.get(field.name), KIND_HINTS.get(field.kind)) if hint]
    note = joined(
        [TERMS[field.name].label, *hints, Text("For: {types}", "使う種別: {types}", types=used_by)],
        "\n",
        "\n",
    )
    sheet.write_comment(*head, note.render(language), {"x_scale": 2.6, "y_scale": 2})
    formats = {
        Kind.DATE: "yyyy/m/d",
        Kind.YEN: "#,##0",
        Kind.SIGNED: '#,##0;"△"#,##0',
        Kind.RATE: "0.00#%",
        Kind.SHARE: "0.0##%",
        Kind.TEXT: "@",
    }
    form = book.add_format({"num_format": "@" if field.many else formats.get(field.kind, "General")})
    outline = {"level": 1, "hidden": True} if folded else {}
    if layout == "rows":
        sheet.set_column(index, index, 18, form, outline)
    else:
        sheet.set_row(index, None, form, outline)
    choices = [
        choice_label(field.name, option).render("ja") if language == "ja" else option
        for option in field.options
    ]
    if field.kind is Kind.FLAG:
        choices = ["はい", "いいえ"] if language == "ja" else ["yes", "no"]
    if choices:
        sheet.data_validation(*cells, {"validate": "list", "source": choices})
