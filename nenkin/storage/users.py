"""Who may use the web app: accounts, grants, sessions, API tokens and the limit on sign-in attempts.

Only hashes are stored: Argon2 for passwords, SHA-256 for the random tokens.
"""

from __future__ import annotations

import secrets
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from hashlib import sha256
from threading import BoundedSemaphore
from typing import Literal

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    MetaData,
    String,
    Table,
    delete,
    func,
    insert,
    select,
    update,
)

from ledger.core.findings import NenkinError, NotFound, UsageError
from ledger.core.text import Text
from nenkin.files.parsing import arguments
from nenkin.storage.store import Store

Role = Literal["administrator", "auditor"]

SESSION_LIFETIME = timedelta(hours=8)
SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 256
ATTEMPT_WINDOW = timedelta(minutes=15)
ATTEMPTS_PER_NAME, ATTEMPTS_PER_ADDRESS = 5, 30

metadata = MetaData()
users = Table(
    "users",
    metadata,
    Column("name", String, primary_key=True),
    Column("password_hash", String, nullable=False),
    Column("role", String, nullable=False),
    Column("all_plans", Boolean, nullable=False),
)
grants = Table(
    "grants", metadata, Column("name", String, primary_key=True), Column("plan", String, primary_key=True)
)
credentials = Table(
    "credentials",
    metadata,
    Column("token_hash", String, primary_key=True),
    Column("name", String, nullable=False),
    Column("kind", String, nullable=False),
    Column("expires", BigInteger, nullable=False),
)
attempts = Table(
    "sign_in_attempts",
    metadata,
    Column("id", String, primary_key=True),
    Column("name_hash", String, nullable=False),
    Column("address", String, nullable=False),
    Column("made", BigInteger, nullable=False),
)

# Each Argon2 check takes 64 MB, so a crowd of sign-ins waits its turn.
_HASHING = BoundedSemaphore(2)


@dataclass(frozen=True, slots=True)
class User:
    """`plans` is None for one who may see every plan."""

    name: str
    role: Role
    plans: tuple[str, ...] | None


