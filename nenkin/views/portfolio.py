"""The whole book's closings, as tables."""

from collections.abc import Iterable

from ledger.core.glossary import label
from ledger.core.text import UNIT, Text, fiscal_year_name, joined, verbatim
from nenkin.views.tables import ITEM, SEQ, YEAR, YEN, Cell, Linked, PlanName, Table, Value
from projections.portfolio import SORTS, Flag, PlanYear, Portfolio
from projections.read_models import PlanSummary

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
PLAN, NAME, YEAR_END = Text("Plan", "制度"), Text("Name", "名称"), Text("Year-end", "事業年度末")
DUE, PLANS = Text("Due", "期限"), Text("Plans", "制度数")
_OTHER_SORTS = {
    "plan": PLAN,
    "name": NAME,
    "year_end": YEAR_END,
    "warnings": Text("Warnings", "要確認"),
    "first_due": DUE,
}
SORT_LABELS = {name: _OTHER_SORTS.get(name) or label(name) for name in SORTS}

SHOWN = ("net_assets", "reserve", "surplus", "going_concern_ratio", "discontinuance_ratio")
_IN_BRIEF = tuple(name for name in SHOWN if name != "surplus")  # so that a terminal has room for the names

_MARKS = Text("Marks", "状況")
AT_CLOSING = Text("At closing ({u})", "決算時（{u}）", u=UNIT)
_RECALCULATED = Text("Reserve after recalculation", "再計算後の責任準備金")
_NO_BOOKS = Text("(opening voided)", "（開始残高は取消済み）")


def year_shown(book: Portfolio) -> Text:
    if book.fiscal_year is None:
        return Text("each plan's latest year", "各制度の直近の年度")
    return fiscal_year_name(book.fiscal_year)


def portfolio_tables(book: Portfolio) -> list[Table]:
    counts = Table(Text("Plans: {when}", "制度一覧（{when}）", when=year_shown(book)), key="counts")
    counts.rows.append((Text("All", "すべて"), f"{book.listed:,}"))
    counts.rows += [(name, f"{book.counts[flag]:,}") for flag, name in FLAG_LABELS.items()]
    columns = PLAN, NAME, YEAR_END, *map(label, _IN_BRIEF), _RECALCULATED, _MARKS
    rows = Table(AT_CLOSING, columns, key="plans")
    rows.rows += [
        (
            PlanName(row.plan),
            name_of(row),
            row.year_end,
            *figures_of(row, _IN_BRIEF),
            joined(map(FLAG_LABELS.__getitem__, marks_of(row))),
        )
        for row in book.rows
    ]
    rows.notes += page_note(book.offset, len(book.rows), book.matching)
    return [counts, rows, totals_table(book)] if book.matching else [counts, rows]


def totals_table(book: Portfolio) -> Table:
    totals = Table(Text("Totals at closing", "決算時の合計"), (ITEM, YEN, PLANS), key="totals")
    totals.rows += [(label(name), Value(name, t.amount), f"{t.plans:,}") for name, t in book.totals.items()]
    totals.notes.append(
        Text(
            "Each total is of the plans whose figure is known.", "それぞれ、金額がわかる制度だけの合計です。"
        )
    )
    if book.fiscal_year is None:
        totals.notes.append(
            Text(
                "Their latest years may differ. Plans that have ended are left out.",
                "直近の年度は制度によって異なることがあります。終了した制度は含めていません。",
            )
        )
    if not all(row.in_totals for row in book.rows):
        totals.notes.append(
            Text(
                "Where two years of a plan start in one calendar year, the totals have the later.",
                "同じ年に始まる年度が2つある制度は、後の年度だけを合計に含めています。",
            )
        )
    return totals


def plans_table(plans: Iterable[PlanSummary], *, with_seq: bool = True) -> Table:
    """The list by id, which alone can be had as of any date or time."""
    columns = [PLAN, NAME, YEAR, *map(label, _IN_BRIEF), _RECALCULATED, SORT_LABELS["warnings"], _MARKS, SEQ]
    title = Text("Plans, at closing ({u})", "制度一覧（決算時、{u}）", u=UNIT)
    table = Table(title, columns if with_seq else columns[:-1], key="plans")
    for plan in plans:
        mark = FLAG_LABELS["restated_after_sign_off" if plan.restated_after_sign_off else "restated"]
        marks = joined([*[FLAG_LABELS["ended"]] * bool(plan.ended_on), *[mark] * bool(plan.restated)])
        page = "assurance" if plan.restated_after_sign_off else "history"
        standing = Linked(marks, "/plans", plan.plan, page) if plan.restated else marks
        row = [
            PlanName(plan.plan),
            name_of(plan),
            plan.fiscal_year,
            *figures_of(plan, _IN_BRIEF),
            plan.warnings,
            standing,
            plan.seq,
        ]
        table.rows.append(row[: len(table.columns)])
    blank = columns.index(_RECALCULATED)
    if all(row[blank] is None for row in table.rows):
        table.columns = [name for n, name in enumerate(table.columns) if n != blank]
        table.rows = [[cell for n, cell in enumerate(row) if n != blank] for row in table.rows]
    return table


def name_of(row: PlanYear | PlanSummary) -> Text:
    return verbatim(row.name or "") if row.name or row.fiscal_year is not None else _NO_BOOKS


def figures_of(row: PlanYear | PlanSummary, names: Iterable[str] = SHOWN) -> list[Cell]:
    """Those at closing, and then the reserve after a recalculation, if there was one."""
    is_closed = (row.year_end if isinstance(row, PlanYear) else row.as_of) is not None
    after = row.after_recalculation
    return [
        *(Value(name, row.at_closing[name]) if is_closed else None for name in names),
        Value("reserve", after["reserve"]) if after else None,
    ]


def marks_of(row: PlanYear) -> list[Flag]:
    """Without the one that two others spell out."""
    return [flag for flag in row.flags if flag != "failed_test"]


def page_note(offset: int, shown: int, matching: int) -> list[Text]:
    if not matching:
        return [Text("Nothing matches.", "該当するものはありません。")]
    if not shown:
        return [Text("The list ends at row {n:,}.", "該当するのは{n:,}件までです。", n=matching)]
    values = {"first": offset + 1, "last": offset + shown, "n": matching}
    note = Text("Rows {first:,} to {last:,} of {n:,}.", "{n:,}件中、{first:,}〜{last:,}件目です。", **values)
    return [note] if shown < matching else []
