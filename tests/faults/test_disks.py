"""A full disk, a damaged file, and backups."""

import os
import random
import resource
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from nenkin import Ledger, NenkinError, StorageError, UsageError
from tests.support.histories import ROOT, closing, event, opening, raw_sql
from tests.support.serving import COMMAND


@pytest.fixture
def small_disk():
    """A real file system of 1 MB, and a way to enlarge it."""
    with tempfile.TemporaryDirectory(prefix="nenkin-disk-") as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", folder]
        if os.geteuid() or subprocess.run(mount, capture_output=True, check=False).returncode:
            pytest.skip("mounting a small file system takes root")
        try:
            yield (
                Path(folder),
                lambda: subprocess.run(["mount", "-o", "remount,size=64m", folder], check=True),
            )
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


def survives_a_full_disk(db, book, make_room):
    with Ledger(db) as ledger:
        ledger.record([opening()])
        with pytest.raises(StorageError, match="the disk is full"):
            ledger.record("book.jsonl")
        assert (ledger.verify().ok, ledger.verify().events) == (True, 1)
        make_room()
        assert ledger.record("book.jsonl").added == book
        assert ledger.verify().ok


def test_a_full_disk_under_sqlite(small_disk, book):
    folder, make_room = small_disk
    survives_a_full_disk(folder / "nenkin.db", book, make_room)


def test_a_full_disk_under_postgresql(small_disk, book, own_server, new_database):
    folder, make_room = small_disk
    os.chown(folder, own_server.folder.stat().st_uid, -1)
    db = new_database()
    with psycopg.connect(db, autocommit=True) as admin:
        admin.execute(f"CREATE TABLESPACE small LOCATION '{folder}'")
        name = admin.info.dbname
        admin.execute(f"ALTER DATABASE {name} SET default_tablespace = small")
    survives_a_full_disk(db, book, make_room)
    with psycopg.connect(own_server.url(), autocommit=True) as admin:
        admin.execute(f"DROP DATABASE {name}")
        admin.execute("DROP TABLESPACE small")


@pytest.mark.parametrize("arguments", [("record", "book.jsonl"), ("backup", "copy.db")])
def test_a_quota_is_reported_and_leaves_nothing_behind(ledger, book, arguments):
    ledger.record(ROOT / "examples" / "demo.yaml")
    limit = Path("nenkin.db").stat().st_size + (4096 if "record" in arguments else -8192)
    outcome = subprocess.run(
        [*COMMAND, *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        check=False,
    )
    assert (outcome.returncode, outcome.stderr.count("\n")) == (1, 1)
    assert (ledger.verify().ok, ledger.verify().events) == (True, 30)
    assert sorted(path.name for path in Path().iterdir()) == ["book.jsonl", "nenkin.db"]


@pytest.mark.parametrize("keep", [20, 100, 5000, -4096, -1000, -1])
def test_a_truncated_file_is_reported_and_left_alone(ledger, nenkin, keep):
    ledger.record(ROOT / "examples" / "demo.yaml")
    cut = Path("nenkin.db").read_bytes()[:keep]
    Path("nenkin.db").write_bytes(cut)
    for command in (
        "show demo",
        "verify",
        "plans",
        "rebuild",
        "backup copy.db",
        f"record {ROOT}/examples/years.csv",
    ):
        outcome = nenkin(*command.split(" ", 1))
        assert (outcome.status, "is damaged" in outcome.err) == (1, True), command
    assert Path("nenkin.db").read_bytes() == cut


def test_damage_anywhere_never_gives_a_wrong_figure(ledger):
    ledger.record(ROOT / "examples" / "demo.yaml")
    whole, right, chance, noticed = Path("nenkin.db").read_bytes(), ledger.show("demo"), random.Random(4), 0
    listed = ledger.plans()
    for page in range(len(whole) // 4096):
        for start, size in ((0, 4096), (chance.randrange(16), 1), (chance.randrange(3900, 4090), 2)):
            broken = bytearray(whole)
            broken[page * 4096 + start : page * 4096 + start + size] = chance.randbytes(size)
            Path("nenkin.db").write_bytes(broken)
            try:
                assert ledger.show("demo") == right
                assert not ledger.verify().ok or ledger.plans() == listed
            except NenkinError as error:
                assert error.code in ("database_damaged", "broken_chain", "not_a_ledger"), str(error)
                noticed += 1
    assert noticed > 30


def test_a_lost_tail_gives_no_figures_and_takes_no_more_events(stored, db):
    stored.record([opening()])
    stored.record([closing(2019, 650)])
    with raw_sql(db, unguarded=True) as sql:
        sql.exec_driver_sql("DELETE FROM events WHERE seq = 2")
    for attempt in (lambda: stored.show("p"), lambda: stored.record([closing(2019, 1)])):
        with pytest.raises(StorageError, match="altered or damaged"):
            attempt()


def test_a_backup_of_a_ledger_in_use_holds_whole_files(ledger, nenkin):
    def write():
        for n in range(40):
            top_up = event("reserve_top_up", "2018-10-01", amount=1, reason="x", id=str(n))
            ledger.record([top_up, top_up | {"plan": "q"}])

    ledger.record([opening(), opening(plan="q")])
    with ThreadPoolExecutor() as pool:
        writing = pool.submit(write)
        for n in range(8):
            assert nenkin("backup", f"{n}.db").status == 0
            with Ledger(f"{n}.db") as copy:
                assert copy.verify().ok
                assert copy.log("p").seq == copy.log("q").seq
                assert ledger.verify(checkpoint=copy.checkpoint()).ok
        writing.result()
    assert "never replaced" in nenkin("backup", "0.db").err


def test_postgresql_is_pointed_to_pg_dump(new_postgres):
    with Ledger(new_postgres()) as ledger, pytest.raises(UsageError, match="pg_dump"):
        ledger.backup("copy.db")
