"""A ledger in PostgreSQL. Nothing is kept between transactions, so a pooler may hand each to another backend."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, exc, make_url

from ledger.core.findings import StorageError, UsageError
from ledger.core.text import Text
from ledger.store import failures

# psycopg also logs a lost connection, which with no handler would be printed above our own words for it.
logging.getLogger("psycopg").addHandler(logging.NullHandler())

# One lock for the whole log keeps its positions free of gaps. The key spells "nenkin".
_LEDGER_LOCK = 0x6E656E6B696E
_ACCOUNTS_LOCK = _LEDGER_LOCK + 1

# The ledger is the first schema alone: a name must never fall through to another ledger further on.
_OWN_SCHEMA = """SELECT asked, current_schema(), set_config('lock_timeout', '{milliseconds}', true),
    set_config('search_path', coalesce(quote_ident(current_schema()), ''), true)
    FROM (SELECT current_setting('search_path') AS asked OFFSET 0) AS before"""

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

# A failure to connect has no SQLSTATE, only libpq's words. A server that answers in another language is
# taken to have refused for good, which promises nothing.
_TURNED_AWAY = re.compile(r"FATAL|ERROR|致命的|fe_sendauth|invalid |SSL was required|certificate")
_FOR_NOW = re.compile(
    r"the database system is|too many|connection slots|no more connections|server login has been"
)


def _choose_format(cursor: Any, _statement: str, _parameters: object, context: Any) -> None:
    """A query may ask for `binary` results. As text, bytes come in hexadecimal and take twice as long."""
    if context.execution_options.get("binary"):
        from psycopg.pq import Format

        cursor.format = Format.BINARY


class PostgreSQL:
    absent = False

    def __init__(self, location: str, lock_timeout: float) -> None:
        url, self._lock_timeout = _url(location), lock_timeout
        self._secrets = [str(s) for s in (url.password, *url.normalized_query.get("password", ())) if s]
        self.name = URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database
        ).render_as_string()
        self._engine = create_engine(
            url,
            # A prepared statement would stay behind on the backend that a pooler lent for one transaction.
            connect_args={"prepare_threshold": None},
            pool_pre_ping=True,
            pool_size=20,
            max_overflow=5,
            pool_timeout=max(lock_timeout, 1),
            pool_use_lifo=True,
            hide_parameters=True,
        )
        event.listen(self._engine, "do_execute", _choose_format)

    def reading(self) -> AbstractContextManager[Connection]:
        return self._transaction("REPEATABLE READ, READ ONLY", self._lock_timeout)

    def writing(self, patience: float, *, create: bool = False) -> AbstractContextManager[Connection]:
        return self._locked(_LEDGER_LOCK, patience)

    def writing_accounts(self, patience: float) -> AbstractContextManager[Connection]:
        return self._locked(_ACCOUNTS_LOCK, patience)

    writing_sign_ins, reading_sign_ins = writing_accounts, reading

    def time(self, connection: Connection) -> datetime:
        now: datetime = connection.exec_driver_sql("SELECT clock_timestamp()").scalar_one()
        return now

    def require_intact(self, connection: Connection) -> None:
        """PostgreSQL looks after its files itself."""

    def require_fit_for_a_ledger(self, connection: Connection) -> None:
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar_one()
        if encoding not in ("UTF8", "SQL_ASCII"):  # the second keeps any bytes as they come
            message = Text(
                "{db} is encoded in {encoding}, which lacks characters that names have. Create the database "
                "with `createdb --encoding=UTF8 --template=template0`.",
                "{db}の文字コードは{encoding}で、名称に使われる文字の一部を保存できません。"
                "`createdb --encoding=UTF8 --template=template0` でデータベースを作成してください。",
                db=self.name,
                encoding=encoding,
            )
            raise StorageError("database_encoding", message)

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _locked(self, key: int, patience: float) -> Iterator[Connection]:
        with self._transaction("READ COMMITTED", patience) as connection:
            connection.exec_driver_sql(_SAFE_WRITING)
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({key})")
            yield connection

    @contextmanager
    def _transaction(self, isolation: str, patience: float) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(f"SET TRANSACTION ISOLATION LEVEL {isolation}")
                milliseconds = max(int(min(patience, 10**6) * 1000), 1)
                asked, found, *_ = connection.exec_driver_sql(
                    _OWN_SCHEMA.format(milliseconds=milliseconds)
                ).one()
                self._require_first_schema(asked, found)
                yield connection
        except exc.DBAPIError as error:
            first = failures.first_failure(error)
            raise self._explain(first.orig or first, first.statement is None) from None
        except exc.TimeoutError:
            raise failures.busy(self.name) from None

    def _require_first_schema(self, search_path: str, found: str | None) -> None:
        """PostgreSQL passes over a schema that is misspelt or closed to this role, and takes the next."""
        names = [
            quoted.replace('""', '"') or re.sub("[A-Z]", lambda letter: letter[0].lower(), bare)
            for quoted, bare in re.findall(r'"((?:[^"]|"")*)"|([^\s,"]+)', search_path)
        ]
        if found is None or names[0] not in (found, "$user"):
            message = Text(
                "The first schema on the search path of {db} ({path}) does not exist, or this role may not use it. "
                "No other schema is tried.",
                "{db}の search_path（{path}）の先頭のスキーマが存在しないか、使う権限がありません。"
                "ほかのスキーマは使いません。",
                db=self.name,
                path=search_path,
            )
            raise StorageError("no_schema", message)

    def _explain(self, error: BaseException, connecting: bool) -> StorageError:
        state, detail = str(getattr(error, "sqlstate", None) or ""), failures.first_line(error)
        for secret in self._secrets:
            detail = detail.replace(secret, "***")
        values = {"db": self.name, "detail": detail}
        if state in ("55P03", "40P01"):
            return failures.locked(self.name, self._lock_timeout)
        if state == "40001":  # a standby replayed a change under the snapshot
            return failures.busy(self.name)
        if state.startswith(("XX", "42P01", "42703")):
            return failures.damaged(self.name, detail)
        if state in ("53100", "58030"):
            return failures.disk_failure(self.name, detail)
        if state in ("42501", "25006"):
            return failures.no_permission(self.name, detail)
        if state in ("22P05", "22021"):
            message = Text(
                "{db} cannot hold one of these characters ({detail}), and nothing was written. Use another "
                "character, or move the ledger to a UTF-8 database.",
                "{db}の文字コードでは扱えない文字があります（{detail}）。何も記録していません。"
                "別の文字にするか、帳簿をUTF-8のデータベースに移してください。",
                **values,
            )
            return StorageError("database_encoding", message)
        if connecting and not state and _TURNED_AWAY.search(detail) and not _FOR_NOW.search(detail):
            message = Text(
                "The database {db} did not accept the connection ({detail}). Check the URL and the password.",
                "データベース{db}に接続を断られました（{detail}）。URLとパスワードを確認してください。",
                **values,
            )
            return StorageError("database_unreachable", message)
        is_lost = not state and type(error).__name__ in ("OperationalError", "ConnectionTimeout")
        if is_lost or state.startswith(("08", "57P", "25P03", "53300")):
            message = Text(
                "Cannot reach the database {db} ({detail}). A file is recorded whole or not at all, "
                "so it is safe to try again.",
                "データベース{db}に接続できません（{detail}）。ファイルの一部だけが記録されることはないので、"
                "そのままやり直せます。",
                **values,
            )
            return StorageError("database_unreachable", message)
        return failures.declined(self.name, detail)


def _url(location: str) -> URL:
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
    except (exc.ArgumentError, ValueError):
        raise wrong from None
    if url.drivername not in ("postgresql", "postgres", "postgresql+psycopg") or location.count("@") > 1:
        raise wrong
    return url.set(drivername="postgresql+psycopg", query={**_CONNECTION, **url.query})
