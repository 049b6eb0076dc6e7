"""Rows written as CSV that Japanese Excel opens as it stands."""

import csv
from collections.abc import Iterable, Sequence
from io import StringIO
from pathlib import Path
from typing import TextIO

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.files.output import new_file


def require_suffix(path: str | Path, suffix: str) -> None:
    if Path(path).suffix.lower() != suffix:
        message = Text(
            "{path}: the file's name must end in {suffix}.",
            "{path}: ファイル名は {suffix} で終わるものにしてください。",
            path=str(path),
            suffix=suffix,
        )
        raise UsageError("unknown_format", message)


def write_csv(
    path: str | Path, remarks: Iterable[str], rows: Iterable[Sequence[object]], *, overwrite: bool = False
) -> None:
    require_suffix(path, ".csv")
    with (
        new_file(path, overwrite=overwrite) as partial,
        partial.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        _write(file, remarks, rows)


def csv_bytes(remarks: Iterable[str], rows: Iterable[Sequence[object]]) -> bytes:
    _write(text := StringIO(newline=""), remarks, rows)
    return text.getvalue().encode("utf-8-sig")


def _write(file: TextIO, remarks: Iterable[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(file)
    writer.writerows([f"# {remark}"] for remark in remarks)
    writer.writerows(rows)
