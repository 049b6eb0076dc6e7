"""A ledger in a SQLite file.

It keeps a write-ahead log, so that readers and the writer do not wait for each other. No connection
outlives its transaction, so an idle ledger is one file with no log beside it.
"""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from time import monotonic, sleep
from urllib.parse import quote

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from ledger.core.findings import StorageError
from ledger.core.text import Text
from ledger.store import failures
from ledger.store.shares import is_on_a_share

# Above this size, the writer itself moves its log into the file.
_LONG_LOG = 8 * 2**20
# A full disk, or a folder whose access list Windows does not show to `os.access`.
_NO_ROOM_FOR_A_LOG = ("disk_failure", "database_read_only", "database_unreachable")


class SQLiteFile:
    def __init__(self, path: Path, name: str, lock_timeout: float) -> None:
        self.path, self.name, self._lock_timeout = path, name, lock_timeout
        self._engines: dict[str, Engine] = {}

    @property
    def absent(self) -> bool:
        try:
            return not self.path.exists()
        except OSError as error:
            raise self._cannot_open(error.strerror or "") from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with ExitStack() as stack:
            # A reader of a logged file makes two files beside it. One who may not write would either fail
            # to, or leave files that the owner cannot use; and a full disk has no room for them.
            is_idle = not (self._beside("-wal").exists() or self._beside("-journal").exists())
            try:
                snapshot = self._unlocked() if is_idle and not self._may_write else self._snapshot("mode=rw")
                connection = stack.enter_context(snapshot)
            except StorageError as error:
                if error.code not in _NO_ROOM_FOR_A_LOG or self._size("-wal") or self._size("-journal"):
                    raise
                connection = stack.enter_context(self._unlocked())
            yield connection

    @contextmanager
    def _snapshot(self, access: str) -> Iterator[Connection]:
        with self._connected(access) as connection, connection.begin():
            connection.exec_driver_sql("BEGIN")
            self._require_full_length(connection)
            yield connection

    @contextmanager
    def _unlocked(self) -> Iterator[Connection]:
        """With no lock, so what was read counts only if the file has stayed as it was."""
        before = self._fingerprint()
        try:
            with self._snapshot("mode=ro&immutable=1") as connection:
                yield connection
        finally:
            if self._fingerprint() != before:
                raise failures.busy(self.name)

    @contextmanager
    def writing(self, patience: float, *, create: bool = False) -> Iterator[Connection]:
        if not self.absent and not self._may_write:
            raise failures.no_permission(self.name, "the file or its folder is read-only")
        deadline = monotonic() + patience
        with self._connected("mode=rwc" if create else "mode=rw") as connection:
            with connection.begin():
                _wait_until(connection, deadline)
                # Anything less can lose the last commit in a power cut, when the journal's removal is undone.
                connection.exec_driver_sql("PRAGMA synchronous = EXTRA")
                connection.exec_driver_sql("PRAGMA fullfsync = ON")
                self._choose_journal(connection, deadline)
                _wait_until(connection, deadline)
                # The same as IMMEDIATE with a log. With a journal it waits for readers once, here, where
                # IMMEDIATE would wait afresh for every page that a large import spills.
                connection.exec_driver_sql("BEGIN EXCLUSIVE")
                self._require_full_length(connection)
                yield connection
            self._empty_long_log(connection)

    def writing_accounts(self, patience: float) -> AbstractContextManager[Connection]:
        return self.writing(patience)

    def writing_sign_ins(self, patience: float) -> AbstractContextManager[Connection]:
        if self._sign_ins.absent:
            try:
                self._sign_ins.path.touch(self.path.stat().st_mode & 0o666)
            except OSError as error:
                raise self._sign_ins._cannot_open(error.strerror or "") from None
        return self._sign_ins.writing(patience)

    @contextmanager
    def reading_sign_ins(self) -> Iterator[Connection | None]:
        if self._sign_ins.absent:
            yield None
            return
        with self._sign_ins.reading() as connection:
            yield connection if _tables(connection) else None

    @cached_property
    def _sign_ins(self) -> SQLiteFile:
        return _SignInFile(self._beside("-sign-ins"), f"{self.name}-sign-ins", self._lock_timeout)

    def time(self, connection: Connection) -> None:
        return None

    def require_intact(self, connection: Connection) -> None:
        """SQLite's own check of every page and index."""
        verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
        if verdict != "ok":
            raise self._damaged(" ".join(str(verdict).split()))

    def require_fit_for_a_ledger(self, connection: Connection) -> None:
        """Any empty file is."""

    def close(self) -> None:
        """No connection is kept."""

    @cached_property
    def _journal(self) -> str:
        """A log rests on shared memory, which two machines do not share."""
        return "delete" if is_on_a_share(self.path) else "wal"

    def _choose_journal(self, connection: Connection, deadline: float) -> None:
        if connection.exec_driver_sql("PRAGMA journal_mode").scalar() == self._journal:
            return
        connection.exec_driver_sql("BEGIN")
        self._require_full_length(connection)
        tables = _tables(connection)
        connection.exec_driver_sql("ROLLBACK")
        while not tables or "nenkin_schema" in tables:  # someone else's database is left as it is
            try:
                connection.exec_driver_sql(f"PRAGMA journal_mode = {self._journal}").all()
                return
            except DBAPIError as error:
                # SQLite gives up at once if another is making the same change.
                if not _state(error.orig).startswith("SQLITE_BUSY") or monotonic() >= deadline:
                    raise
                sleep(0.02)
                _wait_until(connection, deadline)

    def _empty_long_log(self, connection: Connection) -> None:
        """Otherwise the last to close the file does it, and locks everyone out meanwhile. The commit stands."""
        if self._size("-wal") > _LONG_LOG:
            with suppress(DBAPIError), connection.begin():
                _wait_until(connection, monotonic() + min(self._lock_timeout, 2))
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").all()

    def _require_full_length(self, connection: Connection) -> None:
        """SQLite would fill a last page that was cut short with zeros. Pages may also be in the log."""
        pages, size = (
            connection.exec_driver_sql(f"PRAGMA {name}").scalar_one() for name in ("page_count", "page_size")
        )
        if not self._size("-wal") and 0 < self._size("") < pages * size:
            raise self._damaged("the file is cut short")

    @property
    def _may_write(self) -> bool:
        return os.access(self.path, os.W_OK) and os.access(self.path.resolve().parent, os.W_OK)

    def _beside(self, suffix: str) -> Path:
        return Path(f"{self.path.resolve()}{suffix}")

    def _size(self, suffix: str) -> int:
        try:
            return self._beside(suffix).stat().st_size
        except OSError:
            return 0

    def _fingerprint(self) -> tuple[int, int] | None:
        with suppress(OSError):
            status = self.path.stat()
            return status.st_size, status.st_mtime_ns
        return None

    @contextmanager
    def _connected(self, access: str) -> Iterator[Connection]:
        if access not in self._engines:
            self._engines[access] = create_engine(
                "sqlite://", creator=lambda: self._open(access), poolclass=NullPool
            )
        try:
            with self._engines[access].connect() as connection:
                yield connection
        except DBAPIError as error:
            raise self._explain(failures.first_failure(error).orig or error) from None
        except UnicodeDecodeError as error:  # the driver's, over a damaged name in the schema
            raise self._damaged(error.reason) from None

    def _open(self, access: str) -> sqlite3.Connection:
        if self._size("") == 1:
            raise failures.not_a_ledger(self.name)  # SQLite would take a one-byte file for an empty one
        path = quote(self.path.as_posix(), errors="surrogateescape")
        return sqlite3.connect(
            f"file://{'' if path.startswith('/') else '/'}{path}?{access}",
            uri=True,
            timeout=self._lock_timeout,
            isolation_level=None,
            check_same_thread=False,
        )

    def _explain(self, error: BaseException) -> StorageError:
        state, detail = _state(error), failures.first_line(error)
        if state.startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL")):
            return failures.locked(self.name, self._lock_timeout)
        if state.startswith("SQLITE_NOTADB") and not self._begins_as_sqlite():
            return failures.not_a_ledger(self.name)
        if state.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT", "SQLITE_ERROR")) or not state:
            return self._damaged(detail)
        if state.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            return failures.disk_failure(self.name, detail)
        if state.startswith(("SQLITE_READONLY", "SQLITE_PERM")):
            return failures.no_permission(self.name, detail)
        if state.startswith("SQLITE_CANTOPEN"):
            return self._cannot_open(detail)
        return failures.declined(self.name, detail)

    def _begins_as_sqlite(self) -> bool:
        with suppress(OSError), self.path.open("rb") as file:
            return file.read(15) == b"SQLite format 3"
        return False

    def _damaged(self, detail: str) -> StorageError:
        return failures.damaged(self.name, detail)

    def _cannot_open(self, detail: str) -> StorageError:
        message = Text(
            "Cannot open the database {db} ({detail}). Check that its folder exists and that you may use it.",
            "データベース{db}を開けません（{detail}）。フォルダーがあるか、使う権限があるかを確認してください。",
            db=self.name,
            detail=detail,
        )
        return StorageError("database_unreachable", message)


class _SignInFile(SQLiteFile):
    """Its transactions are all short, so it needs no log, and a reader then makes no file."""

    _journal = "delete"

    def _damaged(self, detail: str) -> StorageError:
        message = Text(
            "{db} is damaged ({detail}). It holds only sessions: delete it, and everyone signs in again.",
            "{db}は破損しています（{detail}）。ログイン状態だけのファイルです。削除して、ログインし直してください。",
            db=self.name,
            detail=detail[:200],
        )
        return StorageError("database_damaged", message)


def _wait_until(connection: Connection, deadline: float) -> None:
    connection.exec_driver_sql(
        f"PRAGMA busy_timeout = {int(min(max(deadline - monotonic(), 0), 10**6) * 1000)}"
    )


def _tables(connection: Connection) -> list[str]:
    return list(connection.exec_driver_sql("SELECT name FROM sqlite_master WHERE type = 'table'").scalars())


def _state(error: BaseException | None) -> str:
    return str(getattr(error, "sqlite_errorname", ""))
