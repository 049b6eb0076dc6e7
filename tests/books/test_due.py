"""What is owed and when."""

from datetime import UTC, datetime

import pytest

from nenkin import Ledger
from tests.support.histories import appropriation, closing, event, finding_codes, plain_opening, recalculation

TERMS = {"allowance_method": "reserve", "allowance_reserve_rate": "10%", "shortfall_timing": "next_year"}
START = plain_opening(
    2022, 1000, base_date="2020-03-31", base_members=100, prior_discontinuance_ratios=[1, 1, 1], **TERMS
)
SOUND = closing(2023, 1000, 1000, None, minimum_funding=900, members=100)
FAILING = closing(2023, 800, 1000, None, minimum_funding=1000, members=80)


def owed(ledger, day):
    return {item.code: (item.status, str(item.due)) for item in ledger.due("p", as_of=day).items}


def test_a_sound_year_owes_only_the_routine(ledger):
    ledger.record([START, SOUND])
    assert owed(ledger, "2023-07-31") == {
        "report": ("upcoming", "2023-07-31"),
        "closing": ("upcoming", "2024-07-31"),
        "periodic_recalculation": ("upcoming", "2026-04-01"),
    }
    assert "report" not in owed(ledger, "2023-08-01")
    assert [owed(ledger, day)["closing"][0] for day in ("2024-07-31", "2024-08-01")] == [
        "upcoming",
        "overdue",
    ]


def test_a_failing_year_and_what_settles_each_item(ledger):
    ledger.record([START, FAILING])
    due = owed(ledger, "2023-06-01")
    assert {code: date for code, (status, date) in due.items() if status == "open"} == {
        "appropriation": "2023-07-31",
        "going_concern_recalculation": "2024-04-01",
        "headcount_recalculation": "None",
        "shortfall_decision": "2024-03-31",
    }
    decided = event("contribution_change", "2023-09-01", shortfall_contribution=50, reason="x")
    ledger.record(
        [appropriation(2023), recalculation(2023, actuarial_liability=1000, deterioration_risk=0), decided]
    )
    assert owed(ledger, "2023-09-01") == {
        "shortfall_payment": ("open", "2024-03-31"),
        "closing": ("upcoming", "2024-07-31"),
        "periodic_recalculation": ("upcoming", "2029-04-01"),
    }
    assert owed(ledger, "2023-06-01") == due


@pytest.mark.parametrize(("members", "forced"), [(81, False), (80, True), (119, False), (120, True)])
def test_a_fifth_of_the_headcount(ledger, members, forced):
    ledger.record([START, SOUND | {"members": members}])
    assert ("headcount_recalculation" in owed(ledger, "2023-04-01")) is forced


def test_missed_deadlines_are_findings_of_the_next_closing(ledger):
    ledger.record([START, FAILING, appropriation(2023), closing(2024, 800, 800, None, minimum_funding=800)])
    assert {"recalculation_overdue", "shortfall_decision_overdue"} <= set(finding_codes(ledger))
    assert owed(ledger, "2024-04-02")["going_concern_recalculation"][0] == "overdue"


def test_the_five_years_run_out_at_the_closing_after_the_base_date(ledger):
    ledger.record([START, *(SOUND | {"date": f"{year}-03-31"} for year in range(2023, 2027))])
    assert ["recalculation_overdue" in finding_codes(ledger, fy=fy) for fy in (2024, 2025)] == [False, True]


def test_the_exception_list_pages_and_matches_a_replay(db):
    with Ledger(db, clock=lambda: datetime(2023, 9, 1, 3, tzinfo=UTC)) as ledger:
        years = {"a": FAILING, "b": SOUND, "c": SOUND | {"minimum_funding": None}, "d": FAILING}
        ledger.record([e | {"plan": id} for id, year in years.items() for e in (START, year)])
        exceptions = ledger.due()
        assert sorted({item.plan for item in exceptions.items}) == ["a", "c", "d"]
        assert [item.code for item in exceptions.items if item.plan == "c"] == ["test_not_evaluated"]
        assert ledger.due(as_of="2023-09-01") == exceptions
        assert ledger.due(as_of="2023-09-01", routine=True) == ledger.due(routine=True)
        first = ledger.due(limit=2)
        assert (first.next_page, first.items + ledger.due(after=first.next_page, limit=2).items) == (
            "c",
            exceptions.items,
        )
