"""What a checkpoint says about the time since it was taken."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from hashlib import sha256

import pytest
from sqlalchemy import text

from ledger.plan.errata import LATEST
from nenkin import Ledger
from tests.assurance.histories import LATE_CORRECTION, REPORT, YEARS, codes, sign_off
from tests.release.test_format_v1 import AUDIT_FILE
from tests.storage.test_verification import more_assets, rewrite, tamper
from tests.support.histories import closing, opening, raw_sql


@pytest.fixture
def books(stored):
    stored.record(YEARS)
    stored.record([opening(plan="q")], evidence=REPORT)
    return stored


@pytest.mark.parametrize("way", ["checkpoint", "since"])
def test_a_late_correction_is_no_tampering_and_is_not_passed_over(books, way):
    kept = {way: books.checkpoint()}
    assert books.verify(**kept).since == ()
    books.record([sign_off(2019), closing(2021, 500)])
    assert [(each.plan, each.added, each.restated_years) for each in books.verify(**kept).since] == [
        ("p", 2, ())
    ]
    books.record([LATE_CORRECTION, opening(plan="new")])
    result = books.verify(**kept)
    [grown] = result.since
    assert (result.ok, result.events, result.documents, result.not_replayed) == (
        True,
        10,
        1,
        int(way == "since"),
    )
    # FY2020 moved too, but was not closed when the checkpoint was taken.
    assert (grown.added, grown.restated_years, [e.seq for e in grown.events]) == (3, (2018, 2019), [5, 6, 7])
    assert (2019, 450, 420) in [
        (c.fiscal_year, c.before, c.after) for c in grown.changes if c.name == "reserve"
    ]


DAMAGE = {
    "edited": lambda db: rewrite(db, 2, more_assets, rehash=False),
    "rehashed": lambda db: rewrite(db, 2, more_assets),
    "rechained": lambda db: rewrite(db, 2, lambda d: d.update(recorded_by="x"), rechain=True),
    "removed": lambda db: tamper(db, "DELETE FROM events WHERE plan = 'p' AND seq = 3"),
    "cut": lambda db: tamper(db, "DELETE FROM events WHERE plan = 'p' AND seq = 4"),
    "gone": lambda db: tamper(db, "DELETE FROM events WHERE plan = 'p'"),
    "moved": lambda db: tamper(db, "UPDATE events SET position = 4000000000000 WHERE plan = 'p' AND seq = 2"),
    "retitled": lambda db: tamper(db, "UPDATE events SET topic = 'nenkin.void' WHERE seq = 3"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_hashing_alone_finds_what_a_replay_finds(books, db, damage):
    kept = books.checkpoint()
    DAMAGE[damage](db)
    quick, whole = books.verify(since=kept), books.verify(checkpoint=kept)
    assert (quick.ok, quick.problems, quick.since) == (False, whole.problems, ())


def test_an_edit_with_its_stored_hash_mended_and_its_form_kept(books, db):
    kept, where = books.checkpoint(), "WHERE plan = 'p' AND seq = 2"
    with raw_sql(db, unguarded=True) as sql:
        state = bytes(sql.exec_driver_sql(f"SELECT state FROM events {where}").scalar()).replace(
            b":650", b":651"
        )
        sql.execute(
            text(f"UPDATE events SET state = :s, hash = :h {where}"),
            {"s": state, "h": sha256(state).hexdigest()},
        )
    assert "chain_broken" in codes(books.verify(since=kept).problems)


def test_a_plan_sealed_before_an_erratum_is_replayed_until_a_checkpoint_has_seen_it():
    with Ledger("mixed.db") as ledger:
        ledger.restore(AUDIT_FILE)
        ledger.record(YEARS)
        kept = ledger.checkpoint()
        assert [ledger.verify(since=each).not_replayed for each in (replace(kept, erratum=0), kept)] == [1, 2]


@pytest.mark.parametrize("erratum", [0, LATEST])
def test_an_erratum_does_not_excuse_a_figure_outside_its_circumstances(books, db, erratum):
    def change(document):
        document.update(erratum=erratum, figures=document["figures"] | {"reserve": 599})

    rewrite(db, 2, change, rechain=True)
    books.rebuild()
    assert (codes(books.verify().problems), books.verify().restatements) == (["figure_changed"], ())


def test_a_stamp_in_the_future_is_reported():
    now = datetime(2021, 1, 5, tzinfo=UTC)
    with Ledger("a.db", clock=lambda: now) as ledger:
        ledger.record(YEARS)
        assert ledger.verify().findings == ()
        now -= timedelta(days=1)
        assert (ledger.verify().ok, codes(ledger.verify().findings)) == (True, ["stamped_in_future"])


def test_the_command_says_so_first_and_succeeds(ledger, nenkin):
    ledger.record(YEARS)
    nenkin("checkpoint", "--out", "kept.json")
    assert "not replayed" in nenkin("verify", "--since", "kept.json").out
    ledger.record([LATE_CORRECTION])
    said = nenkin("verify", "--checkpoint", "kept.json", "--lang", "ja")
    assert (said.status, "2018年度、2019年度の決算が訂正されています" in said.out.splitlines()[0]) == (
        0,
        True,
    )
    [grown] = json.loads(nenkin("verify", "--checkpoint", "kept.json", "--json").out)["since"]
    assert (grown["plan"], grown["added"], grown["restated_years"]) == ("p", 1, [2018, 2019])
    assert nenkin("verify", "--checkpoint", "kept.json", "--since", "kept.json").status == 2
