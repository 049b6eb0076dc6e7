"""A long list of results, kept compressed so that a whole book's receipt takes little memory."""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar, overload

T = TypeVar("T")


class Packed(Sequence[T]):
    def __init__(self, items: Iterable[T] = ()) -> None:
        part = list(items)
        self._parts = [(len(part), zlib.compress(pickle.dumps(part, pickle.HIGHEST_PROTOCOL), 1))]

    @classmethod
    def joined(cls, runs: Iterable[Sequence[T]]) -> Packed[T]:
        whole = cls()
        for run in runs:
            whole._parts += (run if isinstance(run, Packed) else cls(run))._parts
        return whole

    def __len__(self) -> int:
        return sum(count for count, _ in self._parts)

    def __iter__(self) -> Iterator[T]:
        for _, data in self._parts:
            yield from pickle.loads(zlib.decompress(data))

    @overload
    def __getitem__(self, index: int) -> T: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...

    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        if isinstance(index, slice):
            return tuple(self)[index]
        rest = range(len(self))[index]
        for count, data in self._parts:
            if rest < count:
                item: T = pickle.loads(zlib.decompress(data))[rest]
                break
            rest -= count
        return item
