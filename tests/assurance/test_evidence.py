"""Documents: attaching, getting back, erasing, and what `verify` makes of them."""

import json
from hashlib import sha256
from pathlib import Path

import pytest
from sqlalchemy import text

from nenkin import Ledger, NenkinError, Source
from tests.assurance.histories import REPORT, YEARS, codes
from tests.support.histories import closing, event, opening, raw_sql, refusal_codes


@pytest.fixture
def books(stored):
    stored.record(YEARS)
    stored.attach("p", REPORT, seq=2, title="数理報告書", issuer="受託機関")
    return stored


def failure(operation, *arguments, **options):
    with pytest.raises(NenkinError) as caught:
        operation(*arguments, **options)
    return codes(getattr(caught.value, "problems", [caught.value]))[0]


def test_the_event_seals_what_was_attached_and_the_bytes_come_back(books):
    stated = books.log("p").event(5).event
    assert {
        name: stated[name] for name in ("type", "supports", "sha256", "file_name", "size", "title", "issuer")
    } == {
        "type": "evidence",
        "supports": 2,
        "sha256": sha256(REPORT.data).hexdigest(),
        "file_name": "数理報告書.pdf",
        "size": len(REPORT.data),
        "title": "数理報告書",
        "issuer": "受託機関",
    }
    assert books.document("p", 5).content == REPORT.data
    assert (books.verify().ok, books.verify().documents) == (True, 1)
    assert (books.attach("p", REPORT, seq=2).added, books.attach("p", REPORT, seq=4).added) == (0, 1)


def test_what_cannot_be_attached_or_fetched(books):
    assert failure(books.attach, "p", Source("a", b""), seq=2) == "empty_file"
    assert failure(books.attach, "p", Source("a", bytes(25 * 2**20 + 1)), seq=2) == "too_large"
    assert failure(books.attach, "p", "absent.pdf", seq=2) == "unreadable_file"
    assert failure(books.attach, "p", REPORT, seq=6) == "unknown_seq"
    assert failure(books.attach, "p", REPORT, seq=2, title="a\x1b[2J") == "control_character"
    assert failure(books.document, "p", 2) == "not_evidence"
    assert failure(books.acting_as("x", ["q"]).document, "p", 5) == "unknown_plan"
    assert books.log("p").seq == 5


@pytest.mark.parametrize(
    ("statement", "code"),
    [
        ("UPDATE documents SET content = :other", "evidence_changed"),
        ("DELETE FROM documents", "evidence_missing"),
    ],
)
def test_a_swapped_or_lost_document_is_found_and_can_be_put_back(books, db, statement, code):
    checkpoint = books.checkpoint()
    with raw_sql(db) as sql:
        sql.execute(text(statement), {"other": b"another"})
    assert codes(books.verify().problems) == codes(books.verify(since=checkpoint).problems) == [code]
    assert failure(books.document, "p", 5) in ("evidence_changed", "evidence_absent")
    assert books.attach("p", REPORT, seq=2).added == 0
    assert books.verify().ok


def test_a_removal_erases_the_bytes_from_every_event_and_keeps_the_hash(books, db):
    books.attach("p", REPORT, seq=4)
    assert failure(books.remove_evidence, "p", 5, reason=" ") == "missing_field"
    books.remove_evidence("p", 5, reason="個人情報を含む")
    assert [(each.status, each.ended_by, each.sha256) for each in books.assurance("p").documents] == [
        ("removed", 7, REPORT.sha256)
    ] * 2
    assert (failure(books.document, "p", 6), books.verify().ok) == ("evidence_removed", True)
    assert refusal_codes(books, event("void", "2021-01-01", voids=7, reason="x")) == ["bad_target"]
    assert books.remove_evidence("p", 6, reason="again").added == 0
    if not db.startswith("postgresql"):
        books.backup("copy.db")
        assert not any(REPORT.data in path.read_bytes() for path in Path().iterdir())

    assert books.attach("p", REPORT, seq=2, title="数理報告書", issuer="受託機関").plans[0].added == (8,)
    assert (books.document("p", 8).content, books.verify().ok) == (REPORT.data, True)


def test_a_document_put_back_behind_the_ledgers_back_is_found(books, db):
    books.remove_evidence("p", 5, reason="個人情報を含む")
    with raw_sql(db) as sql:
        sql.execute(
            text("INSERT INTO documents VALUES ('p', :hash, :data)"),
            {"hash": REPORT.sha256, "data": REPORT.data},
        )
    assert codes(books.verify().problems) == ["evidence_unrecorded"]


def test_one_plans_removal_leaves_anothers_copy(books):
    books.record([opening(plan="q")], evidence=REPORT)
    books.remove_evidence("p", 5, reason="個人情報を含む")
    assert books.document("q", 2).content == REPORT.data


def test_a_file_is_kept_with_its_events_or_not_at_all(ledger):
    def file(*events):
        return Source("決算.json", json.dumps(events).encode())

    for bad, code in (
        (file(opening(), opening(plan="q")), "evidence_of_many_plans"),
        (file(closing(2019, 650)), "unknown_plan"),
    ):
        assert failure(ledger.record, bad, evidence=bad) == code
        assert not Path("nenkin.db").exists()
    good = file(*YEARS)
    assert ledger.record(good, evidence=good).plans[0].added == (1, 2, 3, 4, 5)
    assert ledger.record(good, evidence=good).added == 0
    assert ledger.document("p", 5).sha256 == ledger.log("p").event(4).source_sha256


def test_a_backup_holds_the_documents(ledger):
    ledger.record(YEARS, evidence=REPORT)
    ledger.backup("copy.db")
    with Ledger("copy.db") as copy:
        assert (copy.document("p", 5).content, copy.verify().documents) == (REPORT.data, 1)


def test_the_commands(ledger, nenkin):
    ledger.record(YEARS)
    Path("報告書.pdf").write_bytes(REPORT.data)
    assert "seq 5" in nenkin("attach", "p", "報告書.pdf", "--seq", 2, "--title", "数理報告書").out
    ledger.attach("p", Source("../../..\\.profile", b"x"), seq=2)
    assert "数理報告書" in nenkin("evidence", "p").out
    assert [nenkin("evidence", "p", "--seq", seq).status for seq in (5, 5, 6)] == [0, 1, 0]
    assert (Path("0005-報告書.pdf").read_bytes(), Path("0006-.profile").read_bytes()) == (REPORT.data, b"x")
    assert nenkin("remove-evidence", "p", "--seq", 5, "--reason", "個人情報").status == 0
    assert "removed by seq 7" in nenkin("evidence", "p", "--seq", 5, "--force").err
