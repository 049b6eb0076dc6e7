"""Managing users, and one's own password."""

import re
from io import StringIO

import pytest
from playwright.sync_api import expect

from nenkin import Ledger, NenkinError, User
from tests.support.histories import opening
from tests.support.serving import PASSWORD, hidden, sign_in
from tests.web.reading import main
from tests.web.test_browser import MARKUP, fill, follow, press

NEW = "自分だけが知っている合言葉です"


@pytest.fixture
def office(stored):
    stored.record([opening(), opening(plan="q")])
    stored.users.add("jomu", PASSWORD, "administrator", None, manages_users=True)
    stored.users.add("keiri", PASSWORD, "administrator", ["p"])
    return stored


@pytest.fixture
def as_user(office, serve, connect):
    base = serve(office)

    def signed_in(name, password=PASSWORD):
        browser = connect(base, **{"Accept-Language": "ja"})
        assert sign_in(browser, name, password).status_code == 303
        csrf = hidden(browser.get("/password"), "csrf")
        browser.send_form = lambda path, **fields: browser.post(path, data={"csrf": csrf, **fields})
        return browser

    return signed_in


def issued(response):
    return re.search(r'class="secret">([^<]*)', response.text)[1]


def noted(office, name):
    entries = reversed(office.users.log(name))
    return [(e.action, "all" if e.all_plans else e.plans) for e in entries if e.done_by == "jomu"]


def test_the_first_user_adds_a_second_who_must_choose_a_password(page, serve, ledger):
    ledger.record([opening(name=MARKUP), opening(plan="q")])
    base = serve(ledger, token="t")
    page.goto(f"{base}/?token=t")
    follow(page, "利用者の管理")
    fill(page, name="事務長", new=PASSWORD, again=PASSWORD)
    press(page, "登録してログインする")
    follow(page, "利用者を追加")
    fill(page, name=MARKUP, plans="later")
    page.get_by_label("監査人").check()
    page.locator("[name=plan][value=p]").check()
    press(page, "追加して仮パスワードを発行する")
    temporary = page.locator(".secret").inner_text()
    expect(page.locator("tbody tr").first).to_contain_text("later（未登録の制度）、p")
    follow(page, MARKUP)
    assert page.locator("#injected, img").count() == 0
    press(page, "保存する")
    assert ledger.users.all() == (
        User(MARKUP, "auditor", ("later", "p"), False, True),
        User("事務長", "administrator", None, True),
    )

    press(page, "ログアウト")
    page.goto(f"{base}/plans/p?token=t")
    fill(page, name=MARKUP, password=temporary)
    press(page, "ログイン")
    fill(page, current=temporary, new=NEW, again=NEW)
    press(page, "パスワードを変更する")
    follow(page, "制度一覧へ")
    expect(page.locator(".book td.id")).to_have_text(["p"])
    expect(page.get_by_role("link", name="利用者の管理")).to_have_count(0)


def test_an_administrator_of_all_plans_does_not_manage_users_without_the_right(office, as_user):
    office.users.let_manage_users("jomu", False)
    browser, before = as_user("jomu"), office.users.all()
    for path in ("/users", "/users/new", "/users/edit?name=keiri"):
        sent = browser.send_form(path, name="keiri", action="reset", role="auditor", new=NEW, again=NEW)
        assert (browser.get(path).status_code, sent.status_code) == (403, 403)
    assert office.users.all() == before


def test_rights_change_at_once_and_go_on_the_record(office, as_user):
    manager, keiri = as_user("jomu"), as_user("keiri")

    def save(**fields):
        return manager.send_form(
            "/users/edit", name="keiri", action="save", **{"role": "administrator"} | fields
        )

    refused = save(plan=["p", "q"], manages_users="yes")
    assert (
        refused.status_code,
        refused.text.count('value="q" checked'),
        office.users.get("keiri").plans,
    ) == (400, 1, ("p",))
    save(scope="all", manages_users="yes")
    assert keiri.get("/users").status_code == 200
    save(role="auditor", plans="ｑ\r\n\r\nq")
    assert [keiri.get(path).status_code for path in ("/users", "/plans/p", "/plans/q")] == [403, 404, 200]
    assert manager.send_form("/users/edit", name="keiri", action="remove").status_code == 400
    manager.send_form("/users/edit", name="keiri", action="remove", sure="yes")
    assert keiri.get("/").status_code == 303
    assert noted(office, "keiri") == [
        ("granted", "all"), ("made_user_manager", ()),
        ("role_changed", ()), ("revoked", "all"), ("granted", ("q",)), ("unmade_user_manager", ()),
        ("user_removed", ()),
    ]  # fmt: skip


