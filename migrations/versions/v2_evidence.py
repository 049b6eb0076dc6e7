"""The documents kept as evidence, and the submissions that wait for approval."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

PLAN_ID = sa.String().with_variant(sa.String(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "documents",
        sa.Column("plan", PLAN_ID, primary_key=True),
        sa.Column("sha256", sa.String, primary_key=True),
        sa.Column("content", sa.LargeBinary),
    )
    op.create_table(
        "submissions",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("status", sa.String, nullable=False, index=True),
        sa.Column("submitted_by", sa.String, nullable=False),
        sa.Column("submitted_at", sa.String, nullable=False),
        sa.Column("decided_by", sa.String),
        sa.Column("decided_at", sa.String),
        sa.Column("reason", sa.String),
        sa.Column("source_name", sa.String),
        sa.Column("source_sha256", sa.String),
        sa.Column("events", sa.String, nullable=False),
        sa.Column("document", sa.LargeBinary),
    )
    op.create_table(
        "submitted_plans",
        sa.Column("plan", PLAN_ID, primary_key=True),
        sa.Column("submission", sa.Integer, primary_key=True, autoincrement=False, index=True),
        sa.Column("seq", sa.Integer, nullable=False),
    )
