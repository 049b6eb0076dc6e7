"""What forms and previews say, and what they keep."""

import json
import re
from html import unescape

import pytest

from nenkin.cli.demo import demo_ledger
from nenkin.web.forms.form import Form
from nenkin.web.forms.typed import as_typed
from tests.support.histories import appropriation, closing, correcting, drawdown, event, opening
from tests.support.serving import hidden
from tests.web.reading import about, main


@pytest.fixture
def browser(ledger, reader):
    ledger.record([opening(), closing(2019, 650), appropriation(2019)])
    return reader(ledger)


def preview(browser, path, fields, **more):
    return browser.post(path, data={"csrf": hidden(browser.get("/upload"), "csrf"), **fields}, **more)


def confirm(browser, shown):
    carried = re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', shown.text)
    return browser.post(
        shown.url, data={name: unescape(value) for name, value in carried} | {"action": "confirm"}
    )


def test_beside_a_correction_stand_the_figures_from_before_the_event(reader):
    with demo_ledger() as ledger:
        form = reader(ledger).get("/plans/demo/events/10/correct")
    assert "2018年12月13日時点: 2.5%" in about(form, "interest_rate")
    assert "前回の入力: 4.6%" in about(form, "normal_contribution.rate")


def test_beside_a_schedule_stands_the_latest_one_of_any_event(reader):
    with demo_ledger() as ledger:
        browser = reader(ledger)
        change, terms = (
            browser.get(f"/plans/demo/record/{kind}_change") for kind in ("contribution", "terms")
        )
    assert "前回の入力: 5年" in about(change, "special_contribution.years")
    assert "4.6%" not in about(change, "normal_contribution.rate")
    assert "前回の入力: 12" in about(terms, "payments_per_year")


def test_a_drawdown_shows_the_balance_and_a_first_closing_no_surplus_of_last_year(browser):
    assert "別途積立金: 50円" in about(browser.get("/plans/p/record/reserve_drawdown"), "amount")
    assert "前年度" not in about(browser.get("/plans/p/events/2/correct"), "reported.surplus")


def test_an_opening_says_what_a_blank_becomes(browser):
    for field in ("separate_reserve", "carried_deficit", "special_contribution_pv"):
        assert "0円" in about(browser.get("/new"), field)


def test_a_preview_shows_the_input_and_dates_its_figures(ledger, browser):
    typed = as_typed(ledger.log("p").event(2).event) | {"net_assets": "680", "correction_reason": "転記誤り"}
    shown = preview(browser, "/plans/p/events/2/correct", typed | {"note": "一\r\n二"})
    assert "訂正理由 転記誤り 日付 2019-03-31 純資産額 680" in main(shown)
    assert "記録した後の2019年7月20日時点の帳簿" in main(shown)
    confirm(browser, shown)
    assert ledger.log("p").event(4).event["note"] == "一\n二"


def test_a_replaced_event_has_no_form(ledger, browser):
    ledger.record([correcting(2, closing(2019, 680))])
    assert "連番4で訂正または取消済み" in main(browser.get("/plans/p/events/2/correct?known_at=3"))


def test_an_old_confirmation_of_an_event_since_voided_does_not_claim_success(ledger, browser):
    shown = preview(browser, "/plans/p/record/reserve_drawdown", drawdown("2019-08-01", 20))
    assert "記録しました" in main(confirm(browser, shown))
    ledger.record([event("void", "2019-09-01", voids=4, reason="誤り")])
    said = main(confirm(browser, shown))
    assert ("記録しました" in said, "取り消されています" in said) == (False, True)


def test_a_file_of_several_plans_is_acknowledged(browser):
    file = "two.json", json.dumps([opening(plan="q"), opening(plan="r")])
    assert "記録しました" in main(confirm(browser, preview(browser, "/upload", {}, files={"file": file})))


def test_a_mistake_stands_beside_its_own_row_and_its_own_list(browser):
    row = {"sections.2.name": "第1", "sections.2.net_assets": "あ", "sections.2.minimum_funding": "1"}
    form = preview(browser, "/plans/p/record/closing", closing(2020, 500) | row)
    assert "「あ」" in about(form, "sections.1.net_assets")
    assert 'aria-invalid="true" value="あ"' in form.text
    form = preview(browser, "/new", opening(plan="q", prior_discontinuance_ratios="1.0;い"))
    assert "「い」" in about(form, "prior_discontinuance_ratios")
    assert 'href="#field-prior_discontinuance_ratios"' in form.text


def test_a_correction_loses_no_row_of_a_long_list():
    typed = as_typed(
        {"sections": [{"name": str(n), "net_assets": n, "minimum_funding": n} for n in range(120)]}
    )
    assert {item.name: item.value for item in Form("closing", typed).inputs() if item.value} == typed
