"""A user's year in a real browser. The figures are those of the standard's 数値例Ⅱ, or worked in a comment."""

from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from nenkin.cli.demo import demo_ledger
from tests.support.histories import appropriation, closing, opening
from tests.support.serving import PASSWORD, as_a_process
from tests.support.spreadsheets import as_rows, write_xlsx

PAGES = [
    "",
    "/statements",
    "/contributions",
    "/history",
    "/explain",
    "/compare",
    "/events",
    "/diff",
    "/verify",
]
MARKUP = '</title></textarea>"><img src=x onerror=alert(1)><b id=injected>{{ 7*7 }}'


@pytest.fixture
def site(page, serve):
    def open_site(ledger):
        base = serve(ledger, token="t")
        page.goto(f"{base}/?token=t")
        return base

    return open_site


def go(control):
    """Clicks, and waits for the whole next page with its styles. A bare click returns at its first bytes."""
    with control.page.expect_navigation(wait_until="load"):
        control.first.click()


def press(page, name):
    go(page.get_by_role("button", name=name, exact=True))


def follow(page, name):
    go(page.get_by_role("link", name=name, exact=True))


def fill(page, **fields):
    for name, value in fields.items():
        page.locator(f"main [name='{name}']").fill(value)


def figure(page, name):
    return page.locator(f"tr:has(> td:first-child:text-is('{name}')) > td:nth-child(2)").first


def record(page):
    press(page, "内容を確認する")
    press(page, "この内容で記録する")
    expect(page.get_by_role("status")).to_contain_text("記録しました")


def test_a_year_by_form_and_one_by_upload_then_a_correction_and_the_earlier_view(page, db, stored):
    with as_a_process("serve", "--db", db, "--port", 0) as link:
        page.goto(link)
        assert "token" not in page.url
        follow(page, "初期設定を始める")
        fill(
            page,
            plan="p",
            name="例示基金",
            date="平成30年3月31日",
            net_assets="４００",
            actuarial_liability="500",
        )
        fill(page, special_contribution_pv="100", deterioration_risk="300円")
        page.get_by_label("基準 必須").select_option("new")
        record(page)

        follow(page, "決算を記録")
        expect(page.locator("[name=date]")).to_have_value("2019-03-31")
        expect(page.locator("#field-net_assets-about")).to_contain_text("前年度: 400円")
        fill(page, net_assets="650", actuarial_liability="400", special_contribution_pv="100")
        record(page)
        # 400 + 300 − 100 = 600, and the assets are 50 above it.
        expect(figure(page, "責任準備金")).to_have_text("600")
        expect(figure(page, "当年度剰余金")).to_have_text("50")

        follow(page, "決算書・ファイルから記録")
        page.get_by_label("またはファイル").set_input_files(
            write_xlsx("決算.xlsx", as_rows([appropriation(2019), closing(2020, 500)]))
        )
        record(page)
        # In balance, so the reserve is the assets less the 別途積立金: 500 − 50.
        expect(figure(page, "責任準備金")).to_have_text("450")

        follow(page, "記録")
        follow(page, "#2 決算")
        follow(page, "訂正する")
        expect(page.locator("[name=net_assets]")).to_have_value("650")
        fill(page, net_assets="680", correction_reason="転記誤り")
        press(page, "内容を確認する")
        expect(page.locator("tr", has_text="2019").filter(has_text="責任準備金").first).to_contain_text("420")
        press(page, "この内容で記録する")
        expect(figure(page, "責任準備金")).to_have_text("420")

        page.get_by_label("記録時点").fill("4")
        press(page, "表示")
        expect(figure(page, "責任準備金")).to_have_text("450")
        page.get_by_label("基準日", exact=True).fill("2018年度")
        press(page, "表示")
        go(figure(page, "当年度剰余金").get_by_role("link"))
        assert "known_at=4" in page.url
        expect(page.locator("#chosen td").nth(2)).to_have_text("50")
        follow(page, "連番2より")
        expect(figure(page, "純資産額")).to_have_text("650")
        follow(page, "最新に戻る")
        follow(page, "記録")
        expect(page.locator(".timeline")).to_contain_text("#2の訂正")
        # The server is about to be killed, and nothing may still be loading from it.
        page.goto("about:blank")
    assert [event.source_name for event in stored.log("p").events][2:4] == ["決算.xlsx"] * 2
    assert stored.verify().ok


