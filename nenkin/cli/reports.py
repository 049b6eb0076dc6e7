"""Commands that read a plan's books."""

from typing import Annotated

import typer

from nenkin.cli.options import After, AsOf, Fy, Json, KnownAt, Limit, PlanArgument, app, both, terminal
from nenkin.views.books import history_tables
from nenkin.views.moments import state_tables
from nenkin.views.portfolio import plans_table
from nenkin.views.statements import statements_tables


@app.command(
    help=both("A plan's figures, balance sheet and findings.", "制度の数値、貸借対照表、確認事項を示します。")
)
def show(
    context: typer.Context,
    plan: PlanArgument,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        state = ledger.show(plan, fy=fy, as_of=as_of, known_at=known_at)
    out.present(state, state_tables(state))


@app.command(
    help=both(
        "The numbered worksheets behind the figures.", "数値の計算過程を、根拠の記録・条文とともに示します。"
    )
)
def explain(
    context: typer.Context,
    plan: PlanArgument,
    seq: Annotated[
        int | None, typer.Option(help=both("One event's worksheets.", "この連番の記録の計算過程。"))
    ] = None,
    figure: Annotated[
        str | None,
        typer.Option(help=both("Only where this figure comes from.", "この数値の計算過程だけを示します。")),
    ] = None,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    from nenkin.views.worksheets import explanation_tables

    out = terminal(context, as_json)
    with out.ledger() as ledger:
        explanation = ledger.explain(plan, seq=seq, figure=figure, fy=fy, as_of=as_of, known_at=known_at)
    out.present(explanation, explanation_tables(explanation))


@app.command(help=both("A plan year by year.", "年度ごとの推移を示します。"))
def history(
    context: typer.Context,
    plan: PlanArgument,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        years = ledger.history(plan, fy=fy, as_of=as_of, known_at=known_at)
    out.present(years, history_tables(years))


@app.command(help=both("Every plan's latest state.", "全制度の最新の状態を一覧にします。"))
def plans(
    context: typer.Context,
    search: Annotated[
        str | None, typer.Option(help=both("Part of an id or a name.", "識別名または名称の一部。"))
    ] = None,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    after: After = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.plans(after=after, limit=limit, search=search, fy=fy, as_of=as_of, known_at=known_at)
    out.present({"plans": found}, [plans_table(found)])


@app.command(
    help=both(
        "The balance sheet and income statement, reconciled.",
        "貸借対照表と損益計算書を、前年度・照合結果とともに示します。",
    )
)
def statements(
    context: typer.Context,
    plan: PlanArgument,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.statements(plan, fy=fy, as_of=as_of, known_at=known_at)
    out.present(found, statements_tables(found))
