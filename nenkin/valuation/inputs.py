"""The arguments of the valuation's functions, as callers give them."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from ledger.core.findings import UsageError
from ledger.core.text import Text, verbatim
from ledger.rules.law import Law
from nenkin.files.parsing.fields import unreadable
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.rates import Rates, read_statutes
from nenkin.files.source import Source, folded

T = TypeVar("T")

File = str | Path | Source


def source_of(file: File) -> Source:
    return file if isinstance(file, Source) else Source.of(file)


def law_of(rates: Rates) -> Law:
    return Law(statutes=read_statutes(rates or os.environ.get("NENKIN_RATES")))


def argument(name: str, value: object, parse: Callable[[object], T]) -> T:
    try:
        return parse(value)
    except Unreadable as error:
        raise UsageError(error.code, unreadable(error, value, verbatim(name), name, name).message) from None


def named_values(given: Iterable[str]) -> list[tuple[str, str]]:
    """Each written as NAME=VALUE."""
    pairs = [(name, value) for name, _, value in (folded(each).partition("=") for each in given)]
    for name in (name for name, value in pairs if not value.strip()):
        message = Text(
            "“{name}” has no value. Write NAME=VALUE.",
            "「{name}」に値がありません。「項目=値」の形で指定します。",
            name=name[:60],
        )
        raise UsageError("options_do_not_fit", message)
    return pairs
