"""An older ledger is read as it is, and the first write brings it up to this release."""

import shutil
import uuid
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url

from nenkin import Ledger, StorageError
from nenkin.storage import schema
from projections import read_models
from tests.release.test_format_v1 import V1, check_reiji
from tests.support.histories import closing, opening, raw_sql
from tests.support.serving import PASSWORD, as_a_process


def revision(db):
    with raw_sql(db) as sql:
        return sql.exec_driver_sql("SELECT version_num FROM nenkin_schema").scalar()


def lists(ledger):
    return ledger.plans(), ledger.plans(fy=2019), ledger.due(), ledger.portfolio(fy=2019), ledger.deadlines()


def test_reading_changes_nothing_and_gives_what_a_migration_would(old_db):
    with Ledger(old_db) as ledger:
        check_reiji(ledger)
        before = lists(ledger)
        assert (ledger.verify().ok, ledger.users.log(), ledger.yearly_rates().history) == (True, (), ())
        assert ledger.record([opening()], dry_run=True).added == 1
        assert revision(old_db) == "1"
        if old_db.endswith(".db"):
            assert Path(old_db).read_bytes() == (V1 / "ledger.sqlite3").read_bytes()
        ledger.migrate()
        assert (len(before[0]), lists(ledger)) == (2, before)


@pytest.mark.parametrize(
    "write", [lambda x: x.record([opening()]), lambda x: x.users.sign_in("kansa", PASSWORD, "here")]
)
def test_the_first_write_upgrades(old_db, write):
    with Ledger(old_db) as ledger:
        write(ledger)
        assert (revision(old_db), ledger.verify().ok) == (schema.REVISIONS[-1], True)
        check_reiji(ledger)


def test_the_server_upgrades_before_it_listens():
    shutil.copy(V1 / "ledger.sqlite3", "nenkin.db")
    with as_a_process("serve", "--port", 0):
        assert revision("nenkin.db") == schema.REVISIONS[-1]


@pytest.mark.parametrize("copy_of", ["postgresql"], indirect=True)
def test_roles_of_the_first_release_keep_their_rights_and_gain_none(old_db):
    reader, writer = (f"{kind}_{uuid.uuid4().hex}" for kind in ("reader", "writer"))
    urls = [
        make_url(old_db).set(username=role, password="x").render_as_string(False) for role in (reader, writer)
    ]
    with psycopg.connect(old_db, autocommit=True) as admin:
        admin.execute(f"CREATE ROLE {reader} LOGIN PASSWORD 'x'; CREATE ROLE {writer} LOGIN PASSWORD 'x'")
        admin.execute(f"GRANT SELECT ON events, plans, obligations, nenkin_schema TO {reader}")
        admin.execute(f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {writer}")
        with Ledger(urls[0]) as auditor, Ledger(urls[1]) as app, Ledger(old_db) as owner:
            before = lists(auditor)
            assert auditor.verify().ok
            with pytest.raises(StorageError, match="as its owner"):
                app.record([opening()])
            owner.migrate()
            assert (lists(auditor), auditor.verify().ok) == (before, True)
            app.record([opening()])
            app.users.sign_in("kansa", PASSWORD, "here")
            assert [each.action for each in auditor.users.log()] == ["signed_in"]
        assert admin.execute(f"SELECT has_table_privilege('{reader}', 'sessions', 'SELECT')").fetchone() == (
            False,
        )
        admin.execute(f"DROP OWNED BY {reader}, {writer}; DROP ROLE {reader}, {writer}")


def test_read_models_of_an_earlier_erratum_are_never_shown(stored, db, monkeypatch):
    stored.record([opening(), closing(2019, 650)])
    right = lists(stored)
    with raw_sql(db) as sql:
        sql.exec_driver_sql("UPDATE plans SET reserve = 1")
        sql.exec_driver_sql("UPDATE plan_years SET reserve = 1")
    monkeypatch.setattr(read_models, "EDITION", "a later one")
    assert (lists(stored), stored.verify().ok) == (right, True)
    stored.record([opening(plan="q")])
    with raw_sql(db) as sql:
        assert sql.exec_driver_sql("SELECT reserve FROM plans ORDER BY plan").scalars().all() == [600, 400]
    assert stored.verify().ok


def test_an_upgrade_hides_no_damage_and_is_not_stopped_by_it(stored, db, monkeypatch):
    stored.record([opening(plan=plan) for plan in "pqr"])
    stored.record([closing(2019, 650)])
    with raw_sql(db, unguarded=True) as sql:
        sql.exec_driver_sql("DELETE FROM events WHERE seq = 2")
        sql.exec_driver_sql("UPDATE events SET hash = 'x' WHERE plan = 'q'")
    monkeypatch.setattr(read_models, "EDITION", "a later one")
    stored.record([closing(2019, 650, plan="r")])
    assert [plan.figures["reserve"] for plan in stored.plans()] == [None, None, 600]
    assert {"tail_cut", "event_changed"} <= {problem.code for problem in stored.verify().problems}
    with pytest.raises(StorageError, match="altered or damaged"):
        stored.show("p")
