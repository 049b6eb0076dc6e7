"""Telling a ledger from anything else, and bringing its schema up to date."""

from sqlalchemy import Connection, text

from ledger.core.findings import StorageError
from ledger.core.text import Text
from ledger.store.database import Database
from ledger.store.failures import not_a_ledger
from nenkin.files.bundled import bundled

# Every Alembic revision, oldest first. Listed here so that opening a ledger need not import Alembic.
REVISIONS = ("1", "2", "3")

_TABLES = {
    "sqlite": "SELECT name, 1 FROM sqlite_master WHERE type = 'table' AND substr(name, 1, 7) <> 'sqlite_'",
    "postgresql": """SELECT relname, has_table_privilege(c.oid, 'SELECT')
        FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
        WHERE nspname = current_schema() AND relkind IN ('r', 'p')""",
}
_GRANTS = """SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner))) WHERE oid = to_regclass(:table)"""
# A new table is open to the roles that have `plans`, but for these, which go with `users`.
_PRIVATE = ("sessions",)


def tables(connection: Connection) -> dict[str, bool]:
    """Each with whether this role may read it."""
    return {name: bool(may) for name, may in connection.exec_driver_sql(_TABLES[connection.dialect.name])}


def revision(database: Database, connection: Connection, present: dict[str, bool]) -> str | None:
    """None for an empty database. Anything that this release does not know is refused untouched."""
    if not present:
        return None
    if "nenkin_schema" not in present:
        raise not_a_ledger(database.name)
    found = connection.exec_driver_sql("SELECT version_num FROM nenkin_schema").scalar()
    if found not in REVISIONS:
        message = Text(
            "{db} was written by a newer release (schema {found}; this one knows up to {known}). "
            "It was left as it is. Upgrade nenkin-ledger.",
            "{db}は、より新しい版で作成されています（スキーマ{found}、この版は{known}まで）。"
            "帳簿は変更していません。nenkin-ledger を更新してください。",
            db=database.name,
            found=found,
            known=REVISIONS[-1],
        )
        raise StorageError("newer_ledger", message)
    return str(found)


def needs_its_owner(database: Database) -> StorageError:
    message = Text(
        "{db} is from an older release, and this role may not add tables to it. It can be read as it is. "
        "To write, take a backup and run `nenkin migrate` as its owner.",
        "{db}は古い版の帳簿で、このロールには表を追加する権限がありません。閲覧はこのままできます。"
        "記録するには、バックアップを取ってから、所有者のロールで `nenkin migrate` を実行してください。",
        db=database.name,
    )
    return StorageError("older_ledger", message)


def no_ledger(database: Database) -> StorageError:
    message = Text(
        "There is no ledger at {db}. `nenkin record` creates one; --db or NENKIN_DB names another.",
        "{db}に帳簿がありません。`nenkin record` で作成するか、--db か NENKIN_DB で場所を指定してください。",
        db=database.name,
    )
    return StorageError("no_ledger", message)


def upgrade(connection: Connection) -> None:
    """Within the caller's transaction, so that an interrupted upgrade leaves nothing behind."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    before = tables(connection)
    command.upgrade(config, "head")
    if before and connection.dialect.name == "postgresql":
        for table in tables(connection).keys() - before:
            _grant_like(connection, table, "users" if table in _PRIVATE else "plans")


def _grant_like(connection: Connection, table: str, model: str) -> None:
    """So that a role that could read or write the ledger still can."""
    for privilege, role in connection.execute(text(_GRANTS), {"table": model}).all():
        connection.exec_driver_sql(f"GRANT {privilege} ON {table} TO {role}".replace("%", "%%"))
