"""A trustee's commands: portfolio and deadlines."""

from typing import Annotated

import typer

from nenkin.cli.options import Fy, Json, app, both, terminal
from nenkin.views.portfolio import deadline_tables, portfolio_tables
from projections.portfolio import FLAGS, SORTS

Search = Annotated[
    str | None, typer.Option(help=both("Part of an id or a name.", "識別名または名称の一部。"))
]
Offset = Annotated[int, typer.Option(min=0, help=both("Rows to pass over.", "読み飛ばす件数。"))]
Rows = Annotated[int | None, typer.Option(min=1, help=both("At most this many rows.", "示す件数の上限。"))]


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
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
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
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.deadlines(
            status=status, code=code, until=until, search=search, offset=offset, limit=limit
        )
    out.present(found, deadline_tables(found))
