"""Words for people, in English and Japanese.

Both wordings stand together at the place of use, so neither can be missing or stale. Users' text
enters only as a value, never as part of a template.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

Language = Literal["en", "ja"]


class Text:
    """A message in both languages. `str()` gives the English."""

    __slots__ = ("_en", "_ja", "_values")

    def __init__(self, en: str, ja: str, /, **values: object) -> None:
        self._en, self._ja, self._values = en, ja, values

    def render(self, language: Language) -> str:
        template = self._ja if language == "ja" else self._en
        if not self._values:
            return template
        return template.format_map(
            {k: v.render(language) if isinstance(v, Text) else v for k, v in self._values.items()}
        )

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


def _unpickled(en: str, ja: str, values: dict[str, object]) -> Text:
    return Text(en, ja, **values)


def verbatim(words: str) -> Text:
    return Text(words, words)


def joined(parts: Iterable[Text], en: str = ", ", ja: str = "、") -> Text:
    parts = list(parts)
    return Text(en.join(p.render("en") for p in parts), ja.join(p.render("ja") for p in parts))


def yen(amount: int | None) -> Text:
    return UNKNOWN_TEXT if amount is None else Text("{n:,} yen", "{n:,}円", n=amount)


def fiscal_year_name(year: int) -> Text:
    return Text("FY{year}", "{year}年度", year=year)


UNKNOWN_TEXT = Text("unknown", "不明")
