"""`nenkin correct-clock`."""

from typing import Annotated

import typer

from ledger.core.text import Text
from ledger.plan.stamps import minute
from nenkin.cli.options import Json, app, both, terminal
from nenkin.views.tables import SEQ, PlanName, Table


@app.command(
    "correct-clock",
    help=both(
        "Go on after recording under a clock that was ahead. Check this computer's clock first.",
        "進んだ時計のまま記録した制度に「時刻の訂正」を追加します。先にこのコンピューターの時計を確認してください。",
    ),
)
def correct_clock(
    context: typer.Context,
    reason: Annotated[
        str, typer.Option(help=both("What happened, for the auditor.", "経緯。監査人にも表示されます。"))
    ],
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help=both("Only list the plans.", "記録せず、対象の制度だけを示します。")),
    ] = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.correct_clock(reason, dry_run=dry_run)
    title = Text("Plans with a stamp in the future", "記録の日時が未来になっている制度")
    table = Table(title, (Text("Plan", "制度"), SEQ, Text("Stamped", "記録の日時")))
    table.rows += [(PlanName(each.plan), each.seq, minute(each.stamped_at)) for each in found]
    if not found:
        table.notes.append(
            Text(
                "There is none, and nothing was recorded.", "該当する制度はありません。何も記録していません。"
            )
        )
    elif dry_run:
        table.notes.append(Text("Nothing was recorded.", "まだ記録していません。"))
    else:
        table.notes.append(
            Text(
                "Each now has a clock correction, and takes events again. No figure or earlier stamp has changed.",
                "それぞれに「時刻の訂正」を記録しました。続けて記録できます。数値や、これまでの記録の日時は変わっていません。",
            )
        )
    out.present({"dry_run": dry_run, "plans": found}, [table])
