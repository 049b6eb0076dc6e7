"""What a request must pass, whoever sends it."""

import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support.histories import appropriation, closing, opening
from tests.support.serving import PASSWORD, as_a_process, hidden, sign_in


@pytest.fixture
def browser(ledger, serve, connect):
    ledger.record([opening(), closing(2019, 650)])
    ledger.users.add("admin", PASSWORD, "administrator", None)
    browser = connect(serve(ledger))
    sign_in(browser, "admin")
    return browser


def test_without_users_the_printed_token_is_needed(connect, ledger):
    with as_a_process("serve", "--port", 0) as link:
        parts = urlsplit(link)
        browser = connect(f"http://{parts.netloc}")
        assert parts.hostname == "127.0.0.1"
        assert [browser.get(path).status_code for path in ("/", "/?token=x", "/api/plans")] == [401] * 3
        assert browser.get(link, follow_redirects=True).status_code == 200
        bearer = {"Authorization": f"Bearer {parts.query.removeprefix('token=')}"}
        assert browser.get("/api/plans", headers=bearer).json() == {"plans": []}
        assert not Path("nenkin.db").exists()
        ledger.users.add("first", PASSWORD, "auditor", None)
        assert browser.get("/").status_code == 303
        assert browser.get("/api/plans", headers=bearer).status_code == 401


@pytest.mark.parametrize("option", [("--host", "0.0.0.0"), ("--public-url", "https://nenkin.example.jp")])
def test_any_other_address_needs_users(nenkin, option):
    outcome = nenkin("serve", *option)
    assert outcome.status == 1
    assert "nenkin user add" in outcome.err


def test_a_port_in_use_is_explained(nenkin):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in nenkin("serve", "--port", taken.getsockname()[1]).err


def test_the_demo_opens_in_the_app(connect, monkeypatch):
    monkeypatch.setenv("BROWSER", "true")
    with as_a_process("demo", "--serve") as link:
        assert "見本企業年金基金" in connect(link.partition("/?")[0]).get(link, follow_redirects=True).text


@pytest.mark.parametrize("host", ["other.example", "127.0.0.1.other.example", "other.example@localhost", "["])
def test_an_unknown_host_header_is_refused(browser, host):
    assert browser.get("/", headers={"Host": host}).status_code == 400


def test_a_form_needs_its_token_and_this_origin(browser, ledger):
    form = {"date": "2019-07-20", "action": "confirm", "expect": "{}"}
    path, token = "/plans/p/record/appropriation", {"csrf": hidden(browser.get("/"), "csrf")}
    assert browser.post(path, data=form).status_code == 403
    assert browser.post(path, data=form | {"csrf": "０"}).status_code == 403
    assert (
        browser.post(path, data=form | token, headers={"Origin": "http://other.example"}).status_code == 403
    )
    assert browser.post("/sign-in", data={"name": "admin", "password": PASSWORD}).status_code == 403
    assert browser.post("/api/events", json=[appropriation(2019)]).status_code == 401
    assert ledger.log("p").seq == 2
    assert browser.post(path, data=form | token).status_code == 303


@pytest.mark.parametrize("path", ["/", "/nothing", "/api/plans", "/static/app.css", "/plans/p/export/html"])
def test_every_response_has_the_policy(browser, path):
    policy = browser.get(path).headers["content-security-policy"]
    assert policy.startswith("default-src 'none'")
    assert "unsafe" not in policy
    assert "script" not in policy


@pytest.mark.parametrize("onward", ["//other.example", "/\\other.example", "https://other.example", "/\t/x"])
def test_signing_in_never_leads_off_the_site(browser, onward):
    assert sign_in(browser, "admin", onward=onward).headers["location"] == "/"


def test_uploads_are_bounded(browser):
    token = {"csrf": hidden(browser.get("/"), "csrf")}
    for megabytes in (5, 9):
        response = browser.post("/upload", data=token, files={"file": ("a.csv", b" " * megabytes * 2**20)})
        assert (response.status_code, "4 MB" in response.text) == (413, True)
    chunks = (b"a" * 2**20 for _ in range(9))
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert browser.post("/upload", content=chunks, headers=form).status_code in (400, 413)


def test_behind_tls_the_cookies_are_secure(ledger, serve, connect):
    ledger.users.add("admin", PASSWORD, "auditor", None)
    base = serve(ledger, hosts=frozenset({"nenkin.example.jp"}), public_origin="https://nenkin.example.jp")
    headers = connect(base, Host="nenkin.example.jp").get("/sign-in").headers
    assert {"Secure", "HttpOnly", "SameSite=lax"} <= set(headers["set-cookie"].split("; "))
    assert "strict-transport-security" in headers


@pytest.mark.parametrize(
    "value", ["%00", "9" * 30, "-1", "0", "x", "%ff", "0001-01-01", "9999-12-31", "FY9999", "²"]
)
def test_odd_input_never_breaks_the_server(browser, value):
    paths = [
        f"/plans/{value}",
        f"/plans/p/events/{value}",
        f"/plans/p/events/{value}/void",
        f"/plans/p/export/{value}",
    ]
    names = "as_of known_at fy seq figure sheet after search limit from_as_of from_known_at recorded"
    pages = "/ /plans/p /plans/p/explain /plans/p/statements /plans/p/compare /plans/p/diff /plans/p/events /plans/p/contributions /api/due /api/plans"
    for path in paths + [f"{page}?{name}={value}" for page in pages.split() for name in names.split()]:
        assert browser.get(path).status_code < 500, path
