"""A file's records grouped by plan, in a temporary file once they are too many for memory."""

from __future__ import annotations

import pickle
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from tempfile import TemporaryFile, gettempdir
from typing import IO

from ledger.core.findings import StorageError
from ledger.core.text import Text
from nenkin.files.source import Located

IN_MEMORY = 20_000

# A record, after its number in the file.
Numbered = tuple[int, Located]


@dataclass(frozen=True, slots=True)
class Bundle:
    """One plan's records, left packed until they reach the process that reads them."""

    packed: list[bytes]
    loose: list[Numbered]

    def __iter__(self) -> Iterator[Numbered]:
        for data in self.packed:
            yield from pickle.loads(data)
        yield from self.loose


class Spool:
    def __init__(self) -> None:
        self.count = 0
        self.loose: dict[str, list[Numbered]] = {}  # in the order in which the plans first appear
        self._spans: dict[str, array[int]] = {}
        self._file: IO[bytes] | None = None

    def add(self, plan: str, number: int, record: Located) -> None:
        self.loose.setdefault(plan, []).append((number, record))
        self.count += 1
        if self.count % IN_MEMORY == 0:
            self._spill()

    def bundle(self, plan: str) -> Bundle:
        packed, spans = [], self._spans.get(plan, ())
        if self._file:
            with _disk():
                for start, size in zip(spans[::2], spans[1::2], strict=True):
                    self._file.seek(start)
                    packed.append(self._file.read(size))
        return Bundle(packed, self.loose[plan])

    def close(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()

    def _spill(self) -> None:
        with _disk():
            self._file = self._file or TemporaryFile(prefix="nenkin-")  # noqa: SIM115  (`close` ends it)
            for plan, records in self.loose.items():
                if records:
                    data = pickle.dumps(records, pickle.HIGHEST_PROTOCOL)
                    self._spans.setdefault(plan, array("q")).extend((self._file.tell(), len(data)))
                    self._file.write(data)
                    records.clear()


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
