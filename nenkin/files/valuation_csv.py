"""Rows written as CSV that Japanese Excel opens as it stands."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from ledger.rules.findings import UsageError
from ledger.rules.text import Text
from nenkin.files.output import new_file


def inert(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def write_csv(
    path: str | Path, remarks: Iterable[str], rows: Iterable[Sequence[object]], *, overwrite: bool = False
) -> None:
    if Path(path).suffix.lower() != ".csv":
        message = Text(
            "{path}: the file's name must end in .csv.",
            "{path}: ファイル名は .csv で終わるものにしてください。",
            path=str(path),
        )
        raise UsageError("unknown_format", message)
    with (
        new_file(path, overwrite=overwrite) as partial,
        partial.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerows([f"# {remark}"] for remark in remarks)
        writer.writerows(rows)
