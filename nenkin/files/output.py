"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ledger.core.findings import NenkinError
from ledger.core.text import Text


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = Text(
            "Cannot write {path} ({why}).",
            "{path}に書き込めません（{why}）。",
            path=str(path),
            why=error.strerror,
        )
        raise NenkinError("unwritable_file", message) from None


def require_free(path: Path, *, overwrite: bool) -> None:
    with explained(path):
        if not path.exists():
            return
        with path.open("rb") as file:
            is_database = file.read(15) == b"SQLite format 3"
    if is_database:
        message = Text(
            "{path} is a database, and is never replaced.",
            "{path}はデータベースのため、上書きしません。",
            path=str(path),
        )
        raise NenkinError("file_exists", message)
    if not overwrite:
        message = Text(
            "{path} exists already. Choose another name, or use --force to replace it.",
            "{path}はすでにあります。別の名前にするか、--force で上書きしてください。",
            path=str(path),
        )
        raise NenkinError("file_exists", message)


def make_folder(path: Path) -> None:
    with explained(path):
        path.mkdir(parents=True, exist_ok=True)


@contextmanager
def new_file(path: str | Path, *, overwrite: bool = False) -> Iterator[Path]:
    """A temporary path to fill, which takes the final name only if nothing goes wrong."""
    path = Path(path)
    require_free(path, overwrite=overwrite)
    partial = path.parent / f".nenkin-{os.getpid()}.partial"
    with explained(path):
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def write_file(path: str | Path, data: bytes, *, overwrite: bool = False) -> None:
    with new_file(path, overwrite=overwrite) as partial:
        partial.write_bytes(data)


def inert(text: str) -> str:
    """A spreadsheet would run a CSV cell that begins like a formula."""
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text
