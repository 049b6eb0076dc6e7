"""The event log, the read models and the users."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

PLAN_ID = sa.String().with_variant(sa.String(collation="C"), "postgresql")


def upgrade() -> None:
    position = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "events",
        sa.Column("position", position, primary_key=True, autoincrement=False),
        sa.Column("plan", PLAN_ID, nullable=False),
        sa.Column("seq", sa.Integer, nullable=False),
        sa.Column("topic", sa.String, nullable=False),
        sa.Column("state", sa.LargeBinary, nullable=False),
        sa.Column("hash", sa.String, nullable=False),
        sa.UniqueConstraint("plan", "seq", name="events_plan_seq"),
    )
    _refuse_changes()
    _create_user_tables()
    amounts = ("net_assets", "reserve", "risk_adequacy", "separate_reserve", "carried_deficit", "surplus")
    op.create_table(
        "plans",
        sa.Column("plan", PLAN_ID, primary_key=True),
        sa.Column("name", sa.String),
        sa.Column("seq", sa.Integer, nullable=False),
        sa.Column("head_hash", sa.String, nullable=False),
        sa.Column("as_of", sa.String),
        sa.Column("valuation_date", sa.String),
        sa.Column("fiscal_year", sa.Integer),
        sa.Column("standard", sa.String),
        sa.Column("warnings", sa.Integer, nullable=False),
        *(sa.Column(name, sa.BigInteger) for name in amounts),
        sa.Column("going_concern_ratio", sa.String),
        sa.Column("discontinuance_ratio", sa.String),
    )
    op.create_table(
        "obligations",
        sa.Column("plan", PLAN_ID, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("code", sa.String, nullable=False),
        sa.Column("about", sa.String),
        sa.Column("due", sa.String),
        sa.Column("amount", sa.BigInteger),
    )


def _create_user_tables() -> None:
    def text(name: str, *, key: bool = False) -> sa.Column[str]:
        return sa.Column(name, sa.String, primary_key=key, nullable=False)

    op.create_table(
        "users",
        text("name", key=True),
        text("password_hash"),
        text("role"),
        sa.Column("all_plans", sa.Boolean, nullable=False),
    )
    op.create_table("grants", text("name", key=True), text("plan", key=True))
    op.create_table(
        "credentials",
        text("token_hash", key=True),
        text("name"),
        text("kind"),
        sa.Column("expires", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "sign_in_attempts",
        text("id", key=True),
        text("name_hash"),
        text("address"),
        sa.Column("made", sa.BigInteger, nullable=False),
    )


def _refuse_changes() -> None:
    if op.get_bind().dialect.name == "sqlite":
        refuse = "BEGIN SELECT RAISE(ABORT, 'events are append-only'); END"
        op.execute(f"CREATE TRIGGER events_no_update BEFORE UPDATE ON events {refuse}")
        op.execute(f"CREATE TRIGGER events_no_delete BEFORE DELETE ON events {refuse}")
        # INSERT OR REPLACE deletes a row without firing the delete trigger.
        op.execute(
            "CREATE TRIGGER events_no_replace BEFORE INSERT ON events WHEN "
            "EXISTS (SELECT 1 FROM events WHERE position = NEW.position) OR "
            f"EXISTS (SELECT 1 FROM events WHERE plan = NEW.plan AND seq = NEW.seq) {refuse}"
        )
        return
    op.execute(
        "CREATE FUNCTION events_refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION 'events are append-only'; END $$"
    )
    op.execute(
        "CREATE TRIGGER events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events "
        "FOR EACH STATEMENT EXECUTE FUNCTION events_refuse_change()"
    )
