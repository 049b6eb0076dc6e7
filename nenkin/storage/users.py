"""Who may use the web app: accounts, roles, grants and API tokens. Every change goes on the record of access."""

from __future__ import annotations

import secrets
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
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
    insert,
    select,
    update,
)

from ledger.core.findings import NenkinError, NotFound, UsageError
from ledger.core.text import Text
from nenkin.files.parsing import arguments
from nenkin.storage import access_record, passwords
from nenkin.storage.access_record import Access, Action
from nenkin.storage.passwords import digest
from nenkin.storage.sign_ins import SESSION_LIFETIME as SESSION_LIFETIME
from nenkin.storage.sign_ins import SignIns
from nenkin.storage.store import Store

Role = Literal["administrator", "auditor"]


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


@dataclass(frozen=True, slots=True)
class User:
    """`plans` is None for one who may see every plan."""

    name: str
    role: Role
    plans: tuple[str, ...] | None


class Users:
    """`by` is who the record names for a change."""

    def __init__(self, store: Store, clock: Callable[[], datetime], by: str | None = None) -> None:
        self._store, self._clock, self._by = store, clock, by
        self._sign_ins = SignIns(store, clock)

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
        name, hashed = _name(name), passwords.hashed(password)
        _require_role(role)
        ids = None if plans is None else {arguments.plan_id(plan) for plan in plans}
        with self._store.writing_accounts(create=True) as connection:
            if _password_hash(connection, name):
                raise NenkinError(
                    "user_exists",
                    Text("There is a user “{n}” already.", "利用者「{n}」はすでにいます。", n=name),
                )
            connection.execute(
                insert(users).values(name=name, password_hash=hashed, role=role, all_plans=ids is None)
            )
            for plan in ids or ():
                connection.execute(insert(grants).values(name=name, plan=plan))
            self._note(connection, "user_added", name, role, ids)
            return _user(connection, name)

    def remove(self, name: str) -> None:
        """Their sessions and tokens end with them. Their name stays on the events that they recorded."""
        with self._store.writing_accounts() as connection:
            name = _user(connection, _name(name)).name
            for table in (credentials, grants, users):
                connection.execute(delete(table).where(table.c.name == name))
            self._note(connection, "user_removed", name)

    def set_password(self, name: str, password: str) -> None:
        """Ends their sessions and tokens too."""
        hashed = passwords.hashed(password)
        with self._store.writing_accounts() as connection:
            name = _user(connection, _name(name)).name
            connection.execute(update(users).where(users.c.name == name).values(password_hash=hashed))
            connection.execute(delete(credentials).where(credentials.c.name == name))
            self._note(connection, "password_set", name)
        self._sign_ins.forget_attempts(name)

    def set_role(self, name: str, role: Role) -> User:
        """It holds from their next request."""
        _require_role(role)
        with self._store.writing_accounts() as connection:
            user = _user(connection, _name(name))
            if user.role != role:
                connection.execute(update(users).where(users.c.name == user.name).values(role=role))
                self._note(connection, "role_changed", user.name, role)
            return _user(connection, user.name)

    def grant(self, name: str, plans: Iterable[str] | None) -> User:
        """None grants every plan, present and future."""
        return self._regrant(name, plans, allow=True)

    def revoke(self, name: str, plans: Iterable[str] | None) -> User:
        """None revokes every grant."""
        return self._regrant(name, plans, allow=False)

    def _regrant(self, name: str, plans: Iterable[str] | None, *, allow: bool) -> User:
        ids = None if plans is None else {arguments.plan_id(plan) for plan in plans}
        with self._store.writing_accounts() as connection:
            user = _user(connection, _name(name))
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
            if (after := _user(connection, user.name)) != user:
                moved = None if ids is None else kept ^ set(user.plans or ())
                self._note(connection, "granted" if allow else "revoked", user.name, None, moved)
            return after

    def issue_token(self, name: str, *, days: int = 90) -> str:
        """A token for the JSON API, with the user's own rights. It is shown this once."""
        token, now = secrets.token_urlsafe(32), self._now()
        with self._store.writing_accounts() as connection:
            name = _user(connection, _name(name)).name
            connection.execute(delete(credentials).where(credentials.c.expires <= now))
            expires = now + int(timedelta(days=days).total_seconds())
            connection.execute(
                insert(credentials).values(token_hash=digest(token), name=name, kind="api", expires=expires)
            )
            self._note(connection, "token_issued", name)
        return token

    def revoke_tokens(self, name: str) -> None:
        with self._store.writing_accounts() as connection:
            name = _user(connection, _name(name)).name
            connection.execute(delete(credentials).where(credentials.c.name == name))
            self._note(connection, "tokens_revoked", name)

    def sign_in(self, name: str, password: str, address: str) -> str:
        """A session's token."""
        name = unicodedata.normalize("NFKC", name).strip()[:200].replace("\0", "")
        address = "".join(filter(str.isprintable, address))[:100]
        self._store.require_current_schema()
        self._sign_ins.count_attempt(name, address)
        with self._store.reading() as session:
            known = _password_hash(session.connection, name)
        if passwords.matches(known, password) and known:
            return self._sign_ins.open(name, known, address)
        self._sign_ins.fail(name if known else None, address)
        raise NenkinError(
            "wrong_password", Text("The name or the password is wrong.", "利用者名かパスワードが違います。")
        )

    def sign_out(self, token: str) -> None:
        self._store.require_current_schema()
        self._sign_ins.close(token)

    def holder(self, token: str, kind: Literal["session", "api"]) -> User | None:
        """Looked up on every request, so that a removal or a revoked grant takes effect at once."""
        c = credentials.c
        with self._store.reading() as session:
            connection = session.connection
            if kind == "api":
                valid = c.token_hash == digest(token), c.kind == kind, c.expires > self._now()
                name = connection.scalar(select(c.name).where(*valid))
            else:
                name, account = self._sign_ins.find(session, token) or (None, None)
                name = name if name and digest(_password_hash(connection, name) or "") == account else None
            return None if name is None else _user(connection, name)

    def log(
        self, name: str | None = None, *, before: str | None = None, limit: int | None = 100
    ) -> tuple[Access, ...]:
        """Sign-ins and changes of rights, latest first. `before` is the `id` that ended the previous page."""
        if self._store.only is not None:
            raise for_auditors_only()
        wanted = _name(name) if name else None, arguments.words("before", before), limit
        # In this order, a row that is being handed over is seen twice rather than not at all.
        found = self._sign_ins.not_handed_over(*wanted)
        with self._store.reading() as session:
            found += access_record.latest(session.connection, *wanted) if session.has("access_record") else []
        return tuple(sorted(set(found), key=lambda each: each.id, reverse=True)[:limit])

    def _note(
        self,
        connection: Connection,
        action: Action,
        name: str,
        role: Role | None = None,
        plans: Iterable[str] | None = (),
    ) -> None:
        by = self._by and arguments.user_name(self._by)
        access_record.note(connection, self._clock(), action, name, done_by=by, role=role, plans=plans)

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


def _require_role(role: str) -> None:
    if role not in ("administrator", "auditor"):
        message = Text("The role is administrator or auditor.", "役割は administrator か auditor です。")
        raise UsageError("unknown_choice", message)


def _password_hash(connection: Connection, name: str) -> str | None:
    found: str | None = connection.scalar(select(users.c.password_hash).where(users.c.name == name))
    return found


def for_auditors_only() -> NenkinError:
    return NenkinError(
        "forbidden",
        Text(
            "Only an auditor of all plans can read the record of access.",
            "アクセス記録を閲覧できるのは、全制度の監査人だけです。",
        ),
    )
