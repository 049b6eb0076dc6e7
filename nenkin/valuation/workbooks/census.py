"""A census to fill in, for an office whose own system exports none."""

from io import BytesIO

from ledger.core.glossary import TERMS
from ledger.core.text import Language, Text
from nenkin.exports.input_cells import HEADING, add_guide, choices, number_format
from nenkin.exports.pages import LINE, new_workbook
from nenkin.files.valuation.census_headings import SHAPE

_ROWS = 100_000

_COLUMNS = {
    "member_id": Text(
        "Everyone. The same number from year to year. No name is needed.",
        "全員に必要です。毎年同じ番号を使います。氏名は不要です。",
    ),
    "section": Text(
        "If the basis has several. One who is in two has two rows.",
        "給付区分が複数ある場合に、評価の前提と同じ名称を入力します。2つの区分に入る人は2行になります。",
    ),
    "status": Text("Everyone. Leave of absence is active.", "全員に必要です。休職中の人は加入者です。"),
    "sex": Text("Everyone.", "全員に必要です。"),
    "birth_date": Text("Everyone. 1970/4/2 or S45.4.2.", "全員に必要です。例: 1970/4/2、S45.4.2"),
    "entry_date": Text("Active members: this, or the service.", "加入者に、これか加入者期間を入力します。"),
    "service": Text(
        "In years. It comes before the date of entry.",
        "年数です（例: 12.5、12年6か月）。加入年月日より優先します。",
    ),
    "salary": Text("Active members. Monthly.", "加入者の月額です。"),
    "points": Text("For a points plan.", "ポイント制の場合に入力します。"),
    "yearly_points": Text(
        "For a points plan: the coming year's.", "ポイント制で、今後1年間に付くポイントです。"
    ),
    "account_balance": Text(
        "For a cash balance, or a deferred member with no pension yet.",
        "キャッシュバランスの残高です。年金額が未定の待期者は年金原資を入力します。",
    ),
    "annual_pension": Text(
        "Pensioners: now. Deferred members: at the start age.",
        "年額です。受給者は現在の額、待期者は支給開始時の額を入力します。",
    ),
    "pension_start": Text(
        "The guarantee left is worked out from it.", "例: 2016/4/1。保証期間の残りをここから計算します。"
    ),
    "remaining_guarantee": Text(
        "Pensioners with no month of starting. 0 if it is over.",
        "支給開始年月のない受給者に、残りの年数を入力します。終わっていれば0です。",
    ),
    "pension_form": Text(
        "If it is not the section's. Survivors state it.",
        "給付区分の定めと異なる人と、遺族に入力します。保証期間の残りだけを受ける遺族は「確定」です。",
    ),
    "guarantee_years": Text(
        "The whole term, if it is not the section's. It needs the month of starting.",
        "給付区分の定めと異なる人に、当初の年数を入力します。受給者は支給開始年月も必要です。",
    ),
    "start_age": Text(
        "Deferred members, if it is not the section's.", "給付区分の定めと異なる待期者に入力します。"
    ),
    "deferred_lump_sum": Text(
        "As if it were claimed today.",
        "脱退一時金を繰り下げている人に、基準日に請求した場合の額を入力します。",
    ),
    "average_salary": Text(
        "For a career average. Monthly.", "平均給与比例の場合に、これまでの平均月額を入力します。"
    ),
    "past_service": Text("Credited from before entry, in years.", "加入前の期間のうち、通算する年数です。"),
    "unrevalued_balance": Text(
        "For a cash balance: the least that is paid.", "キャッシュバランスで、残高の下限となる額です。"
    ),
    "member_funded": Text(
        "If members pay in. As a lump sum.",
        "加入者が掛金を負担する制度で、その分の給付を一時金額で入力します。",
    ),
    "member_reserve": Text(
        "Optional, under the individual methods.", "個人平準方式と到達年齢方式で、任意に入力します。"
    ),
}

_GUIDE = (
    Text(
        "One row for each person in each section, at the valuation date. Point at a heading to read its note. "
        "Leave blank the columns that the plan does not use.",
        "計算基準日の加入者、受給待期脱退者、年金受給者を、1人1行（給付区分ごと）で入力します。"
        "見出しにマウスを合わせると説明が出ます。制度で使わない列は空欄のままにします。",
    ),
    Text("Amounts are in yen.", "金額は円で入力します。"),
    Text(
        "An export of a personnel system need not be copied here: it is read as it is, in one file or several.",
        "人事システムや受託機関から出力したファイルは、このブックに写さなくても、そのまま読み込めます。"
        "加入者と受給者が別のファイルでもかまいません。",
    ),
    Text(
        "The ledger keeps only this file's SHA-256. Keep the file itself unchanged, for an audit and for next year.",
        "帳簿に残るのは、このファイルのハッシュ値だけです。監査と翌年の利源分析のため、"
        "評価に使ったファイルは変更せずに保管してください。",
    ),
)


def census_template(language: Language = "ja") -> bytes:
    out = BytesIO()
    with new_workbook(out) as book:
        sheet, heading = (
            book.add_worksheet(Text("Census", "加入者データ").render(language)),
            book.add_format(HEADING),
        )
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 2 * LINE)
        for column, (name, hint) in enumerate(_COLUMNS.items()):
            field = SHAPE.fields[name]
            sheet.write_string(0, column, TERMS[name].ja if language == "ja" else name, heading)
            sheet.write_comment(0, column, hint.render(language), {"x_scale": 2.4, "y_scale": 1.4})
            width = 22 if name == "status" else 15 if language == "ja" else 20
            sheet.set_column(column, column, width, book.add_format(number_format(field)))
            if options := choices(field, language):
                sheet.data_validation(1, column, _ROWS, column, {"validate": "list", "source": options})
        add_guide(book, _GUIDE, language)
    return out.getvalue()
