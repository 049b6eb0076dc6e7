"""Text copied from a PDF or a web page as rows, with the breaks that its printing put in mended."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from io import StringIO

from nenkin.files.statements.publication import MAX_CHARACTERS, MAX_ROWS
from nenkin.files.statements.tokens import AMOUNT, is_prose
from nenkin.files.statements.vocabulary import cleaned, meaning
from nenkin.files.tables.grid import Grid, Row
from nenkin.files.tables.headings import words_of


def spaced_text(grid: Grid) -> Grid:
    """Pasted text has commas in its amounts only, and they separate nothing."""
    if grid.sheet is not None or len(grid.source.data) > 4 * MAX_CHARACTERS:
        return grid
    text = grid.source.text()
    lines = [line for line in text.split("\n") if line.strip() and not is_prose(line)]
    separated = sum(bool(re.search(r"(?<![0-9０-９]),|,(?! ?[0-9０-９]{3})|;", line)) for line in lines)
    if re.match('"?sep=', text) or (separated * 4 > len(lines) and text.count("\t") < separated):
        # The usual reader drops the spaces that indent a sub-account.
        return replace(grid, rows=lambda: _indented(grid, text))
    separator = "\t" if "\t" in text or "|" not in text else "|"
    try:
        rows: list[Row] = [list(row) for row in csv.reader(StringIO(text), delimiter=separator, strict=True)]
    except csv.Error:
        rows = [list(line.split(separator)) for line in text.split("\n")]
    if len(rows) <= MAX_ROWS:
        _join_sentences(rows)
        _join_names(rows)
        _pair_columns(rows)
    return replace(grid, rows=lambda: iter(rows))


def _join_sentences(rows: list[Row]) -> None:
    """A PDF breaks a sentence wherever its line ends."""
    for number, row in enumerate(rows):
        if len(row) != 1 or not is_prose(first := str(row[0]).strip()) or first.endswith(("。", "た", "す")):
            continue
        for count, following in enumerate(rows[number + 1 : number + 6], 1):
            if (
                len(following) != 1
                or not re.search("[ぁ-ん、。]", words := str(following[0]))
                or re.search(r"\s[△▲]?[\d,]+\s*$", words)
            ):
                break
            if "。" in words:
                rows[number : number + count + 1] = [
                    ["".join(str(each[0]).strip() for each in rows[number : number + count + 1])],
                    *([] for _ in range(count)),
                ]
                break


def _join_names(rows: list[Row]) -> None:
    """基本金 ⏎ (不足金) is one cell, and its row goes on after it."""
    for number, row in enumerate(rows):
        is_joined = False
        for following in (rows[n] for n in range(number + 1, len(rows)) if row):
            tail = re.split(r"\d\)? ?", words_of(row[-1])[-60:])[-1]
            head = words_of(following[0]) if following else ""
            gloss = re.match(r"\([^\d()]+\)", head)
            if tail and gloss and meaning(tail + gloss[0]).sort == "account":
                row[-1:] = [f"{row[-1]}{following[0]}", *following[1:]]
            elif is_joined and tail.endswith(")") and len(following) == 1 and re.match(AMOUNT, head):
                row[-1] = f"{row[-1]} {head}"
            else:
                break
            following.clear()
            is_joined = True


def _pair_columns(rows: list[Row]) -> None:
    """A PDF may give a side's names and then its amounts. They are paired only if a total will check them."""
    said = [words_of(row[0])[:200] if len(row) == 1 else "" for row in rows]
    sorts = {"account": "n", "fund": "n", "total": "t"}
    shape = "".join(
        "a" if re.fullmatch(f"{AMOUNT}|[-−―]", words) else sorts.get(meaning(cleaned(words)[0]).sort, " ")
        for words in said
    )
    for run in re.finditer("(?<!n)(n{2,}t)(a+)", shape):
        for number in range(*run.span(1)) if len(run[1]) == len(run[2]) else ():
            amount = rows[number + len(run[1])]
            rows[number][0] = f"{rows[number][0]} {amount.pop()}"


def _indented(grid: Grid, text: str) -> Iterator[Row]:
    indented = set(re.findall(r"(?m)^( +)([^,;\t\n\"]+)", text))
    indents = {words: spaces for spaces, words in indented}
    for row in grid.rows():
        yield [indents.get(str(row[0]), "") + str(row[0]), *row[1:]] if row else row
