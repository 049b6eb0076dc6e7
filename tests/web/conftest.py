import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from nenkin.web.site import Site
from tests.support.serving import client, in_a_thread


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda ledger, **options: stack.enter_context(in_a_thread(Site(ledger, "en", **options)))


@pytest.fixture
def connect():
    with ExitStack() as stack:
        yield lambda base, **headers: stack.enter_context(client(base, **headers))


@pytest.fixture
def page(tool, serve):
    """A Japanese user's Chromium, which can reach loopback only. A console error fails the test.

    Asking for `serve` closes the browser before the servers.
    """
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=tool("chromium"),
            args=["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1"],
        )
        page, complaints = browser.new_page(locale="ja"), []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("dialog", lambda dialog: (complaints.append("a script ran"), dialog.dismiss()))
        page.on("request", lambda request: "//127.0.0.1:" in request.url or complaints.append(request.url))
        yield page
        browser.close()
    # Refusals are logged too, and so is a request that the server's end cuts short.
    assert [text for text in complaints if not re.search("status of 4|ERR_CONNECTION", text)] == []


@pytest.fixture
def reader(serve, connect):
    """A Japanese user's client, admitted by the token, that follows redirects."""

    def admit(ledger):
        browser = connect(serve(ledger, token="t"), **{"Accept-Language": "ja"})
        browser.follow_redirects = True
        browser.get("/?token=t")
        return browser

    return admit
