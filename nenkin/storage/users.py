"""Who may use the web app: accounts, roles, grants and API tokens. Every change goes on the record of access."""

from __future__ import annotations

import secrets
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import Connection, delete, insert, select, update

from ledger.core.findings import NenkinError
from ledger.core.text import Text
from nenkin.files.parsing import arguments
from nenkin.storage import access_record, accounts, passwords
from nenkin.storage.access_record import Access, Action
from nenkin.storage.accounts import Role as Role
from nenkin.storage.accounts import User as User
from nenkin.storage.accounts import credentials, grants, password_hash, user_name, users
from nenkin.storage.passwords import digest
from nenkin.storage.sign_ins import SESSION_LIFETIME as SESSION_LIFETIME
from nenkin.storage.sign_ins import SignIns
from nenkin.storage.store import Store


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
            return tuple(accounts.read(session.connection, name) for name in names)

    def get(self, name: str) -> User:
        with self._store.reading() as session:
            return accounts.read(session.connection, user_name(name))

    def add(
        self,
        name: str,
        password: str,
        role: Role,
        plans: Iterable[str] | None = (),
        *,
        manages_users: bool = False,
        temporary: bool = False,
    ) -> User:
        """A `temporary` password has to be changed at the first sign-in."""
        user = User(user_name(name), role, _ids(plans), manages_users, temporary)
        row = {
            "name": user.name,
            "password_hash": passwords.hashed(password),
            "temporary_password": temporary,
        }
        with self._store.writing_accounts(create=True) as connection:
            if password_hash(connection, user.name):
                raise NenkinError(
                    "user_exists",
                    Text(
                        "There is a user “{n}” already.",
                        "利用者「{n}」はすでに登録されています。",
                        n=user.name,
                    ),
                )
            connection.execute(insert(users).values(**row, role=role, all_plans=False))
            accounts.write_rights(connection, user)
            self._note(connection, "user_added", user.name, role, user.plans)
            if manages_users:
                self._note(connection, "made_user_manager", user.name)
            return user

    def remove(self, name: str) -> None:
        """Their sessions and tokens end with them. Their name stays on the events that they recorded."""
        with self._store.writing_accounts() as connection:
            name = accounts.read(connection, user_name(name)).name
            for table in (credentials, grants, users):
                connection.execute(delete(table).where(table.c.name == name))
            self._note(connection, "user_removed", name)

    def set_password(self, name: str, password: str, *, temporary: bool = False) -> None:
        """Ends their sessions and tokens too."""
        hashed = passwords.hashed(password)
        with self._store.writing_accounts() as connection:
            name = accounts.read(connection, user_name(name)).name
            self._replace_password(connection, name, hashed, temporary)
            self._note(connection, "password_set", name)
        self._sign_ins.forget_attempts(name)

    def change_password(self, name: str, current: str, new: str, address: str) -> str:
        """By the user, whose guesses count as at sign-in. It ends their sessions and tokens, and opens a new session."""
        name, address, hashed = user_name(name), _address(address), passwords.hashed(new)
        known = self._checked(name, current, address)
        if known and passwords.matches(known, new):
            self._sign_ins.forget_attempts(name)
            message = Text(
                "Choose a password other than the current one.", "現在とは別のパスワードにしてください。"
            )
            raise NenkinError("bad_password", message)
        if known:
            with self._store.writing_accounts() as connection:
                # Or it would undo a reset that was made while this waited.
                if is_current := password_hash(connection, name) == known:
                    self._replace_password(connection, name, hashed, False)
                    access_record.note(connection, self._clock(), "password_changed", name, address=address)
            if is_current:
                return self._sign_ins.open(name, hashed, address)
        raise NenkinError(
            "wrong_password", Text("The current password is wrong.", "現在のパスワードが違います。")
        )

    def _replace_password(self, connection: Connection, name: str, hashed: str, temporary: bool) -> None:
        row = {"password_hash": hashed, "temporary_password": temporary}
        connection.execute(update(users).where(users.c.name == name).values(row))
        connection.execute(delete(credentials).where(credentials.c.name == name))

    def set_role(self, name: str, role: Role) -> User:
        """Like every change of rights, it holds from their next request."""
        return self._change(name, lambda user: _fitted(replace(user, role=role)))

    def set_rights(
        self, name: str, role: Role, plans: Iterable[str] | None, *, manages_users: bool = False
    ) -> User:
        """All of them at once."""
        ids = _ids(plans)
        return self._change(
            name, lambda user: replace(user, role=role, plans=ids, manages_users=manages_users)
        )

    def let_manage_users(self, name: str, allowed: bool = True) -> User:
        """In the web app. The right is for an administrator of all plans, and goes when they cease to be one."""
        return self._change(name, lambda user: replace(user, manages_users=allowed))

    def grant(self, name: str, plans: Iterable[str] | None) -> User:
        """None grants every plan, present and future."""
        ids = _ids(plans)

        def granted(user: User) -> User:
            return replace(
                user, plans=None if ids is None or user.plans is None else _ids((*user.plans, *ids))
            )

        return self._change(name, granted)

    def revoke(self, name: str, plans: Iterable[str] | None) -> User:
        """None revokes every grant."""
        ids = _ids(plans)

        def revoked(user: User) -> User:
            if ids is None:
                return _fitted(replace(user, plans=()))
            if user.plans is None:
                message = Text(
                    "{n} has every plan. Revoke them all, then grant those to keep.",
                    "{n}には全制度の権限があります。いったんすべて取り消してから、必要な制度を付与してください。",
                    n=user.name,
                )
                raise NenkinError("has_all_plans", message)
            return replace(user, plans=_ids(set(user.plans) - set(ids)))

        return self._change(name, revoked)

    def _change(self, name: str, changed: Callable[[User], User]) -> User:
        with self._store.writing_accounts() as connection:
            was = accounts.read(connection, user_name(name))
            now = changed(was)
            accounts.write_rights(connection, now)
            if now.role != was.role:
                self._note(connection, "role_changed", now.name, now.role)
            if (lost := _beyond(was.plans, now.plans)) != ():
                self._note(connection, "revoked", now.name, None, lost)
            if (gained := now.plans if lost is None else _beyond(now.plans, was.plans)) != ():
                self._note(connection, "granted", now.name, None, gained)
            if now.manages_users != was.manages_users:
                self._note(
                    connection, "made_user_manager" if now.manages_users else "unmade_user_manager", now.name
                )
            return now

    def issue_token(self, name: str, *, days: int = 90) -> str:
        """A token for the JSON API, with the user's own rights. It is shown this once."""
        token, now = secrets.token_urlsafe(32), self._now()
        with self._store.writing_accounts() as connection:
            name = accounts.read(connection, user_name(name)).name
            connection.execute(delete(credentials).where(credentials.c.expires <= now))
            expires = now + int(timedelta(days=days).total_seconds())
            connection.execute(
                insert(credentials).values(token_hash=digest(token), name=name, kind="api", expires=expires)
            )
            self._note(connection, "token_issued", name)
        return token

    def revoke_tokens(self, name: str) -> None:
        with self._store.writing_accounts() as connection:
            name = accounts.read(connection, user_name(name)).name
            connection.execute(delete(credentials).where(credentials.c.name == name))
            self._note(connection, "tokens_revoked", name)

    def sign_in(self, name: str, password: str, address: str) -> str:
        """A session's token."""
        name = unicodedata.normalize("NFKC", name).strip()[:200].replace("\0", "")
        address = _address(address)
        if known := self._checked(name, password, address):
            return self._sign_ins.open(name, known, address)
        raise NenkinError(
            "wrong_password", Text("The name or the password is wrong.", "利用者名かパスワードが違います。")
        )

    def _checked(self, name: str, password: str, address: str) -> str | None:
        """The password's hash, if it is right."""
        self._store.require_current_schema()
        self._sign_ins.count_attempt(name, address)
        with self._store.reading() as session:
            known = password_hash(session.connection, name)
        if passwords.matches(known, password) and known:
            return known
        self._sign_ins.fail(name if known else None, address)
        return None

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
                name = name if name and digest(password_hash(connection, name) or "") == account else None
            return None if name is None else accounts.read(connection, name)

    def log(
        self, name: str | None = None, *, before: str | None = None, limit: int | None = 100
    ) -> tuple[Access, ...]:
        """Sign-ins and changes of rights, latest first. `before` is the `id` that ended the previous page."""
        if self._store.only is not None:
            raise for_auditors_only()
        wanted = user_name(name) if name else None, arguments.words("before", before), limit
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


def _ids(plans: Iterable[str] | None) -> tuple[str, ...] | None:
    return None if plans is None else tuple(sorted({arguments.plan_id(plan) for plan in plans}))


def _beyond(plans: tuple[str, ...] | None, others: tuple[str, ...] | None) -> tuple[str, ...] | None:
    """None is every plan."""
    return () if others is None else plans and tuple(sorted(set(plans) - set(others)))


def _fitted(user: User) -> User:
    return replace(user, manages_users=user.manages_users and user.could_manage_users)


def _address(address: str) -> str:
    return "".join(filter(str.isprintable, address))[:100]


def for_auditors_only() -> NenkinError:
    return NenkinError(
        "forbidden",
        Text(
            "Only an auditor of all plans can read the record of access.",
            "アクセス記録を閲覧できるのは、全制度の監査人だけです。",
        ),
    )
