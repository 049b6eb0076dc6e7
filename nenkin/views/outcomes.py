"""What came of recording."""

from itertools import islice

from ledger.core.text import Text
from nenkin.services.receipts import PlanReceipt, Receipt
from nenkin.views.books import figure_tables
from nenkin.views.changes import changes_table
from nenkin.views.statements import reading_tables
from nenkin.views.tables import (
    Table,
    findings_table,
)

_DETAILED_PLANS = 20


def receipt_summary(receipt: Receipt) -> Text:
    counts = {"added": receipt.added, "repeated": receipt.repeated}
    if receipt.submission:
        return Text(
            "Nothing is recorded yet. Submission {n} waits for another administrator's approval in the web app.",
            "まだ記録していません。申請{n}として、別の管理者がWeb画面で承認するのを待っています。",
            n=receipt.submission,
        )
    if receipt.dry_run:
        return Text(
            "Dry run: nothing was written. New events: {added:,}. Already recorded: {repeated:,}.",
            "試算です（記録していません）。新しい記録は{added:,}件、記録済みは{repeated:,}件です。",
            **counts,
        )
    return Text(
        "Events recorded: {added:,}. Already recorded: {repeated:,}.",
        "{added:,}件を記録しました。記録済みのため追加しなかったものは{repeated:,}件です。",
        **counts,
    )


def receipt_tables(receipt: Receipt) -> list[Table]:
    return [*preview_tables(receipt, attention_first=False), Table(receipt_summary(receipt))]


def preview_tables(receipt: Receipt, *, attention_first: bool = True) -> list[Table]:
    """On a page what needs attention comes first; in a terminal it comes last, where the eye rests."""
    tables = [
        table
        for plan in islice(receipt.plans, _DETAILED_PLANS)
        for table in _plan_receipt(plan, receipt.dry_run, attention_first)
    ]
    if len(receipt.plans) > _DETAILED_PLANS:
        rest = islice(receipt.plans, _DETAILED_PLANS, None)
        note = Text(
            "{n:,} more plans, with {w:,} warnings, are not shown. The JSON output has them all.",
            "ほか{n:,}制度（要確認{w:,}件）は表示を省略しています。JSON出力にはすべて含まれます。",
            n=len(receipt.plans) - _DETAILED_PLANS,
            w=sum(f.severity == "warning" for plan in rest for f in plan.findings),
        )
        tables.append(Table(None, notes=[note]))
    general = findings_table(receipt.findings)
    return general + tables if attention_first else tables + general


def _plan_receipt(plan: PlanReceipt, dry_run: bool, attention_first: bool) -> list[Table]:
    top = Table(
        Text("{name} ({plan})", "{name}（{plan}）", name=plan.name or "", plan=plan.plan), key="heading"
    )
    if plan.added:
        span = f"{plan.added[0]}–{plan.added[-1]}" if len(plan.added) > 1 else str(plan.added[0])
        top.rows.append((Text("New seq", "追加する連番" if dry_run else "追加した連番"), span))
    top.rows.append((Text("Latest date", "最新の日付"), plan.as_of))
    if not dry_run:
        top.rows.append((Text("Head hash", "末尾のハッシュ値"), plan.head_hash))
    figures = figure_tables(plan.figures, linked=False) if plan.added else []
    moved = changes_table(
        Text("Figures already in the books that move", "記録済みの数値への影響"), plan.moved
    )
    findings = findings_table(plan.findings)
    if not attention_first:
        return [top, *reading_tables(plan.lines), *figures, *moved, *findings]
    # For a correction or a backdated event, these are not the figures of its own year.
    latest = Text(
        "Below: the books at {day}, once this is recorded",
        "以下は、記録した後の{day}時点の帳簿です",
        day=plan.as_of,
    )
    return [
        top,
        *findings,
        *moved,
        *reading_tables(plan.lines),
        *([Table(latest, key="latest")] if figures else []),
        *figures,
    ]
