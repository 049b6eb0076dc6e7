"""What a form takes from the books: what is required, what comes first, and last year's rows."""

import re

import pytest

from ledger.events.fiscal import STATED_TYPES
from nenkin.web.forms.form import Form
from nenkin.web.forms.methods import style_sheet
from nenkin.web.forms.typed import without_blank_rows
from tests.support.histories import appropriation, closing, opening, plain_opening
from tests.web.reading import about, link, main
from tests.web.test_recording import confirm, preview


def required(page):
    return re.findall(r'name="([^"]*)"[^>]*aria-required', page.text)


def typed(page):
    return dict(re.findall(r'<input id="[^"]*" name="([^"]*)"[^>]* value="([^"]+)"', page.text))


def test_what_the_rules_will_require_is_marked(ledger, reader):
    ledger.record([opening(), closing(2019, 650), appropriation(2019), plain_opening(2018, 100, plan="q")])
    browser = reader(ledger)
    # Plan p has a 特別掛金 with no schedule, and a 別途積立金. Plan q has neither.
    both = ["date", "net_assets", "actuarial_liability"]
    assert required(browser.get("/plans/p/record/closing")) == [*both, "special_contribution_pv"]
    assert required(browser.get("/plans/q/record/closing")) == both
    assert "retained_reserve" in required(browser.get("/plans/p/record/recalculation"))
    assert "retained_reserve" not in required(browser.get("/plans/q/record/recalculation"))
    assert ledger.log("p").seq == 3


def test_a_form_says_what_comes_first_before_anything_is_typed(ledger, reader):
    ledger.record([opening(), closing(2019, 650)])
    page = reader(ledger).get("/plans/p/record/recalculation")
    assert "未処分です" in main(page)
    assert link(page, "剰余金処分・不足金処理を記録する") == "/plans/p/record/appropriation"


def test_a_failed_test_chooses_the_trigger_of_its_recalculation(ledger, reader):
    ledger.record([opening(), closing(2019, 100, allowance=0), appropriation(2019)])
    assert 'value="going_concern" selected' in reader(ledger).get("/plans/p/record/recalculation").text


def test_a_refusal_for_a_term_leads_to_the_opening(ledger, reader):
    ledger.record([opening()])
    fields = {"date": "2018/5/1", "reason": "r", "normal_contribution.per_member": "100"}
    page = preview(reader(ledger), "/plans/p/record/contribution_change", fields)
    assert "/plans/p/events/0/answer?ask=payments_per_year" in page.text


def test_last_years_rows_are_offered_with_their_own_figures(ledger, reader):
    subs = [
        {"account_heading": "fixed_assets", "name": name, "account_amount": amount}
        for name, amount in (("信託資産", 600), ("保険資産", 50))
    ]
    ledger.record([opening(), closing(2019, 650, accounts={"sub_accounts": subs}), appropriation(2019)])
    browser, row = reader(ledger), "accounts.sub_accounts"
    offered = typed(browser.get("/plans/p/record/closing"))
    assert (offered[f"{row}.1.name"], offered[f"{row}.2.name"]) == ("信託資産", "保険資産")

    # The first is left alone, the second is filled in, and a third needs no heading.
    fields = closing(2020, 500) | offered | {f"{row}.{n}.account_heading": "fixed_assets" for n in (1, 2)}
    fields |= {f"{row}.2.account_amount": "490", f"{row}.3.name": "預貯金", f"{row}.3.account_amount": "10"}
    refused = preview(browser, "/plans/p/record/closing", fields | {"members": "あ"})
    assert "前年度: 50円" in about(refused, f"{row}.1.account_amount")
    assert "前年度" not in about(refused, f"{row}.2.account_amount")
    confirm(browser, preview(browser, "/plans/p/record/closing", fields))
    assert [tuple(sub.values()) for sub in ledger.log("p").event(4).event["accounts"]["sub_accounts"]] == [
        ("fixed_assets", "保険資産", 490),
        ("current_assets", "預貯金", 10),
    ]


def test_a_fund_of_forty_employers_is_corrected_with_all_its_blank_inputs(ledger, reader):
    parts = [{"employer": f"社{n}", "normal_contribution": {"amount": 1 + n}} for n in range(40)]
    ledger.record([opening(parts=parts)])
    browser, path = reader(ledger), "/plans/p/events/1/correct"
    form = browser.get(path)
    fields = dict.fromkeys(re.findall(r'id="field-[^"]*" name="([^"]*)"', form.text), "") | typed(form)
    assert len(fields) > 3000
    confirm(
        browser,
        preview(browser, path, fields | {"standard": "new", "correction_reason": "r", "members": "9"}),
    )
    assert ledger.log("p").event(2).event["parts"] == parts


@pytest.mark.parametrize(
    "tail", ["record/closing?ask=,,<b>.&rows=x.y", "events/1/answer?ask=no_such", "events/0/answer"]
)
def test_an_odd_link_still_opens_a_form(ledger, reader, tail):
    ledger.record([opening()])
    assert "内容を確認する" in main(reader(ledger).get(f"/plans/p/{tail}"))


def test_an_exception_stays_with_its_row():
    values = {"exception:parts.3.payroll": "why", "parts.2.employer": "甲", "parts.3.payroll": "1"}
    assert set(without_blank_rows(values)) == {
        "exception:parts.2.payroll",
        "parts.1.employer",
        "parts.2.payroll",
    }


@pytest.mark.parametrize("type", STATED_TYPES)
def test_each_input_stands_once_and_each_choice_that_hides_one_has_a_rule(type):
    inputs = Form(type, {}, asks_plan=True).inputs()
    assert len({item.name for item in inputs}) == len(inputs)
    assert [c for item in inputs for c in item.unused if f'[data-unused~="{c}"]' not in style_sheet()] == []
