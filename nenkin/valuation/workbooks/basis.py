"""A basis to fill in: a name and a value on each row, and a sheet for each table that it can name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from io import BytesIO
from typing import Any

from ledger.core.glossary import TERMS, label
from ledger.core.text import Language, Text, joined
from nenkin.exports.input_cells import HEADING, add_guide, choices, number_format
from nenkin.exports.pages import LINE, new_workbook, set_up_page
from nenkin.files.parsing.fields import Field, Shape, shape_of
from nenkin.files.valuation.basis import OWN_WORDS
from nenkin.files.valuation.basis_fields import UNVALUED_FORMULAS, StatedBasis, StatedSection
from nenkin.valuation.workbooks.basis_hints import OF_PLAN, OF_SECTION, RARE

_SECTIONS = 2
_ITEMS = {"age_bands": 6, "census_columns": 5, "census_codes": 5}
_WIDTHS = (46, 26, 84)


@dataclass(frozen=True, slots=True)
class _Sheet:
    name: Text
    columns: tuple[str, ...]
    named_by: tuple[str, ...]


_TABLES = (
    _Sheet(Text("Mortality", "基準死亡率"), ("age", "male", "female"), ("mortality",)),
    _Sheet(
        Text("Benefit rates", "支給率表"),
        ("service", "benefit_rate", "voluntary_rate", "company_benefit_rate", "death_benefit_rate"),
        ("benefit_rates",),
    ),
    _Sheet(
        Text("By age", "基礎率"),
        ("age", "withdrawal_rate", "salary_index", "points_index"),
        ("withdrawal_rates", "salary_scale", "points_scale"),
    ),
)

_GUIDE = (
    Text(
        "Fill in the values on the first sheet, from the plan's rules and the actuary's report. "
        "Leave blank what does not apply. The + in the margin opens the rows that few plans need.",
        "規約と年金数理人の報告書を見ながら、最初のシートの「値」の列に入力します。該当しない項目は空欄にします。"
        "使う制度の少ない項目は折りたたんであり、欄外の ＋ で開けます。",
    ),
    Text(
        "Paste the 基準死亡率 into its sheet: every age, up to the one whose rate is 1. None comes with the product.",
        "「基準死亡率」のシートに、告示の死亡率を貼り付けます。率が1になる最終年齢まで必要です。"
        "この製品には収録していません。",
    ),
    Text(
        "To use the benefit rates, withdrawal rates or a salary scale, fill in that sheet, and choose its name as "
        "the value on the first sheet.",
        "支給率表、予定脱退率、昇給指数を使うときは、そのシートに表を入力し、最初のシートの値にシート名を選びます。"
        "表は、年齢や加入者期間を1年刻みで欠けなく並べます。",
    ),
    Text(
        "For a third section or a longer list, copy the rows and change the number in their names. "
        "Only the second column is read.",
        "3つ目の給付区分や、足りない行を加えるときは、行をコピーして項目名の番号を変えます。"
        "読み込むのは「値」の列だけです。",
    ),
    Text(
        "Amounts are in yen. Write rates with %. For pensioners and deferred members alone, the first group is enough.",
        "金額は円で、率は % を付けて入力します。受給者と待期者の最低積立基準額だけなら、「基本」の項目で計算できます。",
    ),
)


@dataclass(frozen=True, slots=True)
class _Row:
    """A heading has no field."""

    words: Text
    field: Field | None = None
    hint: Text | None = None
    folded: bool = False


def basis_template(language: Language = "ja") -> bytes:
    out = BytesIO()
    with new_workbook(out) as book:
        _add_fields(book, language)
        for table in _TABLES:
            sheet, heading = book.add_worksheet(table.name.render(language)), book.add_format(HEADING)
            sheet.write_row(0, 0, [_name(name).render(language) for name in table.columns], heading)
            sheet.set_column(0, len(table.columns) - 1, 22)
            sheet.freeze_panes(1, 0)
        add_guide(book, _GUIDE, language)
    return out.getvalue()


def _add_fields(book: Any, language: Language) -> None:
    sheet = book.add_worksheet(Text("Basis", "評価の前提").render(language))
    heading, plain = book.add_format(HEADING), book.add_format({"valign": "top", "text_wrap": True})
    note = book.add_format({"valign": "top", "text_wrap": True, "font_color": "#525D6B"})
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    set_up_page(sheet, sum(_WIDTHS))
    sheet.outline_settings(True, False)
    sheet.freeze_panes(1, 0)
    sheet.write_row(0, 0, ("項目", "値", "説明") if language == "ja" else ("Item", "Value", "Note"), heading)
    rows = list(_rows())
    for number, (row, following) in enumerate(zip(rows, [*rows[1:], rows[0]], strict=True), 1):
        hint = f"※{row.hint.render(language)}" if row.hint else ""
        lines = 1 + len(hint.encode("cp932", "replace")) // (_WIDTHS[2] - 2)
        outline = {"level": 1, "hidden": True} if row.folded else {"collapsed": following.folded}
        sheet.set_row(number, lines * LINE + 2, None, outline)
        if row.field is None:
            sheet.write_row(number, 0, (f"# {row.words.render(language)}", None, None), heading)
            continue
        sheet.write_string(number, 0, row.words.render(language), plain)
        sheet.write(number, 2, hint, note)
        tables = [table.name.render(language) for table in _TABLES if row.field.name in table.named_by]
        form = book.add_format(
            {"border": 1, "border_color": "#C9D0D9", "valign": "top"} | number_format(row.field)
        )
        sheet.write(number, 1, tables[0] if row.field.name == "mortality" else None, form)
        if options := tables or choices(row.field, language):
            # A table may also be a file of its own.
            rule = {"validate": "list", "source": options, "show_error": not tables}
            sheet.data_validation(number, 1, number, 1, rule)


def _rows() -> Iterator[_Row]:
    plan, section = shape_of(StatedBasis), shape_of(StatedSection)
    usual = {title: hints for title, hints in OF_PLAN.items() if title not in RARE}
    for title, hints in usual.items():
        yield _Row(title)
        yield from _inputs(plan, hints, None)
    for number in range(1, _SECTIONS + 1):
        prefix = Text("sections.{n}", "給付区分.{n}", n=number)
        if number > 1:
            yield _Row(Text("Section {n}", "給付区分{n}", n=number))
        for title, hints in OF_SECTION.items():
            yield _Row(Text("Section {n}: {t}", "給付区分{n}: {t}", n=number, t=title), folded=number > 1)
            yield from (
                replace(r, folded=number > 1 or title in RARE) for r in _inputs(section, hints, prefix)
            )
    for title, hints in OF_PLAN.items():
        if title in RARE:
            yield _Row(title)
            yield from (replace(row, folded=True) for row in _inputs(plan, hints, None))


def _inputs(shape: Shape, hints: Mapping[str, Text], prefix: Text | None) -> Iterator[_Row]:
    for name, hint in hints.items():
        field = shape.fields[name]
        words = _within(prefix, _name(name) if prefix else _plan_name(name))
        if field.shape is None:
            # In Japanese the row's name is the label already.
            yield _Row(words, _offered(field, shape), joined([Text(f"{label(name)}.", ""), hint], " ", ""))
            continue
        for number in range(1, _ITEMS.get(name, 2) + 1):
            for position, inner in enumerate(field.shape.fields.values()):
                item = _within(words, Text("{n}.{a}", "{n}.{a}", n=number, a=_name(inner.name)))
                yield _Row(item, inner, hint if (number, position) == (1, 0) else None)


def _offered(field: Field, shape: Shape) -> Field:
    """Without the choices that are known only so as to be refused by name."""
    field = shape.fields["age_factor"] if field.name == "pension_age_factor" else field
    return replace(
        field, options=tuple(o for o in field.options if o not in (*UNVALUED_FORMULAS, "combined"))
    )


def _name(name: str) -> Text:
    return Text(name, TERMS[name].ja)


def _plan_name(name: str) -> Text:
    return Text(name, next((words for words, own in OWN_WORDS.items() if own == name), TERMS[name].ja))


def _within(prefix: Text | None, name: Text) -> Text:
    return Text("{a}.{b}", "{a}.{b}", a=prefix, b=name) if prefix else name
