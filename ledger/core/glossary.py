"""The name, kind and two labels of every field, figure and choice. The words are in `data/`."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from sys import intern

from ledger.core.quantity import PRECISE, Number, round_half_up
from ledger.core.text import UNKNOWN_TEXT, Text, signed, verbatim, yen

DATA = Path(__file__).parent / "data"

Figure = int | bool | Decimal | str | None


class Kind(StrEnum):
    YEN = "yen"  # never negative as an input
    SIGNED = "signed"  # yen of either sign
    UNIT_YEN = "unit_yen"  # yen for one member, never scaled by the event's unit
    COUNT = "count"
    RATE = "rate"  # interest or growth: small, perhaps negative
    SHARE = "share"  # from 0 to 1
    RATIO = "ratio"  # a funding ratio, cut to two decimals
    YEARS = "years"
    FACTOR = "factor"
    FLAG = "flag"
    DATE = "date"
    TEXT = "text"
    CHOICE = "choice"
    GROUP = "group"


MONEY = (Kind.YEN, Kind.SIGNED, Kind.UNIT_YEN)
_WHOLE = (*MONEY, Kind.COUNT)


@dataclass(frozen=True, slots=True)
class Term:
    name: str
    kind: Kind
    en: str
    ja: str
    aliases: tuple[str, ...]

    @property
    def label(self) -> Text:
        """English keeps the Japanese term beside it."""
        return Text(self.en if self.en == self.ja else f"{self.en} ({self.ja})", self.ja)


def _load() -> dict[str, Term]:
    terms = {}
    for path in sorted(DATA.glob("glossary*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            for name, kind, en, ja, *aliases in csv.reader(file):
                # Interned, a name is the very object that the code looks up, and is found without comparing letters.
                terms[intern(name)] = Term(intern(name), Kind(kind), en, ja, tuple(aliases))
    return terms


TERMS = _load()


def label(name: str) -> Text:
    return TERMS[name].label


def field_label(name: str) -> Text:
    """The name to type an input under. A reader takes the Japanese term as a key too."""
    ja = TERMS[name].ja
    return Text(f"{name} ({ja})", ja)


def choice_term(field: str, value: object) -> Term | None:
    """A choice has an entry under its field, unless it is a term in its own right, as an asset class is."""
    return TERMS.get(f"{field}:{value}") or TERMS.get(str(value))


def choice_label(field: str, value: object) -> Text:
    term = choice_term(field, value)
    return term.label if term else verbatim(str(value))


def as_figure(kind: Kind, value: Number | None) -> Figure:
    """The form in which a value is published: yen as an integer, any other number as a Decimal."""
    if value is None:
        return None
    if kind in _WHOLE:
        return round_half_up(value)
    if kind is Kind.RATIO:
        return _ratio(*value.as_integer_ratio())
    if kind is Kind.FLAG:
        return bool(value)
    places = 4 if kind is Kind.YEARS else 10
    exact = Decimal(round_half_up(value * 10**places)).scaleb(-places, PRECISE)
    return Decimal(f"{exact.normalize(PRECISE):f}")


@lru_cache(maxsize=512)
def _ratio(top: int, bottom: int) -> Decimal:
    return Decimal(int(Fraction(100 * top, bottom))).scaleb(-2, PRECISE)


def plain(figure: Figure) -> int | bool | str | None:
    """The JSON form: a Decimal becomes a string without an exponent."""
    return f"{figure:f}" if isinstance(figure, Decimal) else figure


def percent(value: Decimal) -> str:
    return f"{value.scaleb(2, PRECISE).normalize(PRECISE):f}%"


def spoken(name: str, figure: Figure, kind: Kind | None = None) -> Text:
    """A value as it reads inside a sentence."""
    kind = kind or TERMS[name].kind
    if figure is None:
        return UNKNOWN_TEXT
    if isinstance(figure, bool) and name.endswith("_required"):
        return Text("yes", "要") if figure else Text("no", "不要")
    if isinstance(figure, bool):
        return Text("yes", "はい") if figure else Text("no", "いいえ")
    if isinstance(figure, int):
        return yen(figure) if kind in MONEY else signed(f"{figure:,}")
    if isinstance(figure, str):
        return choice_label(name, figure)
    if kind is Kind.YEARS:
        return Text("{n:f} years", "{n:f}年", n=figure)
    return signed(percent(figure) if kind in (Kind.RATE, Kind.SHARE) else f"{figure:f}")
