"""One year from its entry to the next audit, by three people in a real browser. The figures are the standard's 数値例Ⅱ."""

from pathlib import Path

from playwright.sync_api import expect

from nenkin import Ledger
from tests.assurance.histories import REPORT
from tests.support.histories import appropriation, opening
from tests.support.serving import PASSWORD
from tests.support.spreadsheets import as_rows, write_xlsx
from tests.web.test_browser import MARKUP, figure, fill, follow, press


def saved(page, control, name):
    with page.expect_download() as download:
        control.first.click()
    download.value.save_as(name)
    return Path(name)


def test_entry_evidence_approval_sign_off_a_late_correction_and_the_next_audit(page, serve, ledger):
    ledger.record([opening()])
    for name, role in (("keiri", "administrator"), ("jomu", "administrator"), ("kansa", "auditor")):
        ledger.users.add(name, PASSWORD, role, ["p"])
    base, sessions = serve(ledger), {}
    Path(REPORT.name).write_bytes(REPORT.data)

    def be(name):
        page.context.clear_cookies()
        page.context.add_cookies(sessions.get(name, []))
        page.goto(f"{base}/plans/p")
        if name not in sessions:
            fill(page, name=name, password=PASSWORD)
            press(page, "ログイン")
            sessions[name] = page.context.cookies()

    def open_submission(number):
        be("jomu")
        follow(page, "承認待ち 1件")
        follow(page, f"申請{number}")

    be("keiri")
    follow(page, "確認・証憑")
    press(page, "今後は承認を必要にする")

    # The closing goes in with the actuary's report, and a slip.
    follow(page, "概要")
    follow(page, "決算を記録")
    fill(page, net_assets="560", actuarial_liability="400", special_contribution_pv="100")
    press(page, "内容を確認する")
    press(page, "承認を申請する")
    expect(page.get_by_role("button", name="承認して記録する")).to_have_count(0)
    open_submission(1)
    fill(page, reason=MARKUP)
    press(page, "差し戻す")
    be("keiri")
    page.goto(f"{base}/submissions/1")
    expect(page.get_by_role("status")).to_contain_text(MARKUP)
    follow(page, "修正して申請し直す")
    expect(page.locator("[name=actuarial_liability]")).to_have_value("400")
    fill(page, net_assets="650")
    press(page, "内容を確認する")
    page.get_by_label("証憑（任意）").set_input_files(REPORT.name)
    press(page, "承認を申請する")
    assert ledger.show("p").fiscal_year == 2017

    # 400 + 300 − 100 = 600, and the assets are 50 above it.
    open_submission(2)
    expect(figure(page, "当年度剰余金")).to_have_text("50")
    assert saved(page, page.get_by_role("link", name=REPORT.name), "seen.pdf").read_bytes() == REPORT.data
    press(page, "承認して記録する")

    be("keiri")
    follow(page, "決算書・ファイルから記録")
    page.get_by_label("ファイル").set_input_files(write_xlsx("処分.xlsx", as_rows([appropriation(2019)])))
    press(page, "内容を確認する")
    page.get_by_label("このファイルを証憑として保存する").check()
    press(page, "承認を申請する")
    open_submission(3)
    press(page, "承認して記録する")

    # The audit: which document, who approved it, and the auditor's own mark.
    be("kansa")
    follow(page, "記録")
    follow(page, "#3 決算")
    expect(page.locator("main")).to_contain_text("keiri（承認 jomu）")
    assert saved(page, page.get_by_role("link", name=REPORT.name), "got.pdf").read_bytes() == REPORT.data
    follow(page, "確認・証憑")
    follow(page, "決算の確認を記録")
    expect(page.locator("[name=role] option")).to_have_text(["", "監査人"])
    fill(page, by="例示監査法人", date="2019/9/10")
    press(page, "内容を確認する")
    expect(figure(page, "責任準備金")).to_have_text("600")
    press(page, "この内容で記録する")
    expect(page.locator(".sign-offs")).to_contain_text("例示監査法人")
    checkpoint = saved(page, page.get_by_role("link", name="チェックポイント", exact=True), "kept.json")

    be("keiri")
    page.goto(f"{base}/plans/p/events/3")
    follow(page, "訂正する")
    fill(page, net_assets="680", correction_reason="未収掛金の計上漏れ")
    press(page, "内容を確認する")
    expect(page.locator("main > h1 + *")).to_contain_text("確認済みの2018年度の決算の数値が変わります")
    press(page, "承認を申請する")
    open_submission(4)
    expect(page.locator("main > h1 + *")).to_contain_text("確認済みの2018年度")
    press(page, "承認して記録する")

    # The next audit.
    be("kansa")
    for tab in ("財務諸表", "掛金", "年度推移", "計算過程", "確認・証憑", "概要"):
        follow(page, tab)
        expect(page.locator("main")).to_contain_text("訂正あり")
    follow(page, "2018年度の差分（確認後に変更）")
    expect(page.locator("tr", has_text="当年度剰余金").first.locator("td")).to_have_text(
        ["当年度剰余金", "50", "80", "30"]
    )
    follow(page, "改ざん確認")
    page.get_by_label("保管していたチェックポイント").set_input_files(checkpoint)
    press(page, "照合")
    expect(page.locator(".pending[role=status]")).to_contain_text("2018年度の決算が訂正されています")
    expect(page.locator(".events")).to_contain_text("未収掛金の計上漏れ")
    expect(page.locator(".done")).to_have_count(0)
    follow(page, "確認・証憑")
    page.get_by_label("前回の監査のチェックポイント（任意）").set_input_files(checkpoint)
    with Ledger(
        saved(page, page.get_by_role("button", name="監査資料一式をダウンロード"), "pack.zip")
    ) as pack:
        result = pack.verify(checkpoint=checkpoint)
        assert (result.ok, result.documents, result.since[0].restated_years) == (True, 2, (2018,))
        assert pack.document("p", 6).content == Path("処分.xlsx").read_bytes()
