"""A restart, a cut connection, many servers at once, a dump, and a role that only reads."""

import re
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from select import select
from threading import Event, Thread

import psycopg
import pytest
from sqlalchemy import make_url

from nenkin import Ledger, StorageError
from tests.support.histories import ROOT, closing, drawdown, opening
from tests.support.serving import PASSWORD, as_a_process, client


@contextmanager
def cut_at_commit(db, *, reaches_server):
    """A relay to the test's own server, which hangs up at the COMMIT that follows an INSERT."""
    url = make_url(db)

    def relay(listener):
        near = listener.accept()[0]
        with near, socket.socket(socket.AF_UNIX) as far:
            far.connect(f"{url.query['host']}/.s.PGSQL.5432")
            inserted = False
            while data := (ready := select([near, far], [], [])[0][0]).recv(65536):
                inserted |= b"INSERT INTO events" in data
                if inserted and ready is near and b"COMMIT" in data:
                    if reaches_server:
                        far.sendall(data)
                        far.recv(65536)
                    return
                (far if ready is near else near).sendall(data)

    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"{folder}/.s.PGSQL.5432")
        listener.listen()
        Thread(target=relay, args=(listener,), daemon=True).start()
        yield url.update_query_dict({"host": folder}).render_as_string(hide_password=False)


@pytest.mark.parametrize("reaches_server", [False, True])
def test_a_connection_cut_around_the_commit_is_safe_to_retry(new_database, reaches_server):
    db, file = new_database(), [closing(2019, 650), opening(plan="q")]
    with Ledger(db) as ledger:
        ledger.record([opening()])
        with (
            cut_at_commit(db, reaches_server=reaches_server) as relayed,
            Ledger(relayed) as unlucky,
            pytest.raises(StorageError, match="safe to try again"),
        ):
            unlucky.record(file)
        assert ledger.verify().events == (3 if reaches_server else 1)
        assert ledger.record(file).added == (0 if reaches_server else 2)
        assert (ledger.verify().ok, ledger.verify().events) == (True, 3)


def test_a_crash_of_the_server_keeps_what_was_acknowledged_and_nothing_else(own_server, new_database, book):
    def crash(done, total):
        if done == total // 2:
            own_server.crash()
            own_server.start()

    # The product insists on a durable commit, whatever the server's setting.
    with Ledger(new_database() + "&options=-csynchronous_commit%3Doff") as ledger:
        ledger.record([opening()])
        with pytest.raises(StorageError, match="safe to try again"):
            ledger.record("book.jsonl", progress=crash)
        assert (ledger.verify().ok, ledger.verify().events) == (True, 1)
        assert ledger.record("book.jsonl").added == book


def test_eight_writers_and_readers_through_three_servers(new_postgres):
    """Each file takes 1 yen from two plans, and there is enough for 70 of the 80 files."""
    db, finished = new_postgres(), Event()
    with Ledger(db) as ledger, ExitStack() as stack:
        ledger.record([opening(plan=plan, net_assets=470, separate_reserve=70) for plan in "pq"])
        ledger.users.add("writer", PASSWORD, "administrator", None)
        bearer = {"Authorization": f"Bearer {ledger.users.issue_token('writer')}"}
        servers = [stack.enter_context(as_a_process("serve", "--db", db, "--port", 0)) for _ in range(3)]

        def write(writer):
            with client(servers[writer % 3], **bearer) as program:
                files = {f"{writer}-{n}": None for n in range(10)}
                for id in files:
                    events = [
                        drawdown("2018-10-01", 1, id=id, plan=plan) for plan in ("pq", "qp")[writer % 2]
                    ]
                    files[id] = program.post("/api/events", json=events).status_code
                return files

        def read(server):
            with client(server, **bearer) as program:
                while not finished.is_set():
                    first, second = program.get("/api/plans").json()["plans"]
                    assert (first["seq"], first["figures"]) == (second["seq"], second["figures"])
                    state = program.get("/api/plans/p").json()
                    assert state["figures"]["separate_reserve"] == 71 - state["seq"]
                    assert program.get("/api/plans/q/verify").json()["ok"]

        with ThreadPoolExecutor(11) as pool:
            readers = [pool.submit(read, server) for server in servers]
            try:
                statuses = {id: status for files in pool.map(write, range(8)) for id, status in files.items()}
            finally:
                finished.set()
            for reader in readers:
                reader.result()
        assert sorted(statuses.values()) == [200] * 70 + [422] * 10
        for plan in "pq":
            recorded = {event.event["id"] for event in ledger.log(plan).events[1:]}
            assert recorded == {id for id, status in statuses.items() if status == 200}
        assert ledger.verify().ok


def documented(start):
    manual = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    return re.findall(rf"^(?:{start}) .*", manual, re.MULTILINE)


def test_the_documented_dump_and_restore(own_server, new_database):
    first, second = new_database(), new_database()
    with Ledger(first) as ledger:
        ledger.record(ROOT / "examples" / "demo.yaml")
        checkpoint, state = ledger.checkpoint(), ledger.show("demo")
    surroundings = {"PATH": str(own_server.programs), "NENKIN_DB": first, "NEW_DB": second}
    subprocess.run(
        ["/bin/sh", "-ec", "\n".join(documented("pg_dump|pg_restore"))], env=surroundings, check=True
    )
    with Ledger(second) as restored:
        assert restored.verify(checkpoint=checkpoint).ok
        assert restored.show("demo") == state
        assert restored.record(ROOT / "examples" / "demo-correction.yaml").added == 1
    with psycopg.connect(second) as sql, pytest.raises(psycopg.Error, match="append-only"):
        sql.execute("DELETE FROM events")


def test_the_documented_read_only_role_does_all_of_an_auditors_work(new_database, nenkin):
    db = new_database()
    nenkin("--db", db, "record", ROOT / "examples" / "demo.yaml")
    with psycopg.connect(db, autocommit=True) as admin:
        admin.execute("\n".join(documented("CREATE ROLE|GRANT|REVOKE")))
    auditor = make_url(db).set(username="auditor").render_as_string(hide_password=False)
    work = """plans; portfolio; deadlines; rates; user log; due; due demo; show demo --fy 2019 --known-at 20; explain demo; history demo; statements demo;
        contributions demo; compare demo; log demo; diff demo --from-known-at 20; checkpoint --out kept.json;
        verify --checkpoint kept.json; export demo --format xlsx; export demo --format audit"""
    for command in work.split(";"):
        outcome = nenkin("--db", auditor, *command.split())
        assert (outcome.status, command) == (0, command), outcome.err
    correction = ROOT / "examples" / "demo-correction.yaml"
    assert nenkin("--db", auditor, "record", correction, "--dry-run").status == 0
    for command in (("record", correction), ("rebuild",), ("user", "list")):
        assert "No permission" in nenkin("--db", auditor, *command).err
