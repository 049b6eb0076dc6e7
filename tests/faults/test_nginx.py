"""The server behind a real nginx, configured as the manual says."""

import json
import re
import socket
import subprocess
import time
from pathlib import Path

import httpx
import pytest

from tests.support.histories import ROOT, opening
from tests.support.serving import PASSWORD, as_a_process, sign_in

NAME = "nenkin.example.jp"


def configuration(folder, port, app):
    block = re.search(
        r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(encoding="utf-8"), re.DOTALL
    )[1]
    for documented, here in (
        ("listen 443", f"listen 127.0.0.1:{port}"),
        ("/etc/ssl", str(folder)),
        ("127.0.0.1:8000", f"127.0.0.1:{app}"),
    ):
        assert documented in block
        block = block.replace(documented, here)
    temporary = "".join(
        f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    return f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {temporary} {block} }}"


@pytest.fixture
def visitor(tool, ledger):
    """Makes a browser at one address of loopback."""
    folder = Path.cwd()
    ledger.users.add("keiri", PASSWORD, "administrator", None)
    request = f"req -x509 -newkey rsa:2048 -nodes -subj /CN={NAME} -keyout nenkin.key -out nenkin.crt"
    subprocess.run([tool("openssl"), *request.split()], check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        port, app = one.getsockname()[1], other.getsockname()[1]

    def browser(address, **headers):
        return httpx.Client(
            base_url=f"https://127.0.0.1:{port}",
            transport=httpx.HTTPTransport(local_address=address, verify=False),
            headers={"Host": NAME, "Origin": f"https://{NAME}", **headers},
            trust_env=False,
            timeout=60,
        )

    with as_a_process("serve", "--port", app, "--public-url", f"https://{NAME}"):
        (folder / "nginx.conf").write_text(configuration(folder, port, app))
        with subprocess.Popen([tool("nginx"), "-e", "stderr", "-c", folder / "nginx.conf"]) as nginx:
            try:
                while not (folder / "pid").exists():
                    assert nginx.poll() is None
                    time.sleep(0.02)
                yield browser
            finally:
                nginx.terminate()


def test_each_user_has_their_own_address_and_cannot_claim_another(visitor, ledger):
    for address in ("127.0.0.2", "127.0.0.3"):
        with visitor(address, **{"X-Forwarded-For": "192.0.2.7"}) as browser:
            answer = sign_in(browser, "keiri")
            assert (answer.status_code, answer.headers["location"]) == (303, "/")
            assert "Secure" in answer.headers["set-cookie"]
            assert "strict-transport-security" in browser.get("/").raise_for_status().headers
    assert [each.address for each in ledger.users.log(limit=2)] == ["127.0.0.3", "127.0.0.2"]


def test_a_file_above_nginxs_default_limit_is_recorded(visitor, ledger):
    with visitor("127.0.0.2", Authorization=f"Bearer {ledger.users.issue_token('keiri')}") as program:
        answer = program.post("/api/events", content=json.dumps([opening()]) + " " * 2**21)
    assert (answer.status_code, ledger.verify().events) == (200, 1)
