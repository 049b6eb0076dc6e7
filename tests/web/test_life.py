"""A plan's life on the pages and in the JSON API."""

import pytest

from tests.life.histories import opened, transfer
from tests.support.histories import ROOT
from tests.support.serving import PASSWORD, sign_in
from tests.web.reading import about, link, main

UNDERFUNDED = opened(
    actuarial_liability=3000, special_contribution_pv=2000, minimum_funding=1500, payroll=800
)


def test_an_auditor_estimates_an_exit_in_a_browser(ledger, serve, page):
    ledger.record([UNDERFUNDED])
    ledger.users.add("kansa", PASSWORD, "auditor", ["p"])
    page.goto(serve(ledger) + "/plans/p")
    page.fill("[name=name]", "kansa")
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="脱退時の一括拠出額を試算").click()
    page.get_by_label("方法").select_option("3")
    page.get_by_label("減少する事業所の給与総額").fill("２００")
    page.get_by_role("button", name="試算する").click()
    assert "125円" in page.get_by_role("status").inner_text()  # a quarter of 1,500 − 1,000
    assert ledger.show("p").seq == 1


def test_a_mistake_stands_beside_its_input_and_keeps_what_was_typed(ledger, reader):
    ledger.record([UNDERFUNDED])
    browser = reader(ledger)
    assert "2,000円" in about(browser.get("/plans/p/exit-estimate"), "special_contribution_pv")
    answer = browser.get(
        "/plans/p/exit-estimate", params={"method": 1, "exit_share": "120%", "employer": '"><b>'}
    )
    assert (answer.status_code, "100%" in about(answer, "exit_share")) == (422, True)
    assert 'value="120%"' in answer.text and '"><b>' not in answer.text


def test_the_route_answers_as_the_calculator_does(ledger, reader):
    ledger.record([UNDERFUNDED])
    browser, path = reader(ledger), "/api/plans/p/exit-estimate?method=4&exit_share=10%25"
    assert browser.get(path).json()["figures"] == {"exit_contribution": 200}
    assert browser.get(f"{path}&unit=千円&minimum_funding=4").json()["figures"] == {"exit_contribution": 300}
    assert browser.get(f"{path}&minimum=4").json()["error"] == "unknown_parameter"
    assert browser.get(f"{path}&as_of=2020-01-01").json()["error"] == "before_opening"


def test_the_overview_of_an_ended_plan_says_so_and_leads_to_its_successor(ledger, reader):
    ledger.record(ROOT / "examples/merger.yaml")
    browser = reader(ledger)
    successor = browser.get(link(browser.get("/plans/kita"), "minami"))
    said = main(successor)
    assert all(words in said for words in ("解散", "150,000,000", "例示運輸", "38,400,000"))
    assert "不明" not in said


@pytest.mark.parametrize(
    "path",
    [
        "/plans/p",
        "/plans/p/history",
        "/plans/p/events/2",
        "/api/plans/p",
        "/api/plans/p/due",
        "/plans/p/export/html",
    ],
)
def test_a_plan_that_the_user_may_not_see_changes_nothing_that_they_read(ledger, serve, connect, path):
    ledger.record([opened(), transfer(500, counterpart="q")])
    ledger.users.add("keiri", PASSWORD, "administrator", ["p"])
    browser = connect(serve(ledger))
    sign_in(browser, "keiri")
    before = browser.get(path)
    ledger.record([opened(plan="q"), transfer(400, direction="in", plan="q", counterpart="p")])
    assert (before.status_code, browser.get(path).text) == (200, before.text)
