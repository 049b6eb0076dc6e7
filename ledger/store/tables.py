"""The event table. The migrations create it, with the triggers that refuse any change to a row."""

from sqlalchemy import BigInteger, Column, Integer, LargeBinary, MetaData, String, Table, UniqueConstraint

metadata = MetaData()

# Byte order on both databases, so that lists and pages come out the same.
PlanId = String().with_variant(String(collation="C"), "postgresql")

events = Table(
    "events",
    metadata,
    Column("position", BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False),
    Column("plan", PlanId, nullable=False),
    Column("seq", Integer, nullable=False),
    Column("topic", String, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Column("hash", String, nullable=False),
    UniqueConstraint("plan", "seq", name="events_plan_seq"),
)
