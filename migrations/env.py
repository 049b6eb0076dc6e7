"""Alembic runs inside a transaction of the application, which already holds the write lock."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table="nenkin_schema",
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
