"""The words around a table's figures: headings with their units, captions, and notes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ledger.core.text import Text
from ledger.events.fiscal import UNIT_SIZE
from nenkin.files.parsing.cells import Flawed
from nenkin.files.parsing.fields import Field, Shape, list_items
from nenkin.files.parsing.numbers import Unreadable, parse_decimal
from nenkin.files.parsing.values import is_blank
from nenkin.files.source import folded
from nenkin.files.tables.captions import NOTE_STARTS, is_caption

_UNITS = "|".join((*sorted(UNIT_SIZE, key=len, reverse=True), "%"))
_UNIT_MARK = re.compile(
    rf"(?:[(\[【]\s*(?:単位\s*:?\s*)?({_UNITS}|人|名|年|回|倍|歳)\s*[)\]】]|^({_UNITS}|人|年|倍)$)"
)
_DECORATION = re.compile(r"\s*(?:[※*]\d*|\(注\d*\)|\([A-Za-z]\)|:)\s*$|^\s*(?:\(?\d{1,2}[).]|[・■●○*※])\s*")
_CIRCLED = re.compile("[①-⑳]")


@dataclass(frozen=True, slots=True)
class Heading:
    """`key` is the path of a field, or None if the words name none."""

    words: str
    key: str | None
    field: Field | None
    unit: str | None
    place: Text

    def qualified(self, value: object) -> object:
        """A bare number under a heading that names a unit is in that unit."""
        if self.unit is None:
            return value
        if self.field and self.field.many and isinstance(value, str):
            return [self._in_unit(item) for item in list_items(value)] or value
        return self._in_unit(value)

    def _in_unit(self, value: object) -> object:
        if isinstance(value, Flawed):
            return value
        try:
            return f"{parse_decimal(value):f}{self.unit}"
        except Unreadable:
            return value


def words_of(cell: object) -> str:
    return " ".join(folded(_CIRCLED.sub("", cell)).split()) if isinstance(cell, str) else ""


def is_unit(cell: object) -> bool:
    return bool(_UNIT_MARK.fullmatch(words_of(cell)))


def resolve(shape: Shape, words: str) -> tuple[str, Field] | None:
    """The field that a heading names, through any groups (`報告値.責任準備金`) and list numbers."""
    for attempt in (
        words,
        bare := _DECORATION.sub("", _UNIT_MARK.sub("", words)).strip(),
        _without_gloss(bare),
    ):
        if found := _path(shape, attempt):
            return found
    return None


def _without_gloss(words: str) -> str:
    """ "net assets (純資産額)" says the same thing twice."""
    match = re.fullmatch(r"([ -~]+?) ?\(([^ -~].*)\)", words)
    return match[2] if match else ""


def _path(shape: Shape, words: str) -> tuple[str, Field] | None:
    if field := shape.find(words):
        return field.name, field
    head, _, rest = re.sub(r"\s*[/:>]\s*", ".", words).partition(".")
    field = shape.find(head)
    if field is None or not rest:
        return None
    path = field.name
    if field.many:
        number, _, rest = rest.partition(".")
        if not number.isdecimal():
            return None
        path += f".{int(number)}"
        if not rest:
            return path, field
    inner = _path(field.shape, rest) if field.shape else None
    return inner and (f"{path}.{inner[0]}", inner[1])


def heading(shape: Shape, cells: Sequence[object], inherited: str, place: Text) -> Heading:
    """From the cells of a heading that runs over several rows or columns, outermost first.

    An outer cell that names a group qualifies the inner one; any other is decoration. `inherited` is the
    group of the neighbour, which stands for a merged cell that a text file has lost.
    """
    parts = list(dict.fromkeys(filter(None, map(words_of, cells))))
    units = [match[1] or match[2] for part in parts if (match := _UNIT_MARK.search(part))]
    names = [part for part in parts if not is_unit(part)]
    unit = next((unit for unit in reversed(units) if unit in UNIT_SIZE or unit == "%"), None)
    if not names:
        return Heading("", None, None, unit, place)
    attempts = [f"{_UNIT_MARK.sub('', outer).strip()}.{names[-1]}" for outer in reversed(names[:-1])]
    attempts += [names[-1], f"{inherited}.{names[-1]}", "".join(names)]
    key, field = next(filter(None, (resolve(shape, words) for words in attempts)), (None, None))
    return Heading(names[-1], key, field, unit, place)


def is_note(cells: Iterable[object]) -> bool:
    """A title or a remark: one piece of text, or any that begins as a note does."""
    filled = list(dict.fromkeys(cell for cell in cells if not is_blank(cell)))
    if not filled or words_of(filled[0]).startswith(NOTE_STARTS):
        return True
    return all(
        isinstance(cell, str) and (is_caption(words_of(cell)) or is_unit(cell)) for cell in filled[1:]
    ) and (isinstance(filled[0], str) and not re.fullmatch(r"[-△▲0-9,./ 円%]+", words_of(filled[0])))
