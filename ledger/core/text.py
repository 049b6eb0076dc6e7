"""Words for people, in English and Japanese.

Both wordings stand together at the place of use, so neither can be missing or stale. Users' text
enters only as a value, never as part of a template.
"""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal

from ledger.core.notation import PLAIN, Notation

Language = Literal["en", "ja"]


class Text:
    """A message in both languages. `str()` gives the English."""

    __slots__ = ("_en", "_ja", "_values")

    def __init__(self, en: str, ja: str, /, **values: object) -> None:
        self._en, self._ja, self._values = en, ja, values

    def render(self, language: Language, notation: Notation = PLAIN) -> str:
        template = self._ja if language == "ja" else self._en
        if not self._values:
            return template
        values = {
            k: v.render(language, notation) if isinstance(v, Text) else v for k, v in self._values.items()
        }
        if language == "ja" and notation.calendar != "iso":
            values = {k: _dated(v, k, template, notation) for k, v in values.items()}
        return template.format_map(values)

    @property
    def names_unit(self) -> bool:
        """Whether it holds `UNIT`."""
        return any(isinstance(value, Text) and value.names_unit for value in self._values.values())

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> dict[str, str]:
        """In the API's description, a message is a string."""
        return {"type": "str"}

    def __reduce__(self) -> tuple[object, ...]:
        # A large file pickles one for each line, and the default for slots is several times as slow.
        return _unpickled, (self._en, self._ja, self._values)

    def __str__(self) -> str:
        return self.render("en")

    def __repr__(self) -> str:
        return f"Text({self.render('en')!r}, {self.render('ja')!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


def _dated(value: object, name: str, template: str, notation: Notation) -> object:
    """Only the product's own dates are reworded: a user's text is a string, and stays as it is."""
    if isinstance(value, date) and f"{{{name}}}" in template:
        return notation.moment(value) if isinstance(value, datetime) else notation.day(value)
    is_year = isinstance(value, int) and value >= 1900 and f"{{{name}}}年" in template
    return notation.year(value) if isinstance(value, int) and is_year else value


class _Unit(Text):
    __slots__ = ()

    def render(self, language: Language, notation: Notation = PLAIN) -> str:
        return _UNITS[notation.amounts].render(language)

    @property
    def names_unit(self) -> bool:
        return True


def _unpickled(en: str, ja: str, values: dict[str, object]) -> Text:
    return Text(en, ja, **values)


def verbatim(words: str) -> Text:
    return Text(words, words)


def joined(parts: Iterable[Text], en: str = ", ", ja: str = "、") -> Text:
    values = {f"p{n}": part for n, part in enumerate(parts)}
    places = [f"{{{name}}}" for name in values]
    return Text(en.join(places), ja.join(places), **values)


def yen(amount: int | None) -> Text:
    if amount is None:
        return UNKNOWN_TEXT
    return Text("-{n:,} yen", "△{n:,}円", n=-amount) if amount < 0 else Text("{n:,} yen", "{n:,}円", n=amount)


def signed(number: str) -> Text:
    """A Japanese account writes a minus as △."""
    return Text(number, number.replace("-", "△"))


def fiscal_year_name(year: int) -> Text:
    return Text("FY{year}", "{year}年度", year=year)


UNKNOWN_TEXT = Text("unknown", "不明")

# The reader's unit. A table or picture follows that choice only if its headings or notes hold this.
UNIT: Text = _Unit("yen", "円")
_UNITS = {
    "yen": Text("yen", "円"),
    "thousand": Text("thousand yen", "千円"),
    "million": Text("million yen", "百万円"),
}
