"""The bytes of the evidence. They are outside the chain, so that one can be erased while its hash stays."""

from collections.abc import Sequence

from sqlalchemy import Column, Connection, LargeBinary, MetaData, String, Table, cast, delete, insert, select

from ledger.store.tables import PlanId

metadata = MetaData()

# A row without content says that the plan was restored from an audit file, which holds no documents.
documents = Table(
    "documents",
    metadata,
    Column("plan", PlanId, primary_key=True),
    Column("sha256", String, primary_key=True),
    Column("content", LargeBinary),
)


class Documents:
    """A plan holds each document once, however many events it supports. Plans share none."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def listed(self, plans: Sequence[str]) -> dict[str, dict[str, bool]]:
        """By plan and hash, whether the bytes are here."""
        c = documents.c
        found: dict[str, dict[str, bool]] = {plan: {} for plan in plans}
        query = select(c.plan, c.sha256, c.content.is_not(None)).where(c.plan.in_(plans))
        for plan, digest, is_held in self.connection.execute(query):
            found[plan][digest] = bool(is_held)
        return found

    def get(self, plan: str, sha256: str) -> bytes | None:
        """As stored: the caller holds them against the hash."""
        query = select(cast(documents.c.content, LargeBinary)).select_from(documents)
        content: bytes | None = self.connection.scalar(query.filter_by(plan=plan, sha256=sha256))
        return content

    def put(self, plan: str, sha256: str, content: bytes | None) -> None:
        self.erase(plan, sha256)
        self.connection.execute(insert(documents).values(plan=plan, sha256=sha256, content=content))

    def erase(self, plan: str, sha256: str) -> None:
        overwrite_what_is_deleted(self.connection)
        self.connection.execute(delete(documents).filter_by(plan=plan, sha256=sha256))


def overwrite_what_is_deleted(connection: Connection) -> None:
    """SQLite would leave the bytes in its free pages, and so in every backup."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA secure_delete = ON")
