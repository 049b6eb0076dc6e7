"""Two pairs of eyes, on both databases."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from nenkin import NenkinError, Refused
from tests.assurance.histories import LATE_CORRECTION, REPORT, YEARS, codes, sign_off, two_administrators
from tests.assurance.test_evidence import failure
from tests.support.histories import closing, correcting, drawdown, figures, opening, raw_sql
from tests.support.serving import PASSWORD


@pytest.fixture
def pair(stored):
    """The rule is seq 5."""
    stored.record(YEARS)
    return tuple(two_administrators(stored))


def test_a_submission_waits_outside_the_books_and_is_sealed_with_both_names(stored, pair):
    first, second = pair
    assert first.record([LATE_CORRECTION], dry_run=True).approval_required
    assert stored.pending() == 0
    receipt = first.record([LATE_CORRECTION])
    assert (receipt.dry_run, receipt.submission, first.record([LATE_CORRECTION]).submission) == (True, 1, 1)
    assert (stored.log("p").seq, figures(stored, "reserve"), stored.pending("p"), stored.verify().ok) == (
        5,
        (450,),
        1,
        True,
    )
    assert second.review(1).effect.plans[0].figures["reserve"] == 420

    for name in ("first", "ＦＩＲＳＴ"):
        assert failure(stored.acting_as(name, role="administrator").approve, 1) == "own_submission"
    assert failure(stored.acting_as("kansa", role="auditor").approve, 1) == "forbidden"
    assert failure(stored.acting_as("other", ["q"], role="administrator").approve, 1) == "unknown_submission"
    assert "not_approved" not in codes(second.approve(1).plans[0].findings)
    sealed = json.loads(stored.export("p", "audit").splitlines()[-1])
    assert (sealed["recorded_by"], sealed["approved_by"], figures(stored, "reserve")) == (
        "first",
        "second",
        (420,),
    )
    assert (failure(second.approve, 1), stored.pending(), stored.verify().ok) == ("already_decided", 0, True)


def test_it_is_decided_again_at_approval_and_can_be_returned(stored, pair):
    first, second = pair
    # The 別途積立金 is 50, so either drawdown is possible, and both are not.
    ids = [first.record([drawdown(f"2020-08-0{n}", 30)]).submission for n in (1, 2)]
    seen = {"p": second.review(ids[1]).effect.plans[0].previous_hash}
    second.approve(ids[0])
    assert second.review(ids[1]).effect is None
    with pytest.raises(Refused):
        second.approve(ids[1], expect=seen)
    assert failure(second.send_back, ids[1], reason="") == "missing_field"
    returned = second.send_back(ids[1], reason="残高不足")
    assert (returned.status, returned.decided_by, returned.reason) == ("returned", "second", "残高不足")
    assert failure(second.approve, ids[1]) == "already_decided"
    assert figures(stored, "separate_reserve") == (20,)


def test_an_approval_is_of_the_effect_that_was_seen(stored, pair):
    first, second = pair
    id = first.record([drawdown("2020-08-01", 10)]).submission
    seen = {"p": second.review(id).effect.plans[0].previous_hash}
    stored.record([LATE_CORRECTION])
    assert failure(second.approve, id, expect=seen) == "stale_preview"
    assert first.send_back(id, reason="やり直し").status == "withdrawn"


def test_a_waiting_sign_off_never_seals_figures_that_nobody_signed(stored, pair):
    first, second = pair
    unmoved, moved = (first.record([sign_off(year)]).submission for year in (2017, 2018))
    second.approve(first.record([LATE_CORRECTION]).submission)
    assert (second.approve(unmoved).added, failure(second.approve, moved)) == (1, "signed_figures_moved")


def test_references_within_a_submission_follow_their_events(stored, pair):
    first, second = pair
    id = first.record([closing(2021, 500), correcting(6, closing(2021, 510))], evidence=REPORT).submission
    assert second.submitted_document(id).content == REPORT.data
    assert stored.assurance("p").documents == ()
    stored.record([sign_off(2019)])
    second.approve(id)
    log = stored.log("p")
    assert (log.event(8).event["corrects"], log.event(9).event["supports"]) == (7, 7)
    assert (stored.document("p", 9).content, stored.verify().ok) == (REPORT.data, True)


def test_evidence_and_its_removal_wait_too_and_a_returned_document_is_not_kept(stored, db, pair):
    first, second = pair
    second.send_back(first.attach("p", REPORT, seq=2).submission, reason="別の書類")
    with raw_sql(db) as sql:
        assert (
            sql.exec_driver_sql(
                "SELECT count(document) + (SELECT count(*) FROM documents) FROM submissions"
            ).scalar()
            == 0
        )
    second.approve(first.attach("p", REPORT, seq=2).submission)
    id = first.remove_evidence("p", 6, reason="個人情報").submission
    assert stored.document("p", 6).content == REPORT.data
    second.approve(id)
    assert (failure(stored.document, "p", 6), stored.verify().ok) == ("evidence_removed", True)


def test_lifting_the_requirement_is_approved_whoever_asks(stored, pair):
    first, second = pair
    assert failure(first.require_approval, "p", False) == "missing_field"
    id = stored.require_approval("p", False, reason="担当者の減員").submission
    assert stored.assurance("p").approval_required
    second.approve(id)
    assert (stored.log("p").event(6).approved_by, first.record([LATE_CORRECTION]).plans[0].added) == (
        "second",
        (7,),
    )
    assert stored.require_approval("p").added == 1
    assert stored.assurance("p").approval_required


def test_what_comes_another_way_counts_and_is_marked(stored, pair):
    checkpoint = stored.checkpoint()
    assert "not_approved" in codes(stored.record([LATE_CORRECTION]).plans[0].findings)
    assert stored.acting_as("kansa", role="auditor").record([sign_off(2019, "auditor")]).submission is None
    assert [event.seq for event in stored.log("p").events if event.unapproved] == [6]
    assert stored.verify(checkpoint=checkpoint).since[0].unapproved == 1


def test_a_file_of_several_plans_waits_whole_for_one_who_has_them_all(stored, pair):
    first, second = pair
    id = first.record([opening(plan="q"), LATE_CORRECTION]).submission
    only_p = second.acting_as("second", ["p"])
    assert ([plan.plan for plan in stored.plans()], only_p.submissions(), only_p.pending()) == (["p"], (), 0)
    assert second.approve(id).added == 2
    assert first.record([closing(2019, 650, plan="q"), LATE_CORRECTION]).plans[0].added == (2,)
    assert stored.log("q").event(2).approved_by is None


def test_two_approvers_at_once_record_it_once(stored, pair):
    id = pair[0].record([drawdown("2020-08-01", 10)]).submission

    def approve(name):
        try:
            return stored.acting_as(name, role="administrator").approve(id).added
        except NenkinError as error:
            return error.code

    with ThreadPoolExecutor() as pool:
        assert set(pool.map(approve, ["second", "third"])) == {1, "already_decided"}


def test_it_takes_two_administrators(ledger, nenkin):
    ledger.record(YEARS)
    ledger.users.add("first", PASSWORD, "administrator", None)
    ledger.users.add("second", PASSWORD, "administrator", ["q"])
    assert "fewer than two" in nenkin("approval", "p", "--require").err
    ledger.users.grant("second", ["p"])
    assert nenkin("approval", "p", "--require").status == 0
    assert "Submission 1 waits" in nenkin("approval", "p", "--lift", "--reason", "減員").out
    assert "waiting" in nenkin("approval", "p").out
