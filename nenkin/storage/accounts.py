"""One user's row and grants, and which rights go together."""

import unicodedata
from dataclasses import dataclass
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
    text,
    update,
)

from ledger.core.findings import NotFound, UsageError
from ledger.core.text import Text
from nenkin.files.parsing import arguments

Role = Literal["administrator", "auditor"]


metadata = MetaData()
users = Table(
    "users",
    metadata,
    Column("name", String, primary_key=True),
    Column("password_hash", String, nullable=False),
    Column("role", String, nullable=False),
    Column("all_plans", Boolean, nullable=False),
    Column("manages_users", Boolean),
    Column("temporary_password", Boolean),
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
    """`plans` is None for one who may see every plan. A `temporary_password` opens only the page that changes it."""

    name: str
    role: Role
    plans: tuple[str, ...] | None
    manages_users: bool = False
    temporary_password: bool = False

    @property
    def could_manage_users(self) -> bool:
        """Whoever adds users can give away any right, so must hold them all."""
        return self.role == "administrator" and self.plans is None

    def administers(self, plan: str) -> bool:
        return self.role == "administrator" and (self.plans is None or plan in self.plans)


def read(connection: Connection, name: str) -> User:
    # Whichever columns there are: a ledger of the first release is read as it is.
    row = (
        connection.execute(select(text("*")).select_from(users).where(users.c.name == name))
        .mappings()
        .first()
    )
    if row is None:
        raise NotFound("unknown_user", Text("There is no user “{n}”.", "利用者「{n}」はいません。", n=name))
    granted = select(grants.c.plan).where(grants.c.name == name)
    plans = None if row["all_plans"] else tuple(sorted(connection.scalars(granted)))
    return User(name, row["role"], plans, bool(row.get("manages_users")), bool(row.get("temporary_password")))


def write_rights(connection: Connection, user: User) -> None:
    if user.role not in ("administrator", "auditor"):
        raise UsageError("unknown_choice", _ROLES)
    if user.manages_users and not user.could_manage_users:
        raise UsageError("cannot_manage_users", _NOT_OF_ALL_PLANS)
    rights = {"role": user.role, "all_plans": user.plans is None, "manages_users": user.manages_users}
    connection.execute(update(users).where(users.c.name == user.name).values(rights))
    connection.execute(delete(grants).where(grants.c.name == user.name))
    if user.plans:
        connection.execute(insert(grants), [{"name": user.name, "plan": plan} for plan in user.plans])


def password_hash(connection: Connection, name: str) -> str | None:
    found: str | None = connection.scalar(select(users.c.password_hash).where(users.c.name == name))
    return found


def user_name(name: str) -> str:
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


_ROLES = Text("The role is administrator or auditor.", "役割は、管理者か監査人のどちらかを選んでください。")
_NOT_OF_ALL_PLANS = Text(
    "Only an administrator of all plans can be given the right to manage users.",
    "利用者を管理する権限は、すべての制度を担当する管理者にだけ付与できます。",
)
