"""kill -9 in the middle of writing."""

import random
import signal
import subprocess
import sys

import pytest

from nenkin import Ledger, StorageError
from tests.support.histories import closing, opening, raw_sql

# Runs the command, and dies a moment after its nth statement: inside the next one, or inside the commit.
DOOMED = """
import os, signal, sys, threading
from sqlalchemy import Engine, event
from nenkin.cli.main import main

nth, delay, seen = int(sys.argv[1]), float(sys.argv[2]), []

@event.listens_for(Engine, "after_cursor_execute")
def count(*_):
    seen.append(1)
    if len(seen) == nth and not delay:
        os.kill(os.getpid(), signal.SIGKILL)
    elif len(seen) == nth:
        threading.Timer(delay, os.kill, (os.getpid(), signal.SIGKILL)).start()

try:
    main(sys.argv[3:])
finally:
    print(len(seen), file=sys.stderr)
"""


def run(nth, delay, *arguments):
    """The pipes close only when the worker processes have ended too."""
    command = [sys.executable, "-c", DOOMED, str(nth), str(delay), *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


def moments(seed, *arguments):
    """After a rehearsal that counts the statements: two at random, the last, and just after the last."""
    statements, chance = int(run(0, 0, *arguments).stderr), random.Random(seed)
    early, late = sorted(chance.sample(range(statements // 3, statements), 2))
    return [
        (early, 0),
        (late, chance.uniform(0, 0.01)),
        (statements, 0),
        (statements, chance.uniform(0, 0.005)),
    ]


@pytest.fixture(autouse=True)
def two_workers(monkeypatch, own_surroundings):
    monkeypatch.setenv("NENKIN_WORKERS", "2")


def test_an_import_is_whole_or_absent(new_db, book):
    rehearsal, db, counts = new_db(), new_db(), []
    for each in (rehearsal, db):
        with Ledger(each) as ledger:
            acknowledged = ledger.record([opening(), closing(2019, 650)]).plans[0].head_hash
    with Ledger(db) as ledger:
        for moment in moments(1, "record", "book.jsonl", "--db", rehearsal):
            assert run(*moment, "record", "book.jsonl", "--db", db).returncode in (-signal.SIGKILL, 0)
            result = ledger.verify()
            assert (result.ok, ledger.log("p").head_hash) == (True, acknowledged)
            counts.append(result.events - 2)
        assert counts[0] == 0
        assert set(counts) <= {0, book}
        assert ledger.record("book.jsonl").added == book - counts[-1]
        assert ledger.verify().events == book + 2


def test_a_rebuild_leaves_the_old_read_models_or_the_new(stored, db, book):
    stored.record("book.jsonl")
    plans = stored.plans()
    kills = moments(2, "rebuild", "--db", db)
    with raw_sql(db) as sql:
        sql.exec_driver_sql("UPDATE plans SET name = 'stale'")
    stale = stored.plans()
    for moment in kills:
        run(*moment, "rebuild", "--db", db)
        assert stored.plans() in ([stale] if moment == kills[0] else [stale, plans])
    stored.rebuild()
    assert stored.plans() == plans


def test_a_migration_leaves_no_half_schema(new_db):
    codes = []
    for moment in moments(3, "migrate", "--db", new_db()):
        db = new_db()
        run(*moment, "migrate", "--db", db)
        with Ledger(db) as ledger:
            try:
                assert ledger.plans() == ()
            except StorageError as error:
                codes.append(error.code)
            ledger.record([opening()])
            assert ledger.verify().ok
    assert set(codes) == {"no_ledger"}
