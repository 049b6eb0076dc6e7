"""Sessions, and the limit on attempts. None of this waits for the ledger's write lock.

PostgreSQL keeps them in the ledger, under a lock of their own. SQLite has one lock to a file, so they are in a
second file, from which the record of sign-ins moves into the ledger whenever that is free.
"""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from sqlalchemy import BigInteger, Column, Connection, MetaData, String, Table, delete, func, insert, select

from ledger.core.findings import NenkinError, StorageError
from ledger.core.text import Text
from nenkin.storage import access_record
from nenkin.storage.access_record import Access
from nenkin.storage.passwords import digest
from nenkin.storage.store import Session, Store

SESSION_LIFETIME = timedelta(hours=8)
ATTEMPT_WINDOW = timedelta(minutes=15)
ATTEMPTS_PER_NAME, ATTEMPTS_PER_ADDRESS = 5, 30

metadata = MetaData()
# `account` is a digest of the user's salted password hash, so a new password or a removal ends the session.
sessions = Table(
    "sessions",
    metadata,
    Column("token_hash", String, primary_key=True),
    Column("name", String, nullable=False),
    Column("account", String, nullable=False),
    Column("expires", BigInteger, nullable=False),
)
attempts = Table(
    "sign_in_attempts",
    metadata,
    Column("id", String, primary_key=True),
    Column("name_hash", String, nullable=False),
    Column("address", String, nullable=False),
    Column("made", BigInteger, nullable=False),
)


class SignIns:
    def __init__(self, store: Store, clock: Callable[[], datetime]) -> None:
        self._store, self._clock = store, clock
        self._is_apart = store.database.path is not None

    def count_attempt(self, name: str, address: str) -> None:
        """Before it is judged, so that parallel guesses count too."""
        now, c = self._now(), attempts.c
        with self._writing() as connection:
            connection.execute(delete(attempts).where(c.made <= now - ATTEMPT_WINDOW.total_seconds()))
            by_name, by_address = (
                connection.scalar(select(func.count()).select_from(attempts).where(test)) or 0
                for test in (c.name_hash == digest(name), c.address == address)
            )
            if by_name >= ATTEMPTS_PER_NAME or by_address >= ATTEMPTS_PER_ADDRESS:
                message = Text(
                    "Too many attempts. Try again in 15 minutes.",
                    "試行回数が上限を超えました。15分後にやり直してください。",
                )
                raise NenkinError("too_many_attempts", message)
            row = {"id": secrets.token_hex(16), "name_hash": digest(name), "address": address, "made": now}
            connection.execute(insert(attempts), row)

    def forget_attempts(self, name: str) -> None:
        with self._writing() as connection:
            connection.execute(delete(attempts).where(attempts.c.name_hash == digest(name)))

    def fail(self, name: str | None, address: str) -> None:
        with self._writing() as connection:
            access_record.note(connection, self._clock(), "sign_in_failed", name, address=address)
        self.hand_over()

    def open(self, name: str, password_hash: str, address: str) -> str:
        token, now = secrets.token_urlsafe(32), self._now()
        with self._writing() as connection:
            connection.execute(delete(attempts).where(attempts.c.name_hash == digest(name)))
            connection.execute(delete(sessions).where(sessions.c.expires <= now))
            row = {"token_hash": digest(token), "name": name, "account": digest(password_hash)}
            connection.execute(
                insert(sessions), row | {"expires": now + int(SESSION_LIFETIME.total_seconds())}
            )
            access_record.note(connection, self._clock(), "signed_in", name, address=address)
        self.hand_over()
        return token

    def close(self, token: str) -> None:
        own = sessions.c.token_hash == digest(token)
        with self._writing() as connection:
            if name := connection.scalar(select(sessions.c.name).where(own)):
                connection.execute(delete(sessions).where(own))
                access_record.note(connection, self._clock(), "signed_out", name)
        self.hand_over()

    def find(self, ledger: Session, token: str) -> tuple[str, str] | None:
        """The name and the `account` of a session that has not ended."""
        c = sessions.c
        query = select(c.name, c.account).where(c.token_hash == digest(token), c.expires > self._now())
        if self._is_apart:
            with self._store.database.reading_sign_ins() as connection:
                row = connection and connection.execute(query).first()
        else:
            row = ledger.connection.execute(query).first() if ledger.has("sessions") else None
        return (row.name, row.account) if row else None

    def not_handed_over(self, name: str | None, before: str | None, limit: int | None) -> list[Access]:
        if not self._is_apart:
            return []
        with self._store.database.reading_sign_ins() as connection:
            return access_record.latest(connection, name, before, limit) if connection else []

    def hand_over(self) -> None:
        """If the ledger is free. A row leaves the second file only once the ledger has it."""
        if not self._is_apart:
            return
        database, table = self._store.database, access_record.access_record
        with suppress(StorageError):
            with database.reading_sign_ins() as apart:
                rows = [dict(row) for row in apart.execute(select(table)).mappings()] if apart else []
            if rows:
                with database.writing_accounts(patience=0.05) as connection:
                    access_record.take_in(connection, rows)
                with self._writing() as apart:
                    for row in rows:
                        apart.execute(delete(table).where(table.c.id == row["id"]))

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        with self._store.database.writing_sign_ins() as connection:
            if self._is_apart:
                metadata.create_all(connection)
                access_record.metadata.create_all(connection)
            yield connection

    def _now(self) -> int:
        return int(self._clock().timestamp())
