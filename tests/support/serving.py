"""Real servers on loopback, for the tests that need one."""

import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from threading import Thread

import httpx
import uvicorn

from nenkin.web.app import create_app

COMMAND = [sys.executable, "-m", "nenkin"]
PASSWORD = "correct horse 電池"


@contextmanager
def in_a_thread(site):
    """Shares the test's ledger, and so its clock."""
    server = uvicorn.Server(uvicorn.Config(create_app(site), log_level="warning", lifespan="off"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = server.force_exit = True
            thread.join()


@contextmanager
def as_a_process(*arguments):
    """Runs the command, and yields the link that it prints."""
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            yield next(found[0] for line in process.stdout if (found := re.search(r"https?://\S+", line)))
        finally:
            process.kill()


def client(base, **headers):
    return httpx.Client(base_url=base, headers=headers, trust_env=False, timeout=60, verify=False)


def hidden(response, name):
    return re.search(rf'name="{name}" value="([^"]*)"', response.text)[1]


def sign_in(browser, name, password=PASSWORD, onward="/"):
    csrf = hidden(browser.get("/sign-in"), "csrf")
    return browser.post("/sign-in", data={"csrf": csrf, "name": name, "password": password, "next": onward})
