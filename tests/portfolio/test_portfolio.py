"""The read model of each year, held against figures worked by hand and against a replay of each plan."""

import json
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from benchmarks.book import write_book
from nenkin import Ledger, UsageError
from nenkin.views.portfolio import plans_table
from tests.support.histories import (
    appropriation,
    closing,
    correcting,
    event,
    plain_opening,
    raw_sql,
    recalculation,
)

TODAY = datetime(2021, 6, 1, tzinfo=UTC)
TERMS = {
    "allowance_method": "reserve",
    "allowance_reserve_rate": "0.1",
    "base_date": "2018-03-31",
    "interest_rate": "0.02",
    "payments_per_year": 12,
}


def year(plan, end, assets, minimum):
    return closing(end, assets, 1000, None, plan=plan, minimum_funding=minimum)


@pytest.fixture
def book(db):
    """Every liability is 1,000, with an allowance of 100."""
    with Ledger(db, clock=lambda: TODAY) as ledger:
        names = {"a": "第123基金", "b": "ｷｷﾝ ＡＢＣ", "c": "100%の基金", "d": "止まった基金"}
        ledger.record(
            [plain_opening(2019, 1000, plan=plan, name=name, **TERMS) for plan, name in names.items()]
        )
        special = {"method": "level", "years": 5, "start": "2021-04-01"}
        ledger.record(
            [
                year("a", 2020, 1100, 900),
                year("b", 2020, 800, 700),
                year("c", 2020, 950, 1000),
                *(appropriation(2020, plan=plan) for plan in "abc"),
                recalculation(
                    2020,
                    plan="b",
                    actuarial_liability=1000,
                    deterioration_risk=0,
                    special_contribution=special,
                ),
                year("a", 2021, 1300, 900),
            ]
        )
        ledger.record([correcting(2, year("c", 2020, 940, 1000))])
        yield ledger


def ids(found):
    return "".join(row.plan for row in found.rows)


def test_a_year_is_counted_filtered_and_totalled(book):
    found = book.portfolio(fy=2019)
    assert (ids(found), found.listed, found.years) == ("abcd", 4, (2018, 2019, 2020))
    assert (found.totals["net_assets"].amount, found.totals["net_assets"].plans) == (1100 + 800 + 940, 3)
    expected = {
        "failed_test": "bc",
        "going_concern_failed": "b",
        "discontinuance_failed": "c",
        "closing_missing": "d",
        "restated": "c",
        "awaiting_approval": "",
    }
    for flag, plans in expected.items():
        chosen = book.portfolio(fy=2019, filters=[flag])
        assert (ids(chosen), chosen.matching, found.counts[flag]) == (plans, len(plans), len(plans)), flag
    both = book.portfolio(fy="令和元年度", filters=["基準に抵触", "restated"])
    assert (ids(both), both.totals["net_assets"].amount, both.counts) == ("c", 940, found.counts)
    assert (both.narrowed["going_concern_failed"], both.narrowed["restated"], found.narrowed) == (
        0,
        1,
        found.counts,
    )
    assert set(found.rows[3].at_closing.values()) == {None}


def test_a_closing_is_missing_once_its_year_has_ended(book):
    assert (
        ids(book.portfolio(filters=["closing_missing"]))
        == ids(book.portfolio(fy=2020, filters=["closing_missing"]))
        == "bcd"
    )
    assert (book.portfolio(fy=2021).listed, book.portfolio(fy=2017).listed) == (0, 0)
    late = {item.plan for item in book.due().items if item.status == "overdue"}
    assert "d" in late
    assert set(ids(book.portfolio(filters=["overdue"]))) == late


def test_figures_at_closing_and_after_a_recalculation_stay_apart(book):
    for fy in (None, 2019):
        first, row, *_ = book.portfolio(fy=fy).rows
        assert (row.at_closing["reserve"], str(row.at_closing["going_concern_ratio"])) == (1000, "0.80")
        assert row.recalculation_base_date == date(2020, 3, 31)
        # The 特別掛金 covers the gap of 200, but for the rounding of its five yearly amounts.
        assert row.after_recalculation["reserve"] == pytest.approx(800, abs=5)
        assert first.after_recalculation is None


def test_the_list_by_id_has_the_same_two_moments_with_or_without_a_replay(book):
    for fy, row in ((None, book.portfolio().rows[1]), (2019, book.portfolio(fy=2019).rows[1])):
        for point in ({}, {"known_at": "2021-12-31"}):
            listed = book.plans(fy=fy, **point)[1]
            assert (listed.at_closing, listed.after_recalculation) == (
                row.at_closing,
                row.after_recalculation,
            )
    assert book.plans(as_of="2020-04-01")[1].after_recalculation is None


def test_sorting_puts_the_unknown_last_and_pages_join_up(book):
    assert ids(book.portfolio(fy=2019, sort="net_assets")) == "bcad"
    assert ids(book.portfolio(fy=2019, sort="going_concern_ratio", descending=True)) == "acbd"
    first, second = (book.portfolio(fy=2019, sort="純資産額", offset=n, limit=3) for n in (0, 3))
    assert (ids(first), first.next_offset, ids(second), second.next_offset) == ("bca", 3, "d", None)
    assert first.totals == second.totals


@pytest.mark.parametrize(
    ("typed", "plans"), [("第１２３", "a"), ("ききんabc", "b"), ("％", "c"), ("_", ""), ("Ｄ", "d")]
)
def test_a_search_ignores_width_case_and_kana(book, typed, plans):
    assert (
        ids(book.portfolio(fy=2019, search=typed))
        == "".join(p.plan for p in book.plans(search=typed))
        == plans
    )


