"""Only hashes are stored: Argon2 for passwords, SHA-256 for the random tokens."""

import secrets
import unicodedata
from hashlib import sha256
from threading import BoundedSemaphore

from ledger.core.findings import NenkinError
from ledger.core.text import Text

SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 256

# Each Argon2 check takes 64 MB, so a crowd of sign-ins waits its turn.
_HASHING = BoundedSemaphore(2)


def digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()


def temporary() -> str:
    """About 78 bits, with no two characters that look alike."""
    return "-".join(
        "".join(secrets.choice("abcdefghjkmnprstuvwxyz2345678") for _ in range(4)) for _ in range(4)
    )


def hashed(password: str) -> str:
    from argon2 import PasswordHasher

    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        message = Text(
            "A password has {a} to {b} characters.",
            "パスワードは{a}〜{b}文字にしてください。",
            a=SHORTEST_PASSWORD,
            b=LONGEST_PASSWORD,
        )
        raise NenkinError("bad_password", message)
    return PasswordHasher().hash(_password_bytes(password))


def matches(known: str | None, password: str) -> bool:
    """An unknown name costs as much time as a known one."""
    from argon2 import PasswordHasher
    from argon2.exceptions import InvalidHashError, VerificationError

    with _HASHING:
        if known is None:
            PasswordHasher().hash(_password_bytes(password))
            return False
        try:
            return PasswordHasher().verify(known, _password_bytes(password))
        except (VerificationError, InvalidHashError):
            return False


def _password_bytes(password: str) -> bytes:
    return unicodedata.normalize("NFKC", password[: LONGEST_PASSWORD + 1]).encode(errors="replace")
