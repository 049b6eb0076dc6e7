"""A wrong clock harms one plan at most, and that plan has a way on."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from nenkin import Ledger, StorageError
from nenkin.storage import clocks
from tests.support.histories import closing, correcting, opening, refusal, refusal_codes

FUTURE = datetime(2062, 1, 1, tzinfo=UTC)


def tomorrow():
    return datetime.now(UTC) + timedelta(days=1)


@pytest.fixture
def spoilt(stored):
    """Plan p's closing was stamped 2062, and came here in an audit file."""
    with Ledger("other.db") as right, Ledger("other.db", clock=lambda: FUTURE) as wrong:
        right.record([opening()])
        assert [finding.code for finding in wrong.record([closing(2019, 650)]).findings] == ["clock_leapt"]
        Path("p.jsonl").write_bytes(right.export("p", "audit"))
    stored.restore("p.jsonl")
    return stored


def test_another_plan_keeps_the_true_time(spoilt):
    spoilt.record([opening(plan="q")])
    assert spoilt.show("q", known_at=tomorrow()).recorded_at < tomorrow()


def test_a_plan_stamped_in_the_future_refuses_until_its_clock_is_corrected(spoilt, db, nenkin):
    mended = correcting(2, closing(2019, 700))
    spoilt.record([opening(plan="q")])
    assert "nenkin correct-clock" in str(refusal(spoilt, mended))
    assert spoilt.record([closing(2019, 650)]).repeated == 1
    assert "correct-clock" in nenkin("--db", db, "verify").out
    assert len(spoilt.compare("p", [mended]).alternatives) == 2
    kept = spoilt.checkpoint()

    tried = json.loads(
        nenkin("--db", db, "correct-clock", "--reason", "時計の誤り", "--dry-run", "--json").out
    )
    assert (tried["plans"], spoilt.log("p").seq) == (
        [{"plan": "p", "seq": 2, "stamped_at": FUTURE.isoformat()}],
        2,
    )
    assert "2062" in nenkin("--db", db, "correct-clock", "--reason", "時計の誤り").out
    assert spoilt.correct_clock("again") == ()
    spoilt.record([mended])

    assert spoilt.show("p", known_at=tomorrow()).figures["net_assets"] == 700
    assert [event.recorded_at == FUTURE for event in spoilt.log("p").events] == [False, True, False, False]
    assert spoilt.verify(checkpoint=kept).ok
    Path("after.jsonl").write_bytes(spoilt.export("p", "audit"))
    with Ledger("after.jsonl") as audited:
        assert audited.verify().ok


def test_a_clock_far_behind_the_last_stamp_is_refused(stored, db):
    stored.record([opening()])
    with Ledger(db, clock=lambda: datetime.now(UTC) - timedelta(hours=9)) as slow:
        assert refusal_codes(slow, closing(2019, 650)) == ["clock_behind"]


@pytest.mark.parametrize("hours", [-9, 9, 36 * 8766])
def test_a_computer_whose_clock_is_far_from_postgresqls_records_nothing(new_postgres, monkeypatch, hours):
    def wrong():
        return datetime.now(UTC) + timedelta(hours=hours)

    monkeypatch.setattr(clocks, "system_time", wrong)
    with Ledger(new_postgres(), clock=wrong) as ledger:
        ledger.migrate()
        with pytest.raises(StorageError, match="Set whichever is wrong"):
            ledger.record([opening()])
        assert ledger.plans() == ()
