"""Connections, transactions and the write lock, with every driver error put into words."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from ledger.rules.findings import StorageError, UsageError
from ledger.rules.text import Text

# One lock for the whole log keeps its positions free of gaps. The key spells "nenkin".
_LOCK_KEY = 0x6E656E6B696E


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
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                self._limit_waiting(connection)
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK_KEY})")
            yield connection

    def _limit_waiting(self, connection: Connection) -> None:
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {max(int(self.lock_timeout * 1000), 1)}")

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        try:
            with self.engine.begin() as connection:
                yield connection
        except DBAPIError as error:
            raise self._explain(error.orig or error) from None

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
            return not_a_ledger(self.name)
        if state.startswith(("SQLITE_CORRUPT", "SQLITE_ERROR", "XX", "42P01", "42703")):
            message = Text(
                "{db} is damaged ({detail}). Keep it as it is and go back to a backup.",
                "{db}は破損しています（{detail}）。このまま保管し、バックアップから復元してください。",
                **values,
            )
            return StorageError("database_damaged", message)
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
    query = {"connect_timeout": "10", "client_encoding": "utf8", **url.query}
    return url.set(drivername="postgresql+psycopg", query=query)