def test_input_survives_an_error_a_stale_preview_and_a_double_click(page, site, ledger):
    ledger.record([opening(), closing(2019, 650), appropriation(2019)])
    page.goto(f"{site(ledger)}/plans/p/record/reserve_drawdown")
    fill(page, date="R1.8.1", amount="51", reason="掛金の引下げ")
    press(page, "内容を確認する")
    expect(page.get_by_role("alert")).to_contain_text("50円")
    expect(page.locator("[name=reason]")).to_have_value("掛金の引下げ")
    expect(page.locator("[name=amount]")).to_have_attribute("aria-invalid", "true")

    fill(page, amount="20")
    press(page, "内容を確認する")
    ledger.record([closing(2020, 500)])
    press(page, "この内容で記録する")
    expect(page.get_by_role("alert")).to_be_visible()
    expect(page.locator("[name=date]")).to_have_value("R1.8.1")
    assert ledger.log("p").seq == 4

    press(page, "内容を確認する")
    confirmation = page.evaluate("Object.fromEntries(new FormData(document.querySelector('form.deciding')))")
    address = page.url
    page.get_by_role("button", name="この内容で記録する").dblclick()
    expect(page.get_by_role("status")).to_contain_text("連番5まで記録しました")
    assert page.request.post(address, form=confirmation | {"action": "confirm"}).ok
    assert ledger.log("p").seq == 5


@pytest.mark.parametrize("previewed", [False, True])
def test_input_survives_the_end_of_a_session(page, site, ledger, previewed):
    ledger.record([opening(), closing(2019, 650), appropriation(2019)])
    base = site(ledger)
    page.goto(f"{base}/plans/p/record/reserve_drawdown")
    fill(page, date="R1.8.1", amount="２０", reason=MARKUP)
    if previewed:
        press(page, "内容を確認する")
    page.context.clear_cookies()
    press(page, "この内容で記録する" if previewed else "内容を確認する")
    press(page, "入力に戻る")  # too early
    expect(page.get_by_role("heading", level=1)).to_have_text("ログインの有効期限が切れました")

    page.request.get(f"{base}/?token=t")
    press(page, "入力に戻る")
    expect(page.locator("[name=amount]")).to_have_value("２０")
    assert ledger.log("p").seq == 3
    record(page)
    assert ledger.log("p").event(4).event["reason"] == MARKUP
    assert ledger.show("p").figures["separate_reserve"] == 30


def test_alternatives_are_compared_and_an_event_is_voided(page, site, ledger):
    ledger.record([opening(), closing(2019, 650), appropriation(2019)])
    page.goto(f"{site(ledger)}/plans/p/record/recalculation")
    fill(page, date="2019/8/1", actuarial_liability="700", deterioration_risk="300", retained_reserve="50")
    press(page, "取崩し・留保・積増しを比較する")
    # 700 − 650 with the 別途積立金 released, and 700 − (650 − 50) with it kept.
    cells = page.locator("tr:has(> td:first-child:text-is('過去勤務債務の額')) > td").all_inner_texts()
    assert {"50", "100"} <= set(cells)
    record(page)
    expect(page.locator("figcaption")).to_contain_text(["の前", "の後"])

    follow(page, "記録")
    follow(page, "#4 再計算")
    follow(page, "取り消す")
    fill(page, reason="承認されなかった")
    record(page)
    expect(figure(page, "数理債務")).to_have_text("400")


def test_a_year_is_recorded_with_the_keyboard_alone(page, serve, ledger):
    def tab_to(selector):
        for _ in range(80):
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") != "none"
                return
            page.keyboard.press("Tab")
        pytest.fail(f"the keyboard does not reach {selector}")

    def enter(selector, text=""):
        tab_to(selector)
        page.keyboard.type(text)
        with page.expect_navigation():
            page.keyboard.press("Enter")

    ledger.record([opening()])
    ledger.users.add("経理", PASSWORD, "administrator", ["p"])
    page.goto(serve(ledger))
    tab_to("[name=name]")
    page.keyboard.type("経理")
    enter("[name=password]", PASSWORD)
    enter("a[href='/plans/p']")
    enter("a[href$='/record/closing']")
    for name, value in (("net_assets", "650"), ("actuarial_liability", "400")):
        tab_to(f"[name={name}]")
        page.keyboard.type(value)
    enter("[name=special_contribution_pv]", "100")
    enter("[value=confirm]")
    assert ledger.show("p").figures["surplus"] == 50
    assert ledger.log("p").events[-1].recorded_by == "経理"


