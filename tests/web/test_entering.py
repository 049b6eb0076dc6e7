"""Entering a year in a real browser, with scripts forbidden by the pages' own policy."""

import pytest
from playwright.sync_api import expect

from tests.support.histories import appropriation, closing
from tests.web.test_browser import fill, follow, go, press, record
from tests.web.test_previews import RUNNING, START, M

STATEMENT = """貸借対照表（平成31年3月31日現在）（単位：百万円）
流動資産 20 支払備金 30
固定資産 630 責任準備金 1,000
当年度不足金 680 別途積立金 300
合計 1,330 合計 1,330
"""


@pytest.fixture
def visit(page, serve, ledger):
    def open_page(path):
        base = serve(ledger, token="t")
        page.goto(f"{base}/?token=t")
        page.goto(base + path)

    return open_page


def in_view(page):
    return page.locator(":is(input, select, textarea):visible").evaluate_all("all => all.map(e => e.name)")


def choose(page, name, words):
    page.locator(f"[name='{name}']").select_option(label=words)


def test_a_year_is_recorded_from_a_pasted_statement(page, visit, ledger):
    ledger.record([START])
    visit("/plans/p")
    follow(page, "決算を記録")
    follow(page, "決算書を貼り付けて記録")
    page.get_by_label("決算書の貼り付け欄").fill(STATEMENT)
    press(page, "内容を確認する")
    expect(page.locator(".outcome")).to_contain_text("2018年度は不足金が6.8億円で")
    expect(page.locator(".checks")).not_to_contain_text("不一致")
    press(page, "この内容で記録する")
    # 20 + 630 − 30.
    assert ledger.show("p").figures["net_assets"] == 620_000_000

    # A statement does not print the 最低積立基準額, so the overview asks for it.
    follow(page, "最低積立基準額を入力する")
    expect(page.locator("[name=minimum_funding]")).to_be_focused()
    page.keyboard.type("600")
    record(page)
    assert str(ledger.show("p").figures["discontinuance_ratio"]) == "1.03"

    follow(page, "剰余金処分を記録")
    fill(page, date="R1.7.20")
    press(page, "内容を確認する")
    expect(page.locator(".outcome")).to_contain_text("不足金6.8億円のうち3億円を別途積立金で補てんし")
    press(page, "この内容で記録する")
    assert ledger.show("p").figures["carried_deficit"] == 380_000_000


@pytest.fixture
def recalculating(page, visit, ledger):
    """With a running 特別掛金 and a 別途積立金, so that the form has the most to ask."""
    start = RUNNING | {"net_assets": 450, "separate_reserve": 50}
    ledger.record([start, closing(2019, 510, 1000, None, **M), appropriation(2019)])
    visit("/plans/p/record/recalculation")
    fill(page, date="2019/8/1", actuarial_liability="1,720", deterioration_risk="0", retained_reserve="50")


def test_a_recalculation_has_at_most_fifteen_fields_in_view(page, ledger, recalculating):
    assert [name for name in in_view(page) if name.startswith("special")] == ["special_contribution.method"]
    choose(page, "special_contribution.method", "元利均等")
    fill(page, **{"special_contribution.start": "2020/3/1", "special_contribution.years": "12"})
    assert len(in_view(page)) <= 15
    press(page, "内容を確認する")
    # 1,720 − (510 − 50) = 1,260. At 0% the old schedule pays 60 of it, and twelve years pay 100 each.
    expect(page.locator(".outcome")).to_have_text("特別掛金 6,000万円 → 1億円、2020年3月1日から12年")
    press(page, "この内容で記録する")
    assert ledger.show("p", as_of="2020-03-01").figures["annual_special_contribution"] == 100_000_000


def test_a_method_shows_its_own_fields_and_hides_nothing_typed(page, recalculating):
    def shown():
        return {name.partition(".")[2] for name in in_view(page) if name.startswith("special")}

    choose(page, "special_contribution.method", "定率")
    assert shown() == {"method", "start", "share"}
    fill(page, **{"special_contribution.share": "20%"})
    choose(page, "special_contribution.method", "元利均等")
    choose(page, "special_contribution.basis", "給与比例")
    assert shown() == {"method", "start", "years", "basis", "rate", "share"}


def test_a_statutory_refusal_offers_its_exception_in_place(page, ledger, recalculating):
    choose(page, "special_contribution.method", "元利均等")
    fill(page, **{"special_contribution.years": "25"})
    press(page, "内容を確認する")
    expect(page.get_by_role("alert")).to_contain_text("上限を超えています")
    expect(page.locator("main")).not_to_contain_text("「例外」の項目")
    page.get_by_label("例外として記録する理由").fill("経過措置による")
    record(page)
    stated = [{"field": "special_contribution.years", "reason": "経過措置による"}]
    assert ledger.log("p").events[-1].event["exceptions"] == stated
    page.goto(page.url.partition("?")[0] + "/events/4/correct")
    expect(page.get_by_label("例外として記録する理由")).to_have_value("経過措置による")


def test_a_slip_is_not_recorded_without_a_tick(page, visit, ledger):
    ledger.record([START])
    visit("/plans/p/record/closing")
    fill(page, net_assets="350", actuarial_liability="1,000", **{"reported.surplus": "△680"})
    press(page, "内容を確認する")
    go(page.get_by_role("button", name="最低積立基準額を入力する"))
    expect(page.locator("[name=minimum_funding]")).to_be_focused()
    expect(page.locator("[name=net_assets]")).to_have_value("350")
    press(page, "内容を確認する")
    expect(page.locator(".checks tr", has_text="不一致")).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="この内容で記録する").click()
    expect(page.get_by_role("checkbox")).to_be_focused()
    assert ledger.log("p").seq == 1
    page.get_by_role("checkbox").check()
    press(page, "この内容で記録する")
    assert ledger.log("p").seq == 2


def test_the_unit_is_remembered_and_last_year_follows_it(page, visit, ledger):
    ledger.record([START])
    visit("/plans/p/record/closing")
    last = page.locator("#field-net_assets-about .last")
    expect(page.locator("[name=unit]")).to_have_value("百万円")
    assert last.inner_text().strip() == "前年度: 1,300百万円"
    choose(page, "unit", "千円")
    assert last.inner_text().strip() == "前年度: 1,300,000千円"


def test_an_empty_ledger_leads_into_a_short_set_up(page, visit, ledger):
    visit("/")
    follow(page, "初期設定を始める")
    assert len(in_view(page)) <= 20
    choose(page, "plan_kind", "リスク分担型")
    assert {"unadjusted_benefit_pv", "actuarial_liability"} & set(in_view(page)) == {"unadjusted_benefit_pv"}
    choose(page, "standard", "新基準")
    fill(page, plan="p", name="例示基金", date="2019/3/31", net_assets="600", deterioration_risk="200")
    fill(page, unadjusted_benefit_pv="1000", risk_sharing_contribution_pv="500")
    record(page)
    follow(page, "決算を記録")
    required = page.locator("[aria-required]:visible").evaluate_all("all => all.map(e => e.name)")
    assert required == ["date", "net_assets", "unadjusted_benefit_pv", "risk_sharing_contribution_pv"]
    assert "minimum_funding" not in in_view(page)
