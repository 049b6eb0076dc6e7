"""What a stranger learns of a database that is down or locked: that it is, and nothing of where or why."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from ledger.core.findings import StorageError
from ledger.core.text import Text

_BUSY = Text(
    "The ledger is busy. Try again shortly.", "帳簿が混み合っています。少し待ってからやり直してください。"
)
_DOWN = Text("The ledger cannot be reached just now.", "現在、帳簿に接続できません。")


def for_strangers(error: StorageError) -> StorageError:
    """The whole message goes to the server's own log."""
    if error.message not in (_BUSY, _DOWN):
        logging.getLogger("uvicorn.error").warning("%s", error)
    return StorageError(error.code, _BUSY if error.code == "database_locked" else _DOWN)


@contextmanager
def discreetly() -> Iterator[None]:
    try:
        yield
    except StorageError as error:
        raise for_strangers(error) from None
