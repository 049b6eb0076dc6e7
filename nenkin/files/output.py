"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ledger.rules.findings import NenkinError
from ledger.rules.text import Text


@contextmanager
def new_file(path: str | Path, *, overwrite: bool = False) -> Iterator[Path]:
    """A temporary path to fill, which takes the final name only if nothing goes wrong."""
    path = Path(path)
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        if path.exists() and not overwrite:
            message = Text(
                "{path} exists already. Choose another name, or use --force to replace it.",
                "{path}はすでにあります。別の名前にするか、--force で上書きしてください。",
                path=str(path),
            )
            raise NenkinError("file_exists", message)
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        message = Text(
            "Cannot write {path} ({why}).",
            "{path}に書き込めません（{why}）。",
            path=str(path),
            why=error.strerror,
        )
        raise NenkinError("unwritable_file", message) from None


def write_file(path: str | Path, data: bytes, *, overwrite: bool = False) -> None:
    with new_file(path, overwrite=overwrite) as partial:
        partial.write_bytes(data)
