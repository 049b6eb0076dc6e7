"""The chapters of an export. The workbook, the report and the CSV have the same ones."""

from dataclasses import dataclass, field

from ledger.core.glossary import label
from ledger.core.text import Text, fiscal_year_name
from nenkin.views.books import (
    as_closed,
    life_tables,
    movements_table,
    state_figure_tables,
    state_heading,
    year_tables,
)
from nenkin.views.charts import Picture, box_pictures, history_charts
from nenkin.views.events import events_table
from nenkin.views.funding import agenda_table, contribution_tables
from nenkin.views.moments import key_figures, moment_heading, moment_tables
from nenkin.views.statements import balance_sheet_table, both_statements
from nenkin.views.tables import AMOUNT, ITEM, Table, Value, findings_table
from projections.dossier import Dossier
from projections.explanation import Worksheet

SCOPE = Text(
    "This covers the figures that 様式C7 asks for, as far as the practice standard's excerpts show them. It is not "
    "the official form, and it does not replace the confirmation of the 年金数理人.",
    "本書は、実務基準で確認できる範囲で様式C7の記載項目を収めたものです。正式な様式ではなく、年金数理人の確認に代わるものでもありません。",
)
MARKS_EXPLAINED = Text(
    "“Our reading” marks a choice where the sources are silent. “Secondary source” marks a value from an industry notice.",
    "「本製品の解釈」は法令・実務基準に定めがない箇所での取扱いを、「二次資料」は業界の資料による値を示します。",
)

_HEADLINE = (
    "net_assets",
    "reserve",
    "surplus",
    "separate_reserve",
    "position",
    "going_concern_ratio",
    "recalculation_required",
    "discontinuance_ratio",
)


@dataclass(frozen=True, slots=True)
class Chapter:
    key: str
    title: Text
    tables: list[Table]
    pictures: list[Picture] = field(default_factory=list)
    worksheets: tuple[Worksheet, ...] = ()


def headline_table(dossier: Dossier) -> Table:
    """The result is that of the year as closed: once appropriated, the running one is zero and says nothing."""
    table = Table(Text("Key figures", "主な数値"), (ITEM, AMOUNT), key="headline")
    figures, closed = dossier.state.figures, dossier.history.years[-1]
    for name in _HEADLINE:
        if name == "surplus":
            words = Text(
                "{term}, {year} as closed",
                "{term}（{year}の決算）",
                term=label(name),
                year=fiscal_year_name(closed.fiscal_year),
            )
            table.rows.append((words, as_closed(closed, name)))
        else:
            table.rows.append((label(name), Value(name, figures[name], linked=True)))
    if any(moment.kind not in ("closing", "opening", "appropriation") for moment in dossier.state.moments):
        table.notes.append(
            Text(
                "The result and the tests are those of the closing. The other figures are after the events up to {day}.",
                "当年度剰余金、積立比率と再計算の要否は決算時の値、その他は{day}までの記録を反映した値です。",
                day=dossier.state.as_of,
            )
        )
    return table


def position_pictures(dossier: Dossier) -> list[Picture]:
    """Of valuations only: balances that moved while the reserve stands make no picture that adds up."""
    state, moved = dossier.state, dossier.explanation.recalculation
    last = next(moment for moment in reversed(state.moments) if not moment.valuation_stands)
    is_drawn = moved and any(m.kind == "recalculation" and m.seq == moved.seq for m in state.moments)
    pictures = box_pictures(state.figures | last.figures, moved if is_drawn else None)
    if len(pictures) == 1:
        title = pictures[0].title
        pictures[0].title = Text(
            "{moment}: {title}", "{moment}の{title}", moment=moment_heading(last), title=title
        )
    return pictures


def chapters(dossier: Dossier, *, side_by_side: bool = False) -> list[Chapter]:
    """`side_by_side` gives each moment a column. A spreadsheet keeps one, since programs read its cells by place."""
    state, statements = dossier.state, dossier.statements
    findings = findings_table(state.findings) or [
        Table(Text("Findings", "確認事項"), notes=[Text("None.", "ありません。")])
    ]
    due = agenda_table(dossier.agenda, with_plan=False)
    accounts = both_statements(statements)
    if state.as_of != statements.year_end:
        since = balance_sheet_table(state.balance_sheet)
        since.title = Text(
            "Balances after the events up to {day}", "{day}までの記録を反映した残高", day=state.as_of
        )
        accounts.append(since)
    groups = moment_tables(state) if side_by_side else state_figure_tables(state)
    figures = [table for table in groups if table.key != "contributions"]
    headline = key_figures(state) if side_by_side else headline_table(dossier)
    shown = {(sheet.seq, sheet.key) for sheet in dossier.explanation.worksheets}
    sheets = (
        *dossier.explanation.worksheets,
        *(s for s in statements.worksheets if (s.seq, s.key) not in shown),
    )
    years = [*year_tables(dossier.history), movements_table(state.reserve_movements), *life_tables(state)]
    return [
        Chapter(
            "summary",
            Text("Summary", "概要"),
            [state_heading(state), headline, *findings, due, Table(None, notes=[SCOPE])],
        ),
        Chapter("statements", Text("Statements", "財務諸表"), accounts),
        Chapter(
            "funding",
            Text("Reserve and funding tests", "責任準備金と財政検証"),
            figures,
            position_pictures(dossier),
        ),
        Chapter(
            "contributions", Text("Contributions", "掛金"), contribution_tables(dossier.contributions)[1:]
        ),
        Chapter("years", Text("Years", "年度推移"), years, history_charts(dossier.history)),
        Chapter(
            "worksheets",
            Text("Worksheets", "計算過程"),
            [Table(None, notes=[MARKS_EXPLAINED])],
            worksheets=sheets,
        ),
        Chapter(
            "events",
            Text("Events", "記録一覧"),
            [events_table(Text("As known at seq {n}", "連番{n}までの記録", n=state.seq), dossier.log.events)],
        ),
    ]
