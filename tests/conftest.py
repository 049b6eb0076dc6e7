import os
import shutil
import uuid
from dataclasses import dataclass

import psycopg
import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

from benchmarks.postgresql import NOT_INSTALLED, programs, throw_away_server
from nenkin import Ledger
from nenkin.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_surroundings(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("NENKIN_") and "TEST" not in name]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("NENKIN_LANG", "en")
    monkeypatch.delenv("COLUMNS", raising=False)
    monkeypatch.chdir(tmp_path)


def lacking(reason):
    """CI installs every system program, so there a missing one is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def start_postgres():
    if programs() is None:
        lacking(NOT_INSTALLED)
    return throw_away_server


@pytest.fixture(scope="session")
def postgres_server(request):
    """NENKIN_TEST_POSTGRES, or a throw-away server."""
    if url := os.environ.get("NENKIN_TEST_POSTGRES"):
        yield url
        return
    with request.getfixturevalue("start_postgres")() as server:
        yield server.url()


@pytest.fixture
def new_postgres(postgres_server):
    """Makes empty ledgers, each in a schema of its own."""
    schemas = []
    with psycopg.connect(postgres_server, autocommit=True) as admin:

        def create():
            schemas.append(f"test_{uuid.uuid4().hex}")
            admin.execute(f"CREATE SCHEMA {schemas[-1]}")
            url = make_url(postgres_server).update_query_dict({"options": f"-csearch_path={schemas[-1]}"})
            return url.render_as_string(hide_password=False)

        yield create
        for schema in schemas:
            admin.execute(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture(params=["sqlite", "postgresql"])
def new_db(request, tmp_path):
    if request.param == "sqlite":
        return lambda: str(tmp_path / f"{uuid.uuid4().hex}.db")
    return request.getfixturevalue("new_postgres")


@pytest.fixture
def db(new_db):
    """Runs the test on both databases."""
    return new_db()


@pytest.fixture
def stored(db):
    with Ledger(db, user="tester") as ledger:
        yield ledger


@pytest.fixture
def ledger(tmp_path):
    """For tests of the rules, where the kind of database is beside the point."""
    with Ledger(tmp_path / "nenkin.db", user="tester") as ledger:
        yield ledger


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def nenkin(capsys):
    """Runs the command in this process. An exception that would be a traceback fails the test."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def tool():
    """The path of a system program."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            lacking(f"{name} is not installed")
        return path

    return find
