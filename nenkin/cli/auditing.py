"""Commands for auditors: log, diff, checkpoint, verify and pack."""

from pathlib import Path
from typing import Annotated

import typer

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.cli.options import AnyPlan, Force, Fy, Json, KnownAt, Out, PlanArgument, app, both, terminal
from nenkin.files.output import new_file, write_file
from nenkin.storage.audit_file import is_audit_file
from nenkin.views.changes import difference_tables
from nenkin.views.events import log_tables, stated_table
from nenkin.views.tables import Table
from nenkin.views.verification import verification_tables


@app.command(help=both("A plan's events in the order recorded.", "記録の一覧を、記録した順に示します。"))
def log(
    context: typer.Context,
    plan: PlanArgument,
    seq: Annotated[
        int | None, typer.Option(min=1, help=both("All that one event states.", "この連番の記録の全項目。"))
    ] = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.log(plan, known_at=known_at)
    if seq is None:
        out.present(found, log_tables(found))
    else:
        out.present(found.event(seq), [stated_table(found.event(seq))])


@app.command(
    help=both("Compare two dates, or two states of knowledge.", "2つの時点、または2つの記録時点を比べます。")
)
def diff(
    context: typer.Context,
    plan: PlanArgument,
    from_fy: Annotated[
        str | None, typer.Option(metavar="YEAR", help=both("The first side's year.", "比較元の年度。"))
    ] = None,
    from_date: Annotated[
        str | None,
        typer.Option("--from", metavar="DATE", help=both("The first side's date.", "比較元の日付。")),
    ] = None,
    from_known_at: KnownAt = None,
    to_fy: Annotated[
        str | None, typer.Option(metavar="YEAR", help=both("The second side's year.", "比較先の年度。"))
    ] = None,
    to_date: Annotated[
        str | None,
        typer.Option(
            "--to",
            metavar="DATE",
            help=both("The second side's date. Default: the latest.", "比較先の日付。省略時は最新。"),
        ),
    ] = None,
    to_known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    if not (from_fy or from_date or from_known_at):
        message = Text(
            "Say what to compare with: --from, --from-fy or --from-known-at.",
            "比較元を --from、--from-fy、--from-known-at のいずれかで指定してください。",
        )
        raise UsageError("nothing_to_compare", message)
    with out.ledger() as ledger:
        found = ledger.diff(
            plan,
            from_fy=from_fy,
            from_date=from_date,
            from_known_at=from_known_at,
            to_fy=to_fy,
            to_date=to_date,
            to_known_at=to_known_at,
        )
    out.present(found, difference_tables(found))


@app.command(
    help=both(
        "Each plan's last seq and hash, to keep outside the ledger.",
        "帳簿の外で保管するための、最終の連番とハッシュ値を出力します。",
    )
)
def checkpoint(
    context: typer.Context,
    plan: AnyPlan = None,
    file: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        taken = ledger.checkpoint(plan)
    if file is not None:
        write_file(file, out.json(taken).encode(), overwrite=force)
    if file is None or as_json:
        out.print_json(taken)
    else:
        out.say(
            Text(
                "Wrote {file}. Keep it where the ledger's users cannot change it.",
                "{file}に出力しました。帳簿の利用者が変更できない場所で保管してください。",
                file=file,
            )
        )


@app.command(
    help=both(
        "Check the hash chains, the evidence, the stored figures and the read models. PLAN may be an audit file or pack.",
        "改ざん確認。履歴、証憑、記録時の計算結果、集計表を調べます。監査ファイルや監査資料一式も指定できます。",
    )
)
def verify(
    context: typer.Context,
    plan: AnyPlan = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            readable=False,
            help=both(
                "Also compare with this checkpoint, and list what was recorded or restated since.",
                "このチェックポイントとも照合し、それ以降の記録と訂正を示します。",
            ),
        ),
    ] = None,
    since: Annotated[
        Path | None,
        typer.Option(
            readable=False,
            help=both(
                "As --checkpoint, but quicker: a plan that has not grown is hashed and not replayed.",
                "--checkpoint の高速版です。記録が増えていない制度は、ハッシュ値だけを確認します。",
            ),
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    if plan and is_audit_file(plan):
        out.db, plan = plan, None
    with out.ledger() as ledger, out.progress() as progress:
        result = ledger.verify(plan, checkpoint=checkpoint, since=since, progress=progress)
    out.present(result, verification_tables(result))
    raise typer.Exit(0 if result.ok else 1)


@app.command(
    help=both(
        "One zip for an auditor: a year's report and workbook, the audit file and the evidence.",
        "監査資料一式。年度の報告書、Excelブック、監査ファイル、証憑を1つのzipにまとめます。",
    )
)
def pack(
    context: typer.Context,
    plan: PlanArgument,
    file: Annotated[
        Path, typer.Option("--out", "-o", help=both("The zip to write.", "出力するzipファイル。"))
    ],
    fy: Fy = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            "--checkpoint",
            "--since",
            readable=False,
            help=both("Add the changes since this checkpoint.", "このチェックポイント以降の変化も収めます。"),
        ),
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger, new_file(file, overwrite=force) as partial, partial.open("wb") as opened:
        made = ledger.audit_pack(plan, opened, fy=fy, checkpoint=checkpoint, language=out.language)
    said = Text(
        "Wrote {file}: FY{year}, as known at seq {seq}. Files: {n:,}.",
        "{file}に出力しました（{year}年度、連番{seq}の時点、{n:,}ファイル）。",
        file=file,
        year=made.fiscal_year,
        seq=made.seq,
        n=len(made.files),
    )
    out.present(made, [Table(said)])
