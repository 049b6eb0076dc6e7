"""Commands for evidence, sign-offs and approval."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from ledger.core.text import Text, joined
from nenkin.cli.options import Force, Json, KnownAt, Out, PlanArgument, app, both, terminal
from nenkin.cli.terminal import Terminal
from nenkin.files.output import write_file
from nenkin.services.receipts import Receipt
from nenkin.storage.audit_pack import portable_name
from nenkin.views.assurance import approval_table, assurance_tables, documents_table, submissions_table
from nenkin.views.outcomes import receipt_summary
from nenkin.views.tables import Table, findings_table

User = Annotated[
    str | None,
    typer.Option(
        help=both(
            "Who is recording. Default: NENKIN_USER, else the login.",
            "記録者。省略時は NENKIN_USER かログイン名。",
        )
    ),
]


def _present(out: Terminal, receipt: Receipt) -> None:
    """No figure can have moved, so none is shown."""
    [plan] = receipt.plans
    seq = Text("It is seq {n}.", "連番は{n}です。", n=max(plan.added or plan.repeated))
    said = (
        receipt_summary(receipt) if receipt.submission else joined([receipt_summary(receipt), seq], " ", "")
    )
    out.present(receipt, [*findings_table(plan.findings), Table(said)])


@app.command(help=both("Keep a document as evidence for an event.", "記録に証憑を添付します。"))
def attach(
    context: typer.Context,
    plan: PlanArgument,
    file: Annotated[
        Path, typer.Argument(readable=False, help=both("The document, up to 25 MB.", "書類（25MBまで）。"))
    ],
    seq: Annotated[int, typer.Option(min=1, help=both("The event that it supports.", "対象の記録の連番。"))],
    title: Annotated[str | None, typer.Option(help=both("What the document is.", "書類名。"))] = None,
    issuer: Annotated[str | None, typer.Option(help=both("Who issued it.", "発行者。"))] = None,
    user: User = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, ledger.attach(plan, file, seq=seq, title=title, issuer=issuer, user=user))


@app.command(help=both("List a plan's documents, or save one.", "証憑の一覧を示すか、1件を取り出します。"))
def evidence(
    context: typer.Context,
    plan: PlanArgument,
    seq: Annotated[
        int | None,
        typer.Option(min=1, help=both("Save the document with this seq.", "この連番の証憑を保存します。")),
    ] = None,
    file: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    if seq is None and file is not None:
        raise typer.BadParameter(
            Text("--out needs --seq.", "--out には --seq も必要です。").render(out.language)
        )
    with out.ledger() as ledger:
        if seq is None:
            documents = ledger.assurance(plan).documents
            out.present({"documents": documents}, [documents_table(documents)])
            return
        document = ledger.document(plan, seq)
    target = file or Path(portable_name(seq, document.file_name))
    write_file(target, document.content, overwrite=force)
    said = Text(
        "Wrote {file}. It matches its hash.",
        "{file}に保存しました。ハッシュ値は一致しています。",
        file=target,
    )
    out.present({"path": str(target), "sha256": document.sha256}, [Table(said)])


@app.command(
    help=both(
        "Erase a document for good. Its name and hash stay.",
        "証憑のファイルを消去します。元には戻せません。ファイル名とハッシュ値は残ります。",
    )
)
def remove_evidence(
    context: typer.Context,
    plan: PlanArgument,
    seq: Annotated[int, typer.Option(min=1, help=both("The document's own seq.", "証憑の連番。"))],
    reason: Annotated[str, typer.Option(help=both("Why. It stays in the log.", "理由。記録に残ります。"))],
    user: User = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, ledger.remove_evidence(plan, seq, reason=reason, user=user))


@app.command(help=both("Record that a year was signed off.", "決算の確認を記録します。"))
def sign_off(
    context: typer.Context,
    plan: PlanArgument,
    fy: Annotated[str, typer.Option(metavar="YEAR", help=both("The year.", "対象の年度。"))],
    role: Annotated[
        str,
        typer.Option(
            help=both(
                "actuary, inspector, council or auditor.", "年金数理人、監事、代議員会、監査人のいずれか。"
            )
        ),
    ],
    by: Annotated[str, typer.Option(help=both("Who signed.", "確認者。"))],
    date: Annotated[
        str | None, typer.Option(help=both("When. Default: today.", "確認した日。省略時は今日。"))
    ] = None,
    note: Annotated[str | None, typer.Option(help=both("The opinion, or a remark.", "意見や備考。"))] = None,
    user: User = None,
    as_json: Json = False,
) -> None:
    out, day = terminal(context, as_json), date or datetime.now(UTC).astimezone().date()
    event = {
        "plan": plan,
        "type": "sign_off",
        "date": day,
        "fiscal_year": fy,
        "role": role,
        "by": by,
        "note": note,
    }
    with out.ledger() as ledger:
        _present(out, ledger.record([event], user=user))


@app.command(
    help=both(
        "Who signed off each year, which years were restated, and the evidence.",
        "年度ごとの決算の確認、訂正の有無、証憑を示します。",
    )
)
def assurance(
    context: typer.Context, plan: PlanArgument, known_at: KnownAt = None, as_json: Json = False
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.assurance(plan, known_at=known_at)
    out.present(found, assurance_tables(found))


@app.command(
    help=both(
        "Whether a second administrator must approve, and the latest submissions.",
        "別の管理者による承認の設定と、最近の申請を示します。",
    )
)
def approval(
    context: typer.Context,
    plan: PlanArgument,
    required: Annotated[
        bool | None,
        typer.Option(
            "--require/--lift",
            help=both(
                "Require approval; or submit its lifting, for approval in the web app.",
                "承認を必要にします。--lift は不要にする申請で、Web画面での承認が必要です。",
            ),
        ),
    ] = None,
    reason: Annotated[
        str | None, typer.Option(help=both("Why. It stays in the log.", "理由。記録に残ります。"))
    ] = None,
    user: User = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        if required is not None:
            _present(out, ledger.require_approval(plan, required, reason=reason, user=user))
            return
        found, latest = ledger.assurance(plan), ledger.submissions(plan)
    result = {
        "approval_required": found.approval_required,
        "unapproved": found.unapproved,
        "submissions": latest,
    }
    out.present(result, [approval_table(found), submissions_table(Text("Submissions", "申請"), latest)])
