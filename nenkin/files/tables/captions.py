"""The unit of a whole sheet, from the words around its table. A caption missed is a thousandfold error."""

from __future__ import annotations

import re

from ledger.core.findings import Problem, Refused
from ledger.core.text import Text
from ledger.events.fiscal import UNIT_SIZE

NOTE_STARTS = ("※", "注", "(注", "*", "#", "出典", "出所")

_YEN = r"[兆億万千百十]*円"
_OTHER = r"%|人|名|年|回|倍|歳"
_LIST = rf"(?:{_YEN}|{_OTHER})(?:\s*[、,・/]\s*(?:{_YEN}|{_OTHER}))*"
# Inside a sentence, as in 端数処理の単位は千円, the word is about something else.
_WORD = r"(?<![ぁ-んァ-ヶ一-龠])(?:金額の?|表示)?単位"
_ALONE = rf"\s*(?:金額\s*[:は]?\s*)?({_LIST})(?:単位(?:です)?。?)?\s*"
_STATED = re.compile(
    rf"{_WORD}\s*[:=;/は]?\s*({_LIST})"
    rf"|(?:^|[(\[【〔<《〈]){_ALONE}(?:$|[)\]】〕>》〉])"
    rf"|(?:{_WORD}\s*[:は]|^[(\[]?単位\s)\s*([^\s、,)\]】。]+)"
)
# After a digit it belongs to an amount in a sentence, such as 500千円.
_MENTIONED = re.compile(
    r"(?<![0-9兆億万千百十])(?<![0-9] )[兆億万千百十]+円|(?<![0-9] )\b(?:thousand|million|billion)s?\b",
    re.IGNORECASE,
)


def stated_unit(words: str) -> str | None:
    """The unit of amounts that a caption gives, which may be one that we do not know."""
    is_note = words.startswith(NOTE_STARTS)
    for match in _STATED.finditer(re.sub(r"^(?:[※*#]|\(?注)\d*[):]?\s*", "", words)):
        if is_note and match[2] and match.start():
            continue  # such as ※ 掛金は切上げ(千円単位)
        if unit := match[3] or next(iter(re.findall(_YEN, match[1] or match[2])), None):
            return unit
    return None


def mentions_unit(words: str) -> bool:
    return bool(_MENTIONED.search(words))


def is_caption(words: str) -> bool:
    return "単位" in words and bool(_STATED.search(words))


class Captions:
    """Gathers the unit that a sheet's titles and notes give. There can be only one."""

    def __init__(self) -> None:
        self.unit: str | None = None
        self.place: Text | None = None
        self._mention: tuple[str, Text] | None = None

    def read(self, words: str, place: Text) -> None:
        if unit := stated_unit(words):
            self.add(unit, words, place)
        else:
            self.notice(words, place)

    def notice(self, words: str, place: Text) -> None:
        """Words that are not the sheet's caption may still cast doubt on reading its amounts as yen."""
        if self._mention is None and _MENTIONED.search(words):
            self._mention = words[:60], place

    @property
    def in_doubt(self) -> bool:
        return self.unit is None and self._mention is not None

    def doubt(self, amount: Text) -> Problem:
        """Of the amounts at this place, which name no unit. One such problem is enough for a sheet."""
        assert self._mention
        (words, place), self._mention = self._mention, None
        message = Text(
            "No unit is given for this amount, and {place} says “{words}”. "
            "State the sheet's unit above the table, as 単位：千円 or 単位：円, or give every heading its own.",
            "この金額には単位がありませんが、{place}に「{words}」とあります。"
            "表の上に「単位：千円」「単位：円」のように書くか、すべての金額の見出しに単位を付けてください。",
            place=place,
            words=words,
        )
        return Problem("unit_in_doubt", message, place=amount)

    def add(self, unit: str, words: str, place: Text) -> None:
        if unit not in UNIT_SIZE:
            message = Text(
                "The unit in “{words}” is not one of {units}.",
                "「{words}」の単位は使えません。使えるのは{units}です。",
                words=words,
                units=", ".join(UNIT_SIZE),
            )
            raise Refused([Problem("unknown_choice", message, place=place)])
        if self.unit not in (None, unit):
            message = Text(
                "“{words}” gives a second unit; {first} gives {unit}. Keep one unit to a sheet.",
                "「{words}」は2つ目の単位です（{first}は{unit}）。1つのシートの単位は1つにしてください。",
                words=words,
                first=self.place,
                unit=self.unit,
            )
            raise Refused([Problem("two_units", message, place=place)])
        self.unit, self.place = unit, self.place or place
