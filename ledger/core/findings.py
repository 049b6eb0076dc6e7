"""What the ledger has to say: findings deserve attention, problems stop a file."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ledger.core.codes import registry
from ledger.core.glossary import Figure
from ledger.core.text import Text, joined, verbatim

Severity = Literal["info", "warning"]


@dataclass(frozen=True, slots=True)
class Notice:
    """The wording of a legal decision. It stands at the foot of the file that makes the decision."""

    code: str
    article: str | None
    en: str
    ja: str

    def __post_init__(self) -> None:
        if self.code not in registry():
            raise KeyError(f"{self.code} is not in the registry of codes")

    def text(self, **values: object) -> Text:
        return Text(self.en, self.ja, **values)


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    severity: Severity
    message: Text
    article: str | None = None
    seq: int | None = None
    asks: tuple[str, ...] = ()  # the fields whose absence it reports


@dataclass(frozen=True, slots=True)
class Check:
    """A figure of the actuary's report beside the ledger's own. They agree within the report's rounding."""

    name: str
    reported: Figure
    ours: Figure
    agrees: bool | None  # None if the ledger's figure is unknown


@dataclass(frozen=True, slots=True)
class Problem:
    code: str
    message: Text
    article: str | None = None
    field: str | None = None
    place: Text | None = None
    nearest: Figure = None  # the nearest lawful value, where a limit is broken
    excusable: bool = False  # a statutory limit, which yields to an exception stated for `field`

    def describe(self) -> Text:
        where = [part for part in (self.place, self.field and verbatim(self.field)) if part]
        said = joined([joined(where), self.message], ": ", ": ") if where else self.message
        return Text("{said} [{a}]", "{said}［{a}］", said=said, a=self.article) if self.article else said


class NenkinError(Exception):
    """Any failure that the user can act on. `code` is stable; `message` is for people."""

    def __init__(self, code: str, message: Text) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return str(self.message)


class Refused(NenkinError):
    """The input is impossible or unlawful. Nothing was written."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(
            "refused",
            Text(
                "Refused, and nothing was written. Problems found: {count}",
                "受け付けられません。何も記録していません。問題が{count}件あります。",
                count=len(self.problems),
            ),
        )

    def __str__(self) -> str:
        return "\n".join([str(self.message), *(str(p.describe()) for p in self.problems)])


class NotFound(NenkinError):
    """The plan, year or event that was asked for is not in the ledger."""


class UsageError(NenkinError):
    """The arguments make no sense, whatever the ledger holds."""


class StorageError(NenkinError):
    """The database is missing, unreachable, locked, damaged or not a ledger."""
