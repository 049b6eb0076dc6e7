"""Legal constants and yearly rates as dated data (`data/law.toml`), and the record of those used."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path

from ledger.core.glossary import TERMS, Kind
from ledger.core.quantity import UNKNOWN, Quantity
from ledger.core.text import Text
from ledger.core.worksheet import Cited, Mark, Sheet

# Values as stored with an event: by the date asked about, then by name. None: no value was on file.
Used = Mapping[str, Mapping[str, str | None]]


@dataclass(frozen=True, slots=True)
class Provision:
    """One value and the days on which it holds, both ends included."""

    name: str
    value: str
    first: date
    last: date
    source: str
    mark: Mark | None = None


class Statutes:
    """A table of provisions. A later one overrides an earlier one on the days that they share."""

    def __init__(self, provisions: Iterable[Provision]) -> None:
        self.by_name: dict[str, list[Provision]] = {}
        for provision in provisions:
            self.by_name.setdefault(provision.name, []).append(provision)

    def provisions(self) -> list[Provision]:
        return [provision for group in self.by_name.values() for provision in group]

    def amended(self, provisions: Iterable[Provision]) -> Statutes:
        return Statutes([*self.provisions(), *provisions])

    def find(self, name: str, day: date) -> Provision | None:
        for provision in reversed(self.by_name[name]):
            if provision.first <= day <= provision.last:
                return provision
        return None


def yearly(name: str, year: int, value: str, source: str, mark: Mark | None = None) -> Provision:
    """A rate for one April–March year."""
    return Provision(name, value, date(year, 4, 1), date(year + 1, 3, 31), source, mark)


@cache
def shipped() -> Statutes:
    provisions = []
    paths = sorted((Path(__file__).parent / "data").glob("law*.toml"), key=lambda path: path.stem)
    tables = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    for name, entry in (item for table in tables for item in table.items()):
        source, mark = entry["source"], entry.get("mark")
        if "value" in entry:
            provisions.append(Provision(name, entry["value"], date.min, date.max, source, mark))
        for year, value in entry.get("years", {}).items():
            provisions.append(yearly(name, int(year), value, source, mark))
        for period in entry.get("periods", ()):
            first, last = period.get("from", date.min), period.get("until", date.max)
            provisions.append(
                Provision(name, period["value"], first, last, period.get("source", source), mark)
            )
    return Statutes(provisions)


class Law:
    """The law as one event sees it: the values stored with it first, then the table.

    Every look-up is noted in `used`, which is stored with a new event. A replay therefore never
    depends on the table that the recording user had.
    """

    __slots__ = ("_statutes", "used")

    def __init__(self, stored: Used | None = None, statutes: Statutes | None = None) -> None:
        self._statutes = statutes or shipped()
        self.used: Used = stored or {}

    def text(self, name: str, day: date) -> str | None:
        stamp = _stamp(day)
        values = self.used.get(stamp, {})
        if name not in values:
            provision = self._statutes.find(name, day)
            values = {**values, name: provision.value if provision else None}
            self.used = {**self.used, stamp: values}
        return values[name]

    def value(self, name: str, day: date) -> Quantity:
        text = self.text(name, day)
        return UNKNOWN if text is None else _cited(name, day, text)

    def day(self, name: str, day: date) -> date:
        """A date that the law fixes. Each has a value at all times."""
        return date.fromisoformat(self.text(name, day) or "")

    def line(self, sheet: Sheet, name: str, day: date, caption: Text | None = None) -> Quantity:
        """The value as a line of a worksheet, with its source."""
        return sheet.given(name, self.value(name, day), caption=caption)

    def departures(self) -> list[tuple[str, date, str]]:
        """The values used that this release does not ship."""
        return [
            (name, date.fromisoformat(stamp), value)
            for stamp, values in self.used.items()
            for name, value in values.items()
            if value is not None and not _is_shipped(name, stamp, value)
        ]


_stamp = lru_cache(maxsize=4096)(date.isoformat)


@lru_cache(maxsize=8192)
def _is_shipped(name: str, stamp: str, text: str) -> bool:
    provision = shipped().find(name, date.fromisoformat(stamp))
    if provision is None or provision.value == text:
        return provision is not None
    return TERMS[name].kind is not Kind.DATE and Fraction(provision.value) == Fraction(text)


@lru_cache(maxsize=8192)
def _cited(name: str, day: date, text: str) -> Quantity:
    exact = Fraction(text)
    value = exact.numerator if exact.denominator == 1 else exact
    provision = shipped().find(name, day)
    if provision and _is_shipped(name, day.isoformat(), text):
        return Cited(value, provision.source, provision.mark)
    return Quantity(value)
