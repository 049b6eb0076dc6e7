"""During a long job, reading and signing in go on. A timeout of a moment turns any wait into a failure."""

import os
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing as closed_after
from pathlib import Path
from threading import Event

import pytest

from ledger.plan import timeline
from ledger.store import shares, sqlite_file
from ledger.store.database import Database
from nenkin import Ledger, StorageError
from nenkin.web.site import Site
from tests.support.histories import closing, opening, raw_sql
from tests.support.serving import PASSWORD, client, in_a_thread, sign_in


@pytest.fixture
def impatient(stored, db):
    stored.record([opening()])
    stored.users.add("keiri", PASSWORD, "administrator", None)
    with Ledger(db, lock_timeout=0.3) as ledger:
        yield ledger


def test_an_import_keeps_only_other_writers_waiting(stored, impatient, book):
    seen = []

    def at_its_end(done, total):
        if done == total:
            assert sign_in(browser, "keiri", "wrong").status_code == 401
            assert sign_in(browser, "keiri").status_code == 303
            seen.append([plan["plan"] for plan in browser.get("/api/plans").json()["plans"]])
            assert [each.action for each in impatient.users.log(limit=2)] == ["signed_in", "sign_in_failed"]
            busy = program.post("/api/events", json=[closing(2019, 650)])
            assert (busy.status_code, busy.json()["error"]) == (503, "database_locked")
            assert busy.headers["retry-after"].isdecimal()

    bearer = f"Bearer {stored.users.issue_token('keiri')}"
    with (
        in_a_thread(Site(impatient)) as base,
        client(base) as browser,
        client(base, Authorization=bearer) as program,
    ):
        stored.record("book.jsonl", progress=at_its_end)
    assert seen == [["p"]]


def test_a_verify_keeps_nobody_waiting_and_sees_one_snapshot(stored, impatient):
    def meanwhile(*_):
        impatient.users.sign_in("keiri", PASSWORD, "here")
        assert impatient.record([closing(2019, 650)]).added == 1
        assert impatient.show("p").seq == 2

    verified = stored.verify(progress=meanwhile)
    assert (verified.ok, verified.events, stored.verify().events) == (True, 1, 2)


def test_a_long_replay_keeps_no_other_plan_waiting(ledger, monkeypatch):
    ledger.record([opening(plan="slow"), opening()])
    begun, answered, evolve = Event(), Event(), timeline.evolve

    def held_up(books, entry, *rest, **how):
        if entry.event.plan == "slow":
            begun.set()
            assert answered.wait(20)
        return evolve(books, entry, *rest, **how)

    monkeypatch.setattr(timeline, "evolve", held_up)
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(ledger.show, "slow")
        begun.wait(20)
        assert ledger.show("p").seq == 1
        answered.set()
        assert slow.result().seq == 1


def test_a_server_replays_a_plan_once_and_still_sees_every_change(impatient, stored, db, monkeypatch):
    replayed, evolve = [], timeline.evolve
    monkeypatch.setattr(timeline, "evolve", lambda *given, **how: replayed.append(1) or evolve(*given, **how))
    with in_a_thread(Site(impatient)) as base, client(base) as browser:
        sign_in(browser, "keiri")
        assert [browser.get(f"/plans/p{page}").status_code for page in ("", "/history")] == [200, 200]
        assert len(replayed) == 1
        stored.record([closing(2019, 650)])
        assert browser.get("/api/plans/p").json()["figures"]["net_assets"] == 650
        with raw_sql(db, unguarded=True) as connection:
            connection.exec_driver_sql("UPDATE events SET state = 'altered' WHERE seq = 1")
        assert browser.get("/api/plans/p").json()["error"] == "broken_chain"


def test_a_sign_in_during_an_import_reaches_the_backup(ledger):
    ledger.users.add("keiri", PASSWORD, "administrator", None)
    with Database("nenkin.db").writing():
        ledger.users.sign_in("keiri", PASSWORD, "here")
    ledger.backup("copy.db")
    Path("nenkin.db-sign-ins").unlink()
    with Ledger("copy.db") as copy:
        assert [each.action for each in copy.users.log()] == ["signed_in", "user_added"]
        assert copy.users.log() == ledger.users.log()


def test_waiting_writers_hold_no_connection_and_a_crowd_is_turned_away(stored):
    stored.record([opening()])
    writers = stored._store.database.writers
    writers.most_waiting = 30
    with ThreadPoolExecutor(30) as pool:
        with stored._store.writing():
            waiting = [pool.submit(stored.record, [opening(plan=f"q{n}")]) for n in range(30)]
            while writers._waiting < 30:
                assert stored.show("p").seq == 1
            with pytest.raises(StorageError, match="is busy"):
                stored.record([closing(2019, 650)])
        assert [each.result().added for each in waiting] == [1] * 30


@pytest.mark.parametrize(("on_a_share", "journal"), [(False, "wal"), (True, "delete")])
def test_a_commit_is_synced_in_full(monkeypatch, on_a_share, journal):
    monkeypatch.setattr(sqlite_file, "is_on_a_share", lambda path: on_a_share)
    with Database("a.db").writing(create=True) as connection:
        found = [
            connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("synchronous", "journal_mode")
        ]
    assert found == [3, journal]  # 3 is EXTRA


def test_on_a_share_a_large_import_gives_up_once_behind_a_reader(monkeypatch, book):
    monkeypatch.setattr(sqlite_file, "is_on_a_share", lambda path: True)
    steps = []
    with Ledger(lock_timeout=0.2) as ledger:
        ledger.record([opening()])
        with Database("nenkin.db").reading(), pytest.raises(StorageError, match="is locked"):
            ledger.record("book.jsonl", progress=lambda *step: steps.append(step))
    assert steps == []


def test_a_share_is_told_by_its_deepest_mount():
    mounts = (
        "/dev/a / ext4 rw 0 0\n//h/s /mnt/my\\040share cifs rw 0 0\ntmpfs /mnt/my\\040share/t tmpfs rw 0 0\n"
    )
    paths = ("/home/a.db", "/mnt/my share/x/a.db", "/mnt/my share/t/a.db", "/mnt/my shared/a.db")
    assert [shares.is_remote_mount(Path(path), mounts) for path in paths] == [False, True, False, False]


def test_an_idle_ledger_is_one_file_and_a_backup_needs_no_log(ledger):
    ledger.record([opening()])
    ledger.backup("copy.db")
    assert ledger.show("p").seq == 1
    assert sorted(path.name for path in Path().iterdir()) == ["copy.db", "nenkin.db"]
    with closed_after(sqlite3.connect("copy.db")) as copy:
        assert copy.execute("PRAGMA journal_mode").fetchone() == ("delete",)


def test_a_ledger_on_read_only_media_is_read(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk]
    if os.geteuid() or subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("mounting a file system takes root")
    try:
        with Ledger(disk / "nenkin.db") as ledger:
            ledger.record([opening()])
            with (disk / "ballast").open("wb") as ballast:
                os.posix_fallocate(ballast.fileno(), 0, os.statvfs(disk).f_bavail * os.statvfs(disk).f_frsize)
            assert ledger.show("p").seq == 1  # on a disk with no room at all
            for path in disk.glob("*"):
                if path.name != "nenkin.db":
                    path.unlink()
            subprocess.run(["mount", "-o", "remount,ro", disk], check=True)
            assert (ledger.verify().ok, len(ledger.plans())) == (True, 1)
            with pytest.raises(StorageError, match="No permission"):
                ledger.record([closing(2019, 650)])
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)
