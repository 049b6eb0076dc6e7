"""Figures that moved, and the difference between two points."""

from collections.abc import Sequence

from ledger.core.glossary import label
from ledger.core.text import Text, verbatim
from nenkin.views.books import DRAWN_ONLY
from nenkin.views.events import events_table
from nenkin.views.tables import (
    ITEM,
    YEAR,
    Cell,
    Table,
    Value,
    findings_table,
    known_at,
)
from projections.difference import Change, Difference

BEFORE, AFTER = Text("Before", "変更前"), Text("After", "変更後")


def changes_table(title: Text, changes: Sequence[Change]) -> list[Table]:
    dated = any(change.fiscal_year for change in changes)
    table = Table(
        title, (*([YEAR] if dated else []), ITEM, BEFORE, AFTER, Text("Difference", "差")), key="changes"
    )
    for change in (change for change in changes if change.name not in DRAWN_ONLY):
        year: list[Cell] = [change.fiscal_year or Text("latest", "最新")] if dated else []
        gap = None if change.difference is None else Value(change.name, change.difference)
        table.rows.append(
            (
                *year,
                label(change.name),
                Value(change.name, change.before),
                Value(change.name, change.after),
                gap,
            )
        )
    return [table] if changes else []


def difference_tables(difference: Difference) -> list[Table]:
    first, second = difference.before, difference.after
    title = Text("{name} ({plan})", "{name}（{plan}）", name=second.name, plan=second.plan)
    sides = Table(
        title, (verbatim(""), Text("As of", "基準日"), Text("As known at", "記録時点")), key="sides"
    )
    for side, report in ((BEFORE, first), (AFTER, second)):
        sides.rows.append((side, report.as_of, known_at(report)))
        sides.notes.append(
            Text("{side}: head hash {h}", "{side}: 末尾のハッシュ値 {h}", side=side, h=report.head_hash)
        )
    if not difference.changes and not difference.restated:
        sides.notes.append(Text("No figure differs.", "数値に違いはありません。"))
    tables = [
        sides,
        *changes_table(Text("Figures that differ", "数値の違い"), difference.changes),
        *changes_table(Text("Closed years that were restated", "過年度の決算の変動"), difference.restated),
    ]
    for title, events in (
        (Text("Events that count on one side only", "一方にだけ反映されている記録"), difference.effective),
        (Text("Events recorded in between", "この間に追加された記録"), difference.recorded),
    ):
        tables += [events_table(title, events)] if events else []
    return [*tables, *findings_table(difference.findings)]
