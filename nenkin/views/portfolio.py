"""The whole book's closings and deadlines, as tables."""

from ledger.core.glossary import label
from ledger.core.text import Text, fiscal_year_name, joined, verbatim
from nenkin.views.funding import STATUS
from nenkin.views.tables import ARTICLE, ITEM, YEN, Cell, PlanName, Table, Value
from projections.agenda import Deadlines
from projections.portfolio import SORTS, Flag, PlanYear, Portfolio

FLAG_LABELS: dict[Flag, Text] = {
    "failed_test": Text("Failed a test", "基準に抵触"),
    "going_concern_failed": Text("Failed the going-concern test", "継続基準に抵触"),
    "discontinuance_failed": Text("Failed the discontinuance test", "非継続基準に抵触"),
    "overdue": Text("Overdue", "期限超過"),
    "closing_missing": Text("Closing missing", "決算が未記録"),
    "restated": Text("Restated", "訂正あり"),
    "restated_after_sign_off": Text("Restated after sign-off", "確認後に訂正"),
    "awaiting_approval": Text("Awaiting approval", "承認待ち"),
    "ended": Text("Ended", "終了済み"),
}
_PLAN, _NAME, _YEAR_END = Text("Plan", "制度"), Text("Name", "名称"), Text("Year-end", "事業年度末")
_DUE, _PLANS = Text("Due", "期限"), Text("Plans", "制度数")
_OTHER_SORTS = {
    "plan": _PLAN,
    "name": _NAME,
    "year_end": _YEAR_END,
    "warnings": Text("Warnings", "要確認"),
    "first_due": _DUE,
}
SORT_LABELS = {name: _OTHER_SORTS.get(name) or label(name) for name in SORTS}

_SHOWN = ("net_assets", "reserve", "going_concern_ratio", "discontinuance_ratio")


def portfolio_tables(book: Portfolio) -> list[Table]:
    when = Text("each plan's latest year", "各制度の直近の年度")
    when = when if book.fiscal_year is None else fiscal_year_name(book.fiscal_year)
    counts = Table(Text("Plans: {when}", "制度一覧（{when}）", when=when), key="counts")
    counts.rows.append((Text("All", "すべて"), f"{book.listed:,}"))
    counts.rows += [(name, f"{book.counts[flag]:,}") for flag, name in FLAG_LABELS.items()]
    recalculated = Text("Reserve after recalculation", "再計算後責任準備金")
    columns = _PLAN, _NAME, _YEAR_END, *map(label, _SHOWN), recalculated, Text("Marks", "状況")
    rows = Table(
        Text("At closing (yen)", "決算時（円）"), columns, [_row(row) for row in book.rows], key="plans"
    )
    rows.notes += _page_note(book.offset, len(book.rows), book.matching)
    if not all(row.in_totals for row in book.rows):
        rows.notes.append(
            Text(
                "Where two years of a plan start in one calendar year, the totals have the later.",
                "同じ年に始まる年度が2つある制度は、後の年度だけを合計に含めています。",
            )
        )
    totals = Table(Text("Totals at closing", "決算時の合計"), (ITEM, YEN, _PLANS), key="totals")
    totals.rows += [(label(name), Value(name, t.amount), f"{t.plans:,}") for name, t in book.totals.items()]
    totals.notes.append(
        Text("Each total is of the plans whose figure is known.", "それぞれ、数値がわかる制度の合計です。")
    )
    if book.fiscal_year is None:
        totals.notes.append(
            Text(
                "Their latest years may differ. Plans that have ended are left out.",
                "直近の年度は制度によって異なることがあります。終了した制度は含めていません。",
            )
        )
    return [counts, rows, totals] if book.matching else [counts, rows]


def _row(row: PlanYear) -> list[Cell]:
    figures = [Value(name, row.at_closing[name]) if row.year_end else None for name in _SHOWN]
    after = Value("reserve", row.after_recalculation["reserve"]) if row.after_recalculation else None
    marks = joined(FLAG_LABELS[flag] for flag in row.flags if flag != "failed_test")
    name = verbatim(row.name) if row.name else Text("(no books)", "（帳簿なし）")
    return [PlanName(row.plan), name, row.year_end, *figures, after, marks]


def deadline_tables(found: Deadlines) -> list[Table]:
    title = Text("Due across all plans as of {day}", "{day}時点の全制度の対応事項", day=found.as_of)
    counts = Table(title, key="counts")
    counts.rows += [(name, f"{found.by_status[status]:,}") for status, name in STATUS.items()]
    items = Table(
        None, (Text("Status", "状態"), _DUE, _PLAN, _NAME, Text("What", "内容"), ARTICLE), key="due"
    )
    items.rows += [
        (
            STATUS[i.status],
            i.due,
            PlanName(i.plan),
            verbatim(found.names.get(i.plan) or ""),
            i.message,
            i.article,
        )
        for i in found.items
    ]
    items.notes += _page_note(found.offset, len(found.items), found.matching)
    return [counts, items]


def _page_note(offset: int, shown: int, matching: int) -> list[Text]:
    if not matching:
        return [Text("Nothing matches.", "該当するものはありません。")]
    if not shown:
        return [Text("The list ends at row {n:,}.", "該当するのは{n:,}件までです。", n=matching)]
    values = {"first": offset + 1, "last": offset + shown, "n": matching}
    note = Text("Rows {first:,} to {last:,} of {n:,}.", "{n:,}件中、{first:,}〜{last:,}件目です。", **values)
    return [note] if shown < matching else []
