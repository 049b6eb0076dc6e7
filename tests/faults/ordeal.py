"""Seeded kills, full disks and cut connections over both databases. No acknowledged event may be lost.

    python -m tests.faults.ordeal [--rounds 240] [--seed 1]

In each round a forked writer records file after file, and reports each receipt, until a fault ends it. Every
file adds to two plans. The seed fixes the faults and their moments; the scheduler decides where those fall.
"""

import argparse
import json
import os
import resource
import signal
import socket
import subprocess
import tempfile
import time
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from itertools import count, cycle, islice
from pathlib import Path
from random import Random
from select import select

import psycopg
from sqlalchemy import make_url

from benchmarks.postgresql import throw_away_server
from nenkin import Ledger, StorageError
from tests.support.histories import closing, opening

FAULTS = (
    ("SQLite", "kill"),
    ("PostgreSQL", "cut connection"),
    ("SQLite", "full disk"),
    ("PostgreSQL", "kill"),
    ("PostgreSQL", "full disk"),
    ("SQLite", "kill"),
    ("PostgreSQL", "cut at commit"),
    ("SQLite", "full disk"),
    ("PostgreSQL", "ended backend"),
    ("PostgreSQL", "server crash"),
)
# What the writer may be told. "Damaged" is never among them.
TOLD = {"full disk": {"disk_failure"}, "kill": set()}


def file(name):
    note = "あ" * Random(name).choice((1, 300, 1500))
    return [
        event
        for plan in (f"{name}a", f"{name}b")
        for event in (opening(plan=plan, note=note), closing(2019, 650, plan=plan))
    ]


def write_until_stopped(db, round, pipe, quota):
    """In the child. Each line is one write, so a kill cannot leave half of it."""
    if quota:
        resource.setrlimit(resource.RLIMIT_FSIZE, (quota, quota))
    try:
        with Ledger(db) as ledger:
            os.write(pipe, b"{}\n")
            for n in count():
                heads = {plan.plan: plan.head_hash for plan in ledger.record(file(f"r{round}-{n}")).plans}
                os.write(pipe, json.dumps({"heads": heads}).encode() + b"\n")
    except StorageError as error:
        os.write(pipe, json.dumps({"told": error.code, "message": str(error)}).encode() + b"\n")
    except BaseException:
        os.write(
            pipe, json.dumps({"told": "a traceback", "message": traceback.format_exc()}).encode() + b"\n"
        )
    finally:
        os._exit(0)


@contextmanager
def small_disk():
    """None where a file system cannot be mounted."""
    with tempfile.TemporaryDirectory(prefix="nenkin-disk-") as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=96m", "tmpfs", folder]
        if os.geteuid() or subprocess.run(mount, capture_output=True, check=False).returncode:
            yield None
            return
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


def relay(listener, server_folder, chance, at_commit):
    """Between the writer and this run's own server, until the chosen byte or the chosen commit."""
    with listener.accept()[0] as near, socket.socket(socket.AF_UNIX) as far:
        far.connect(f"{server_folder}/.s.PGSQL.5432")
        left, commits, inserted = chance.randrange(200, 120_000), chance.randint(1, 3), False
        while data := (ready := select([near, far], [], [])[0][0]).recv(65536):
            inserted |= b"INSERT INTO events" in data
            if at_commit and inserted and ready is near and b"COMMIT" in data:
                commits, inserted = commits - 1, False
                if not commits:
                    if chance.random() < 0.5:
                        far.sendall(data)
                        far.recv(65536)
                    return
            (far if ready is near else near).sendall(data if at_commit else data[:left])
            if not at_commit and (left := left - len(data)) <= 0:
                return


