"""Checking a statement's lines across its columns: the change between years, and the parts of a plan."""

from collections.abc import Iterator

from ledger.core.findings import Problem
from ledger.core.text import Text
from nenkin.files.statements.periods import Period
from nenkin.files.statements.postings import Amount, Amounts, summed
from nenkin.files.statements.publication import Line, Section


def wrong_changes(section: Section, periods: list[Period], amounts: Amounts) -> Iterator[Problem]:
    """増減 is this year less last year. 前年度比 is that too, unless it is a percentage."""
    for change in (p for p in section.periods if p.role in ("change", "compared") and len(periods) > 1):
        wrong, right = [], 0
        for line in (line for line in section.lines if line.word.sort not in ("unknown", "corner")):
            token = line.cells.get(change, (None,))[0]
            if change.role == "compared" and token and "." in token.text:
                continue
            printed, now, last = (amounts.of(line, period) for period in (change, periods[-1], periods[-2]))
            if printed and (terms := [*filter(None, (now, last and -last))]):
                ours = summed(terms)
                right += ours.agrees(printed)
                wrong += [] if ours.agrees(printed) else [_wrong_change(line, printed, ours)]
        yield from wrong if change.role == "change" or right > len(wrong) else []


def wrong_parts(section: Section, periods: list[Period], amounts: Amounts) -> Iterator[Problem]:
    """基本部分 and 加算部分 make up the 合計, which is what the books take."""
    columns = [period for period in section.periods if period.role == "part"]
    for line in (line for line in section.lines if line.word.sort != "unknown" and len(periods) == 1):
        parts = [amount for column in columns if (amount := amounts.of(line, column))]
        printed = amounts.of(line, periods[0])
        if parts and printed and not summed(parts).agrees(printed):
            message = Text(
                "“{words}” is printed as {theirs} in all, but its parts add up to {ours}.",
                "「{words}」の合計は{theirs}ですが、各部分を足すと{ours}です。",
                words=line.words,
                theirs=printed.printed(printed.unit),
                ours=summed(parts).printed(printed.unit),
            )
            yield Problem("total_differs", message, place=printed.place)


def _wrong_change(line: Line, printed: Amount, ours: Amount) -> Problem:
    message = Text(
        "The change (増減) of “{words}” is printed as {theirs}, but its two years differ by {ours}.",
        "「{words}」の増減は{theirs}ですが、当年度と前年度の差は{ours}です。",
        words=line.words or "合計",
        theirs=printed.printed(printed.unit),
        ours=ours.printed(printed.unit),
    )
    return Problem("total_differs", message, place=printed.place)
