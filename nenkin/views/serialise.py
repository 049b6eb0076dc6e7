"""The JSON form of any result."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Any

from ledger.core.findings import NenkinError, Refused
from ledger.core.glossary import plain
from ledger.core.text import Language, Text
from nenkin.services.packed import Packed


def to_json(result: object, language: Language = "en") -> Any:
    """Dicts, lists, integers and strings: yen as integers, other numbers as strings, unknown as None."""
    if isinstance(result, Text):
        return result.render(language)
    if isinstance(result, Decimal):
        return plain(result)
    if isinstance(result, Enum):
        return result.value
    if isinstance(result, date):
        return result.isoformat()
    if isinstance(result, NenkinError):
        problems = result.problems if isinstance(result, Refused) else ()
        return to_json({"error": result.code, "message": result.message, "problems": problems}, language)
    if is_dataclass(result):
        return {field.name: to_json(getattr(result, field.name), language) for field in fields(result)}
    if isinstance(result, Mapping):
        return {key: to_json(value, language) for key, value in result.items()}
    return (
        [to_json(item, language) for item in result] if isinstance(result, list | tuple | Packed) else result
    )


def json_pieces(result: object, language: Language) -> Iterator[str]:
    """Indented JSON text. A whole book's receipt is written a plan at a time."""

    def text(value: object) -> str:
        return json.dumps(to_json(value, language), ensure_ascii=False, indent=2)

    plans = getattr(result, "plans", None)
    if not isinstance(plans, Packed) or not is_dataclass(result):
        yield text(result) + "\n"
        return
    head, _, tail = text({f.name: getattr(result, f.name) for f in fields(result)} | {"plans": ()}).partition(
        "[]"
    )
    yield head + "["
    for number, plan in enumerate(plans):
        yield "," * bool(number) + ("\n" + text(plan)).replace("\n", "\n    ")
    yield f"\n  ]{tail}\n"
