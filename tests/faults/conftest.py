import uuid
from pathlib import Path

import psycopg
import pytest

from benchmarks.book import write_book


@pytest.fixture
def book():
    """Enough plans for worker processes, and enough bytes to spill SQLite's cache. Gives the count of events."""
    return write_book(Path("book.jsonl"), 100, years=10)


@pytest.fixture(scope="module")
def own_server(start_postgres):
    """A PostgreSQL that these tests may break, whatever NENKIN_TEST_POSTGRES says."""
    with start_postgres() as server:
        yield server


@pytest.fixture
def new_database(own_server):
    def create():
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(own_server.url(), autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name}")
        return own_server.url(name)

    return create
