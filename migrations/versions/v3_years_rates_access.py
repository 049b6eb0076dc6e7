"""The read model of each year, the rates that administrators add, sessions, users' rights, and the record of access."""

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"

IN_BYTE_ORDER = sa.String().with_variant(sa.String(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("obligations", sa.Column("detail", sa.String))
    op.add_column("users", sa.Column("manages_users", sa.Boolean))
    op.add_column("users", sa.Column("temporary_password", sa.Boolean))
    amounts = ("net_assets", "reserve", "risk_adequacy", "separate_reserve", "carried_deficit", "surplus")
    op.create_table(
        "plan_years",
        sa.Column("year", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("plan", IN_BYTE_ORDER, primary_key=True),
        sa.Column("earlier", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("name", IN_BYTE_ORDER),
        sa.Column("search", sa.String, nullable=False),
        sa.Column("fiscal_year", sa.Integer),
        sa.Column("as_of", sa.String),
        sa.Column("valuation_date", sa.String),
        sa.Column("standard", sa.String),
        sa.Column("warnings", sa.Integer, nullable=False),
        sa.Column("going_concern_failed", sa.Boolean),
        sa.Column("discontinuance_failed", sa.Boolean),
        sa.Column("restated", sa.Integer, nullable=False),
        sa.Column("restated_after_sign_off", sa.Integer, nullable=False),
        sa.Column("approval_required", sa.Boolean, nullable=False),
        sa.Column("first_due", sa.String),
        sa.Column("ended_on", sa.String),
        sa.Column("next_year", sa.Integer),
        sa.Column("next_month", sa.Integer),
        *(sa.Column(name, sa.BigInteger) for name in amounts),
        sa.Column("going_concern_ratio", sa.String),
        sa.Column("discontinuance_ratio", sa.String),
        sa.Column("recalculation_base_date", sa.String),
        *(sa.Column(f"recalculated_{name}", sa.BigInteger) for name in amounts),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_plan_years_plan", "plan_years", ["plan"], postgresql_using="hash")
    latest = sa.text("year = -1")
    op.create_index(
        "plan_years_next_year", "plan_years", ["next_year"], sqlite_where=latest, postgresql_where=latest
    )
    op.create_table("read_model_edition", sa.Column("edition", sa.String, primary_key=True))
    op.create_table(
        "added_rates",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("fiscal_year", sa.Integer, nullable=False),
        sa.Column("value", sa.String),
        *(sa.Column(name, sa.String, nullable=False) for name in ("source", "added_by", "added_at")),
    )
    op.create_table(
        "sessions",
        sa.Column("token_hash", sa.String, primary_key=True),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("account", sa.String, nullable=False),
        sa.Column("expires", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "access_record",
        sa.Column("id", IN_BYTE_ORDER, primary_key=True),
        sa.Column("action", sa.String, nullable=False),
        sa.Column("name", sa.String, index=True),
        *(sa.Column(name, sa.String) for name in ("done_by", "address", "role", "plans")),
    )
    _refuse_changes("added_rates", "access_record")


def _refuse_changes(*tables: str) -> None:
    if op.get_bind().dialect.name == "sqlite":
        for table in tables:
            for change in ("update", "delete"):
                op.execute(
                    f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} "
                    f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
                )
        return
    op.execute(
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$"
    )
    for table in tables:
        op.execute(
            f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
