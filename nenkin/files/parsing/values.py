"""One value of any kind in the glossary. Files, forms and the command line all read through here."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from ledger.core.glossary import TERMS, Kind, Term, choice_label, choice_term
from ledger.core.text import Text, joined, verbatim
from nenkin.files.parsing.dates import parse_date
from nenkin.files.parsing.numbers import (
    Unreadable,
    parse_count,
    parse_decimal,
    parse_rate,
    parse_years,
    parse_yen,
)
from nenkin.files.source import folded

MAX_TEXT = 2000

_YES = frozenset(("true", "yes", "y", "1", "on", "はい", "する", "あり", "有", "○", "〇", "該当"))
_NO = frozenset(("false", "no", "n", "0", "off", "いいえ", "しない", "なし", "無", "×", "非該当"))
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_DASHES = frozenset("-−‐–—―ー─")


def parse_value(kind: Kind, value: object, unit: int = 1) -> int | bool | Decimal | date | str:
    if isinstance(value, list):
        raise Unreadable(
            "not_a_value",
            "one value is expected, not a list or a group",
            "一覧やグループではなく、値を1つ入力してください",
        )
    match kind:
        case Kind.YEN | Kind.SIGNED:
            return parse_yen(value, unit, signed=kind is Kind.SIGNED)[0]
        case Kind.UNIT_YEN:
            return parse_yen(value, signed=False)[0]
        case Kind.COUNT:
            return parse_count(value)
        case Kind.RATE | Kind.SHARE | Kind.RATIO:
            return parse_rate(value, kind)
        case Kind.YEARS:
            return parse_years(value)
        case Kind.FACTOR if isinstance(value, str) and folded(value).endswith("%"):
            return parse_rate(value, kind)
        case Kind.FACTOR:
            return parse_decimal(value)
        case Kind.FLAG:
            return _flag(value)
        case Kind.DATE:
            return parse_date(value)
        case _:
            return parse_text(value)


def is_blank(value: object, kind: Kind = Kind.TEXT) -> bool:
    """Nothing stated. In a table of figures a lone dash says so too."""
    if not isinstance(value, str):
        return value is None
    text = folded(value)
    return not text or (kind is not Kind.TEXT and text in _DASHES)


def parse_text(value: object, limit: int = MAX_TEXT) -> str:
    if isinstance(value, float):
        value = parse_decimal(value)
    text = unicodedata.normalize("NFC", str(value).replace("\r\n", "\n").strip())
    if _CONTROL.search(text):
        raise Unreadable("control_character", "it contains a control character", "制御文字を含んでいます")
    if len(text) > limit:
        raise Unreadable("too_long", "it is longer than {n:,} characters", "{n:,}文字を超えています", n=limit)
    return text


def parse_plan_id(value: object) -> str:
    return _plan_id(value if isinstance(value, str) else parse_text(value))


@lru_cache(maxsize=32_768)
def _plan_id(written: str) -> str:
    text = folded(parse_text(written))
    if len(text) > 100 or re.search(r"[/\\\n\t]", text) or not text.strip("."):
        raise Unreadable(
            "bad_plan_id",
            "a plan's id is one line of at most 100 characters, without slashes",
            "制度の識別名は、スラッシュや改行を含まない100文字以内にしてください",
        )
    return text


def parse_choice(field: str, options: tuple[str, ...], value: object) -> str:
    found = _choices(field, options).get(key_of(str(value)))
    if found is None:
        names = {o: choice_label(field, o).render("ja") for o in options}
        offered = joined(Text(f"{o} ({ja})", ja) if o.isascii() else verbatim(o) for o, ja in names.items())
        raise Unreadable(
            "unknown_choice", "it must be one of: {o}", "次のいずれかを入力してください: {o}", o=offered
        )
    return found


@lru_cache(maxsize=4096)
def key_of(spelling: str) -> str:
    """A name without the differences of width, case and spacing that mean nothing."""
    return re.sub(r"[\s_-]+", "", folded(spelling).casefold())


def spellings(terms: Iterable[tuple[str, Term]]) -> dict[str, str]:
    """Every accepted spelling of these terms. A name or main Japanese term wins over an alias."""
    terms = list(terms)
    loose = {key_of(word): name for name, term in terms for word in (term.en, *term.aliases)}
    return loose | {key_of(word): name for name, term in terms for word in (term.ja, name)}


@lru_cache(maxsize=256)
def _choices(field: str, options: tuple[str, ...]) -> dict[str, str]:
    return spellings((option, term) for option in options if (term := choice_term(field, option)))


def choices_of(field: str) -> tuple[str, ...]:
    return tuple(name.partition(":")[2] for name in TERMS if name.startswith(f"{field}:"))


def _flag(value: object) -> bool:
    text = folded(str(int(value) if value in (0.0, 1.0) and isinstance(value, float) else value)).casefold()
    if text not in _YES | _NO:
        raise Unreadable("not_a_flag", "it must be true or false", "「はい」か「いいえ」で入力してください")
    return text in _YES
