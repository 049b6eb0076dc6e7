"""The basis that a valuation leaves in an event, in the words of its workbook and not as JSON."""

import json
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from ledger.core.glossary import TERMS, Kind, label, spoken
from ledger.core.text import Text, joined, verbatim
from nenkin.files.source import MAX_DEPTH

_OWN_WORDS = {
    "file": Text("file", "ファイル"),
    "sha256": verbatim("SHA-256"),
    "own_rates": Text("own statutory rates", "追加した告示の利率"),
    "payments_per_year": Text("pension payments a year (年間支給回数)", "年間支給回数"),
    "payment_timing": Text("timing of pensions (支給時期)", "支給時期"),
}


def basis_rows(text: str) -> list[tuple[Text, Text]]:
    """Empty for anything else that a user wrote in that field, which is then shown as written."""
    try:
        basis = json.loads(text)
        return list(_rows(basis, [label("valuation_basis")])) if "sha256" in basis["mortality"] else []
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        return []


def _rows(group: dict[str, object], path: Sequence[Text]) -> Iterator[tuple[Text, Text]]:
    if len(path) > MAX_DEPTH:
        raise RecursionError
    for name, value in group.items():
        for number, item in enumerate(value if isinstance(value, list) else [value], 1):
            here = [
                *path,
                _OWN_WORDS.get(name) or label(name),
                *[verbatim(str(number))] * isinstance(value, list),
            ]
            if isinstance(item, dict):
                yield from _rows(item, here)
            else:
                yield joined(here, " / ", "／"), _said(name, item)


def _said(name: str, item: object) -> Text:
    kind = TERMS[name].kind if name in TERMS else Kind.TEXT
    if kind is Kind.DATE:
        return Text("{day}", "{day}", day=date.fromisoformat(str(item)))
    if kind is Kind.CHOICE:
        return spoken("age_factor" if name == "pension_age_factor" else name, str(item))
    if isinstance(item, int):
        return spoken(name, item, kind)
    # A stated decimal is short. 1e999999 is somebody's own text, and must not be written out.
    is_plain = isinstance(item, str) and item.lstrip("-").replace(".", "", 1).isdecimal()
    return spoken(name, Decimal(str(item))) if is_plain and kind is not Kind.TEXT else verbatim(str(item))
