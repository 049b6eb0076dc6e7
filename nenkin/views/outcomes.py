"""What came of recording."""

from itertools import islice

from ledger.core.text import Text
from nenkin.services.receipts import PlanReceipt, Receipt
from nenkin.views.previews import DETAILED_PLANS, PlanPreview, omitted_plans, preview_tables
from nenkin.views.statements import reading_tables
from nenkin.views.tables import (
    Table,
    findings_table,
)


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
    """Once it is recorded, what needs attention comes last, where the eye rests in a terminal."""
    if receipt.dry_run or receipt.submission:
        return [*preview_tables(receipt), Table(receipt_summary(receipt))]
    tables = [table for plan in islice(receipt.plans, DETAILED_PLANS) for table in _recorded(plan)]
    rest = islice(receipt.plans, DETAILED_PLANS, None)
    warnings = sum(f.severity == "warning" for plan in rest for f in plan.findings)
    tables += omitted_plans(len(receipt.plans) - DETAILED_PLANS, warnings)
    return [*tables, *findings_table(receipt.findings), Table(receipt_summary(receipt))]


def _recorded(plan: PlanReceipt) -> list[Table]:
    shown = PlanPreview(plan)
    top = Table(shown.title, key="heading")
    if plan.added:
        span = f"{plan.added[0]}–{plan.added[-1]}" if len(plan.added) > 1 else str(plan.added[0])
        top.rows.append((Text("New seq", "追加した連番"), span))
    top.rows.append((Text("Latest date", "最新の日付"), plan.as_of))
    top.rows.append((Text("Head hash", "末尾のハッシュ値"), plan.head_hash))
    tables = [*reading_tables(plan.lines), *shown.books(), *shown.recalculated(), *shown.contributions()]
    tables += [*shown.minor_moves(), *shown.moved()]
    return [top, *tables, *findings_table(plan.findings)]
