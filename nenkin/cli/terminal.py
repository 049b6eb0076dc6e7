"""Printing tables, JSON and errors in the user's language."""

from __future__ import annotations

import locale
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial

from ledger.core.findings import NenkinError, Refused, StorageError
from ledger.core.notation import PLAIN, Notation
from ledger.core.text import Language, Text
from ledger.rules.law import Statutes
from nenkin.api import Ledger
from nenkin.storage.workers import Progress
from nenkin.views.serialise import json_pieces
from nenkin.views.tables import Table, written

# An error may quote raw input, which must not steer the terminal.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PIPE_WIDTH = 160
_MOST_WORKERS = 4  # each takes about 70 MB


def locale_language() -> Language:
    """By the variables that gettext consults, in its order; else by the system, as on Windows."""
    names = ("NENKIN_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    setting = next(filter(None, map(os.environ.get, names)), None) or locale.getlocale()[0] or ""
    return "ja" if setting.lower().startswith("ja") else "en"


@dataclass(slots=True)
class Terminal:
    language: Language
    db: str | None = None
    rates: str | None = None
    as_json: bool = False
    notation: Notation = PLAIN

    def ledger(self) -> Ledger:
        asked = os.environ.get("NENKIN_WORKERS", "")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        workers = min(int(asked[:3]), 32) if asked.isdecimal() else min(cores, _MOST_WORKERS)
        return Ledger(self.db, rates=self.rates, workers=workers)

    def statutes(self) -> Statutes:
        """For a command that needs no ledger, but uses the rates that were added to one."""
        from nenkin.files.rates import read_statutes

        with self.ledger() as ledger:
            try:
                return ledger.statutes()
            except StorageError as error:
                message = Text(
                    "Rates that were added to the ledger are not used. {why}",
                    "帳簿に追加した利率は使っていません。{why}",
                    why=error.message,
                )
                self.say(message, error=True)
        return read_statutes(self.rates or os.environ.get("NENKIN_RATES"))

    def present(self, result: object, tables: Iterable[Table]) -> None:
        if self.as_json:
            self.print_json(result)
        else:
            self.print_tables(tables)

    def json(self, result: object) -> str:
        return "".join(json_pieces(result, self.language))

    def print_json(self, result: object) -> None:
        sys.stdout.flush()
        for piece in json_pieces(result, self.language):
            sys.stdout.buffer.write(piece.encode(errors="replace"))
        sys.stdout.buffer.flush()

    def say(self, message: Text, *, error: bool = False) -> None:
        print(
            _CONTROL.sub("?", message.render(self.language, self.notation.in_yen)),
            file=sys.stderr if error else sys.stdout,
            flush=True,
        )

    def report(self, error: NenkinError) -> None:
        if self.as_json:
            self.print_json(error)
        self.say(error.message, error=True)
        for problem in error.problems if isinstance(error, Refused) else ():
            self.say(Text("- {p}", "- {p}", p=problem.describe()), error=True)

    def print_tables(self, tables: Iterable[Table]) -> None:
        from rich import box
        from rich.cells import cell_len
        from rich.console import Console
        from rich.table import Table as Grid
        from rich.text import Text as Plain

        console = Console(
            highlight=False, width=None if sys.stdout.isatty() or "COLUMNS" in os.environ else _PIPE_WIDTH
        )
        for table in tables:
            say = partial(written, language=self.language, notation=table.notation(self.notation))
            if table.title:
                console.print(Plain(_CONTROL.sub("?", say(table.title)), "bold"), soft_wrap=True)
            cells = [[_CONTROL.sub("?", say(cell)) for cell in row] for row in table.shown_rows()]
            if cells and not table.columns:
                width = max(cell_len(row[0]) for row in cells)
                for name, value in cells:
                    console.print(Plain(f"  {name}{' ' * (width - cell_len(name))}  {value}"), soft_wrap=True)
            elif cells:
                grid = Grid(box=box.SIMPLE_HEAD, show_edge=False)
                least = 0
                for n, column in enumerate(table.columns):
                    numeric, widest = table.is_numeric(n), max(cell_len(row[n]) for row in cells)
                    # A figure is never cut or folded: words wrap around it, or the line runs over.
                    fixed = (
                        widest <= 10
                        or all(isinstance(row[n], date | None) for row in table.rows)
                        or (numeric and widest <= 24)
                    )
                    size = max(widest, min(cell_len(say(column)), 18)) if fixed else None
                    least += (size or 12) + 3
                    grid.add_column(
                        Plain(say(column)),
                        justify="right" if numeric else "left",
                        width=size,
                        overflow="fold",
                    )
                for n, row in enumerate(cells):
                    grid.add_row(*map(Plain, row), style="bold" if n in table.totals else None)
                (console if least <= console.width else Console(highlight=False, width=least)).print(grid)
            for note in table.shown_notes(self.notation):
                console.print(Plain("  " + _CONTROL.sub("?", say(note))), soft_wrap=True)
            console.print()

    @contextmanager
    def progress(self) -> Iterator[Progress | None]:
        """A count of plans on standard error, if that is a terminal."""
        if not sys.stderr.isatty():
            yield None
            return

        # Spaces wipe the line: an older Windows console would print an escape code as it is.
        width = 0

        def show(done: int, total: int) -> None:
            nonlocal width
            line = Text("{done:,} of {total:,} plans", "{total:,}制度中 {done:,}制度", done=done, total=total)
            words = line.render(self.language)
            width = sum(1 if each.isascii() else 2 for each in words)
            print(f"\r{words}", end="", file=sys.stderr, flush=True)

        try:
            yield show
        finally:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)
