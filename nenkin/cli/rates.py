"""`nenkin rate`: filling a gap in the yearly statutory rates."""

from typing import Annotated

import typer

from nenkin.cli.options import Json, app, both, terminal
from nenkin.cli.terminal import Terminal
from nenkin.storage.added_rates import AddedRate
from nenkin.views.rates import EARLIER_EVENTS, rate_outcome, rate_tables

rate_app = typer.Typer(no_args_is_help=True)
app.add_typer(
    rate_app,
    name="rate",
    help=both(
        "Add a missing year's statutory rate, for all plans.", "未登録の年度の利率を、全制度に追加します。"
    ),
)

Name = Annotated[
    str,
    typer.Argument(
        help=both("floor_rate or discontinuance_rate.", "下限予定利率 または 非継続基準の予定利率。")
    ),
]
Year = Annotated[str, typer.Argument(help=both("The April–March year.", "年度（4月〜翌年3月）。"))]


@rate_app.command(
    "list", help=both("Each year's rates, and who added which.", "年度別の利率と、追加の履歴を示します。")
)
def list_rates(context: typer.Context, as_json: Json = False) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.yearly_rates()
    out.present(found, rate_tables(found))


# So that a negative rate is not taken for an option.
@rate_app.command(
    help=both("Add a rate.", "利率を追加します。"), context_settings={"ignore_unknown_options": True}
)
def add(
    context: typer.Context,
    name: Name,
    year: Year,
    value: Annotated[str, typer.Argument(help=both("Such as 0.3%.", "利率（0.3% など）。"))],
    source: Annotated[str, typer.Option(help=both("Where it is published.", "出典（告示の番号など）。"))],
    replace: Annotated[
        bool,
        typer.Option("--replace", help=both("Replace one that was added.", "追加済みの利率を置き換えます。")),
    ] = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, ledger.add_rate(name, year, value, source=source, replace=replace))


@rate_app.command(help=both("Withdraw a rate that was added.", "追加した利率を取り下げます。"))
def withdraw(
    context: typer.Context,
    name: Name,
    year: Year,
    reason: Annotated[str, typer.Option(help=both("Why it is withdrawn.", "取り下げる理由。"))],
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, ledger.withdraw_rate(name, year, reason=reason))


def _present(out: Terminal, rate: AddedRate) -> None:
    if out.as_json:
        out.print_json(rate)
    else:
        out.say(rate_outcome(rate))
        out.say(EARLIER_EVENTS)