class Users:
    def __init__(self, store: Store, clock: Callable[[], datetime]) -> None:
        self._store, self._clock = store, clock

    def exist(self) -> bool:
        if self._store.is_empty():
            return False
        with self._store.reading() as session:
            return session.connection.scalar(select(users.c.name).limit(1)) is not None

    def all(self) -> tuple[User, ...]:
        with self._store.reading() as session:
            names = sorted(session.connection.scalars(select(users.c.name)))
            return tuple(_user(session.connection, name) for name in names)

    def add(self, name: str, password: str, role: Role, plans: Iterable[str] | None = ()) -> User:
        name, hashed = _name(name), _hashed(password)
        if role not in ("administrator", "auditor"):
            raise UsageError(
                "unknown_choice",
                Text("The role is administrator or auditor.", "役割は administrator か auditor です。"),
            )
        ids = None if plans is None else {arguments.plan_id(plan) for plan in plans}
        with self._store.writing(create=True) as session:
            connection = session.connection
            if connection.scalar(select(users.c.name).where(users.c.name == name)):
                raise NenkinError(
                    "user_exists",
                    Text("There is a user “{n}” already.", "利用者「{n}」はすでにいます。", n=name),
                )
            connection.execute(
                insert(users).values(name=name, password_hash=hashed, role=role, all_plans=ids is None)
            )
            for plan in ids or ():
                connection.execute(insert(grants).values(name=name, plan=plan))
            return _user(connection, name)

    def remove(self, name: str) -> None:
        """Their sessions and tokens end with them. Their name stays on the events that they recorded."""
        with self._store.writing() as session:
            name = _user(session.connection, _name(name)).name
            for table in (credentials, grants, users):
                session.connection.execute(delete(table).where(table.c.name == name))

    def set_password(self, name: str, password: str) -> None:
        """Ends their sessions and tokens too."""
        hashed = _hashed(password)
        with self._store.writing() as session:
            name = _user(session.connection, _name(name)).name
            session.connection.execute(update(users).where(users.c.name == name).values(password_hash=hashed))
            session.connection.execute(delete(credentials).where(credentials.c.name == name))
            session.connection.execute(delete(attempts).where(attempts.c.name_hash == _digest(name)))

    def grant(self, name: str, plans: Iterable[str] | None) -> User:
        """None grants every plan, present and future."""
        return self._regrant(name, plans, allow=True)

    def revoke(self, name: str, plans: Iterable[str] | None) -> User:
        """None revokes every grant."""
        return self._regrant(name, plans, allow=False)

    def _regrant(self, name: str, plans: Iterable[str] | None, *, allow: bool) -> User:
        ids = None if plans is None else {arguments.plan_id(plan) for plan in plans}
        with self._store.writing() as session:
            connection, user = session.connection, _user(session.connection, _name(name))
            if user.plans is None and ids is not None:
                if allow:
                    return user
                message = Text(
                    "{n} has every plan. Revoke them all, then grant those to keep.",
                    "{n}には全制度の権限があります。いったんすべて取り消してから、必要な制度を付与してください。",
                    n=user.name,
                )
                raise NenkinError("has_all_plans", message)
            kept = (
                set()
                if ids is None
                else set(user.plans or ()) | ids
                if allow
                else set(user.plans or ()) - ids
            )
            connection.execute(
                update(users).where(users.c.name == user.name).values(all_plans=allow and ids is None)
            )
            connection.execute(delete(grants).where(grants.c.name == user.name))
            for plan in kept:
                connection.execute(insert(grants).values(name=user.name, plan=plan))
            return _user(connection, user.name)

    def issue_token(self, name: str, *, days: int = 90) -> str:
        """A token for the JSON API, with the user's own rights. It is shown this once."""
        with self._store.writing() as session:
            return self._issue(
                session.connection, _user(session.connection, _name(name)).name, "api", timedelta(days=days)
            )

    def revoke_tokens(self, name: str) -> None:
        with self._store.writing() as session:
            name = _user(session.connection, _name(name)).name
            session.connection.execute(
                delete(credentials).where(credentials.c.name == name, credentials.c.kind == "api")
            )

    def sign_in(self, name: str, password: str, address: str) -> str:
        """A session's token. The attempt is counted before it is judged, so that parallel guesses count too."""
        name, now = unicodedata.normalize("NFKC", name).strip()[:200].replace("\0", ""), self._now()
        by_name, by_address = attempts.c.name_hash == _digest(name), attempts.c.address == address
        with self._store.writing() as session:
            connection = session.connection
            connection.execute(
                delete(attempts).where(attempts.c.made <= now - ATTEMPT_WINDOW.total_seconds())
            )
            counts = [
                connection.scalar(select(func.count()).select_from(attempts).where(test)) or 0
                for test in (by_name, by_address)
            ]
            if counts[0] >= ATTEMPTS_PER_NAME or counts[1] >= ATTEMPTS_PER_ADDRESS:
                message = Text(
                    "Too many attempts. Try again in 15 minutes.",
                    "試行回数が上限を超えました。15分後にやり直してください。",
                )
                raise NenkinError("too_many_attempts", message)
            connection.execute(
                insert(attempts).values(
                    id=secrets.token_hex(16), name_hash=_digest(name), address=address, made=now
                )
            )
            known = connection.scalar(select(users.c.password_hash).where(users.c.name == name))
        if _matches(known, password):
            with self._store.writing() as session:
                # The account may have been removed or reset while the password was being checked.
                if (
                    session.connection.scalar(select(users.c.password_hash).where(users.c.name == name))
                    == known
                ):
                    session.connection.execute(delete(attempts).where(by_name))
                    return self._issue(session.connection, name, "session", SESSION_LIFETIME)
        raise NenkinError(
            "wrong_password", Text("The name or the password is wrong.", "利用者名かパスワードが違います。")
        )

    def sign_out(self, token: str) -> None:
        with self._store.writing() as session:
            session.connection.execute(delete(credentials).where(credentials.c.token_hash == _digest(token)))

    def holder(self, token: str, kind: Literal["session", "api"]) -> User | None:
        """Looked up on every request, so that a removal or a revoked grant takes effect at once."""
        c = credentials.c
        with self._store.reading() as session:
            name = session.connection.scalar(
                select(c.name).where(c.token_hash == _digest(token), c.kind == kind, c.expires > self._now())
            )
            return None if name is None else _user(session.connection, name)

    def _issue(self, connection: Connection, name: str, kind: str, lifetime: timedelta) -> str:
        token, now = secrets.token_urlsafe(32), self._now()
        connection.execute(delete(credentials).where(credentials.c.expires <= now))
        expires = now + int(lifetime.total_seconds())
        connection.execute(
            insert(credentials).values(token_hash=_digest(token), name=name, kind=kind, expires=expires)
        )
        return token

    def _now(self) -> int:
        return int(self._clock().timestamp())


def _user(connection: Connection, name: str) -> User:
    row = connection.execute(select(users).where(users.c.name == name)).first()
    if row is None:
        raise NotFound("unknown_user", Text("There is no user “{n}”.", "利用者「{n}」はいません。", n=name))
    plans = (
        None
        if row.all_plans
        else tuple(sorted(connection.scalars(select(grants.c.plan).where(grants.c.name == name))))
    )
    return User(name, row.role, plans)


def _name(name: str) -> str:
    name = unicodedata.normalize("NFKC", arguments.user_name(name))
    if not 0 < len(name) <= 100 or "\n" in name:
        raise UsageError(
            "bad_user_name",
            Text(
                "A user's name is one line of 1 to 100 characters.",
                "利用者名は1〜100文字で入力してください。",
            ),
        )
    return name


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()


def _hashed(password: str) -> str:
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


def _matches(known: str | None, password: str) -> bool:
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
