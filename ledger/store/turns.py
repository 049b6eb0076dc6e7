"""The threads of one process queue here for a write lock, so that those who wait hold no connection."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from time import monotonic

from ledger.store.failures import busy, locked


class Turns:
    def __init__(self, name: str, patience: float) -> None:
        self._name, self._patience = name, patience
        self._turn, self._counting, self._waiting = Lock(), Lock(), 0
        # A server sets this, because each who waits takes a thread from its readers.
        self.most_waiting: int | None = None

    @contextmanager
    def turn(self, patience: float | None = None) -> Iterator[float]:
        """Gives the seconds that are left to wait for the database's own lock."""
        patience, start = self._patience if patience is None else patience, monotonic()
        with self._counting:
            if self.most_waiting is not None and self._waiting >= self.most_waiting:
                raise busy(self._name)
            self._waiting += 1
        try:
            if not self._turn.acquire(timeout=min(max(patience, 0), 10**6)):
                raise locked(self._name, patience)
        finally:
            with self._counting:
                self._waiting -= 1
        try:
            yield max(patience - (monotonic() - start), 0)
        finally:
            self._turn.release()