def test_nobody_locks_themselves_out_and_a_plan_left_without_an_approver_is_named(office, as_user):
    office.require_approval("p")
    manager = as_user("jomu")
    for action in ("save", "reset", "remove"):
        sent = manager.send_form("/users/edit", name="ｊｏｍｕ", action=action, role="auditor", sure="yes")
        assert (sent.status_code, "自分自身" in sent.text) == (400, True)
    assert "承認できる人がいません" not in main(manager.get("/users"))
    office.users.set_role("keiri", "auditor")
    assert "承認できる人がいません" in main(manager.get("/users"))


def test_a_temporary_password_opens_only_the_page_that_changes_it(office, as_user):
    before, token = as_user("keiri"), office.users.issue_token("keiri")
    temporary = issued(as_user("jomu").send_form("/users/edit", name="keiri", action="reset"))
    assert (before.get("/").headers["location"][:8], office.users.holder(token, "api")) == ("/sign-in", None)
    browser = as_user("keiri", temporary)
    for answer in (browser.get("/plans/p"), browser.send_form("/plans/p/approval", required="yes")):
        assert (answer.status_code, answer.headers["location"]) == (303, "/password")
    assert browser.get("/api/plans").json()["error"] == "temporary_password"
    assert (
        "別のパスワード"
        in browser.send_form("/password", current=temporary, new=temporary, again=temporary).text
    )
    browser.send_form("/password", current=temporary, new=NEW, again=NEW)
    assert browser.get("/plans/p").status_code == 200


def test_ones_own_password_needs_the_current_one_and_ends_other_sessions(office, as_user):
    browser, elsewhere = as_user("keiri"), as_user("keiri")
    for wrong, said in (
        ({"current": "x"}, "違います"),
        ({"again": "x"}, "一致しません"),
        ({"new": "x", "again": "x"}, "12〜256"),
    ):
        answer = browser.send_form("/password", **{"current": PASSWORD, "new": NEW, "again": NEW} | wrong)
        assert (answer.status_code, said in main(answer), NEW in answer.text) == (400, True, False)
    assert browser.send_form("/password", current=PASSWORD, new=NEW, again=NEW).status_code == 303
    assert (browser.get("/").status_code, elsewhere.get("/").status_code) == (200, 303)
    assert [each.action for each in office.users.log("keiri", limit=3)] == [
        "signed_in",
        "password_changed",
        "sign_in_failed",
    ]
    again = as_user("keiri", NEW)
    guesses = [
        again.send_form("/password", current="x", new=PASSWORD, again=PASSWORD).status_code for _ in range(6)
    ]
    assert guesses == [400] * 5 + [429]


def test_the_command_gives_the_right_and_it_goes_with_the_role(nenkin, monkeypatch):
    def user(*arguments):
        monkeypatch.setattr("sys.stdin", StringIO(PASSWORD + "\n"))
        return nenkin("user", *arguments)

    assert user("add", "a", "--role", "administrator", "--plan", "p", "--manage-users").status == 2
    assert "manages users" in user("add", "a", "--role", "administrator", "--all-plans", "--manage-users").out
    assert "manages users" not in user("manager", "a", "--revoke").out
    for loss in (("role", "a", "auditor"), ("revoke", "a", "--all-plans")):
        user("role", "a", "administrator")
        assert "manages users" in user("manager", "a").out
        assert "manages users" not in user(*loss).out
    with Ledger() as ledger, pytest.raises(NenkinError, match="all plans"):
        ledger.users.let_manage_users("a")
