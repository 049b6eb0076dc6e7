"""A trustee's commands: portfolio and deadlines."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.cli.options import Force, Fy, Json, app, both, terminal
from nenkin.cli.terminal import Terminal
from nenkin.exports.lists import ListFormat
from nenkin.files.output import write_file
from nenkin.views.deadlines import deadline_tables
from nenkin.views.portfolio import portfolio_tables
from nenkin.views.tables import Table
from projections.portfolio import FLAGS, SORTS

Search = Annotated[
    str | None, typer.Option(help=both("Part of an id or a name.", "識別名または名称の一部。"))
]
Offset = Annotated[int, typer.Option(min=0, help=both("Rows to pass over.", "読み飛ばす件数。"))]
Rows = Annotated[int | None, typer.Option(min=1, help=both("At most this many rows.", "示す件数の上限。"))]
ListFile = Annotated[
    Path | None,
    typer.Option(
        "--out",
        "-o",
        help=both(
            "Write every row to this .xlsx or .csv file.",
            "該当する全件を .xlsx か .csv のファイルに出力します。",
        ),
    ),
]


def _write(
    out: Terminal, path: Path, contents: Callable[[ListFormat], bytes], *, paged: bool, force: bool
) -> None:
    if paged:
        message = Text(
            "A file has every row. Leave out --offset and --limit.",
            "ファイルには全件を出力します。--offset と --limit は外してください。",
        )
        raise UsageError("one_file", message)
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise UsageError(
            "unknown_format", Text("Use the ending .xlsx or .csv.", "拡張子は .xlsx か .csv にしてください。")
        )
    write_file(path, contents("csv" if path.suffix.lower() == ".csv" else "xlsx"), overwrite=force)
    out.present(
        {"files": [str(path)]}, [Table(Text("Wrote {path}", "{path} に出力しました。", path=str(path)))]
    )


@app.command(
    help=both(
        "Every plan's closing of one year, with counts and totals.",
        "全制度の決算を年度ごとに一覧にし、件数と合計を示します。",
    )
)
def portfolio(
    context: typer.Context,
    fy: Fy = None,
    filters: Annotated[
        list[str] | None,
        typer.Option(
            "--filter",
            metavar="MARK",
            help=both(
                f"May be repeated: {', '.join(FLAGS)}.",
                f"絞り込みの条件。複数回指定できます: {', '.join(FLAGS)}",
            ),
        ),
    ] = None,
    search: Search = None,
    sort: Annotated[
        str,
        typer.Option(
            metavar="COLUMN", help=both(f"One of: {', '.join(SORTS)}.", f"並べ替える項目: {', '.join(SORTS)}")
        ),
    ] = "plan",
    descending: Annotated[
        bool, typer.Option("--descending", help=both("Greatest first.", "大きい順にします。"))
    ] = False,
    offset: Offset = 0,
    limit: Rows = None,
    file: ListFile = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        if file:
            contents = partial(
                ledger.export_portfolio,
                fy=fy,
                filters=filters or (),
                search=search,
                sort=sort,
                descending=descending,
                language=out.language,
            )
            _write(out, file, contents, paged=bool(offset or limit), force=force)
            return
        found = ledger.portfolio(
            fy=fy,
            filters=filters or (),
            search=search,
            sort=sort,
            descending=descending,
            offset=offset,
            limit=limit,
        )
    out.present(found, portfolio_tables(found))


@app.command(
    help=both("What all plans owe, most urgent first.", "全制度の対応事項を、期限の近い順に示します。")
)
def deadlines(
    context: typer.Context,
    status: Annotated[
        str | None, typer.Option(help=both("overdue, open or upcoming.", "状態: overdue, open, upcoming"))
    ] = None,
    code: Annotated[
        str | None,
        typer.Option(help=both("One kind of duty, such as closing.", "対応事項の種類（closing など）。")),
    ] = None,
    until: Annotated[
        str | None,
        typer.Option(
            metavar="DATE", help=both("Leave out what is due later.", "期限がこの日より後のものを除きます。")
        ),
    ] = None,
    search: Search = None,
    offset: Offset = 0,
    limit: Rows = None,
    file: ListFile = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        if file:
            contents = partial(
                ledger.export_deadlines,
                status=status,
                code=code,
                until=until,
                search=search,
                language=out.language,
            )
            _write(out, file, contents, paged=bool(offset or limit), force=force)
            return
        found = ledger.deadlines(
            status=status, code=code, until=until, search=search, offset=offset, limit=limit
        )
    out.present(found, deadline_tables(found))
