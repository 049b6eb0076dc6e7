"""What the pages say under “as of” and “as known at”."""

from datetime import UTC, datetime
from urllib.parse import quote

import pytest

from nenkin import Ledger
from tests.support.histories import appropriation, closing, correcting, event, opening, recalculation
from tests.support.serving import PASSWORD, sign_in
from tests.web.reading import link, main


@pytest.fixture
def browser(ledger, reader):
    """FY2018 was closed at 650 and later corrected to 680, by seq 5."""
    ledger.record([opening(), closing(2019, 650), appropriation(2019), closing(2020, 500)])
    ledger.record([correcting(2, closing(2019, 680))])
    return reader(ledger)


def test_a_blank_side_of_a_difference_follows_the_controls(browser):
    assert "純資産額 650 500" in main(browser.get("/plans/p/diff?from_as_of=FY2018&known_at=4"))
    assert "純資産額 650 680" in main(browser.get("/plans/p/diff?from_known_at=4&as_of=ＦＹ２０１８"))


def test_a_first_file_is_not_said_to_have_changed_nothing(browser):
    assert "違いはありません" not in main(browser.get("/plans/p/diff?known_at=4"))


def test_a_replaced_event_says_that_its_figures_no_longer_count(browser):
    assert "連番4の時点のもの" in main(browser.get("/plans/p/events/2"))
    assert "連番4の時点のもの" not in main(browser.get("/plans/p/events/2?known_at=4"))


def test_what_ignores_the_controls_says_so(browser):
    for path in ("/plans/p/record/closing?known_at=2", "/upload?as_of=FY2018"):
        assert "指定した時点を表示中" not in browser.get(path).text
    assert "チェックポイント（最新の連番）" in browser.get("/plans/p?known_at=2").text


def test_going_back_to_the_latest_stays_on_the_same_figure(browser):
    assert link(browser.get("/plans/p/explain?figure=reserve&known_at=2"), "最新に戻る") == "?figure=reserve"


def test_a_void_is_never_marked_as_after_the_date_shown(ledger, browser):
    ledger.record([event("void", "2021-01-01", voids=4, reason="誤り")])
    assert "基準日より後" not in main(browser.get("/plans/p/events?as_of=2020-12-31"))


def test_alternatives_name_their_recalculation_and_its_date(ledger, reader):
    again = recalculation(2019, actuarial_liability=700, deterioration_risk=300, retained_reserve=50)
    ledger.record([opening(), closing(2019, 650), appropriation(2019), again, closing(2020, 500)])
    browser = reader(ledger)
    said = main(browser.get("/plans/p/compare?seq=4"))
    assert ("連番4: 再計算" in said, "基準日 2019年8月1日" in said) == (True, True)
    assert "再計算の入力画面" in main(browser.get("/plans/p/compare?known_at=1"))


def test_the_home_page_as_once_known_holds_the_books_against_that_day(reader):
    with Ledger("past.db", clock=lambda: datetime(2018, 8, 1, 3, tzinfo=UTC)) as then:
        then.record([opening()])
    with Ledger("past.db") as ledger:
        said = main(reader(ledger).get("/?known_at=2018-09-01"))
    assert "2018年9月1日時点の対応事項" in said
    assert "期限超過" not in said
    assert "表示していません" in said


@pytest.mark.parametrize("plan", ["年金 基金", "a%2Fb?c#d&e+f", "..a.", "ｐ１"])
def test_the_links_of_an_odd_id_keep_the_point(ledger, reader, plan):
    ledger.record([opening(plan=plan), closing(2019, 650, plan=plan)])
    browser = reader(ledger)
    overview = browser.get(f"/plans/{quote(plan, safe='')}?known_at=1")
    for name in ("年度推移", "CSV"):
        followed = browser.get(link(overview, name))
        assert (followed.status_code, followed.url.params["known_at"]) == (200, "1")


def test_a_plan_whose_opening_was_voided_can_be_opened_again(ledger, reader):
    ledger.record([opening(), event("void", "2019-01-01", voids=1, reason="誤り")])
    browser = reader(ledger)
    assert "開始残高は取消済み" in main(browser.get("/"))
    assert browser.get(link(browser.get("/plans/p"), "開始残高を記録")).status_code == 200


def test_a_user_added_while_the_app_runs_can_sign_out(ledger, browser):
    assert "ログアウト" not in browser.get("/").text
    ledger.users.add("経理", PASSWORD, "auditor", None)
    assert "ログアウト" in sign_in(browser, "経理").text
