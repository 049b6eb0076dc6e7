import shutil
import uuid
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url


@pytest.fixture(params=["sqlite", "postgresql"])
def copy_of(request):
    """Makes a new copy of the ledger in a fixture folder, on each database."""
    with ExitStack() as stack:

        def copy(folder):
            name = f"test_{uuid.uuid4().hex}"
            if request.param == "sqlite":
                return shutil.copy(folder / "ledger.sqlite3", f"{name}.db")
            server = request.getfixturevalue("postgres_server")
            admin = stack.enter_context(psycopg.connect(server, autocommit=True))
            admin.execute(f"CREATE DATABASE {name}")
            stack.callback(admin.execute, f"DROP DATABASE {name} WITH (FORCE)")
            url = make_url(server).set(database=name).render_as_string(hide_password=False)
            with psycopg.connect(url) as connection:
                connection.execute((folder / "ledger.pgdump").read_bytes())
            return url

        yield copy


@pytest.fixture
def old_db(copy_of):
    return copy_of(Path(__file__).parent / "v1")
