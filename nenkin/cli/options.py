"""The Typer application, and the arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from nenkin.cli.terminal import Terminal

# `both` fills this. The first entry is Typer's own wording of --help.
JAPANESE_HELP = {"Show this message and exit.": "この説明を表示します。"}


def both(en: str, ja: str) -> str:
    """A help text. Typer holds the English; `main` swaps in the Japanese."""
    JAPANESE_HELP[en] = ja
    return en


app = typer.Typer(
    name="nenkin",
    help=both("The books of Japanese defined-benefit pension plans.", "確定給付企業年金の財政の帳簿です。"),
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def terminal(context: typer.Context, as_json: bool = False) -> Terminal:
    found: Terminal = context.obj
    found.as_json = as_json
    return found


PlanArgument = Annotated[str, typer.Argument(metavar="PLAN", help=both("The plan's id.", "制度の識別名。"))]
AnyPlan = Annotated[
    str | None,
    typer.Argument(
        metavar="[PLAN]", help=both("One plan; all if left out.", "制度の識別名。省略すると全制度。")
    ),
]
Json = Annotated[bool, typer.Option("--json", help=both("Print JSON.", "JSONで出力します。"))]
Fy = Annotated[
    str | None,
    typer.Option(
        metavar="YEAR",
        help=both("The year as closed, before its 剰余金処分.", "その年度の決算時点（剰余金処分前）。"),
    ),
]
AsOf = Annotated[
    str | None,
    typer.Option(
        metavar="DATE",
        help=both("After every event dated up to this day.", "この日までの記録を反映した時点。"),
    ),
]
KnownAt = Annotated[
    str | None,
    typer.Option(
        metavar="SEQ|TIMESTAMP",
        help=both(
            "As the ledger stood at this seq or time.", "この連番または日時に記録されていた内容で示します。"
        ),
    ),
]
Out = Annotated[
    Path | None, typer.Option("--out", "-o", help=both("The file to write.", "出力するファイル。"))
]
Force = Annotated[
    bool, typer.Option("--force", help=both("Replace an existing file.", "既存のファイルを上書きします。"))
]
After = Annotated[
    str | None,
    typer.Option(metavar="PLAN", help=both("Start after this plan.", "この制度の次から示します。")),
]
Limit = Annotated[
    int | None, typer.Option(min=1, max=10**9, help=both("At most this many plans.", "示す制度数の上限。"))
]
