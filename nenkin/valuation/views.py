"""A member-level valuation, and assumptions derived from experience, as tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ledger.core.glossary import Figure, label
from ledger.core.text import Text, verbatim
from nenkin.views.tables import AMOUNT, ITEM, Table, Value, findings_table
from nenkin.views.worksheets import worksheet_table

if TYPE_CHECKING:
    from nenkin.valuation import Assumptions, MemberStatement, Reconciliation, Summary

Figures = Mapping[str, Figure]

# Shown as unknown when they are. Any other figure without a value does not apply, and is left out.
_ALWAYS = ("minimum_funding", "actuarial_liability", "ceiling_liability")


def valuation_tables(summary: Summary) -> list[Table]:
    title = Text("Valuation from member data", "加入者データによる評価")
    head = Table(
        title, rows=[(label("base_date"), summary.date), (label("census_sha256"), summary.census_sha256)]
    )
    head.notes += [finding.message for finding in summary.findings if finding.code == "invented_mortality"]
    head.notes.append(summary.notice)
    tables = [head, _side_by_side(Text("Totals", "合計"), [AMOUNT], [summary.figures])]
    if len(summary.sections) > 1 or summary.sections[0].figures["new_entrants"] is not None:
        names = [verbatim(section.name) for section in summary.sections]
        tables.append(
            _side_by_side(label("sections"), names, [section.figures for section in summary.sections])
        )
    tables += map(worksheet_table, summary.worksheets)
    if summary.sensitivities:
        tables.append(_sensitivities(summary))
    for statement in summary.member:
        tables += _member_tables(statement)
    if summary.reconciliation:
        tables.append(_reconciliation(summary.reconciliation))
    return [*tables, *findings_table(summary.findings)]


def _side_by_side(title: Text, headings: Iterable[Text], columns: Sequence[Figures]) -> Table:
    table = Table(title, (ITEM, *headings))
    names = [name for name in columns[0] if name in _ALWAYS or any(c[name] is not None for c in columns)]
    for name in names:
        cells = (Value(name, c[name]) if c[name] is not None or name in _ALWAYS else None for c in columns)
        table.rows.append((label(name), *cells))
    table.totals = tuple(n for n, name in enumerate(names) if name in _ALWAYS)
    return table


def _sensitivities(summary: Summary) -> Table:
    columns = [{name: summary.figures[name] for name in summary.sensitivities[0].figures}]
    headings = [Text("As stated", "前提どおり")]
    for moved in summary.sensitivities:
        columns.append(moved.figures)
        headings.append(verbatim(f"{(moved.change * 100).normalize():+f}%"))
    table = _side_by_side(Text("If interest changes", "利率の変動の影響"), headings, columns)
    table.notes.append(Text("Contributions stay as they are.", "掛金は変更しないものとしています。"))
    return table


def _by_age(title: Text, rows: Sequence[Figures]) -> Table:
    cells = [
        [None if figure is None else Value(name, figure) for name, figure in row.items()] for row in rows
    ]
    return Table(title, [label(name) for name in rows[0]], list(cells))


def _member_tables(statement: MemberStatement) -> list[Table]:
    title = Text(
        "Member {id} {section}",
        "加入者番号 {id} {section}",
        id=statement.member_id,
        section=statement.section,
    )
    tables = [
        _side_by_side(title, [AMOUNT], [statement.figures]),
        *map(worksheet_table, statement.worksheets),
    ]
    if statement.years:
        tables.append(_by_age(Text("Year by year", "年度ごとの予測"), statement.years))
    return tables


def _reconciliation(found: Reconciliation) -> Table:
    title = Text(
        "Against plan {plan}, seq {seq}",
        "制度{plan}の記録（連番{seq}）との比較",
        plan=found.plan,
        seq=found.seq,
    )
    table = Table(
        title, (ITEM, Text("Computed", "計算値"), Text("Recorded", "記録"), Text("Difference", "差"))
    )
    table.rows += [
        (label(d.name), *(Value(d.name, figure) for figure in (d.computed, d.recorded, d.difference)))
        for d in found.differences
    ]
    table.notes.append(Text("Head hash: {hash}", "末尾のハッシュ値: {hash}", hash=found.head_hash))
    return table


def assumption_tables(found: Assumptions) -> list[Table]:
    tables = [_side_by_side(Text("Assumptions (基礎率)", "基礎率"), [Text("Value", "値")], [found.figures])]
    if found.ages:
        tables.append(_by_age(Text("By age", "年齢別の基礎率"), found.ages))
    return [*tables, *findings_table(found.findings)]
