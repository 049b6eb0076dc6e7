"""A ledger's database: snapshots to read, and transactions under a write lock."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection

from ledger.store.postgresql import PostgreSQL
from ledger.store.sqlite_file import SQLiteFile
from ledger.store.turns import Turns


class Database:
    """A SQLite file or a PostgreSQL database. Constructing one touches nothing.

    Every failure of the driver leaves these transactions as a `StorageError`.
    """

    def __init__(self, location: str | Path, lock_timeout: float = 30) -> None:
        self._backend: SQLiteFile | PostgreSQL
        self.path: Path | None = None
        if isinstance(location, str) and re.match(r"\s*[\w+]{2,}:/|.*\bpassword\s*=", location):
            self._backend = PostgreSQL(location, lock_timeout)
        else:
            self.path = Path(location).expanduser().absolute()
            self._backend = SQLiteFile(self.path, str(location), lock_timeout)
        self.name = self._backend.name
        self.writers, self._doorkeepers = Turns(self.name, lock_timeout), Turns(self.name, lock_timeout)

    @property
    def absent(self) -> bool:
        return self._backend.absent

    def reading(self) -> AbstractContextManager[Connection]:
        """One consistent snapshot, which neither waits for a writer nor keeps one waiting."""
        return self._backend.reading()

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Connection]:
        """Holds the write lock from before the first read, so that a decision rests on the latest state."""
        with self.writers.turn() as patience, self._backend.writing(patience, create=create) as connection:
            yield connection

    @contextmanager
    def writing_accounts(self, patience: float | None = None) -> Iterator[Connection]:
        """For users and their rights. PostgreSQL has a second lock for them; a SQLite file has only one."""
        turns = self.writers if self.path else self._doorkeepers
        with turns.turn(patience) as left, self._backend.writing_accounts(left) as connection:
            yield connection

    @contextmanager
    def writing_sign_ins(self) -> Iterator[Connection]:
        """Never waits for the ledger's write lock. With SQLite this is a small file beside the ledger."""
        with self._doorkeepers.turn() as patience, self._backend.writing_sign_ins(patience) as connection:
            yield connection

    def reading_sign_ins(self) -> AbstractContextManager[Connection | None]:
        """None if nobody has ever tried to sign in."""
        return self._backend.reading_sign_ins()

    def time(self, connection: Connection) -> datetime | None:
        """By the server's clock. A file has none of its own."""
        return self._backend.time(connection)

    def require_intact(self, connection: Connection) -> None:
        self._backend.require_intact(connection)

    def require_fit_for_a_ledger(self, connection: Connection) -> None:
        """Asked before a ledger is created. One that exists is opened wherever it is."""
        self._backend.require_fit_for_a_ledger(connection)

    def close(self) -> None:
        self._backend.close()
