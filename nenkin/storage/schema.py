"""Telling a ledger from anything else, and bringing its schema up to date."""

from sqlalchemy import Connection, inspect

from ledger.core.findings import StorageError
from ledger.core.text import Text
from ledger.store.database import Database, not_a_ledger
from nenkin.files.bundled import bundled

# Every Alembic revision, oldest first. Listed here so that opening a ledger need not import Alembic.
REVISIONS = ("1", "2")


def revision(database: Database, connection: Connection) -> str | None:
    """None for an empty database. Anything that this release does not know is refused untouched."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if "nenkin_schema" not in tables:
        raise not_a_ledger(database.name)
    found = connection.exec_driver_sql("SELECT version_num FROM nenkin_schema").scalar()
    if found not in REVISIONS:
        message = Text(
            "{db} was written by a newer release (schema {found}; this one knows up to {known}). "
            "It was left as it is. Upgrade nenkin-ledger.",
            "{db}は、より新しい版で作成されています（スキーマ{found}、この版は{known}まで）。"
            "台帳は変更していません。nenkin-ledger を更新してください。",
            db=database.name,
            found=found,
            known=REVISIONS[-1],
        )
        raise StorageError("newer_ledger", message)
    return str(found)


def require_current(database: Database, found: str | None) -> None:
    if found is None:
        raise no_ledger(database)
    if found != REVISIONS[-1]:
        message = Text(
            "{db} is from an older release. Take a backup, then run `nenkin migrate`.",
            "{db}は古い版の台帳です。バックアップを取ってから `nenkin migrate` を実行してください。",
            db=database.name,
        )
        raise StorageError("older_ledger", message)


def no_ledger(database: Database) -> StorageError:
    message = Text(
        "There is no ledger at {db}. `nenkin record` creates one; --db or NENKIN_DB names another.",
        "{db}に台帳がありません。`nenkin record` で作成するか、--db か NENKIN_DB で場所を指定してください。",
        db=database.name,
    )
    return StorageError("no_ledger", message)


def upgrade(connection: Connection) -> None:
    """Within the caller's transaction, so that an interrupted upgrade leaves nothing behind."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")
