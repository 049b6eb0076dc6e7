"""Starting the server, on loopback unless the ledger has users."""

import secrets
import socket
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from threading import Thread
from urllib.parse import urlsplit

import uvicorn

from ledger.core.findings import NenkinError, StorageError, UsageError
from ledger.core.text import Language, Text
from nenkin.api import Ledger
from nenkin.web.app import create_app
from nenkin.web.site import LOOPBACK_NAMES, Site

# Each takes one of the 40 threads that also serve readers. One more is told at once that the ledger is busy.
_MOST_WAITING_WRITERS = 12


def run(
    ledger: Ledger,
    language: Language,
    say: Callable[[Text], None],
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    public_url: str | None = None,
    browser: bool = False,
) -> None:
    has_users, origin = ledger.users.exist(), _origin(public_url)
    if not has_users and (origin or not _is_loopback(host)):
        message = Text(
            "With no users, the app listens on this machine only. Add one with `nenkin user add` first.",
            "利用者がいない間は、このコンピューターからしか使えません。先に `nenkin user add` で利用者を登録してください。",
        )
        raise NenkinError("needs_users", message)
    _bring_up_to_date(ledger, say)
    ledger._store.database.writers.most_waiting = _MOST_WAITING_WRITERS
    everywhere = host in ("0.0.0.0", "::")
    names = {
        socket.gethostname().lower() if everywhere else host.lower(),
        *([urlsplit(origin).hostname or ""] if origin else []),
    }
    site = Site(
        ledger, language, LOOPBACK_NAMES | names, None if has_users else secrets.token_urlsafe(32), origin
    )
    with _listen(host, port) as listener:
        shown = "localhost" if everywhere else f"[{host}]" if ":" in host else host
        link = f"{origin or f'http://{shown}:{listener.getsockname()[1]}'}/{f'?token={site.token}' if site.token else ''}"
        say(
            Text(
                "Open {link}\nCtrl+C stops the app.",
                "ブラウザーで開いてください: {link}\n終了するには Ctrl+C を押します。",
                link=link,
            )
        )
        if not _is_loopback(host) and not site.is_secure:
            say(
                Text(
                    "Warning: without TLS, passwords cross the network in the clear.",
                    "注意: TLSがないため、パスワードが暗号化されずに送られます。",
                )
            )
        if browser:
            Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        # No access log: the first link has the token in it.
        config = uvicorn.Config(create_app(site), access_log=False, log_level="warning", server_header=False)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _bring_up_to_date(ledger: Ledger, say: Callable[[Text], None]) -> None:
    """Now, rather than in the first request that writes. A ledger that may only be read is served as it is."""
    if ledger._store.is_outdated():
        say(
            Text(
                "Bringing the ledger up to this release. No event is rewritten.",
                "帳簿をこの版に合わせて更新します。記録の内容は書き換えません。",
            )
        )
        try:
            ledger.migrate()
        except StorageError as error:
            say(error.message)


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _origin(url: str | None) -> str | None:
    if not url:
        return None
    with suppress(ValueError):
        parts = urlsplit(url.lower())
        if (
            parts.scheme in ("http", "https")
            and parts.hostname
            and parts.path in ("", "/")
            and not parts.username
        ):
            usual = parts.port == {"http": 80, "https": 443}[parts.scheme]
            return f"{parts.scheme}://{parts.netloc.rpartition(':')[0] if usual else parts.netloc}"
    message = Text(
        "The public URL is like https://nenkin.example.jp, with no path.",
        "公開URLは https://nenkin.example.jp のように、パスなしで指定します。",
    )
    raise UsageError("bad_public_url", message)


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
        # asyncio leaves this unset on a socket that it is handed, and a body then waits 40 ms behind its headers.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except (OSError, UnicodeError, TypeError) as error:
        message = Text(
            "Cannot listen on {host}, port {port} ({why}). Choose another with --port.",
            "{host}のポート{port}を使えません（{why}）。--port で別の番号を指定してください。",
            host=host,
            port=port,
            why=getattr(error, "strerror", error),
        )
        raise NenkinError("cannot_listen", message) from None
