"""What `verify` found: first whether anything was altered, then what has been recorded or restated."""

from collections.abc import Sequence

from ledger.core.glossary import TERMS, label
from ledger.core.text import Text, fiscal_year_name, joined, verbatim
from nenkin.services.growth import Growth
from nenkin.services.verification import Verification
from nenkin.views.changes import changes_table
from nenkin.views.events import events_table, stated_value
from nenkin.views.tables import ITEM, SEQ, Cell, PlanName, Seq, Table, findings_table, restated_mark

_ROWS = 200
_PLAN = Text("Plan", "制度")


def needs_attention(result: Verification) -> bool:
    """Nothing was altered, and yet an auditor should read on."""
    return bool(
        result.restatements
        or any(each.restated_years or each.unapproved for each in result.since)
        or any(finding.severity == "warning" for finding in result.findings)
    )


def verification_tables(result: Verification) -> list[Table]:
    findings = findings_table(result.findings[:_ROWS])
    for table in findings:
        table.notes += _left_out(result.findings)
    return [_verdict(result), *_since(result), *_restatements(result), *findings]


def _verdict(result: Verification) -> Table:
    counts = {"plans": result.plans, "events": result.events, "n": len(result.problems)}
    if not result.ok:
        title = Text(
            "Verification FAILED. Problems: {n:,}",
            "改ざん確認の結果、{n:,}件の問題が見つかりました。",
            **counts,
        )
        return Table(title, notes=[problem.describe() for problem in result.problems])
    title = Text(
        "Verified. Plans: {plans:,}. Events: {events:,}.",
        "{plans:,}制度、{events:,}件の記録を確認しました。改ざんは見つかりません。",
        **counts,
    )
    table = Table(title)
    if restated := [each for each in result.since if each.restated_years]:
        years = joined(
            map(fiscal_year_name, sorted({year for each in restated for year in each.restated_years}))
        )
        table.title = Text(
            "{said} But figures of {years} have been restated since the checkpoint.",
            "{said}ただし、チェックポイントの後に{years}の決算が訂正されています。",
            said=title,
            years=years,
        )
    elif needs_attention(result):
        table.title = Text("{said} But see below.", "{said}ただし、以下を確認してください。", said=title)
    if result.checkpointed:
        matched = Text(
            "Plans that match the checkpoint: {n:,}.",
            "{n:,}制度がチェックポイントと一致しました。",
            n=result.checkpointed,
        )
        unmoved = Text("Nothing has been added to them since.", "その後に追加された記録はありません。")
        table.notes.append(matched if result.since else joined([matched, unmoved], " ", ""))
    if result.checkpointed < result.plans:
        table.notes.append(_NOT_IN_CHECKPOINT if result.checkpointed else _NO_CHECKPOINT)
    if result.documents:
        table.notes.append(
            Text(
                "Documents that match their hashes: {n:,}.",
                "証憑{n:,}件がハッシュ値と一致しました。",
                n=result.documents,
            )
        )
    if result.not_replayed:
        table.notes.append(
            Text(
                "Plans hashed but not replayed, being as the checkpoint left them: {n:,}. "
                "Their stored figures and their rows in the list of plans were not checked.",
                "{n:,}制度はチェックポイントから変わっていないため、ハッシュ値だけを確認しました。"
                "記録時の計算結果と制度一覧の内容は、計算し直していません。",
                n=result.not_replayed,
            )
        )
    return table


def _since(result: Verification) -> list[Table]:
    if not result.since:
        return []
    columns = (
        _PLAN,
        Text("Events added", "追加された記録"),
        Text("Years restated", "訂正された年度"),
        Text("Not approved", "承認なし"),
    )
    table = Table(
        Text("Since the checkpoint", "チェックポイント以降の変化"),
        columns,
        notes=_left_out(result.since),
        key="since",
    )
    shown = sorted(result.since, key=lambda each: not (each.restated_years or each.unapproved))[:_ROWS]
    for each in shown:
        added = Text("{n:,} (after #{seq})", "{n:,}件（#{seq}より後）", n=each.added, seq=each.from_seq)
        years: list[Cell] = [
            restated_mark(end, each.from_seq, year)
            for year, end in zip(each.restated_years, each.restated_year_ends, strict=True)
        ]
        first, *rest = years or [Text("none", "なし")]
        table.rows.append((PlanName(each.plan), added, first, Text("{n:,}", "{n:,}件", n=each.unapproved)))
        table.rows += [(None, None, year, None) for year in rest]
    return [table, *(detail for each in shown[:20] for detail in _details(each))]


def _details(growth: Growth) -> list[Table]:
    moved = Text("{plan}: the figures that moved", "{plan}: 変わった数値", plan=growth.plan)
    added = Text("{plan}: the events added", "{plan}: 追加された記録", plan=growth.plan)
    return [
        *changes_table(moved, growth.changes),
        *([events_table(added, growth.events)] if growth.events else []),
    ]


def _restatements(result: Verification) -> list[Table]:
    columns = (
        _PLAN,
        SEQ,
        ITEM,
        Text("As sealed", "記録時の値"),
        Text("Now", "現在の値"),
        Text("Erratum", "訂正の番号"),
    )
    table = Table(
        Text("Figures restated by a corrected rule", "計算方法の訂正によって変わった数値"),
        columns,
        key="restatements",
    )
    shown = result.restatements[:_ROWS]
    for each in shown:
        name = label(each.figure) if each.figure in TERMS else verbatim(each.figure)
        values = stated_value(each.figure, each.sealed), stated_value(each.figure, each.now)
        table.rows.append((PlanName(each.plan), Seq(each.seq), name, *values, each.erratum))
    causes = {each.erratum: each for each in result.restatements}
    table.notes += [
        Text(
            "Erratum {n} ({article}): {what}",
            "計算方法の訂正 第{n}号（{article}）: {what}",
            n=n,
            article=each.article,
            what=each.message,
        )
        for n, each in sorted(causes.items())
    ]
    table.notes += _left_out(result.restatements)
    return [table] if shown else []


def _left_out(items: Sequence[object]) -> list[Text]:
    note = Text(
        "{n:,} more are not shown. The JSON output has them all.",
        "ほか{n:,}件は表示を省略しています。JSON出力にはすべて含まれます。",
        n=len(items) - _ROWS,
    )
    return [note] if len(items) > _ROWS else []


_NO_CHECKPOINT = Text(
    "Without a checkpoint, a history that was rewritten whole or cut short cannot be ruled out.",
    "チェックポイントと照合していないため、履歴全体の書換えや末尾の削除までは否定できません。",
)
_NOT_IN_CHECKPOINT = Text(
    "The other plans are not in the checkpoint, so a history of theirs that was rewritten or cut cannot be ruled out.",
    "ほかの制度はチェックポイントにないため、履歴全体の書換えや末尾の削除までは否定できません。",
)
