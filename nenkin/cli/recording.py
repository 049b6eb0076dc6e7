"""Commands that write: record, backup, rebuild and migrate; and the demo."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ledger.core.text import Text
from nenkin.cli.demo import PLAN, demo_ledger, one_screen
from nenkin.cli.options import Json, app, both, terminal
from nenkin.files.source import MAX_FILE_BYTES, Source
from nenkin.views.outcomes import receipt_tables
from nenkin.views.tables import Table


@app.command(
    help=both(
        "Record a file of events, or a published statement: all of it, or nothing.",
        "ファイルや決算書の内容を記録します。問題があれば何も記録しません。",
    )
)
def record(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            readable=False,
            help=both("The file, or - for standard input.", "記録するファイル。- なら標準入力から読みます。"),
        ),
    ],
    plan: Annotated[
        str | None,
        typer.Option(
            help=both(
                "The plan, if the file does not name it.",
                "記録先の制度。ファイルに制度がないときに指定します。",
            )
        ),
    ] = None,
    fy: Annotated[
        str | None,
        typer.Option(
            metavar="YEAR",
            help=both(
                "The 年度, if the file does not say it.", "年度。ファイルに年度がないときに指定します。"
            ),
        ),
    ] = None,
    account_map: Annotated[
        Path | None,
        typer.Option(
            "--map",
            readable=False,
            help=both(
                "A file of unknown accounts, each with its heading.",
                "登録されていない科目と、その大分類の対応表。",
            ),
        ),
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run", help=both("Show the result and write nothing.", "記録せずに結果だけを示します。")
        ),
    ] = False,
    user: Annotated[
        str | None,
        typer.Option(
            help=both(
                "Who is recording. Default: NENKIN_USER, else the login.",
                "記録者。省略時は NENKIN_USER かログイン名。",
            )
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    events = Source.pasted(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "stdin") if str(file) == "-" else file
    with out.ledger() as ledger, out.progress() as progress:
        receipt = ledger.record(
            events, dry_run=dry_run, user=user, progress=progress, plan=plan, fy=fy, account_map=account_map
        )
    out.present(receipt, receipt_tables(receipt))


@app.command(
    help=both("Copy a SQLite ledger, even in use.", "SQLiteの帳簿を複製します。使用中でも行えます。")
)
def backup(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(readable=False, help=both("A new file.", "作成するファイル。"))],
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        copy = ledger.backup(file)
    said = Text(
        "Wrote {path}. Plans: {plans:,}. Events: {events:,}.",
        "{path}に{plans:,}制度、{events:,}件の記録を複製しました。",
        path=copy.path,
        plans=copy.plans,
        events=copy.events,
    )
    out.present(copy, [Table(said)])


@app.command(help=both("Rewrite the read models from the events alone.", "集計表を記録から作り直します。"))
def rebuild(context: typer.Context, as_json: Json = False) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger, out.progress() as progress:
        count = ledger.rebuild(progress=progress)
    out.present(
        {"plans": count},
        [Table(Text("Plans rebuilt: {n:,}.", "{n:,}制度の集計表を作り直しました。", n=count))],
    )


@app.command(
    help=both(
        "Create the schema, or upgrade an older ledger.", "帳簿を作成するか、この版の形式に更新します。"
    )
)
def migrate(context: typer.Context, as_json: Json = False) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger, out.progress() as progress:
        result = ledger.migrate(progress=progress)
    if result.before == result.after:
        said = Text(
            "The ledger is up to date (schema {n}).", "帳簿は最新の形式です（スキーマ{n}）。", n=result.after
        )
    else:
        said = Text("The ledger now has schema {n}.", "帳簿をスキーマ{n}にしました。", n=result.after)
    out.present(result, [Table(said)])


@app.command(
    help=both(
        "Show an invented plan. Your own ledger is not touched.",
        "架空の制度の例を示します。お使いの帳簿には触れません。",
    )
)
def demo(
    context: typer.Context,
    serve: Annotated[
        bool | None,
        typer.Option(
            help=both(
                "Open it in the web app. On a terminal the default is to ask.",
                "Webアプリで開きます。端末では、省略すると尋ねます。",
            )
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with demo_ledger() as ledger:
        if as_json:
            out.print_json(ledger.show(PLAN))
        else:
            out.notation = replace(out.notation, amounts="million")
            out.print_tables(one_screen(ledger))
        if serve is None and not as_json and sys.stdin.isatty() and sys.stdout.isatty():
            serve = typer.confirm(
                Text("Open it in the web app?", "Webアプリで開きますか").render(out.language)
            )
        if serve:
            from nenkin.web.server import run

            run(ledger, out.language, out.say, port=0, browser=True)
