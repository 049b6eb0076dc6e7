"""A file of many plans gives the same books however the work is divided."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from benchmarks.book import write_book
from nenkin import Ledger, Refused, to_json
from nenkin.files.events import spool
from tests.support.histories import closing, opening, raw_sql


def clock():
    return datetime(2026, 12, 1, tzinfo=UTC)


def test_workers_and_spilling_change_nothing(new_db, monkeypatch):
    count, receipts, steps = write_book(Path("book.jsonl"), 110, years=6), [], []
    for workers, in_memory in ((1, 10**9), (2, 97)):
        monkeypatch.setattr(spool, "IN_MEMORY", in_memory)
        with Ledger(db := new_db(), workers=workers, clock=clock) as ledger:
            receipt = ledger.record("book.jsonl", progress=lambda *step: steps.append(step))
            assert (receipt.added, receipt.plans[-1].plan, len(receipt.plans)) == (count, "plan-00109", 110)
            receipts.append((to_json(receipt), ledger.plans()))
    assert receipts[0] == receipts[1]
    assert steps[-2:] == [(100, 110), (110, 110)]

    with raw_sql(db, unguarded=True) as sql:
        sql.exec_driver_sql("UPDATE events SET hash = 'x' WHERE plan = 'plan-00077' AND seq = 3")
    with Ledger(db, workers=2) as ledger:
        assert [str(problem.place) for problem in ledger.verify().problems] == ["plan plan-00077, seq 3"]
        with pytest.raises(Exception, match="plan-00077 was altered"):
            ledger.rebuild()


def test_a_bad_last_line_keeps_every_plan_out(stored):
    count = write_book(Path("book.jsonl"), 110, years=2)
    with Path("book.jsonl").open("a") as file:
        file.write(json.dumps(closing(2004, "x", plan="plan-00109")))
    stored.record([opening()])
    with pytest.raises(Refused, match=f"line {count + 1},"):
        stored.record("book.jsonl")
    assert stored.verify().events == 1


def test_a_long_receipt_is_the_same_json(nenkin, ledger):
    write_book(Path("book.jsonl"), 100, years=1)
    printed = nenkin("record", "book.jsonl", "--dry-run", "--json").out
    assert printed == json.dumps(json.loads(printed), ensure_ascii=False, indent=2) + "\n"
    assert [plan["plan"] for plan in json.loads(printed)["plans"]] == [f"plan-{n:05}" for n in range(100)]


@pytest.mark.parametrize(("separator", "place"), [(",\r\n", "line 1501"), (",", "line 1")])
def test_a_syntax_error_far_into_a_large_file_has_its_place(ledger, separator, place):
    good = separator.join([json.dumps(opening(note="年" * 1900), ensure_ascii=False)] * 1500)
    Path("a.json").write_bytes(f"[{good}{separator}{{x}}]".encode("cp932"))
    column = 2 if "\n" in separator else len(good) + 4
    with pytest.raises(Refused, match=f"{place}: .* at column {column} "):
        ledger.record("a.json")


def test_a_misspelt_plan_is_matched_against_its_own_file(ledger):
    with pytest.raises(Refused, match="Did you mean “sample”"):
        ledger.record([opening(plan="sample"), closing(2019, 650, plan="sampel")])
