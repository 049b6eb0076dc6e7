"""Filings and payments in `due`. The report is due four months after the year-end (法100条1項)."""

from datetime import UTC, date, datetime

import pytest

from nenkin import Ledger
from tests.assurance.histories import REPORT, YEARS, codes, filing, sign_off
from tests.support.histories import closing, event, plain_opening

REPORTS, PAYMENTS = ("report", "report_unfiled"), ("shortfall_payment", "shortfall_unpaid")


def owed(ledger, kinds, day, plan="p"):
    items = ledger.due(plan, as_of=day, routine=True).items
    return [(item.about.year - 1, item.status, item.amount) for item in items if item.code in kinds]


def test_a_plan_that_records_no_filing_is_not_asked_about_any(ledger):
    ledger.record(YEARS)
    assert owed(ledger, REPORTS, "2020-07-31") == [(2019, "upcoming", None)]
    assert owed(ledger, REPORTS, "2020-08-01") == []


def test_once_it_does_an_unfiled_report_is_late_and_outlives_the_next_closing(db):
    with Ledger(db, clock=lambda: datetime(2021, 9, 1, 3, tzinfo=UTC)) as ledger:
        ledger.record([*YEARS, filing(2018)])
        assert owed(ledger, REPORTS, "2019-07-24") == [(2018, "upcoming", None)]
        assert owed(ledger, REPORTS, "2019-07-25") == []
        assert owed(ledger, REPORTS, "2020-08-01") == [(2019, "overdue", None)]
        ledger.record([closing(2021, 500)])
        for plan, day in (("p", None), (None, None), (None, "2021-09-01")):
            assert owed(ledger, REPORTS, day, plan) == [(2019, "overdue", None), (2020, "overdue", None)]
        assert "done_late" in codes(ledger.record([filing(2019, "2021-08-20")]).plans[0].findings)
        assert owed(ledger, REPORTS, None, None) == [(2020, "overdue", None)]
        assert ledger.verify().ok


def test_the_first_filing_raises_no_question_about_earlier_years(ledger):
    ledger.record([*YEARS, closing(2021, 500), filing(2020)])
    assert owed(ledger, REPORTS, "2021-12-01") == []


@pytest.fixture
def short(ledger):
    """Assets of 700 against a 最低積立基準額 of 1,000 at the end of FY2018, and 200 decided."""
    ledger.record(
        [
            plain_opening(2018, 700, shortfall_timing="year_after_next"),
            closing(
                2019, 700, 700, None, minimum_funding=1000, next_minimum_funding=1000, next_asset_change=0
            ),
            event("contribution_change", "2019-09-01", shortfall_contribution=200, reason="非継続基準"),
        ]
    )
    return ledger


def paid(date, amount, year=2018):
    return event("shortfall_payment", date, fiscal_year=year, amount=amount)


def test_a_shortfall_contribution_is_owed_until_all_of_it_is_paid(short):
    [decided] = [item for item in short.due("p", as_of="2019-09-01").items if item.code in PAYMENTS]
    assert (decided.amount, decided.due) == (200, date(2021, 3, 31))
    assert owed(short, PAYMENTS, "2021-04-01") == []
    short.record([paid("2020-06-01", 150)])
    assert owed(short, PAYMENTS, "2020-06-01") == [(2018, "open", 50)]
    short.record([closing(2020, 1000, 1000, None), closing(2021, 1000, 1000, None)])
    assert owed(short, PAYMENTS, "2021-04-01") == [(2018, "overdue", 50)]
    short.record([paid("2021-04-05", 50)])
    assert owed(short, PAYMENTS, "2021-04-05") == []


def test_a_payment_named_by_the_wrong_year_is_questioned(short):
    short.record([closing(2020, 1000, 1000, None)])
    assert "payment_not_decided" in codes(short.record([paid("2020-06-01", 200, 2019)]).plans[0].findings)
    assert owed(short, PAYMENTS, "2020-06-01") == [(2018, "open", 200)]


def test_payments_for_two_exits_of_one_day_are_counted_once(ledger):
    """A tenth and a fifth of a 特別掛金収入現価 of 1,000 (規則88条の2第1項1号)."""
    exits = [
        event(
            "employer_exit",
            "2018-09-01",
            employer=f"社{share}",
            method="1",
            share=share,
            special_contribution_pv=1000,
        )
        for share in ("0.1", "0.2")
    ]
    ledger.record([plain_opening(2018, 700), *exits])
    remaining = []
    for day, amount in (("2018-10-01", 100), ("2018-10-02", 150), ("2018-10-03", 50)):
        ledger.record([event("lump_sum_payment", day, settles="2018-09-01", amount=amount)])
        remaining.append([item.amount for item in ledger.due("p").items if item.code == "lump_sum_payment"])
    assert remaining == [[200], [50], []]


def test_a_plan_that_has_ended_still_takes_its_payment_evidence_and_sign_off(ledger):
    ledger.record(
        [plain_opening(2018, 700), event("termination", "2018-12-31", net_assets=700, minimum_funding=1000)]
    )
    assert [item.amount for item in ledger.due("p").items if item.code == "lump_sum_payment"] == [300]
    payment = event("lump_sum_payment", "2019-02-01", settles="2018-12-31", amount=300)
    assert ledger.record([payment, sign_off(2017)], evidence=REPORT).added == 3
    assert "lump_sum_payment" not in codes(ledger.due("p").items) + codes(ledger.due().items)
