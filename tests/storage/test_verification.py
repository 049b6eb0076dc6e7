"""What an auditor's `verify` finds, on both databases."""

import json
from hashlib import sha256

import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from nenkin import StorageError
from tests.support.histories import appropriation, closing, opening, raw_sql

YEARS = [opening(), closing(2019, 700), appropriation(2019), closing(2020, 500)]


@pytest.fixture
def books(stored):
    for event in YEARS:
        stored.record([event])
    stored.record([opening() | {"plan": "other"}])
    return stored


def found(ledger, plan=None, **options):
    result = ledger.verify(plan, **options)
    assert result.ok == (not result.problems)
    return {problem.code for problem in result.problems}


def tamper(db, *statements):
    with raw_sql(db, unguarded=True) as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def rewrite(db, seq, change, *, rehash=True, rechain=False):
    """Alter an event as a forger who knows the format would."""
    with raw_sql(db, unguarded=True) as connection:
        previous = None
        for n in range(seq, 5 if rechain else seq + 1):
            where = f"WHERE plan = 'p' AND seq = {n}"
            state, digest = connection.exec_driver_sql(f"SELECT state, hash FROM events {where}").one()
            document = json.loads(bytes(state))
            change(document) if n == seq else document.update(previous_hash=previous)
            state = json.dumps(document).encode()
            previous = sha256(state).hexdigest()
            values = {"state": state, "hash": previous if rehash else digest}
            connection.execute(text(f"UPDATE events SET state = :state, hash = :hash {where}"), values)


def more_assets(document):
    document["event"]["net_assets"] += 1


def test_an_untouched_ledger_verifies_against_an_older_checkpoint(books):
    checkpoint = books.checkpoint()
    books.record([closing(2021, 500)])
    result = books.verify(checkpoint=checkpoint)
    assert (result.ok, result.plans, result.events, result.checkpointed) == (True, 2, 6, 2)


@pytest.mark.parametrize("statement", ["UPDATE events SET topic = 'x'", "DELETE FROM events"])
def test_triggers_refuse_changes(books, db, statement):
    with pytest.raises(DBAPIError, match="append-only"), raw_sql(db) as connection:
        connection.exec_driver_sql(statement)


def test_nor_can_rows_be_replaced_or_truncated(books, db):
    statement = (
        "TRUNCATE events" if db.startswith("postgresql") else "REPLACE INTO events SELECT * FROM events"
    )
    with pytest.raises(DBAPIError, match="append-only"), raw_sql(db) as connection:
        connection.exec_driver_sql(statement)


@pytest.mark.parametrize(("rehash", "code"), [(False, "event_changed"), (True, "chain_broken")])
def test_a_changed_event(books, db, rehash, code):
    rewrite(db, 2, more_assets, rehash=rehash)
    assert code in found(books)
    assert found(books, "other") == set()
    with pytest.raises(StorageError, match="altered or damaged"):
        books.show("p")


def test_a_changed_last_event_gives_no_figure(books, db):
    rewrite(db, 4, more_assets, rehash=False)
    with pytest.raises(StorageError, match="altered or damaged"):
        books.show("p")


def test_a_removed_event(books, db):
    tamper(db, "DELETE FROM events WHERE plan = 'p' AND seq = 3")
    assert found(books) == {"event_missing", "log_has_gaps"}


@pytest.mark.parametrize("column", ["seq", "position"])
def test_reordered_events(books, db, column):
    swaps = ((2, 99), (3, 2), (99, 3))
    tamper(
        db,
        *(f"UPDATE events SET {column} = {new} WHERE plan = 'p' AND {column} = {old}" for old, new in swaps),
    )
    assert "event_moved" in found(books)


def test_an_unreadable_event(books, db):
    tamper(db, "UPDATE events SET state = 'rubbish' WHERE seq = 2")
    assert "event_unreadable" in found(books)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE plans SET reserve = reserve + 1",
        "DELETE FROM plans",
        "UPDATE plans SET plan = 'x' WHERE plan = 'other'",
    ],
)
def test_an_edited_read_model_is_found_and_rebuilt(books, db, statement):
    before = books.plans()
    tamper(db, statement)
    assert "read_model_differs" in found(books)
    books.rebuild()
    assert (found(books), books.plans()) == (set(), before)


def test_a_cut_tail_needs_the_checkpoint_once_the_read_model_is_rebuilt(books, db):
    checkpoint = books.checkpoint()
    tamper(db, "DELETE FROM events WHERE position >= 4")
    assert found(books) == {"tail_cut"}
    books.rebuild()
    assert found(books) == set()
    assert [p.code for p in books.verify(checkpoint=checkpoint).problems] == ["tail_cut", "tail_cut"]


def test_a_rewritten_chain_needs_the_checkpoint(books, db):
    checkpoint = books.checkpoint("p")
    rewrite(db, 2, lambda document: document.update(recorded_by="someone else"), rechain=True)
    books.rebuild()
    assert found(books) == set()
    assert found(books, checkpoint=checkpoint) == {"chain_rewritten"}


def test_a_past_answer_that_this_release_would_not_give(books, db):
    rewrite(db, 2, lambda document: document["figures"].update(reserve=599), rechain=True)
    books.rebuild()
    [problem] = books.verify().problems
    assert "was 599 when recorded, but this release calculates 600" in str(problem.message)


def test_history_that_a_stricter_release_would_refuse_still_loads_and_grows(books, db):
    rewrite(db, 4, lambda document: document["event"].update(deterioration_risk=310), rechain=True)
    books.record([closing(2021, 500)])
    assert books.show("p").figures["deterioration_risk"] == 310


def test_an_event_from_a_newer_release_is_not_guessed_at(books, db):
    rewrite(db, 4, lambda document: document.update(version=99))
    with pytest.raises(StorageError, match="newer release"):
        books.show("p")
