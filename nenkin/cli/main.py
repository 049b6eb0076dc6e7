"""Start-up, the options of every command, and exit statuses."""

import io
import sys
from collections.abc import Mapping, Sequence
from enum import StrEnum
from importlib import import_module
from typing import Annotated, Any

import typer

from ledger.core.findings import NenkinError, UsageError
from ledger.core.notation import Notation
from nenkin.cli.options import JAPANESE_HELP, app, both, terminal
from nenkin.cli.terminal import Terminal, locale_language

# The modules that add commands to the application when they are imported.
_MODULES = (
    "recording",
    "reports",
    "auditing",
    "assurance",
    "funding",
    "portfolio",
    "rates",
    "files",
    "valuation",
    "serving",
    "clock",
)
# These commands start sooner, because `reports` is all that is imported for them.
_REPORTS = ("show", "explain", "history", "statements", "plans")

_GLOBAL = ("--db", "--lang", "--rates", "--calendar", "--amounts")


class Lang(StrEnum):
    ja = "ja"
    en = "en"


class CalendarName(StrEnum):
    western = "western"
    era = "era"


class AmountsName(StrEnum):
    yen = "yen"
    thousand = "thousand"
    million = "million"


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"nenkin-ledger {version('nenkin-ledger')}")
        raise typer.Exit


@app.callback()
def _every_command(
    context: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(
            metavar="PATH|URL",
            help=both(
                "The ledger: a file or a postgresql:// URL. Default: NENKIN_DB, else nenkin.db.",
                "帳簿のファイルまたは postgresql:// のURL。省略時は NENKIN_DB、なければ nenkin.db。",
            ),
        ),
    ] = None,
    lang: Annotated[
        Lang | None,
        typer.Option(help=both("Default: by the locale.", "表示言語。省略時はロケールに従います。")),
    ] = None,
    rates: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help=both(
                "Your own statutory rates. Default: NENKIN_RATES.",
                "法令上の利率を追加・上書きするファイル。省略時は NENKIN_RATES。",
            ),
        ),
    ] = None,
    calendar: Annotated[
        CalendarName | None,
        typer.Option(
            help=both("Japanese dates in 西暦 or 和暦.", "日付の表記。western は西暦、era は和暦。")
        ),
    ] = None,
    amounts: Annotated[
        AmountsName,
        typer.Option(
            help=both(
                "The unit of tables. Worksheets stay in yen.",
                "表の金額の単位（円、千円、百万円）。計算過程は常に円です。",
            )
        ),
    ] = AmountsName.yen,
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            is_eager=True,
            help=both("Print the version.", "版を表示します。"),
        ),
    ] = False,
) -> None:
    out = terminal(context)
    out.db, out.rates = db, rates
    out.notation = Notation(calendar.value if calendar else "iso", amounts.value)


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    shared, rest = _split(sys.argv[1:] if arguments is None else arguments)
    language = shared.get("--lang")
    console = Terminal("ja" if language == "ja" else "en" if language else locale_language())
    for module in ("reports",) if rest and rest[0] in _REPORTS else _MODULES:
        import_module(f"nenkin.cli.{module}")
    command = typer.main.get_command(app)
    _word_help(command, JAPANESE_HELP if console.language == "ja" else {})
    try:
        command.main([*(f"{name}={value}" for name, value in shared.items()), *rest], "nenkin", obj=console)
    except NenkinError as error:
        console.report(error)
        sys.exit(2 if isinstance(error, UsageError) else 1)


def _split(arguments: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """The options of every command may stand anywhere on the line."""
    shared, rest = {}, []
    remaining = list(arguments)
    while remaining and remaining[0] != "--":
        argument = remaining.pop(0)
        name, equals, value = argument.partition("=")
        if name in _GLOBAL and (equals or remaining):
            shared[name] = value if equals else remaining.pop(0)
        else:
            rest.append(argument)
    return shared, rest + remaining


def _word_help(command: Any, translations: Mapping[str, str]) -> None:
    """Typer prints `<bool>` beside a flag, which reads as if it took a value."""
    for item in (command, *command.get_params(typer.Context(command))):
        item.help = translations.get(item.help, item.help)
        if getattr(item, "is_flag", False):
            item.metavar = ""
    for child in getattr(command, "commands", {}).values():
        _word_help(child, translations)
