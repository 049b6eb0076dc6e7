"""A workbook to fill in, with a note on each heading and drop-downs for the choices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any, Literal

from xlsxwriter.utility import xl_rowcol_to_cell

from ledger.core.glossary import TERMS, Kind, choice_label
from ledger.core.text import Language, Text, joined
from ledger.events.fiscal import EVENT_TYPES
from nenkin.exports.input_cells import HEADING, add_guide, choice, choices, number_format
from nenkin.exports.pages import LINE, new_workbook
from nenkin.files.parsing.fields import Field, Shape, shape_of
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
    "interest_rate",
    "separate_reserve",
    "carried_deficit",
    "allowance_method",
    "allowance_contribution_rate",
    "allowance_reserve_rate",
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
        "Fill in the sheet “Events”, as “#Example” shows. Each heading has a note: point at it to read it.",
        "「#記入例」を参考に、「記録」シートに入力します。見出しにマウスを合わせると説明が出ます。",
    ),
    Text(
        "Upload the file in the web app, or run: nenkin record FILE. With --dry-run it only shows the result.",
        "保存して、Web画面の「決算書・ファイルから記録」か、「nenkin record ファイル名」で記録します。"
        "--dry-run を付けると、記録せずに結果だけを確認できます。",
    ),
    Text(
        "A plan begins with one opening (開始残高). Each year adds a closing (決算) and its appropriation (剰余金処分).",
        "制度ごとに最初に開始残高を1件、その後は毎年、決算と剰余金処分を1件ずつ入力します。",
    ),
    Text(
        "Leave blank what does not apply or is not known, and write 0 for zero. Cells that a type does not use turn grey.",
        "該当しない項目や不明な項目は空欄にし、0円なら0と入力します。種別を選ぶと、その種別で使わない欄は灰色になります。",
    ),
    Text(
        "Amounts are in yen unless that event's 単位 says otherwise. △ and ▲ are minus signs. Write rates with %.",
        "金額の単位は1件ごとに選びます。選ばなければ円です。負の数は △ や ▲ でも書けます。率には % を付けてください。",
    ),
    Text(
        "Contributions, accounts and other headings are folded away after the last one. The + in the margin opens them.",
        "掛金や勘定科目などの項目は、最後の見出しの後ろに折りたたんであります。欄外の ＋ で開けます。",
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

# Invented. The year's results are those of examples/years.csv.
_EXAMPLE: tuple[dict[str, object], ...] = (
    {
        "type": "opening",
        "date": date(2022, 3, 31),
        "unit": "千円",
        "name": Text("Sample plan (invented)", "見本工業（架空）"),
        "standard": "new",
        "net_assets": 1_840_000,
        "actuarial_liability": 1_905_000,
        "special_contribution_pv": 120_000,
        "deterioration_risk": 260_000,
        "minimum_funding": 1_702_000,
        "separate_reserve": 55_000,
        "allowance_method": "reserve",
        "allowance_reserve_rate": 0.15,
    },
    {
        "type": "closing",
        "date": date(2023, 3, 31),
        "unit": "千円",
        "net_assets": 1_752_400,
        "actuarial_liability": 1_921_600,
        "special_contribution_pv": 98_500,
        "minimum_funding": 1_731_000,
        "reported.reserve": 1_823_100,
        "reported.surplus": -125_700,
    },
    {"type": "appropriation", "date": date(2023, 7, 20)},
)

_WIDTHS = {"plan": 12, "type": 24, "date": 12, "unit": 8, "standard": 9, "allowance_method": 24}


@dataclass(frozen=True, slots=True)
class _Input:
    heading: str
    field: Field
    types: list[str]


def write_template(language: Language = "ja", layout: Layout = "rows") -> bytes:
    out, inputs = BytesIO(), _inputs(language)
    with new_workbook(out) as book:
        form = _Form(book, Text("Events", "記録"), layout, language)
        for path, item in inputs.items():
            form.add(item, folded=path not in _FIRST)
        form.mark_fold()
        example = _Form(book, Text("#Example", "#記入例"), layout, language)
        for path in _FIRST:
            values = ["sample" if path == "plan" else event.get(path) for event in _EXAMPLE]
            if any(values):
                example.add(inputs[path], values)
        add_guide(book, _GUIDE, language)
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


class _Form:
    """One sheet. Its methods count inputs and records, and `_at` turns them into a row and a column."""

    def __init__(self, book: Any, name: Text, layout: Layout, language: Language) -> None:
        self.book, self.layout, self.language = book, layout, language
        self.sheet = sheet = book.add_worksheet(name.render(language))
        self.count = 0
        self.heading, self.unused = book.add_format(HEADING), book.add_format({"bg_color": "#D9D9D9"})
        sheet.freeze_panes(*self._at(3, 1))
        if layout == "rows":
            sheet.set_row(0, 3 * LINE)
            sheet.repeat_rows(0)
            sheet.repeat_columns(0, 2)
        else:
            sheet.set_column(0, 0, 50)
            sheet.set_column(1, _RECORDS[layout], 24)
            sheet.repeat_columns(0)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.set_print_scale(70)
        sheet.hide_gridlines(0)

    def _at(self, index: int, record: int) -> tuple[int, int]:
        return (record, index) if self.layout == "rows" else (index, record)

    def _set_line(self, index: int, width: int, form: object, options: dict[str, object]) -> None:
        if self.layout == "rows":
            self.sheet.set_column(index, index, width, form, options)
        else:
            self.sheet.set_row(index, None, form, options)

    def add(self, item: _Input, values: Sequence[object] = (), *, folded: bool = False) -> None:
        field, sheet, index = item.field, self.sheet, self.count
        self.count += 1
        sheet.write_string(*self._at(index, 0), item.heading, self.heading)
        sheet.write_comment(
            *self._at(index, 0), _note(item).render(self.language), {"x_scale": 2.6, "y_scale": 2}
        )
        form = self.book.add_format(number_format(field))
        width = _WIDTHS.get(field.name, 30 if field.kind is Kind.TEXT else 18)
        self._set_line(index, width, form, {"level": 1, "hidden": True} if folded else {})
        for record, value in enumerate(values, 1):
            shown = (
                choice(field.name, value, self.language)
                if field.options and isinstance(value, str)
                else value
            )
            sheet.write(
                *self._at(index, record),
                shown.render(self.language) if isinstance(shown, Text) else shown,
                form,
            )
        cells = (*self._at(index, 1), *self._at(index, _RECORDS[self.layout]))
        if offered := choices(field, self.language):
            sheet.data_validation(*cells, {"validate": "list", "source": offered})
        if others := [kind for kind in EVENT_TYPES if kind not in item.types]:
            by_rows = self.layout == "rows"
            chosen = xl_rowcol_to_cell(*self._at(_FIRST.index("type"), 1), not by_rows, by_rows)
            tests = ",".join(f'{chosen}="{choice("type", kind, self.language)}"' for kind in others)
            sheet.conditional_format(
                *cells, {"type": "formula", "criteria": f"=OR({tests})", "format": self.unused}
            )

    def mark_fold(self) -> None:
        """Excel draws the + on the line that follows the folded ones, if that line says so."""
        self._set_line(self.count, 18, None, {"collapsed": True})


def _note(item: _Input) -> Text:
    field = item.field
    used_by = (
        Text("every event", "すべて")
        if len(item.types) == len(EVENT_TYPES)
        else joined(choice_label("type", kind) for kind in item.types)
    )
    hints = [hint for hint in (HINTS.get(field.name), KIND_HINTS.get(field.kind)) if hint]
    return joined(
        [TERMS[field.name].label, *hints, Text("For: {types}", "使う種別: {types}", types=used_by)],
        "\n",
        "\n",
    )
