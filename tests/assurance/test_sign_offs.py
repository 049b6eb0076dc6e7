"""Sign-offs, restated years, and what an auditor may record."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nenkin import Ledger, NenkinError, Refused, Source, to_json
from tests.assurance.histories import LATE_CORRECTION, REPORT, YEARS, codes, filing, sign_off
from tests.support.histories import (
    closing,
    correcting,
    drawdown,
    event,
    finding_codes,
    plain_opening,
    refusal_codes,
)


@pytest.fixture
def books(ledger):
    ledger.record(YEARS)
    return ledger


def standing(ledger, year):
    return next(each for each in ledger.assurance("p").years if each.fiscal_year == year)


def test_a_sign_off_seals_the_head_and_its_own_years_figures(books):
    head = books.log("p").head_hash
    books.record([sign_off(2018, "監事", date="R2.7.10", fiscal_year="平成30年度")], user="clerk")
    [mark] = standing(books, 2018).sign_offs
    assert (mark.role, mark.by, mark.recorded_by, mark.head_hash) == ("inspector", "確認者", "clerk", head)
    assert (mark.figures["reserve"], mark.figures["surplus"], mark.outdated) == (600, 50, False)
    assert books.show("p").as_of == date(2020, 3, 31)
    assert books.verify().ok


@pytest.mark.parametrize(
    ("stated", "code"),
    [
        (sign_off(2020), "unknown_year"),
        (sign_off(2019, date="2020-03-30"), "before_year_end"),
        (sign_off(2019, year_end="2020-09-30"), "unknown_year"),
        (sign_off(2019, by=None), "missing_field"),
        (filing(2016), "unknown_year"),
        (event("evidence", "2020-07-01"), "unknown_choice"),
        (event("approval_rule", "2020-07-01"), "unknown_choice"),
    ],
)
def test_what_cannot_be_signed_off_or_stated(books, stated, code):
    assert refusal_codes(books, stated) == [code]


def test_a_correction_marks_every_year_that_it_moves_until_each_is_signed_off_again(books):
    books.record([sign_off(2018), sign_off(2019)])
    preview = books.record([LATE_CORRECTION], dry_run=True).plans[0]
    assert codes(preview.findings)[:2] == ["moves_signed_off_year"] * 2
    books.record([LATE_CORRECTION])
    for year in (2018, 2019):
        assert finding_codes(books, fy=year)[:2] == ["restated_after_sign_off", "year_restated"]
        for report in (books.statements, books.explain, books.contributions, books.compare):
            assert "year_restated" in codes(report("p", fy=year).findings)
    assert "year_restated" in codes(books.compare("p", seq=7).findings)
    assert [year.restated and year.restated.from_seq for year in books.history("p").years] == [None, 6, 6]
    assert "year_restated" not in finding_codes(books, fy=2017) + finding_codes(books, fy=2018, known_at=6)

    assert "repeats_outdated_sign_off" in codes(books.record([sign_off(2018)]).plans[0].findings)
    books.record([sign_off(2018, "auditor", "2020-10-01")])
    assert [mark.outdated for mark in standing(books, 2018).sign_offs] == [True, False]
    assert "restated_after_sign_off" not in finding_codes(books, fy=2018)
    assert "year_restated" in finding_codes(books, fy=2018)
    assert "restated_after_sign_off" in finding_codes(books, fy=2019)
    assert books.verify().ok


def test_a_backdated_event_restates_only_the_years_after_it(books):
    books.record([drawdown("2019-10-01", 20)])
    assert [year.fiscal_year for year in books.history("p").years if year.restated] == [2019]


def test_a_correction_that_moves_no_figure_or_is_undone_restates_nothing(books):
    books.record([sign_off(2018)])
    books.record([correcting(2, closing(2019, 650, note="誤字の訂正"))])
    assert (standing(books, 2018).restated, standing(books, 2018).restated_after_sign_off) == (None, False)
    books.record([correcting(6, closing(2019, 680))])
    books.record([correcting(7, closing(2019, 650))])
    assert (standing(books, 2018).restated, standing(books, 2018).restated_after_sign_off) == (None, False)


def test_voiding_a_signed_off_closing_stays_in_sight(books):
    books.record([sign_off(2019)])
    books.record([event("void", "2020-09-01", voids=4, reason="誤り")])
    assert "restated_after_sign_off" in finding_codes(books)
    assert (standing(books, 2019).seq, standing(books, 2019).restated_after_sign_off) == (None, True)
    assert books.verify().ok


def test_two_years_of_one_name_are_told_apart(ledger):
    ends = [
        event("closing", day, net_assets=700, actuarial_liability=700) for day in ("2018-09-30", "2019-09-30")
    ]
    ledger.record([plain_opening(2018, 700, next_year_end="2018-09-30"), *ends])
    assert refusal_codes(ledger, sign_off(2018, date="2019-12-01")) == ["two_years_of_one_name"]
    ledger.record([sign_off(2018, date="2019-12-01", year_end=end["date"]) for end in ends])
    ledger.record([correcting(3, ends[1] | {"net_assets": 710})])
    assert [year.restated_after_sign_off for year in ledger.assurance("p").years] == [False, False, True]
    assert ledger.verify().ok


def test_only_a_fund_has_an_inspector(ledger):
    ledger.record([plain_opening(2018, 700, plan_form="contract")])
    assert codes(ledger.record([sign_off(2017, "inspector"), sign_off(2017)]).plans[0].findings) == [
        "signer_of_a_fund"
    ]


def test_a_sign_off_is_voided_and_not_corrected(books):
    books.record([sign_off(2018)])
    assert refusal_codes(books, correcting(5, sign_off(2018, by="別人"))) == ["bad_target"]
    books.record([event("void", "2020-09-01", voids=5, reason="誤り")])
    assert standing(books, 2018).sign_offs == ()


def test_an_auditor_records_their_own_sign_off_and_nothing_else(books):
    auditor, own = books.acting_as("kansa", role="auditor"), sign_off(2019, "auditor")
    attempts = [
        lambda: auditor.record([sign_off(2019, "actuary")]),
        lambda: auditor.record([own, closing(2021, 500)]),
        lambda: auditor.record([filing(2019)]),
        lambda: auditor.record([own], evidence=REPORT),
        lambda: auditor.record(Source("a.json", b"rubbish")),
        lambda: auditor.attach("p", REPORT, seq=2),
        lambda: auditor.require_approval("p"),
        lambda: auditor.acting_as("kansa").record([closing(2021, 500)]),
    ]
    for attempt in attempts:
        with pytest.raises(NenkinError) as caught:
            attempt()
        assert caught.value.code == "forbidden"
    with pytest.raises(Refused):
        auditor.record([own | {"date": "いつか"}])
    assert auditor.record([own]).plans[0].added == (5,)
    assert books.log("p").event(5).recorded_by == "kansa"


def test_the_commands(books, nenkin):
    assert (
        "seq 5" in nenkin("sign-off", "p", "--fy", "2018", "--role", "代議員会", "--by", "第30回代議員会").out
    )
    books.record([LATE_CORRECTION])
    assert "council (代議員会) (figures moved since)" in nenkin("assurance", "p").out
    assert json.loads(nenkin("assurance", "p", "--json").out)["years"][1]["restated_after_sign_off"]
    assert "訂正あり" in nenkin("history", "p", "--lang", "ja").out


MEMORANDA = st.one_of(
    st.builds(sign_off, st.sampled_from([2017, 2018, 2019]), st.sampled_from(["actuary", "auditor"]), st.dates(date(2020, 4, 1), date(2035, 1, 1))),
    st.builds(filing, st.sampled_from([2018, 2019]), st.dates(date(2020, 4, 1), date(2035, 1, 1))),
    st.builds(event, st.just("shortfall_payment"), st.just("2020-06-01"), fiscal_year=st.just(2018), amount=st.integers(1, 10**9)),
    st.binary(min_size=1, max_size=3),
    st.just("remove"),
    st.just("void"),
)  # fmt: skip


def everything(ledger):
    points = [{}, {"fy": 2018}, {"fy": 2019}, {"as_of": "2019-12-31"}, {"as_of": "2040-01-01"}]
    states = [ledger.show("p", **point) for point in points]
    sheets = [[line.amount for line in sheet.lines] for sheet in ledger.explain("p").worksheets]
    years = [year.figures for year in ledger.history("p").years]
    return (
        [(s.as_of, s.figures, to_json(s.balance_sheet)) for s in states],
        sheets,
        years,
        ledger.plans()[0].figures,
    )


@settings(max_examples=10)
@given(st.lists(st.lists(MEMORANDA, max_size=3), min_size=3, max_size=3), st.integers(0, 100))
def test_no_evidence_or_sign_off_changes_a_figure(tmp_path_factory, gaps, amount):
    """Two ledgers get the same events. In one, memoranda come before and after each."""
    folder = tmp_path_factory.mktemp("pair")
    later = [[correcting(2, closing(2019, 650 + amount))], [drawdown("2020-08-01", 20)], []]
    with Ledger(folder / "plain.db") as plain, Ledger(folder / "noted.db") as noted:
        for ledger in (plain, noted):
            ledger.record(YEARS)
        for memoranda, events in zip(gaps, later, strict=True):
            for each in memoranda:
                note(noted, each)
            for ledger in (plain, noted) if events else ():
                ledger.record(events)
            assert everything(noted) == everything(plain)
        assert noted.verify().ok


def note(ledger, each):
    log = ledger.log("p")
    standing = [e.seq for e in log.events if e.type in ("evidence", "sign_off") and e.status == "in_force"]
    if isinstance(each, dict):
        ledger.record([each])
    elif isinstance(each, bytes):
        ledger.attach("p", Source("a", each), seq=each[0] % log.seq + 1)
    elif each == "void" and standing:
        ledger.record([event("void", "2021-01-01", voids=standing[0], reason="誤り")])
    elif documents := ledger.assurance("p").documents:
        ledger.remove_evidence("p", documents[0].seq, reason="個人情報")
