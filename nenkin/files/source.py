"""A file's bytes and text, the limits on them, and the loose shapes that readers produce."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from io import BytesIO, TextIOWrapper
from pathlib import Path
from typing import TextIO

from ledger.core.findings import Problem, Refused
from ledger.core.text import Text, verbatim

MEGABYTE = 2**20
MAX_FILE_BYTES = 256 * MEGABYTE
MAX_DEPTH = 12
MAX_VALUES_IN_EVENT = 10_000


class Pairs(list[tuple[str, object]]):
    """A mapping as written: in order, and with any key that was given twice."""


@dataclass(frozen=True, slots=True)
class Located:
    """A value with its line or cell."""

    value: object
    place: Text

    def __reduce__(self) -> tuple[object, ...]:
        return Located, (self.value, self.place)  # several times as quick as a dataclass's own pickling


@dataclass(frozen=True, slots=True)
class Supplied:
    """What a file does not say about itself. `accounts` places the names that the chart does not have."""

    plan: str | None = None
    fiscal_year: int | None = None
    accounts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    data: bytes
    supplied: Supplied = field(default_factory=Supplied, kw_only=True, hash=False)

    @classmethod
    def pasted(cls, data: bytes, name: str = "pasted") -> Source:
        """Text that has no file name to tell its format by."""
        if len(data) > MAX_FILE_BYTES:
            raise too_large(name, MAX_FILE_BYTES)
        is_yaml = re.search("(?m)(?:^[- ]*|[{,] *)(?:type|種別): ".encode(), data[:4096])
        return cls(name + (".yaml" if is_yaml else ".txt"), data)

    @classmethod
    def uploaded(cls, name: str, data: bytes) -> Source:
        """Under the last part of the name that a client gave it."""
        last = name.replace("\\", "/").rpartition("/")[2]
        return cls("".join(c for c in last if c.isprintable())[-200:], data)

    @classmethod
    def of(cls, path: str | Path) -> Source:
        name = Path(path).name.encode(errors="replace").decode()
        try:
            with Path(path).open("rb") as file:
                if Path(path).stat().st_size > MAX_FILE_BYTES:
                    raise too_large(name, MAX_FILE_BYTES)
                # A pipe has no size, so it is read in pieces up to the limit.
                pieces, size = [], 0
                while piece := file.read(Path(path).stat().st_size or MEGABYTE):
                    pieces.append(piece)
                    if (size := size + len(piece)) > MAX_FILE_BYTES:
                        raise too_large(name, MAX_FILE_BYTES)
        except OSError as error:
            message = Text(
                "Cannot read the file ({why}).", "ファイルを読めません（{why}）。", why=error.strerror
            )
            raise refusal("unreadable_file", message, verbatim(str(path))) from None
        return cls(name, b"".join(pieces))

    @property
    def sha256(self) -> str:
        return sha256(self.data).hexdigest()

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def line(self, number: int) -> Text:
        return Text("{file}, line {n}", "{file} {n}行目", file=self.name, n=number)

    def refusal(self, code: str, message: Text, line: int | None = None) -> Refused:
        return refusal(code, message, verbatim(self.name) if line is None else self.line(line))

    def text(self) -> str:
        return self.stream().read().lstrip("\ufeff").rstrip("\x1a")

    def stream(self) -> TextIO:
        """The text with every line ending as \\n, decoded as it is read."""
        return TextIOWrapper(BytesIO(self.data), self._encoding())

    def _encoding(self) -> str:
        """By its byte-order mark, else UTF-8, else cp932: what Japanese Windows calls Shift_JIS."""
        data = self.data
        head = data[:400]
        if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encodings = ["utf-32"]
        elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encodings = ["utf-16"]
        elif b"\0" in head:
            encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
        else:
            encodings = ["utf-8-sig"] if head.startswith(codecs.BOM_UTF8) else ["utf-8", "cp932"]
        furthest = start = 0
        for encoding in encodings:
            decoder = codecs.getincrementaldecoder(encoding)()
            try:
                for start in range(0, len(data), MEGABYTE):
                    if "\0" in decoder.decode(data[start : start + MEGABYTE], start + MEGABYTE >= len(data)):
                        break
                else:
                    return encoding
            except UnicodeError as error:
                furthest = max(furthest, start + getattr(error, "start", 0))
        message = Text(
            "This is not text in UTF-8, UTF-16 or Shift_JIS (cp932). Save the file again as UTF-8.",
            "UTF-8、UTF-16、Shift_JIS（cp932）のどれでも読めません。UTF-8で保存し直してください。",
        )
        raise self.refusal("unknown_encoding", message, data.count(b"\n", 0, furthest) + 1)


def refusal(code: str, message: Text, place: Text | None) -> Refused:
    return Refused([Problem(code, message, place=place)])


def too_large(name: str, limit: int) -> Refused:
    message = Text(
        "The file is larger than the limit of {n} MB. Split it.",
        "ファイルが上限の{n}MBを超えています。分割してください。",
        n=limit // MEGABYTE,
    )
    return refusal("too_large", message, verbatim(name))


def folded(text: str) -> str:
    """Full-width letters, digits and spaces as ASCII, without the invisible marks that pasting brings."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text).translate({0x200B: None, 0xFEFF: None}).strip()
