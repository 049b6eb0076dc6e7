"""Connections, transactions and the write lock, with every driver error put into words."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from ledger.core.findings import StorageError, UsageError
from ledger.core.text import Text

# One lock for the whole log keeps its positions free of gaps. The key spells "nenkin".
_LOCK_KEY = 0x6E656E6B696E

# A writer that vanishes gives the lock up, and a commit is on disk before it is acknowledged.
_SAFE_WRITING = """SELECT set_config('idle_in_transaction_session_timeout', '10min', true), set_config(
    'synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true)"""

# So that a connection that dies without a word is noticed within about a minute.
_CONNECTION = {
    "connect_timeout": "10",
    "client_encoding": "utf8",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "tcp_user_timeout": "60000",
}


class Database:
    """A SQLite file or a PostgreSQL database. Constructing one touches nothing."""

    def __init__(self, location: str | Path, lock_timeout: float = 30) -> None:
        self.lock_timeout = lock_timeout
        self.path: Path | None = None
        self._secrets: list[str] = []
        self._may_create = False
        if isinstance(location, str) and re.match(r"\s*[\w+]{2,}:/|.*\bpassword\s*=", location):
            url = _postgresql_url(location)
            self._secrets = [str(s) for s in (url.password, *url.normalized_query.get("password", ())) if s]
            self.name = URL.create(
                "postgresql", url.username, None, url.host, url.port, url.database
            ).render_as_string()
            self.engine: Engine = create_engine(url, pool_pre_ping=True, hide_parameters=True)
        else:
            self.path = Path(location).expanduser().absolute()
            self.name = str(location)
            self.engine = create_engine("sqlite://", creator=self._open_file, poolclass=NullPool)

    def _open_file(self) -> sqlite3.Connection:
        assert self.path is not None
        if self.path.is_file() and self.path.stat().st_size == 1:
            raise not_a_ledger(self.name)  # SQLite would take a one-byte file for an empty one
        path = quote(self.path.as_posix(), errors="surrogateescape")
        address = (
            f"file://{'' if path.startswith('/') else '/'}{path}?mode={'rwc' if self._may_create else 'rw'}"
        )
        return sqlite3.connect(
            address, uri=True, timeout=self.lock_timeout, isolation_level=None, check_same_thread=False
        )

    @property
    def absent(self) -> bool:
        try:
            return self.path is not None and not self.path.exists()
        except OSError as error:
            raise self._unreachable(error.strerror or "") from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent snapshot."""
        with self._transaction() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN")
                self._require_full_length(connection, self.path)
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                self._limit_waiting(connection)
            yield connection

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Connection]:
        """Holds the write lock from before the first read, so that a decision rests on the latest state."""
        self._may_create = create
        with self._transaction() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                self._require_full_length(connection, self.path)
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                self._limit_waiting(connection)
                connection.exec_driver_sql(_SAFE_WRITING)
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK_KEY})")
            yield connection

    def require_intact(self, connection: Connection) -> None:
        """SQLite's own check of every page and index. PostgreSQL looks after its files itself."""
        verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar() if self.path else "ok"
        if verdict != "ok":
            raise damaged(self.name, " ".join(str(verdict).split()))

    def _require_full_length(self, connection: Connection, path: Path) -> None:
        """SQLite would fill a last page that was cut short with zeros."""
        pages, size, journal = (
            connection.exec_driver_sql(f"PRAGMA {name}").scalar_one()
            for name in ("page_count", "page_size", "journal_mode")
        )
        if journal != "wal" and 0 < path.stat().st_size < pages * size:
            raise damaged(self.name, "the file is cut short")

    def _limit_waiting(self, connection: Connection) -> None:
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {max(int(self.lock_timeout * 1000), 1)}")

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        try:
            with self.engine.begin() as connection:
                yield connection
        except DBAPIError as error:
            raise self._explain(error.orig or error) from None
        except UnicodeDecodeError as error:  # the driver's, over a damaged name in the schema
            raise damaged(self.name, error.reason) from None

    def close(self) -> None:
        self.engine.dispose()

    def _explain(self, error: BaseException) -> StorageError:
        state = str(getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or "")
        detail = str(error).strip().partition("\n")[0]
        for secret in self._secrets:
            detail = detail.replace(secret, "***")
        values = {"db": self.name, "detail": detail}
        if state.startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "55P03", "40P01")):
            message = Text(
                "{db} is locked: another program has been using it for {n:g} seconds. Try again when it is done.",
                "{db}はロックされています。別のプログラムが{n:g}秒以上使用中です。終わってからやり直してください。",
                db=self.name,
                n=self.lock_timeout,
            )
            return StorageError("database_locked", message)
        if state.startswith("SQLITE_NOTADB"):
            return damaged(self.name, detail) if self._begins_as_sqlite() else not_a_ledger(self.name)
        if state.startswith(("SQLITE_CORRUPT", "SQLITE_ERROR", "XX", "42P01", "42703")) or (
            self.path and not state
        ):
            return damaged(self.name, detail)
        if state.startswith(("SQLITE_FULL", "SQLITE_IOERR", "53100", "58030")):
            message = Text(
                "{db} could not be read or written: the disk is full or failing ({detail}).",
                "{db}を読み書きできません。ディスクが満杯か、故障しています（{detail}）。",
                **values,
            )
            return StorageError("disk_failure", message)
        if state.startswith(("SQLITE_READONLY", "SQLITE_PERM", "42501", "25006")):
            message = Text(
                "No permission on {db} ({detail}).", "{db}に対する権限がありません（{detail}）。", **values
            )
            return StorageError("database_read_only", message)
        return self._unreachable(detail)

    def _begins_as_sqlite(self) -> bool:
        with suppress(OSError), Path(self.path or "").open("rb") as file:
            return file.read(15) == b"SQLite format 3"
        return False

    def _unreachable(self, detail: str) -> StorageError:
        message = Text(
            "Cannot reach the database {db} ({detail}). A file is recorded whole or not at all, "
            "so it is safe to try again.",
            "データベース{db}に接続できません（{detail}）。ファイルの一部だけが記録されることはないので、"
            "そのままやり直せます。",
            db=self.name,
            detail=detail,
        )
        return StorageError("database_unreachable", message)


