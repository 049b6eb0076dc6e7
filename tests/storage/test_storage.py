"""The store's contract, on SQLite and PostgreSQL."""

import json
import os
import socket
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from eventsourcing.tests import persistence

from ledger.store import tables
from ledger.store.database import Database
from ledger.store.recorder import Recorder
from nenkin import Ledger, StorageError
from nenkin.storage import access_record, accounts, added_rates, documents, schema, sign_ins, submissions
from projections import read_models
from tests.support.histories import ROOT, closing, opening, raw_sql, refusal

WRITER = """
import sys
from nenkin import Ledger
db, name = sys.argv[1:]
with Ledger(db) as ledger:
    ledger.record([dict(plan="p", type="opening", date="2018-03-31", name="n", standard="old", separate_reserve=1000)])
    for n in range(15):
        event = dict(plan="p", type="reserve_drawdown", date="2018-10-01", amount=1, reason="x")
        ledger.record([event | {"id": f"{name}{n}"}])
"""


def test_four_processes_create_one_ledger_and_lose_nothing(stored, db):
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, db, name]) for name in "abcd"]
    assert [writer.wait(timeout=300) for writer in writers] == [0] * 4
    assert len({event.event.get("id") for event in stored.log("p").events}) == 61
    assert stored.plans()[0].figures["separate_reserve"] == 940
    assert stored.verify().ok


def test_the_recorder_passes_the_librarys_own_contract(stored, db):
    stored.migrate()
    database = Database(db)
    with database.writing() as connection:

        class Contract(persistence.ApplicationRecorderTestCase):
            def create_recorder(self):
                return Recorder(connection)

            def new_originator_id(self):
                return str(super().new_originator_id())

        Contract().test_insert_select()
        assert Recorder(connection).max_notification_id() == 3
    database.close()


def test_the_migrations_build_the_tables_that_the_code_uses(stored, db):
    assert (stored.migrate().before, stored.migrate().before) == (None, schema.REVISIONS[-1])
    scripts = ScriptDirectory(str(ROOT / "migrations"))
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == schema.REVISIONS
    with raw_sql(db) as connection:
        context = MigrationContext.configure(connection, opts={"version_table": "nenkin_schema"})
        known = (tables, read_models, accounts, sign_ins, access_record, added_rates, documents, submissions)
        assert compare_metadata(context, [module.metadata for module in known]) == []


def test_an_event_is_plain_json_with_its_origin_and_figures(stored, db, tmp_path):
    file = tmp_path / "年度.json"
    file.write_text(json.dumps([opening()]))
    stored.record(file)
    with raw_sql(db) as connection:
        state, digest = connection.exec_driver_sql("SELECT state, hash FROM events").one()
    document = json.loads(bytes(state))
    assert "例示基金".encode() in bytes(state)
    assert digest == sha256(state).hexdigest() == stored.show("p").head_hash
    assert (document["recorded_by"], document["source_name"]) == ("tester", "年度.json")
    assert (document["source_sha256"], document["figures"]["reserve"]) == (
        sha256(file.read_bytes()).hexdigest(),
        400,
    )


def test_one_bad_plan_keeps_the_whole_file_out(stored):
    stored.record([opening()])
    many = [opening() | {"plan": f"q{n}"} for n in range(150)]
    refusal(stored, *many, closing(2025, 1))
    assert [plan.plan for plan in stored.plans()] == ["p"]


def test_a_failed_read_model_write_fails_the_events_too(stored, db):
    stored.record([opening()])
    with raw_sql(db) as connection:
        connection.exec_driver_sql("DROP TABLE obligations")
    with pytest.raises(StorageError, match="damaged"):
        stored.record([closing(2019, 700)])
    assert stored.log("p").seq == 1


def test_plans_are_paged_in_the_same_order_on_both_databases(stored):
    stored.record([opening() | {"plan": id} for id in ("b", "基金", "B", "a-2", "a1")])
    assert [plan.plan for plan in stored.plans()] == ["B", "a-2", "a1", "b", "基金"]
    assert [plan.plan for plan in stored.plans(after="a-2", limit=2)] == ["a1", "b"]


OPERATIONS = [
    lambda x: x.show("p"),
    lambda x: x.record([closing(2019, 700)]),
    Ledger.migrate,
    Ledger.rebuild,
    Ledger.verify,
]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_newer_ledger_is_refused_untouched(stored, db, operation):
    stored.record([opening()])
    with raw_sql(db) as connection:
        connection.exec_driver_sql("UPDATE nenkin_schema SET version_num = '99'")
    with pytest.raises(StorageError, match="newer release"):
        operation(stored)
    with raw_sql(db) as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM events").scalar() == 1


@pytest.mark.parametrize("operation", OPERATIONS)
def test_someone_elses_database_is_left_alone(stored, db, operation):
    with raw_sql(db) as connection:
        connection.exec_driver_sql("CREATE TABLE customers (id INTEGER)")
    with pytest.raises(StorageError, match="is not a ledger"):
        operation(stored)


@pytest.mark.parametrize("content", ["plan,type\n" * 50, "x"])
def test_a_file_that_is_no_database_is_left_alone(ledger, content):
    Path("nenkin.db").write_text(content)
    with pytest.raises(StorageError, match="is not a ledger"):
        ledger.record([opening()])
    assert Path("nenkin.db").read_text() == content


def test_only_an_accepted_file_creates_the_database(ledger, tmp_path):
    with pytest.raises(StorageError, match="no ledger"):
        ledger.plans()
    ledger.record([opening()], dry_run=True)
    refusal(ledger, closing(2019, 700))
    assert list(tmp_path.iterdir()) == []


def test_a_locked_database_is_reported(stored, db):
    stored.record([opening()])
    holder = Database(db)
    with (
        holder.writing(),
        Ledger(db, lock_timeout=0.1) as waiting,
        pytest.raises(StorageError, match="is locked"),
    ):
        waiting.record([closing(2019, 700)])
    holder.close()


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://u:s3cret@127.0.0.1:{port}/x",
        "postgresql://u@127.0.0.1:{port}/x?password=s3cret",
        "postgresql://u:a@s3cret@127.0.0.1:{port}/x",
        "postgresql://u:s3cret",
        "mysql://u:s3cret@127.0.0.1:{port}/x",
        "host=127.0.0.1 password=s3cret",
    ],
)
def test_no_password_reaches_the_output(nenkin, url):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        outcome = nenkin("plans", "--json", "--db", url.format(port=closed.getsockname()[1]))
    assert outcome.status in (1, 2)
    assert "database" in outcome.err
    assert "s3cret" not in outcome.out + outcome.err


def test_the_librarys_environment_variables_do_not_redirect_the_ledger(ledger, monkeypatch):
    monkeypatch.setenv("PERSISTENCE_MODULE", "eventsourcing.postgres")
    monkeypatch.setenv("IS_SNAPSHOTTING_ENABLED", "y")
    assert ledger.record([opening()]).added == 1


def test_the_compose_file_is_valid_and_has_no_default_password(tool):
    command = [tool("docker-compose"), "--file", ROOT / "docker-compose.yml", "config"]
    without = subprocess.run(command, capture_output=True, text=True, check=False)
    assert without.returncode != 0
    assert "NENKIN_POSTGRES_PASSWORD" in without.stderr
    env = {**os.environ, "NENKIN_POSTGRES_PASSWORD": "x"}
    config = subprocess.run(command, capture_output=True, text=True, env=env, check=True).stdout
    assert "127.0.0.1" in config
    assert "healthcheck" in config
