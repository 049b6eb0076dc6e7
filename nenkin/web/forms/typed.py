"""Between an event and what its form holds: one text for each input, under the field's dotted path."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from ledger.core.glossary import TERMS, Kind, percent
from ledger.events.fiscal import UNIT_SIZE
from ledger.rules.chart import account_named
from nenkin.files.parsing.numbers import canonical

# Before a path: the reason for an exception to that field's limit.
EXCEPTION = "exception:"
# What tells one row of a list from another, and stays the same from year to year.
_ROW_NAMES = ("section", "employer", "name", "account_heading")
_IN_A_ROW = re.compile(r"([a-z_.]+\.[0-9]+)\.(.+)")


def flattened(stated: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in stated.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{name}.")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            for number, item in enumerate(value, 1):
                yield from flattened(item, f"{prefix}{name}.{number}.")
        else:
            yield prefix + name, value


def as_typed(stated: Mapping[str, Any]) -> dict[str, str]:
    """A recorded event as its user would type it again: amounts in its own unit, rates in per cent."""
    places = len(str(UNIT_SIZE[stated.get("unit", "円")])) - 1

    def typed(kind: Kind, value: Any) -> str:
        if isinstance(value, list):
            return "; ".join(typed(kind, item) for item in value) + ";" * (len(value) == 1)
        if kind in (Kind.YEN, Kind.SIGNED):
            return f"{canonical(Decimal(value).scaleb(-places)):,f}"
        if kind in (Kind.RATE, Kind.SHARE):
            return percent(Decimal(value))
        return ("yes" if value else "no") if kind is Kind.FLAG else str(value)

    fields = flattened({name: value for name, value in stated.items() if name != "exceptions"})
    values = {path: typed(TERMS[path.rpartition(".")[2]].kind, value) for path, value in fields}
    for each in stated.get("exceptions", ()):
        name = EXCEPTION + each["field"]
        values[name] = "\n".join(filter(None, (values.get(name), each["reason"])))
    return values


def as_stated(values: Mapping[str, str]) -> dict[str, str]:
    """As a file's columns would state it. A sub-account of the chart needs no heading."""
    stated = {name: value for name, value in values.items() if not name.startswith(EXCEPTION)}
    for number, name in enumerate((name for name in values if name.startswith(EXCEPTION)), 1):
        stated[f"exceptions.{number}.field"] = name.removeprefix(EXCEPTION)
        stated[f"exceptions.{number}.reason"] = values[name]
    for row, names in row_names(values).items():
        if row.startswith("accounts.") and (account := account_named(names.get("name", ""))):
            stated.setdefault(f"{row}.account_heading", account.heading)
    return stated


def row_of(path: str) -> str | None:
    """`parts.2` for `parts.2.payroll`."""
    return match[1] if (match := _IN_A_ROW.fullmatch(path)) else None


def row_names(values: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """By row, the inputs that name it."""
    rows: dict[str, dict[str, str]] = {}
    for path, value in values.items():
        if (match := _IN_A_ROW.fullmatch(path)) and match[2] in _ROW_NAMES:
            rows.setdefault(match[1], {})[match[2]] = value
    return rows


def names_of(row: str, values: Mapping[str, str]) -> dict[str, str]:
    return {name: values[f"{row}.{name}"] for name in _ROW_NAMES if f"{row}.{name}" in values}


def without_untouched_rows(values: Mapping[str, str], offered: Mapping[str, str]) -> dict[str, str]:
    """A row that the form named after last year's, and that got no figure, was not stated."""
    offers = list(row_names(offered).values())
    filled = {row_of(path) for path in values if path.rpartition(".")[2] not in _ROW_NAMES}
    untouched = {row for row, names in row_names(values).items() if names in offers} - filled
    return {path: value for path, value in values.items() if row_of(path) not in untouched}


def without_blank_rows(values: Mapping[str, str]) -> dict[str, str]:
    """Rows numbered from 1 without gaps, as the reader numbers them when it reports a mistake."""
    rows: dict[str, list[str]] = {}
    closed_up = {}
    # An exception follows its field's row, and so comes after it.
    for name in sorted(values, key=lambda name: name.startswith(EXCEPTION)):
        path = ""
        for part in name.removeprefix(EXCEPTION).split("."):
            numbers = rows.setdefault(path, [])
            numbers += [part] if part not in numbers else []
            path += f"{numbers.index(part) + 1 if part.isdecimal() else part}."
        closed_up[EXCEPTION * name.startswith(EXCEPTION) + path[:-1]] = values[name]
    return closed_up
