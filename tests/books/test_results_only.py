"""A whole-book command writes no worksheet, and must reach the same books."""

from pathlib import Path

import pytest

from benchmarks.book import write_book
from ledger.core.worksheet import Facts, Sheet, missing_inputs, results_only, rounded_terms
from ledger.events.entry import decode
from ledger.plan.aggregate import Plan
from tests.board.histories import HISTORIES, record
from tests.support.histories import ROOT, raw_sql

FACTS = Facts().plus(net_assets=700, reserve=650)


def surplus(facts):
    sheet = Sheet("result", facts)
    sheet.derive(
        "surplus", sheet.given("net_assets") - sheet.given("reserve") - sheet.given("separate_reserve")
    )
    return sheet


def test_a_result_and_what_it_lacks_need_no_second_run():
    runs = []

    def calculate():
        runs.append(1)
        known, unknown = surplus(FACTS.plus(separate_reserve=20)), surplus(FACTS)
        return known["surplus"].value, missing_inputs(unknown["surplus"])

    assert results_only(calculate) == (30, ["separate_reserve"])
    assert len(runs) == 1


@pytest.mark.parametrize(
    ("ask", "expected"),
    [(lambda sheet: sheet.lines[-1].formula, "①-②-③"), (lambda sheet: rounded_terms(sheet["surplus"]), 3)],
)
def test_asking_for_a_line_gets_the_whole_worksheet(ask, expected):
    assert results_only(lambda: ask(surplus(FACTS.plus(separate_reserve=20)))) == expected


def test_a_failure_leaves_later_worksheets_whole():
    with pytest.raises(ZeroDivisionError):
        results_only(lambda: 1 / 0)
    assert len(surplus(FACTS).lines) == 4


def outcome(plan):
    return [
        (
            s.findings,
            s.objections,
            s.checks,
            s.parameters,
            s.after.figures(),
            s.after.obligations,
            s.after.rounding,
        )
        for s in plan.timeline.steps
    ]


def assert_same_books(states):
    plans = {}
    for entry in map(decode, states):
        plans.setdefault(entry.event.plan, []).append(entry)
    assert plans
    for id, entries in plans.items():
        assert outcome(Plan(id, entries).unexplained()) == outcome(Plan(id, entries))


def recorded():
    with raw_sql("nenkin.db") as sql:
        return sql.exec_driver_sql("SELECT state FROM events ORDER BY position").scalars().all()


@pytest.mark.parametrize("name", HISTORIES)
def test_every_kind_of_year(ledger, name):
    record(ledger, name)
    assert_same_books(recorded())


@pytest.mark.parametrize("name", ["demo.yaml", "merger.yaml", "risk-sharing.yaml", "years.csv"])
def test_the_examples(ledger, name):
    ledger.record(ROOT / "examples" / name)
    assert_same_books(recorded())


def test_a_seeded_book(ledger):
    write_book(Path("book.jsonl"), 12, seed=7)
    ledger.record("book.jsonl")
    assert_same_books(recorded())


@pytest.mark.parametrize("file", sorted(ROOT.glob("tests/release/*/*.jsonl")), ids=lambda file: file.name)
def test_every_stored_event_type(file):
    assert_same_books(file.read_bytes().splitlines()[1:])