def damaged(name: str, detail: str) -> StorageError:
    message = Text(
        "{db} is damaged ({detail}). Keep it as it is and go back to a backup.",
        "{db}は破損しています（{detail}）。このまま保管し、バックアップから復元してください。",
        db=name,
        detail=detail[:200],
    )
    return StorageError("database_damaged", message)


def not_a_ledger(name: str) -> StorageError:
    message = Text(
        "{db} is not a ledger, and was left as it is. Check --db and NENKIN_DB.",
        "{db}は台帳ではありません（変更していません）。--db と NENKIN_DB を確認してください。",
        db=name,
    )
    return StorageError("not_a_ledger", message)


def _postgresql_url(location: str) -> URL:
    # The location is never quoted back: a malformed one may hold a password anywhere.
    wrong = UsageError(
        "bad_database_url",
        Text(
            "The database must be a file's path or a URL like postgresql://user@host:5432/name. "
            "In a password, write @ as %40 and / as %2F.",
            "データベースには、ファイルのパスか postgresql://ユーザー@ホスト:5432/名前 の形のURLを指定します。"
            "パスワード中の @ は %40、/ は %2F と書きます。",
        ),
    )
    try:
        url = make_url(location.strip())
    except (ArgumentError, ValueError):
        raise wrong from None
    if url.drivername not in ("postgresql", "postgres", "postgresql+psycopg") or location.count("@") > 1:
        raise wrong
    query = {**_CONNECTION, **url.query}
    return url.set(drivername="postgresql+psycopg", query=query)
