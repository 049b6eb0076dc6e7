"""A consistent copy of a SQLite ledger that may be in use."""

import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from ledger.core.findings import NenkinError, UsageError
from ledger.core.text import Text
from nenkin.files.output import new_file
from nenkin.storage.store import Store


@dataclass(frozen=True, slots=True)
class Backup:
    path: str
    plans: int
    events: int


def back_up(store: Store, path: str | Path) -> Backup:
    source = store.database.path
    if source is None or type(store) is not Store or store.only is not None:
        message = Text(
            "Only a whole SQLite ledger is backed up this way. For PostgreSQL, use pg_dump.",
            "この方法でバックアップできるのはSQLiteの帳簿だけです。PostgreSQLでは pg_dump を使います。",
        )
        raise UsageError("not_sqlite", message)
    with new_file(path) as partial, store.reading() as session:
        # The copy is of this one snapshot, whatever is recorded meanwhile.
        store.require_intact(session)
        recorder, driver = session.application.recorder, session.connection.connection.driver_connection
        assert driver is not None
        partial.write_bytes(b"")
        shutil.copymode(source, partial)  # it holds the users' password hashes
        partial.chmod(partial.stat().st_mode | 0o600)
        try:
            with closing(sqlite3.connect(partial)) as copy:
                copy.execute("PRAGMA journal_mode = OFF")
                driver.backup(copy)
            with closing(sqlite3.connect(partial)) as copy:
                copy.execute("PRAGMA journal_mode = DELETE")  # so that any tool reads it from read-only media
        except sqlite3.Error as error:
            message = Text(
                "Cannot write {path} ({why}).", "{path}に書き込めません（{why}）。", path=str(path), why=error
            )
            raise NenkinError("unwritable_file", message) from None
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        return Backup(str(path), len(recorder.plan_ids()), recorder.max_notification_id() or 0)