def test_every_page_fits_a_narrow_screen_and_names_its_controls(page, site):
    forms = ["/record/closing", "/record/recalculation", "/events/10", "/events/1/correct"]
    page.set_viewport_size({"width": 360, "height": 640})
    with demo_ledger() as ledger:
        base = site(ledger)
        for path in ["/", "/new", "/upload", "/articles", *(f"/plans/demo{p}" for p in PAGES + forms)]:
            for language in ("ja", "en"):
                assert page.goto(f"{base}{path}?lang={language}").ok
                assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
            unnamed = "[...document.querySelectorAll('input:not([type=hidden]), select, textarea')].filter(e => !e.labels.length).length"
            assert page.evaluate(unnamed) == 0, path
            # 表示 would leave a form, and lose its input.
            assert not (page.locator("form.entry").count() and page.locator("form.when").count()), path


def test_a_preview_cuts_off_no_amount_and_a_narrow_picture_stays_legible(page, site):
    with demo_ledger() as ledger:
        page.goto(f"{site(ledger)}/plans/demo/events/31/correct")
        fill(page, net_assets="123億円", correction_reason="転記誤り")
        press(page, "内容を確認する")
        hidden_widths = page.locator(".scroll").evaluate_all(
            "all => all.map(e => e.scrollWidth - e.clientWidth)"
        )
        assert set(hidden_widths) == {0}
        page.set_viewport_size({"width": 360, "height": 640})
        follow(page, "概要")
        assert page.locator("svg text").first.bounding_box()["height"] >= 9


def test_nothing_rests_on_colour_alone(page, site):
    with demo_ledger() as ledger:
        base = site(ledger)
        page.goto(f"{base}/plans/demo/history")
        dashes = [
            page.locator(f"figure .line.{series}").first.evaluate("e => getComputedStyle(e).strokeDasharray")
            for series in ("first", "second")
        ]
        assert dashes[0] != dashes[1]
        follow(page, "記録")
        expect(page.locator(".timeline .marked")).to_contain_text("#25の訂正、遡及記録")
        expect(page.locator(".timeline .ended")).to_contain_text("#31で訂正済み")


def test_markup_stays_text(page, site, ledger):
    ledger.record([opening(name=MARKUP, note=MARKUP), closing(2019, 650, note=MARKUP)], user=MARKUP)
    base = site(ledger)
    for path in [
        "/",
        *(f"/plans/p{p}" for p in [*PAGES, "/events/1", "/events/1/correct", "/events/2/void"]),
    ]:
        page.goto(base + path)
        assert page.locator("#injected, img").count() == 0, path
    page.goto(f"{base}/plans/p")
    expect(page.locator("h1")).to_have_text(MARKUP)
    page.get_by_label("基準日", exact=True).fill(MARKUP)
    press(page, "表示")
    expect(page.get_by_label("基準日", exact=True)).to_have_value(MARKUP)
    page.goto(f"{base}/plans/p/events/1/correct")
    expect(page.locator("[name=note]")).to_have_value(MARKUP)


def test_downloads_and_a_checkpoint_are_one_click_away(page, site, ledger):
    def download(name):
        with page.expect_download() as started:
            page.get_by_role("link", name=name, exact=True).first.click()
        started.value.save_as(started.value.suggested_filename)
        return started.value.suggested_filename

    ledger.record([opening(), closing(2019, 650)])
    page.goto(f"{site(ledger)}/plans/p/verify")
    assert len(openpyxl.load_workbook(download("Excelブック")).sheetnames) > 3
    assert "<svg" in Path(download("印刷用の報告書")).read_text(encoding="utf-8")
    kept = Path(download("チェックポイント"))
    page.locator("[name=file]").set_input_files(kept)
    press(page, "照合")
    expect(page.locator("main")).to_contain_text("改ざんは見つかりません")
    kept.write_text(kept.read_text().replace(ledger.log("p").head_hash, "0" * 64))
    page.locator("[name=file]").set_input_files(kept)
    press(page, "照合")
    expect(page.get_by_role("alert")).to_be_visible()
