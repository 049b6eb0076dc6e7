"""Who may see and do what."""

import json
from datetime import UTC, datetime, timedelta
from io import StringIO

import pytest

from nenkin import Ledger, Source
from nenkin.web.app import ROUTERS
from tests.support.histories import appropriation, closing, opening, raw_sql
from tests.support.serving import PASSWORD, hidden, sign_in

SECRET_NAME = "他人の基金"
EXAMPLE = {
    "plan": "p",
    "seq": 2,
    "type": "closing",
    "how": "correct",
    "format": "csv",
    "id": 1,
    "rest": "nothing",
}
ROUTES = [
    (
        method,
        route.path,
        route.path_format.format(**EXAMPLE | ({"seq": 3} if "/evidence/" in route.path else {}))
        + "?method=1&exit_share=0.1" * route.path.endswith("/exit-estimate"),
    )
    for router in ROUTERS
    for route in router.routes
    for method in sorted(route.methods)
    if route.path not in ("/sign-in", "/sign-out", "/guide", "/guide/{name:path}")
]
WRITING = ("/new", "/upload", "/template", "/record/", "{how}", "/api/events", "{seq}/evidence", "/remove", "/approv", "/return", "/users")  # fmt: skip


class Clock:
    now = datetime(2021, 1, 5, tzinfo=UTC)

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def books(db, clock):
    with Ledger(db, clock=clock) as ledger:
        ledger.record([opening(name=SECRET_NAME), closing(2019, 650), opening(plan="q")])
        ledger.users.add("admin", PASSWORD, "administrator", ["p"])
        yield ledger


@pytest.fixture
def furnished(books):
    """With a document as seq 3, and submission 1 waiting with another."""
    books.attach("p", Source("a.pdf", SECRET_NAME.encode()), seq=2, title=SECRET_NAME)
    books.users.add("second", PASSWORD, "administrator", ["p"])
    books.require_approval("p")
    books.acting_as("admin", role="administrator").attach(
        "p", Source(SECRET_NAME, SECRET_NAME.encode()), seq=1
    )
    yield
    assert (books.log("p").seq, [each.status for each in books.submissions()]) == (4, ["pending"])


@pytest.fixture
def base(books, serve):
    return serve(books)


@pytest.fixture
def signed_in(base, connect):
    def as_user(name):
        browser = connect(base)
        assert sign_in(browser, name).status_code == 303
        return browser

    return as_user


def walk(browser, token=None):
    """Every route, with a request that would record if it were allowed to."""
    csrf = hidden(browser.get("/articles"), "csrf") if token else "x"
    events = json.dumps([appropriation(2019)])
    for method, pattern, path in ROUTES:
        if path.startswith("/api"):
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            yield pattern, browser.request(method, path, content=events, headers=headers)
        else:
            form = {"csrf": csrf, "action": "confirm", "expect": "{}", **opening(note="x")}
            files = {"file": ("a.json", events)}
            yield (
                pattern,
                browser.request(method, path, **{"data": form, "files": files} if method == "POST" else {}),
            )


def test_a_stranger_gets_nothing(books, furnished, base, connect):
    assert len(ROUTES) > 40
    for pattern, response in walk(connect(base)):
        if pattern.startswith("/api"):
            assert response.status_code == 401, pattern
        else:
            assert (response.status_code, response.headers["location"][:8]) == (303, "/sign-in"), pattern
        assert SECRET_NAME not in response.text


def test_an_auditor_reads_everything_and_writes_nothing(books, furnished, signed_in):
    books.users.add("auditor", PASSWORD, "auditor", None)
    for pattern, response in walk(signed_in("auditor"), books.users.issue_token("auditor")):
        if any(part in pattern for part in WRITING) or (response.request.method, pattern) == (
            "POST",
            "/submissions/{id}",
        ):
            assert response.status_code == 403, pattern
        elif response.request.method == "GET" and "rest" not in pattern:
            assert response.status_code == 200, pattern
            assert "/record/" not in response.text


def test_a_user_of_another_plan_cannot_tell_that_this_one_exists(books, furnished, signed_in):
    books.users.add("other", PASSWORD, "administrator", ["q"])
    browser = signed_in("other")
    for pattern, response in walk(browser, books.users.issue_token("other")):
        if "{plan}" in pattern or "{id}" in pattern:
            assert response.status_code == 404, pattern
        elif pattern == "/password":
            assert response.status_code == (400 if response.request.method == "POST" else 200)
        elif pattern.startswith("/users") or (response.request.method == "POST" and "rest" not in pattern):
            assert response.status_code == 403, pattern
        assert SECRET_NAME not in response.text
    assert browser.get("/plans/p").text.replace("/p", "/z").count("<") == browser.get("/plans/z").text.count(
        "<"
    )
    for query in ("", "?as_of=2019-12-31"):
        assert [plan["plan"] for plan in browser.get(f"/api/plans{query}").json()["plans"]] == ["q"]
        assert {item["plan"] for item in browser.get(f"/api/due{query}").json()["items"]} == {"q"}