class Ordeal:
    def __init__(self, stack, seed):
        self.chance, self.disk = Random(seed), stack.enter_context(small_disk())
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="nenkin-")))
        self.server = stack.enter_context(throw_away_server())
        self.dbs = {
            "SQLite": str((self.disk or self.folder) / "nenkin.db"),
            "PostgreSQL": self.server.url("books"),
        }
        self.sql("CREATE DATABASE books")
        if self.disk:
            (space := self.disk / "space").mkdir()
            os.chown(space, self.server.folder.stat().st_uid, -1)
            self.sql(f"CREATE TABLESPACE small LOCATION '{space}'")
            self.sql("ALTER DATABASE books SET default_tablespace = small")
        self.acknowledged, self.unacknowledged = {kind: {} for kind in self.dbs}, 0
        for db in self.dbs.values():
            with Ledger(db) as ledger:
                ledger.record(file("first"))

    def sql(self, statement):
        with psycopg.connect(self.server.url(), autocommit=True) as admin:
            return admin.execute(statement).rowcount

    def strike(self, round, kind, fault):
        db, quota = self.dbs[kind], None
        with ExitStack() as stack:
            if fault == "full disk" and self.disk:
                free = os.statvfs(self.disk)
                size = free.f_bavail * free.f_frsize - self.chance.randrange(0, 200_000)
                with (self.disk / "ballast").open("wb") as ballast:
                    os.posix_fallocate(ballast.fileno(), 0, size)
                stack.callback((self.disk / "ballast").unlink)
            elif fault == "full disk":
                quota = self.chance.randrange(4096, 100_000)
            elif fault.startswith("cut"):
                listener = stack.enter_context(socket.socket(socket.AF_UNIX))
                listener.bind(str(address := self.folder / ".s.PGSQL.5432"))
                listener.listen()
                stack.callback(address.unlink)
                db = (
                    make_url(db)
                    .update_query_dict({"host": str(self.folder)})
                    .render_as_string(hide_password=False)
                )
            out, into = os.pipe()
            if not (writer := os.fork()):
                if fault.startswith("cut"):
                    listener.close()
                write_until_stopped(db, round, into, quota)
            os.close(into)
            reports = stack.enter_context(os.fdopen(out))
            lines = [reports.readline()]
            if fault.startswith("cut"):
                relay(listener, self.server.folder, Random(self.chance.random()), fault == "cut at commit")
                listener.close()
            elif fault != "full disk":
                lines += [reports.readline() for _ in range(self.chance.randrange(3))]
                time.sleep(self.chance.uniform(0, 0.06))
                self.interrupt(fault, writer, reports, lines)
            lines += reports.readlines()
            os.waitpid(writer, 0)
        if fault == "server crash":
            self.server.start()
        return [json.loads(line) for line in lines if line]

    def interrupt(self, fault, writer, reports, lines):
        if fault == "kill":
            os.kill(writer, signal.SIGKILL)
        elif fault == "server crash":
            self.server.crash()
        else:
            # Between two transactions the writer just connects again, so this goes on until it is told.
            while lines[-1] and "told" not in json.loads(lines[-1]):
                self.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'books'")
                lines.append(reports.readline())

    def check(self, round, kind, fault, reports):
        told = [report for report in reports if "told" in report]
        assert {report["told"] for report in told} <= TOLD.get(fault, {"database_unreachable"}), (
            kind,
            fault,
            told,
        )
        assert told or fault == "kill", (kind, fault, "the fault did not strike")
        files = [report["heads"] for report in reports if "heads" in report]
        for heads in files:
            self.acknowledged[kind] |= heads
        with Ledger(self.dbs[kind]) as ledger:
            stored = {plan.plan: plan.head_hash for plan in ledger.plans()}
            assert self.acknowledged[kind].items() <= stored.items(), (
                kind,
                fault,
                "an acknowledged event is lost",
            )
            # The file that was under way is whole or absent, and recording it again mends either.
            name = f"r{round}-{len(files)}"
            whole = {f"{name}a" in stored, f"{name}b" in stored}
            receipt = ledger.record(file(name))
            assert (whole, receipt.added) in (({True}, 0), ({False}, 4)), (kind, fault, "half a file")
            self.unacknowledged += whole == {True}
            self.acknowledged[kind] |= {plan.plan: plan.head_hash for plan in receipt.plans}

    def finish(self):
        for kind, db in self.dbs.items():
            with Ledger(db) as ledger:
                verified, heads = (
                    ledger.verify(),
                    {head.plan: head.head_hash for head in ledger.checkpoint().plans},
                )
            assert verified.ok, verified.problems
            assert self.acknowledged[kind].items() <= heads.items()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rounds", type=int, default=240)
    parser.add_argument("--seed", type=int, default=1)
    options, struck = parser.parse_args(), Counter()
    with ExitStack() as stack:
        ordeal = Ordeal(stack, options.seed)
        possible = [each for each in FAULTS if ordeal.disk or each != ("PostgreSQL", "full disk")]
        for round, (kind, fault) in enumerate(islice(cycle(possible), options.rounds)):
            ordeal.check(round, kind, fault, ordeal.strike(round, kind, fault))
            struck[kind, fault if ordeal.disk or fault != "full disk" else "file size limit"] += 1
        ordeal.finish()
    for (kind, fault), times in sorted(struck.items()):
        print(f"{kind}, {fault}: {times}")
    events = 2 * sum(map(len, ordeal.acknowledged.values()))
    print(f"{struck.total()} faults, {events:,} acknowledged events, none lost.")
    print(f"Files that were committed whole but never acknowledged: {ordeal.unacknowledged}")


if __name__ == "__main__":
    main()
