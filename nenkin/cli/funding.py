"""Commands about what must be paid and when: due, contributions, compare, calc and rates."""

from pathlib import Path
from typing import Annotated

import typer

from ledger.core.findings import UsageError
from ledger.core.glossary import label
from ledger.core.text import Text, joined, verbatim
from nenkin.calc.catalogue import CALCULATORS, calculate, calculator
from nenkin.cli.options import (
    After,
    AnyPlan,
    AsOf,
    Fy,
    Json,
    KnownAt,
    Limit,
    PlanArgument,
    app,
    both,
    terminal,
)
from nenkin.views.funding import (
    agenda_table,
    calculation_tables,
    comparison_tables,
    contribution_tables,
    parameters_table,
)
from nenkin.views.tables import ITEM, Table


@app.command(
    help=both(
        "What is owed and when. For all plans: the exceptions.",
        "期限のある対応事項を示します。全制度の場合は要対応のものに絞ります。",
    )
)
def due(
    context: typer.Context,
    plan: AnyPlan = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    routine: Annotated[
        bool,
        typer.Option(
            "--all", help=both("Also routine items that are not late.", "期限内の定例の事項も示します。")
        ),
    ] = False,
    after: After = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        agenda = ledger.due(plan, as_of=as_of, known_at=known_at, routine=routine, after=after, limit=limit)
    out.present(agenda, [agenda_table(agenda)])


@app.command(
    help=both(
        "The contributions in force, and each future year's payments.",
        "適用中の掛金と、今後の拠出額・収入現価を示します。",
    )
)
def contributions(
    context: typer.Context,
    plan: PlanArgument,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.contributions(plan, fy=fy, as_of=as_of, known_at=known_at)
    out.present(found, contribution_tables(found))


@app.command(
    help=both(
        "Try alternatives side by side, without recording.\n\nFor a recalculation: release, retain or top up the "
        "別途積立金. For a closing: how far assets can fall. With several files: one column each.",
        "記録せずに案を並べて比べます。\n\n再計算では別途積立金の取崩し・留保・積増しを、決算では資産の下落余地を示します。"
        "ファイルを複数指定すると、それぞれを1つの案とします。",
    )
)
def compare(
    context: typer.Context,
    plan: PlanArgument,
    files: Annotated[
        list[Path] | None, typer.Argument(readable=False, help=both("Events to try.", "試す内容のファイル。"))
    ] = None,
    seq: Annotated[
        int | None,
        typer.Option(help=both("A recorded closing or recalculation.", "記録済みの決算・再計算の連番。")),
    ] = None,
    fy: Fy = None,
    known_at: KnownAt = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.compare(plan, *files or (), seq=seq, fy=fy, known_at=known_at)
    out.present(found, comparison_tables(found))


_LIST = joined(
    (Text("{name}: {title}", "{name}: {title}", name=name, title=c.title) for name, c in CALCULATORS.items()),
    "\n\n",
    "\n\n",
)


@app.command(
    help=both(
        f"One calculation with its worksheet, and no database.\n\n`nenkin calc NAME` alone lists its inputs.\n\n{_LIST}",
        f"帳簿を使わずに計算し、計算過程を示します。\n\n`nenkin calc 名前` だけなら入力項目を示します。"
        f"\n\n{_LIST.render('ja')}",
    )
)
def calc(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME", help=both("The calculation.", "計算の名前。"))],
    inputs: Annotated[
        list[str] | None,
        typer.Argument(metavar="KEY=VALUE...", help=both("Its inputs.", "入力する項目と値。")),
    ] = None,
    plan: Annotated[
        str | None,
        typer.Option(
            help=both(
                "For employer-exit: take what is not stated from this plan's books.",
                "employer-exit で、入力しない値をこの制度の帳簿から補います。",
            )
        ),
    ] = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    if (plan or as_of) and not (plan and calculator(name) is CALCULATORS["employer-exit"]):
        message = Text(
            "Only employer-exit reads a plan's books, and --as-of goes with --plan.",
            "帳簿を参照できる計算は employer-exit だけです。--as-of は --plan とともに指定します。",
        )
        raise UsageError("bad_request", message)
    if not inputs:
        fields = calculator(name).shape.fields.values()
        table = Table(calculator(name).title, (verbatim("KEY"), ITEM, verbatim("")))
        table.rows += [
            (f.name, label(f.name), Text("required", "必須") if f.required else None) for f in fields
        ]
        out.present(
            {"inputs": [{"name": f.name, "kind": f.kind, "required": f.required} for f in fields]}, [table]
        )
        return
    pairs = [item.replace("＝", "=").partition("=") for item in inputs]
    for key, equals, _ in pairs:
        if not equals:
            raise UsageError(
                "not_key_value",
                Text("“{key}” is not KEY=VALUE.", "「{key}」は 項目=値 の形ではありません。", key=key),
            )
    stated = [(key, value) for key, _, value in pairs]
    if plan:
        with out.ledger() as ledger:
            result = ledger.estimate_exit(plan, stated, as_of=as_of)
    else:
        result = calculate(name, stated, rates=out.statutes())
    out.present(result, calculation_tables(result))


@app.command(
    help=both(
        "The statutory rates and constants in use, with their sources.",
        "計算に使う法令上の利率・定数と、その出典を示します。",
    )
)
def rates(context: typer.Context, as_json: Json = False) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.rates()
    out.present({"rates": found}, [parameters_table(found)])