def test_removal_and_revoking_take_effect_at_once(books, base, signed_in, connect):
    books.users.add("keeper", PASSWORD, "auditor", ())
    browser, program = (
        signed_in("admin"),
        connect(base, Authorization=f"Bearer {books.users.issue_token('admin')}"),
    )
    books.users.revoke("admin", ["p"])
    assert browser.get("/plans/p").status_code == 404
    books.users.grant("admin", ["p"])
    assert (browser.get("/plans/p").status_code, program.get("/api/plans/p").status_code) == (200, 200)
    books.users.remove("admin")
    books.users.add("admin", PASSWORD, "administrator", None)
    assert (browser.get("/plans/p").status_code, program.get("/api/plans/p").status_code) == (303, 401)


def test_removing_the_last_user_does_not_open_the_door(books, base, signed_in, connect):
    browser = signed_in("admin")
    books.users.remove("admin")
    assert browser.get("/api/plans").status_code == connect(base).get("/api/plans").status_code == 401


def test_sessions_and_tokens_expire(books, base, clock, signed_in, connect):
    browser = signed_in("admin")
    program = connect(base, Authorization=f"Bearer {books.users.issue_token('admin', days=1)}")
    statuses = []
    for minutes in (479, 1, 960):
        clock.now += timedelta(minutes=minutes)
        statuses.append((browser.get("/").status_code, program.get("/api/plans").status_code))
    assert statuses == [(200, 200), (303, 200), (303, 401)]


def test_a_form_sent_after_its_session_gets_back_its_own_input_and_nothing_else(books, clock, signed_in):
    browser = signed_in("admin")
    form = {"csrf": hidden(browser.get("/"), "csrf"), "date": "R1.7.20", "action": "confirm", "expect": "{}"}
    clock.now += timedelta(hours=8)
    kept, absent = (browser.post(f"/plans/{plan}/record/appropriation", data=form) for plan in ("p", "none"))
    assert (kept.status_code, hidden(kept, "date"), hidden(kept, "action")) == (401, "R1.7.20", "edit")
    assert kept.text == absent.text
    assert browser.post("/plans/p/record/closing", data=form | {"note": "a" * 200_000}).status_code == 303
    assert books.log("p").seq == 2


def test_signing_out_ends_the_session_on_the_server(base, signed_in, connect):
    browser = signed_in("admin")
    copy = connect(base, Cookie=f"nenkin_session={browser.cookies['nenkin_session']}")
    assert copy.get("/").status_code == 200
    browser.post("/sign-out", data={"csrf": hidden(browser.get("/"), "csrf")})
    assert copy.get("/").status_code == 303


def test_guessing_is_slowed(base, clock, connect):
    browser = connect(base)
    assert [sign_in(browser, "admin", "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert sign_in(browser, "admin").status_code == 429
    clock.now += timedelta(minutes=15)
    assert sign_in(browser, "admin").status_code == 303


def test_no_password_or_token_is_stored(books, db):
    token = books.users.issue_token("admin")
    with raw_sql(db) as sql:
        assert sql.exec_driver_sql("SELECT password_hash FROM users").scalar().startswith("$argon2id$")
        assert token not in str(sql.exec_driver_sql("SELECT * FROM credentials").all())


def test_the_command_manages_users(nenkin, monkeypatch):
    def user(*arguments, password=PASSWORD):
        monkeypatch.setattr("sys.stdin", StringIO(password + "\n"))
        return nenkin("user", *arguments)

    assert "12 to 256" in user("add", "a", "--role", "auditor", "--all-plans", password="short").err
    assert user("add", "a", "--role", "auditor").status == 2
    assert user("add", "a", "--role", "auditor", "--plan", "p").status == 0
    assert user("add", "a", "--role", "auditor", "--plan", "p").status == 1
    user("grant", "a", "--plan", "q", "--plan", "r")
    user("revoke", "a", "--plan", "p")
    assert json.loads(user("list", "--json").out)["users"] == [
        {
            "name": "a",
            "role": "auditor",
            "plans": ["q", "r"],
            "manages_users": False,
            "temporary_password": False,
        }
    ]
    token = user("token", "a").out.strip()
    with Ledger() as ledger:
        assert ledger.users.holder(token, "api").name == "a"
        user("password", "a", password="another long password")
        assert ledger.users.holder(token, "api") is None
        assert ledger.users.sign_in("a", "another long password", "here")
    assert (user("remove", "a").status, user("remove", "a").status) == (0, 1)
