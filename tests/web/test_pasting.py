"""A statement pasted into the web app, in a real browser, or posted to the API."""

import pytest

from tests.statements.conftest import OPENING, M
from tests.statements.test_layouts import BALANCES, FLOWS, TITLE

PASTED = TITLE + BALANCES.replace("流動資産 90", "預貯金 52\n<b>未収消費税 38") + FLOWS["group names in text"]


def test_a_pasted_statement_is_asked_about_previewed_and_recorded(page, serve, ledger):
    ledger.record([OPENING])
    base = serve(ledger, token="t")
    page.goto(f"{base}/?token=t")
    page.goto(f"{base}/upload")
    page.get_by_label("決算書の貼り付け欄").fill(PASTED.replace("12,100", "12,700"))
    page.get_by_role("button", name="内容を確認する").click()
    assert "記録先の制度が書かれていません" in page.get_by_role("alert").inner_text()

    page.get_by_label("記録先の制度").select_option("p")
    page.get_by_role("button", name="内容を確認する").click()
    page.get_by_label("未収消費税").select_option(label="流動資産")
    page.get_by_role("button", name="この分類で確認する").click()
    assert "600の差があります" in page.get_by_role("alert").inner_text()

    page.get_by_label("決算書の貼り付け欄").fill(PASTED)
    page.get_by_role("button", name="内容を確認する").click()
    assert "流動資産／現金・預貯金" in page.get_by_role("row").filter(has_text="52,000,000").inner_text()
    page.get_by_role("button", name="入力に戻る").click()
    assert page.get_by_label("決算書の貼り付け欄").input_value() == PASTED

    page.get_by_role("button", name="内容を確認する").click()
    page.get_by_role("button", name="この内容で記録する").click()
    page.wait_for_url("**/plans/p?*")
    assert ledger.show("p").figures["surplus"] == -300 * M
    assert sorted(ledger.statements("p").sub_accounts["current_assets"].values()) == [38 * M, 52 * M]

    page.goto(f"{base}/upload?plan=p")
    with page.expect_download() as download:
        page.get_by_role("link", name="この制度の決算入力用ブック").click()
    assert download.value.suggested_filename == "p-template.xlsx"


@pytest.mark.parametrize("named", [{}, {"name": "決算.txt"}])
def test_a_program_posts_a_statement_as_text_or_as_a_file(serve, connect, ledger, named):
    ledger.record([OPENING])
    api = connect(serve(ledger, token="t"), Authorization="Bearer t")
    text = TITLE + BALANCES + FLOWS["group names in text"]

    def post(printed, **query):
        body = printed.encode("cp932" if named else "utf-8")
        return api.post("/api/plans/p/upload", params=named | query, content=body)

    assert (post(text.replace("12,100", "12,700")).status_code, post("").status_code) == (422, 422)
    assert (post(text, dry_run=True).json()["dry_run"], ledger.verify().events) == (True, 1)
    assert post(text).json()["added"] == 1
    assert ledger.show("p").figures["surplus"] == -300 * M
