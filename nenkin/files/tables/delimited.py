"""Reading CSV and its relatives."""

from __future__ import annotations

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice

from ledger.core.text import Text
from nenkin.files.source import MEGABYTE, Source
from nenkin.files.tables.grid import MAX_COLUMNS, MAX_ROWS, Grid, Row, too_big

_SEPARATORS = ",\t;|"


def read_delimited(source: Source) -> Grid:
    head = source.stream().read(50_000).lstrip("\ufeff")
    declared = re.match(r'"?sep=(.)"?\n', head)
    separator = declared[1] if declared else _separator(head)

    def lines() -> Iterator[str]:
        stream = source.stream()
        for number, line in enumerate(iter(lambda: stream.readline(MEGABYTE), "")):
            if len(line) == MEGABYTE:
                raise too_big(source)
            yield "\n" if declared and number == 0 else line.lstrip("\ufeff").rstrip("\x1a")

    def rows() -> Iterator[Row]:
        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
        start = 1
        try:
            for count, row in enumerate(reader):
                if count >= MAX_ROWS or len(row) > MAX_COLUMNS:
                    raise too_big(source)
                yield list(row)
                start = reader.line_num + 1
        except csv.Error as error:
            message = Text(
                "A quotation mark is not closed or is out of place ({why}).",
                "引用符が閉じていないか、位置が正しくありません（{why}）。",
                why=error,
            )
            raise source.refusal("bad_syntax", message, start) from None

    # Parsing two million rows into events only to refuse the next would take minutes.
    if max(map(source.data.count, b"\n\r")) > MAX_ROWS:
        if b'"' not in source.data and b"\0" not in source.data[:400]:
            raise too_big(source)
        deque(rows(), maxlen=0)  # a quoted cell may hold line breaks
    return Grid(source, None, rows)


def _separator(sample: str) -> str:
    """The one that splits the most lines into the same number of cells. Commas inside amounts do not."""

    def score(separator: str) -> tuple[bool, int]:
        try:
            rows = list(islice(csv.reader(sample.splitlines(), delimiter=separator), 200))
        except csv.Error:
            return False, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        best = max((count * (width - 1) for width, count in widths.items()), default=0)
        # A tab, semicolon or bar on nearly every line is no accident, however many commas there are.
        on_most_lines = sum(widths.values()) * 2 > sum(map(bool, rows)) and max(widths.values()) > 1
        return separator != "," and on_most_lines, best

    return max(_SEPARATORS, key=score)
