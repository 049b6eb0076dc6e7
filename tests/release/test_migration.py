"""Bringing a ledger of release 1 up to date, also when the upgrade is killed."""

import signal
from pathlib import Path

from sqlalchemy import inspect

from nenkin import Ledger
from nenkin.storage.schema import REVISIONS
from tests.assurance.histories import REPORT, sign_off
from tests.faults.test_kills import run
from tests.release.test_format_v1 import CHECKPOINT, V1, check_reiji
from tests.support.histories import raw_sql


def contents(db):
    with raw_sql(db) as sql:
        revision = sql.exec_driver_sql("SELECT version_num FROM nenkin_schema").scalar()
        rows = [
            sql.exec_driver_sql(f"SELECT * FROM {table} ORDER BY 1").all()
            for table in ("events", "users", "grants")
        ]
        return (
            revision,
            sorted(inspect(sql).get_table_names()),
            [[tuple(row[:4]) for row in each] for each in rows[1:]],
            rows[0],
        )


def test_an_auditor_reads_it_as_it_is_and_the_first_document_upgrades_it(copy_of):
    db = copy_of(V1)
    before = contents(db)
    with Ledger(db) as ledger, Path("pack.zip").open("wb") as file:
        assert (ledger.assurance("reiji").documents, ledger.submissions(), ledger.pending()) == ((), (), 0)
        assert ledger.verify(checkpoint=CHECKPOINT).ok
        assert ledger.verify(since=CHECKPOINT).ok
        users = ledger.users.all()
        ledger.audit_pack("reiji", file, checkpoint=CHECKPOINT)
        assert contents(db) == before

        ledger.attach("reiji", REPORT, seq=10)
        ledger.record([sign_off(2019, plan="reiji")])
        result = ledger.verify(checkpoint=CHECKPOINT)
        assert (
            result.ok,
            result.documents,
            [(each.added, each.restated_years) for each in result.since],
        ) == (True, 1, [(2, ())])
        assert ledger.users.all() == users
        assert {(user.manages_users, user.temporary_password) for user in users} == {(False, False)}
    after = contents(db)
    assert (after[0], after[2], after[3][:-2]) == (REVISIONS[-1], before[2], before[3])


def test_a_killed_upgrade_leaves_the_old_ledger_and_can_be_run_again(copy_of):
    rehearsal = copy_of(V1)
    old, statements = contents(rehearsal), int(run(0, 0, "migrate", "--db", rehearsal).stderr)
    for nth in (statements // 3, 2 * statements // 3, statements):
        db = copy_of(V1)
        assert run(nth, 0, "migrate", "--db", db).returncode == -signal.SIGKILL
        assert contents(db) == old
    with Ledger(db) as ledger:
        ledger.migrate()
        check_reiji(ledger)
        assert ledger.verify(checkpoint=CHECKPOINT).ok
    assert contents(db) == contents(rehearsal)