def test_nothing_is_counted_that_the_user_may_not_see(book):
    own = book.acting_as("x", ["b", "d"])
    found = own.portfolio(fy=2019)
    assert (ids(found), found.counts["failed_test"], found.totals["net_assets"].amount) == ("bd", 1, 800)
    assert (found.years, set(own.deadlines().names)) == ((2018, 2019), {"b", "d"})
    assert book.acting_as("x", []).portfolio().listed == book.acting_as("x", []).deadlines().matching == 0


def test_deadlines_are_every_plans_own_most_urgent_first(book):
    found, each = book.deadlines(), [item for plan in "abcd" for item in book.due(plan).items]
    assert sorted(map(repr, found.items)) == sorted(map(repr, each))
    order = [(item.status != "overdue", item.due or date.min) for item in found.items]
    assert order == sorted(order)
    for status, count in found.by_status.items():
        assert book.deadlines(status=status).items == tuple(
            item for item in found.items if item.status == status
        )
        assert count == sum(item.status == status for item in each)
    late = book.deadlines(code="closing", until="2021-06-30")
    assert [(item.plan, item.due) for item in late.items] == [("d", date(2020, 7, 31))]
    assert book.deadlines(offset=1, limit=2).items == found.items[1:3]


@pytest.mark.parametrize(
    "wrong", [{"filters": ["late"]}, {"sort": "plan; --"}, {"offset": -1}, {"limit": 0}, {"fy": "x"}]
)
def test_a_wrong_argument_is_named(ledger, wrong):
    with pytest.raises(UsageError):
        ledger.portfolio(**wrong)


def test_each_year_of_a_generated_book_is_as_its_replay(stored, db):
    write_book(Path("book.jsonl"), 12, seed=5, years=8)
    stored.record("book.jsonl")
    for fy in (2000, 2003, 2008):
        states = [stored.show(row.plan, fy=fy) for row in stored.plans()]
        found = stored.portfolio(fy=fy)
        for row, listed, state in zip(found.rows, stored.plans(fy=fy), states, strict=True):
            assert row.at_closing == listed.figures == {name: state.figures[name] for name in row.at_closing}
            assert row.going_concern_failed == state.figures["recalculation_required"]
        assert found.totals["reserve"].amount == sum(state.figures["reserve"] for state in states)
    with raw_sql(db) as sql:
        sql.exec_driver_sql("UPDATE plan_years SET reserve = 1 WHERE year = 2003 AND plan = 'plan-00004'")
    assert [problem.code for problem in stored.verify().problems] == ["read_model_differs"]


def test_of_two_years_of_one_name_both_are_listed_and_the_later_is_totalled(ledger):
    ledger.record([plain_opening(2019, 1000, next_year_end="2019-09-30")])
    short, following = (
        year("p", 0, assets, 900) | {"date": end}
        for assets, end in ((1000, "2019-09-30"), (1200, "2020-09-30"))
    )
    ledger.record([short, following])
    found = ledger.portfolio(fy=2019)
    assert [(str(row.year_end), row.in_totals) for row in found.rows] == [
        ("2020-09-30", True),
        ("2019-09-30", False),
    ]
    assert (found.totals["net_assets"].amount, ledger.verify().ok) == (1200, True)


def test_a_plan_that_has_ended_misses_no_closing(ledger):
    ended = event("termination", "2019-10-31", net_assets=1000, minimum_funding=900, reason="解散")
    ledger.record([plain_opening(2019, 1000), ended])
    assert [ledger.plans(as_of=day)[0].ended_on for day in (None, "2019-10-31", "2019-10-30")] == [
        date(2019, 10, 31)
    ] * 2 + [None]
    assert "終了済み" in plans_table(ledger.plans()).rows[0][-2].render("ja")
    latest = ledger.portfolio()
    assert (latest.counts["ended"], latest.counts["closing_missing"], latest.totals["net_assets"].plans) == (
        1,
        0,
        0,
    )
    assert (ledger.portfolio(fy=2021).listed, ledger.portfolio(fy=2018).totals["net_assets"].amount) == (
        0,
        1000,
    )


def test_a_recalculation_approved_after_the_next_closing_stays_with_its_base_date(ledger):
    late = recalculation(2019, date="2020-03-31", actuarial_liability=1000, deterioration_risk=0)
    ledger.record([plain_opening(2019, 1000, **TERMS), year("p", 2020, 950, 900), late])
    [base], [following] = (ledger.portfolio(fy=fy).rows for fy in (2018, 2019))
    assert (base.recalculation_base_date, following.after_recalculation) == (date(2019, 3, 31), None)
    assert base.after_recalculation["net_assets"] != following.at_closing["net_assets"] == 950


def test_a_submission_marks_its_plan(book):
    for name in ("keiri", "jimu"):
        book.users.add(name, "a long enough password", "administrator", None)
    book.require_approval("a")
    book.acting_as("keiri", role="administrator").record(
        [appropriation(2021, plan="a") | {"date": "2021-05-20"}]
    )
    assert ids(book.portfolio(filters=["awaiting_approval"])) == "a"


def test_the_commands(book, db, nenkin):
    said = nenkin("--db", db, "--lang", "ja", "portfolio", "--fy", "2019", "--filter", "failed_test").out
    assert all(words in said for words in ("2019年度", "継続基準に抵触", "再計算後", "1,740"))
    assert json.loads(nenkin("--db", db, "deadlines", "--limit", "1", "--json").out)["next_offset"] == 1
    assert "止まった基金" in nenkin("--db", db, "deadlines", "--status", "overdue").out
