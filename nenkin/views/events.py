"""Events, differences, receipts and verification."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ledger.rules.glossary import TERMS, Kind, choice_label, label
from ledger.rules.text import Text, joined, verbatim
from nenkin.recording import PlanReceipt, Receipt
from nenkin.verification import Verification
from nenkin.views.books import figure_tables
from nenkin.views.tables import (
    AMOUNT,
    DATE,
    ITEM,
    SEQ,
    YEAR,
    Cell,
    Seq,
    Table,
    Value,
    findings_table,
    known_at,
    written,
)
from projections.difference import Change, Difference
from projections.log import Log, LoggedEvent

BEFORE, AFTER = Text("Before", "変更前"), Text("After", "変更後")

_DETAILED_PLANS = 20


def standing(event: LoggedEvent) -> Text:
    stated, parts = event.event, []
    if "corrects" in stated:
        parts.append(Text("corrects #{n}", "#{n}の訂正", n=stated["corrects"]))
    if "voids" in stated:
        parts.append(Text("voids #{n}", "#{n}の取消", n=stated["voids"]))
    if event.backdated:
        parts.append(Text("backdated", "遡及記録"))
    if event.status == "corrected":
        parts.append(Text("corrected by #{n}", "#{n}で訂正済み", n=event.ended_by))
    if event.status == "voided":
        parts.append(Text("voided by #{n}", "#{n}で取消済み", n=event.ended_by))
    return joined(parts)


def remarks(event: LoggedEvent) -> Text:
    words = (event.event.get(name) for name in ("correction_reason", "reason", "note"))
    parts = [standing(event), *(verbatim(word) for word in words if word)]
    return joined((part for part in parts if str(part)), "; ", "／")


def events_table(title: Text, events: Iterable[LoggedEvent]) -> Table:
    columns = (
        SEQ,
        DATE,
        Text("Event", "種別"),
        Text("Recorded", "記録日時・記録者・ファイル"),
        Text("Remarks", "摘要"),
    )
    table = Table(title, columns, key="events")
    for event in events:
        origin = f"{written(event.recorded_at, 'en')}\n{event.recorded_by} {event.source_name or ''}".strip()
        table.rows.append(
            (Seq(event.seq), event.date, choice_label("type", event.type), origin, remarks(event))
        )
    return table


def log_tables(log: Log) -> list[Table]:
    table = events_table(Text("Events of {plan}", "{plan}の記録", plan=log.plan), log.events)
    table.notes.append(
        Text(
            "Seq {seq}, head hash {hash}",
            "連番{seq}、末尾のハッシュ値 {hash}",
            seq=log.seq,
            hash=log.head_hash,
        )
    )
    return [table]


def stated_table(event: LoggedEvent) -> Table:
    """Everything that one event states, and where it came from."""
    title = Text(
        "Seq {seq}: {type}", "連番{seq}: {type}", seq=event.seq, type=choice_label("type", event.type)
    )
    table = Table(title, (ITEM, AMOUNT), list(_stated_rows(event.event, [])), key="stated")
    table.notes += [standing(event)] if str(standing(event)) else []
    table.notes.append(
        Text(
            "Recorded {at} by {by}",
            "{at} に {by} が記録",
            at=written(event.recorded_at, "en"),
            by=event.recorded_by,
        )
    )
    if event.source_name:
        table.notes.append(
            Text(
                "File {n}, SHA-256 {h}",
                "ファイル {n}、SHA-256 {h}",
                n=event.source_name,
                h=event.source_sha256,
            )
        )
    table.notes.append(Text("Hash {h}", "ハッシュ値 {h}", h=event.hash))
    return table


def _stated_rows(stated: Mapping[str, Any], path: list[Text]) -> Iterator[Sequence[Cell]]:
    for name, value in stated.items():
        items = value if isinstance(value, list) else [value]
        for number, item in enumerate(items, 1):
            here = [*path, label(name), *([verbatim(str(number))] if isinstance(value, list) else [])]
            kind = TERMS[name].kind
            if isinstance(item, dict):
                yield from _stated_rows(item, here)
            elif kind in (Kind.TEXT, Kind.DATE):
                yield joined(here, " / ", "／"), item
            else:
                figure = Decimal(item) if isinstance(item, str) and kind is not Kind.CHOICE else item
                yield joined(here, " / ", "／"), Value(name, figure)


def changes_table(title: Text, changes: Sequence[Change]) -> list[Table]:
    dated = any(change.fiscal_year for change in changes)
    table = Table(
        title, (*([YEAR] if dated else []), ITEM, BEFORE, AFTER, Text("Difference", "差")), key="changes"
    )
    for change in changes:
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


def receipt_summary(receipt: Receipt) -> Text:
    counts = {"added": receipt.added, "repeated": receipt.repeated}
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
    tables = [
        table for plan in receipt.plans[:_DETAILED_PLANS] for table in _plan_receipt(plan, receipt.dry_run)
    ]
    if rest := receipt.plans[_DETAILED_PLANS:]:
        note = Text(
            "{n:,} more plans, with {w:,} warnings, are not shown. The JSON output has them all.",
            "ほか{n:,}制度（要確認{w:,}件）は表示を省略しています。JSON出力にはすべて含まれます。",
            n=len(rest),
            w=sum(f.severity == "warning" for plan in rest for f in plan.findings),
        )
        tables.append(Table(None, notes=[note]))
    return [*tables, *findings_table(receipt.findings), Table(receipt_summary(receipt))]


def _plan_receipt(plan: PlanReceipt, dry_run: bool) -> list[Table]:
    top = Table(
        Text("{name} ({plan})", "{name}（{plan}）", name=plan.name or "", plan=plan.plan), key="heading"
    )
    if plan.added:
        span = f"{plan.added[0]}–{plan.added[-1]}" if len(plan.added) > 1 else str(plan.added[0])
        top.rows.append((Text("New seq", "追加する連番" if dry_run else "追加した連番"), span))
    top.rows.append((Text("Latest date", "最新の日付"), plan.as_of))
    if not dry_run:
        top.rows.append((Text("Head hash", "末尾のハッシュ値"), plan.head_hash))
    return [
        top,
        *(figure_tables(plan.figures, linked=False) if plan.added else []),
        *changes_table(Text("Figures already in the books that move", "記録済みの数値への影響"), plan.moved),
        *findings_table(plan.findings),
    ]


def verification_tables(result: Verification) -> list[Table]:
    counts = {"plans": result.plans, "events": result.events, "n": len(result.problems)}
    if not result.ok:
        title = Text(
            "Verification FAILED. Problems: {n:,}", "検証の結果、{n:,}件の問題が見つかりました。", **counts
        )
        return [Table(title, notes=[problem.describe() for problem in result.problems])]
    title = Text(
        "Verified. Plans: {plans:,}. Events: {events:,}.",
        "{plans:,}制度、{events:,}件の記録を検証しました。問題はありません。",
        **counts,
    )
    if result.checkpointed:
        note = Text(
            "Plans that match the checkpoint: {n:,}.",
            "{n:,}制度がチェックポイントと一致しました。",
            n=result.checkpointed,
        )
    else:
        note = Text(
            "Without a checkpoint, a history that was rewritten whole or cut short cannot be ruled out.",
            "チェックポイントと照合していないため、履歴全体の書換えや末尾の削除までは否定できません。",
        )
    return [Table(title, notes=[note])]
