"""What can go wrong with either database, in words. A retry is promised only where one can work."""

from sqlalchemy.exc import DBAPIError

from ledger.core.findings import StorageError
from ledger.core.text import Text


def locked(name: str, seconds: float) -> StorageError:
    message = Text(
        "{db} is locked: another program has been using it for {n:g} seconds. Try again when it is done.",
        "{db}はロックされています。別のプログラムが{n:g}秒以上使用中です。終わってからやり直してください。",
        db=name,
        n=seconds,
    )
    return StorageError("database_locked", message)


def busy(name: str) -> StorageError:
    message = Text(
        "{db} is busy with other work, and nothing was written. Try again shortly.",
        "{db}はほかの処理で混み合っています。何も記録していません。少し待ってからやり直してください。",
        db=name,
    )
    return StorageError("database_locked", message)


def disk_failure(name: str, detail: str) -> StorageError:
    message = Text(
        "{db} could not be read or written: the disk is full or failing ({detail}).",
        "{db}を読み書きできません。ディスクが満杯か、故障しています（{detail}）。",
        db=name,
        detail=detail,
    )
    return StorageError("disk_failure", message)


def no_permission(name: str, detail: str) -> StorageError:
    message = Text(
        "No permission on {db} ({detail}).",
        "{db}に対する権限がありません（{detail}）。",
        db=name,
        detail=detail,
    )
    return StorageError("database_read_only", message)


def declined(name: str, detail: str) -> StorageError:
    message = Text(
        "The database {db} declined the request ({detail}), and nothing was written. "
        "Show this message to whoever looks after it.",
        "データベース{db}が処理を受け付けませんでした（{detail}）。何も記録していません。"
        "このメッセージをデータベースの管理者に伝えてください。",
        db=name,
        detail=detail,
    )
    return StorageError("database_declined", message)


def damaged(name: str, detail: str) -> StorageError:
    message = Text(
        "{db} is damaged ({detail}). Keep it as it is and go back to a backup.",
        "{db}は破損しています（{detail}）。このまま保管し、バックアップから復元してください。",
        db=name,
        detail=detail[:200],
    )
    return StorageError("database_damaged", message)


def not_a_ledger(name: str) -> StorageError:
    message = Text(
        "{db} is not a ledger, and was left as it is. Check --db and NENKIN_DB.",
        "{db}は帳簿ではありません（変更していません）。--db と NENKIN_DB を確認してください。",
        db=name,
    )
    return StorageError("not_a_ledger", message)


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0]


def first_failure(error: DBAPIError) -> DBAPIError:
    """A full disk ends the whole transaction, so rolling back to a savepoint fails too, and would hide it."""
    first, earlier = error, error.__context__
    while earlier is not None:
        first, earlier = earlier if isinstance(earlier, DBAPIError) else first, earlier.__context__
    return first
