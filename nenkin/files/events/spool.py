"""A file's records grouped by plan, in a temporary file once they are too many for memory."""

from __future__ import annotations

import pickle
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from tempfile import TemporaryFile, gettempdir
from typing import IO

from ledger.core.findings import StorageError
from ledger.core.text import Text
from nenkin.files.source import Located

IN_MEMORY = 20_000
# As many as a worker takes at once. A trustee's file goes year by year, so a plan alone would make very small parts.
_PLANS_TOGETHER = 25

# A record, after its number in the file.
Numbered = tuple[int, Located]


@dataclass(frozen=True, slots=True)
class Bundle:
    """Some plans' records, left packed until they reach the process that reads them."""

    packed: list[bytes]
    loose: dict[str, list[Numbered]]

    def by_plan(self) -> dict[str, list[Numbered]]:
        parts = [*map(pickle.loads, self.packed), self.loose]
        return {plan: [record for part in parts for record in part.get(plan, ())] for plan in self.loose}


class Spool:
    def __init__(self) -> None:
        self.count = 0
        self.groups: dict[str, int] = {}  # by plan, in the order in which they first appear
        self._loose: dict[str, list[Numbered]] = {}
        self._spans: dict[int, array[int]] = {}  # by group, the start and the size of each part
        self._file: IO[bytes] | None = None

    def add(self, plan: str, number: int, record: Located) -> None:
        self.groups.setdefault(plan, len(self.groups) // _PLANS_TOGETHER)
        self._loose.setdefault(plan, []).append((number, record))
        self.count += 1
        if self.count % IN_MEMORY == 0:
            self._spill()

    def bundle(self, plans: Sequence[str]) -> Bundle:
        packed = []
        if self._file:
            with _disk():
                for group in {self.groups[plan] for plan in plans}:
                    spans = self._spans.get(group, ())
                    for start, size in zip(spans[::2], spans[1::2], strict=True):
                        self._file.seek(start)
                        packed.append(self._file.read(size))
        return Bundle(packed, {plan: self._loose.get(plan, []) for plan in plans})

    def of(self, plan: str) -> list[Numbered]:
        return self.bundle([plan]).by_plan()[plan] if plan in self.groups else []

    def close(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()

    def _spill(self) -> None:
        parts: dict[int, dict[str, list[Numbered]]] = {}
        for plan, records in self._loose.items():
            parts.setdefault(self.groups[plan], {})[plan] = records
        with _disk():
            self._file = self._file or TemporaryFile(prefix="nenkin-")  # noqa: SIM115  (`close` ends it)
            for group, part in parts.items():
                data = pickle.dumps(part, pickle.HIGHEST_PROTOCOL)
                self._spans.setdefault(group, array("q")).extend((self._file.tell(), len(data)))
                self._file.write(data)
        self._loose = {}


@contextmanager
def _disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = Text(
            "A file this large needs room in {folder} ({why}). Nothing was written.",
            "大きなファイルの読込みには{folder}の空き容量が必要です（{why}）。何も記録していません。",
            folder=gettempdir(),
            why=error.strerror,
        )
        raise StorageError("disk_failure", message) from None
