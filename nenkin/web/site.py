"""What one running server knows about itself."""

import asyncio
import secrets
import time
from dataclasses import dataclass, field

from ledger.core.text import Language
from nenkin.api import Ledger
from nenkin.storage.users import SESSION_LIFETIME

LOOPBACK_NAMES = frozenset(("localhost", "127.0.0.1", "::1"))


@dataclass(frozen=True, slots=True)
class Site:
    """`token` admits the person who started it, for as long as the ledger has no users."""

    ledger: Ledger
    language: Language = "ja"
    hosts: frozenset[str] = LOOPBACK_NAMES
    token: str | None = None
    public_origin: str | None = None
    # A valuation takes a core and much memory. Those that wait for their turn hold no thread.
    valuations: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(2))
    # Sessions opened with the token, and when each ends. Those of users are in the database.
    _sessions: dict[str, float] = field(default_factory=dict)

    @property
    def is_secure(self) -> bool:
        return (self.public_origin or "").startswith("https://")

    def open_session(self) -> str:
        secret = secrets.token_urlsafe(32)
        self._sessions[secret] = time.monotonic() + SESSION_LIFETIME.total_seconds()
        return secret

    def is_session(self, secret: str) -> bool:
        return self._sessions.get(secret, 0) > time.monotonic()
