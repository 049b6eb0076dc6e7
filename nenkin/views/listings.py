"""The whole book's closings and deadlines for a spreadsheet: one heading row, and one fact to a column."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from ledger.core.glossary import label
from ledger.core.text import Text, joined, verbatim
from ledger.plan.books import HEADLINE
from nenkin.views.deadlines import KIND, STATE, WHAT, duty_labels
from nenkin.views.funding import STATUS
from nenkin.views.portfolio import (
    DUE,
    FLAG_LABELS,
    NAME,
    PLAN,
    SORT_LABELS,
    YEAR_END,
    name_of,
    totals_table,
    year_shown,
)
from nenkin.views.tables import ARTICLE, YEAR, Cell, Table, Value
from projections.agenda import Deadlines
from projections.model_rows import RATIOS
from projections.portfolio import Flag, PlanYear, Portfolio

_MADE_ON, _SEARCH = Text("Made on", "作成日"), Text("Search", "検索語")
_ALL = Text("all", "すべて")
_RECALCULATED = tuple(name for name in HEADLINE if name != "surplus")  # only a closing has a result
_VERDICTS = {
    True: Text("failed", "抵触"),
    False: Text("passed", "抵触なし"),
    None: Text("not evaluated", "未判定"),
}
_MARKS: tuple[Flag, ...] = (
    "closing_missing",
    "overdue",
    "restated",
    "restated_after_sign_off",
    "awaiting_approval",
)


@dataclass(frozen=True, slots=True)
class Listing:
    """`chosen` says how the rows were picked. Each row of `totals` sums one of `summed`, the columns by position,
    over the rows that have 1 in the last column.
    """

    title: Text
    rows: Table
    chosen: Sequence[tuple[Text, Cell]]
    totals: Table | None = None
    summed: Sequence[int] = field(default_factory=tuple)


def portfolio_listing(book: Portfolio, flags: Sequence[Flag], search: str | None) -> Listing:
    first = [PLAN, NAME, YEAR, YEAR_END]
    columns = [
        *first,
        *(Text("{n} at closing (yen)", "決算時の{n}（円）", n=label(name)) for name in HEADLINE),
        *map(label, RATIOS),
        Text("Going-concern test", "継続基準"),
        Text("Discontinuance test", "非継続基準"),
        Text("Base date of the recalculation", "再計算の計算基準日"),
        *(
            Text("{n} after recalculation (yen)", "再計算後の{n}（円）", n=label(name))
            for name in _RECALCULATED
        ),
        SORT_LABELS["warnings"],
        Text("Earliest deadline", "最も早い期限"),
        *(FLAG_LABELS[flag] for flag in _MARKS),
        Text("Ended on", "終了日"),
        Text("In the totals", "合計の対象"),
    ]
    chosen: list[tuple[Text, Cell]] = [
        (_MADE_ON, book.today),
        (YEAR, year_shown(book)),
        (Text("Filters", "絞り込み"), joined(FLAG_LABELS[flag] for flag in flags) if flags else _ALL),
        (_SEARCH, search),
    ]
    rows = Table(None, columns, [_plan_row(row, book) for row in book.rows])
    summed = range(len(first), len(first) + len(HEADLINE))
    return Listing(Text("Plans", "制度一覧"), rows, chosen, totals_table(book), summed)


def _plan_row(row: PlanYear, book: Portfolio) -> list[Cell]:
    is_closed, after = row.year_end is not None, row.after_recalculation
    verdicts = [_VERDICTS[row.going_concern_failed], _VERDICTS[row.discontinuance_failed]]
    assets, reserve = row.at_closing["net_assets"], row.at_closing["reserve"]
    if (
        row.going_concern_failed is False
        and isinstance(assets, int)
        and isinstance(reserve, int)
        and assets < reserve
    ):
        verdicts[0] = Text("short, but no recalculation is required", "下回るが再計算は不要")
    is_totalled = is_closed and row.in_totals and (book.fiscal_year is not None or row.ended_on is None)
    return [
        row.plan,
        name_of(row),
        row.fiscal_year,
        row.year_end,
        *(Value(name, row.at_closing[name]) if is_closed else None for name in (*HEADLINE, *RATIOS)),
        *(verdict if is_closed else None for verdict in verdicts),
        row.recalculation_base_date,
        *(Value(name, after[name]) if after else None for name in _RECALCULATED),
        row.warnings,
        row.first_due,
        *(int(flag in row.flags) for flag in _MARKS),
        row.ended_on,
        int(is_totalled),
    ]


def deadlines_listing(
    found: Deadlines, status: str | None, code: str | None, until: date | None, search: str | None
) -> Listing:
    kinds = duty_labels()
    columns = (
        STATE,
        DUE,
        PLAN,
        NAME,
        KIND,
        Text("Concerns", "対象の日付"),
        Text("Amount (yen)", "金額（円）"),
        WHAT,
        ARTICLE,
    )
    rows = Table(None, columns)
    for item in found.items:
        amount = None if item.amount is None else Value("amount", item.amount)
        name = verbatim(found.names.get(item.plan) or "")
        rows.rows.append(
            (
                STATUS[item.status],
                item.due,
                item.plan,
                name,
                kinds[item.code],
                item.about,
                amount,
                item.message,
                item.article,
            )
        )
    chosen: list[tuple[Text, Cell]] = [
        (_MADE_ON, found.as_of),
        (STATE, STATUS[status] if status else _ALL),
        (KIND, kinds[code] if code else _ALL),
        (Text("Due by", "この日までの期限"), until),
        (_SEARCH, search),
    ]
    return Listing(Text("Due", "対応事項"), rows, chosen)
