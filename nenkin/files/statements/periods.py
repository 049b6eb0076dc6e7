"""The columns of a statement, from the words above its amounts: 当年度, 前年度, 増減, or their years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from nenkin.files.statements.tokens import Token, When
from nenkin.files.statements.vocabulary import Word

_NO_FIGURES = ("change", "compared", "budget", "aside", "foreign", "part")


@dataclass(frozen=True, slots=True)
class Period:
    """`role` may also be current, previous, change, compared, budget, aside, foreign (the 業務経理) or part."""

    role: str = "amount"
    when: When | None = None
    unit: str | None = None
    name: str = ""  # tells apart the parts of a plan, and remarks from other asides

    @property
    def has_figures(self) -> bool:
        return self.role not in _NO_FIGURES

    def under(self, upper: Period) -> Period:
        role = self.role if upper.role == "amount" or not self.has_figures else upper.role
        keeps = upper.when and (
            self.when is None or upper.when.as_of > self.when.as_of or self.when.sort != "date"
        )
        return Period(role, upper.when if keeps else self.when, self.unit or upper.unit, self.name)


REMARKS = Period("aside", name="remarks")


@dataclass(frozen=True, slots=True)
class Head:
    """A column's head, where it stands. `column` is None in text that has no cells."""

    period: Period
    row: int
    column: int | None


def heads_of(tokens: Sequence[Token], row: int, *, in_cells: bool) -> list[Head]:
    """令和5年度 予算 in one cell is one head."""
    heads: list[Head] = []
    for token in tokens:
        column = token.column if in_cells else None
        if token.sort == "unit":
            if heads and in_cells and heads[-1].column == column:
                heads[-1] = replace(heads[-1], period=replace(heads[-1].period, unit=str(token.value)))
            continue
        if isinstance(token.value, When):
            period = Period(when=token.value)
        elif token.word == Word("column", "remarks"):
            period = REMARKS
        elif token.word.sort == "column":
            period = Period(token.word.name, name=token.text if token.word.name == "part" else "")
        elif token.word.sort == "total" and any(each.word == Word("column", "part") for each in tokens):
            period = Period()
        else:
            continue
        if heads and heads[-1].column == column and _completes(heads[-1].period, period):
            heads[-1] = replace(heads[-1], period=period.under(heads[-1].period))
        else:
            heads.append(Head(period, row, column))
    return heads


def with_units(heads: Sequence[Head], units: Sequence[Token]) -> list[Head] | None:
    """A row of units that differ gives each to the column that it stands in."""
    by_column = {token.column: str(token.value) for token in units}
    if len(set(by_column.values())) < 2 or not by_column.keys() <= {head.column for head in heads}:
        return None
    return [
        replace(head, period=replace(head.period, unit=by_column.get(head.column or 0, head.period.unit)))
        for head in heads
    ]


def _completes(first: Period, second: Period) -> bool:
    if second.when:
        if first.when:
            return first.when.sort != second.when.sort or second.when.as_of > first.when.as_of
        return first.role in ("current", "previous")
    return (
        second.role in ("amount", "budget")
        and first.role in ("amount", "current", "previous")
        and (bool(first.when) or first.role != "amount")
    )


def sort_out(heads: Sequence[Head]) -> tuple[list[When], list[Head]]:
    """The times that date the whole statement, and its columns from left to right."""
    rows = [list(row) for _, row in groupby(heads, key=lambda head: head.row)]
    whens = {head.period.when[:2] for head in heads if head.period.when}
    several = {sort for sort, _ in whens if sum(other == sort for other, _ in whens) > 1}
    titles: list[When] = []
    columns: list[Head] = []
    for row in rows:
        first = row[0].period
        is_lone = first.when and first.role == "amount" and all(head.period == first for head in row)
        has_heads = any(len({head.period for head in other}) > 1 for other in rows[rows.index(row) + 1 :])
        follows = bool(columns) and columns[-1].period.role in ("current", "previous") and bool(several)
        if first.when and is_lone and not follows and (first.when.sort not in several or has_heads):
            titles.append(first.when)
        else:
            columns = _with_row(columns, row)
    return titles, columns


def _with_row(upper: list[Head], lower: list[Head]) -> list[Head]:
    placed = all(head.column is not None for head in (*upper, *lower))
    if placed and upper and (len(lower) > 1 or len(upper) > 1) and not _is_wrapped(upper, lower):
        columns = {head.column or 0: head for head in upper}
        if len(upper) == len(lower) and columns.keys().isdisjoint(head.column for head in lower):
            upper = [replace(a, column=b.column) for a, b in zip(upper, lower, strict=True)]
            columns = {head.column or 0: head for head in upper}
        for head in lower:
            above = [each for each in upper if (each.column or 0) <= (head.column or 0)]
            period = head.period.under(above[-1].period) if above else head.period
            columns[head.column or 0] = replace(head, period=period)
        return [columns[column] for column in sorted(columns)]
    years = [n for n, head in enumerate(upper) if head.period.has_figures]
    if len(years) > 1 and len(lower) >= len(years) and not _is_wrapped(upper, lower):
        if len(lower) == len(upper):
            years = list(range(len(upper)))
        share = len(lower) // len(years)
        return [
            replace(head, period=period, column=None)
            for n, head in enumerate(upper)
            for period in (
                [each.period.under(head.period) for each in lower[years.index(n) * share :][:share]]
                if n in years
                else [head.period]
            )
        ]
    # A head that was printed on two lines, and copied line by line.
    if upper and _completes(upper[-1].period, lower[0].period):
        upper, lower = (
            upper[:-1],
            [replace(lower[0], period=lower[0].period.under(upper[-1].period)), *lower[1:]],
        )
    return [replace(head, column=None) if upper else head for head in (*upper, *lower)]


def _is_wrapped(upper: list[Head], lower: list[Head]) -> bool:
    """前年度 ⏎ (date) 当年度 ⏎ (date), as a browser copies heads of two lines."""
    relative = ("current", "previous")
    dated = lower[0].period.when is not None and lower[0].period.role == "amount"
    return (
        dated and upper[-1].period.role in relative and (len(lower) == 1 or lower[1].period.role in relative)
    )


def assign(
    columns: Sequence[Head], label: int, amounts: Sequence[Token]
) -> list[tuple[Period, Token]] | None:
    """Each amount with its column. None if blank cells were lost, so that nobody could tell."""
    periods = [head.period for head in columns]
    if len({period for period in periods if period.role != "aside"}) <= 1:
        only = next((period for period in periods if period.role != "aside"), Period())
        aside = {head.column for head in columns if head.period.role == "aside"}
        if len(amounts) == len(_cycle(periods)) > 1 and not amounts[0].alone:
            return list(zip(_cycle(periods), amounts, strict=True))
        return [(only, token) for token in amounts if not (token.alone and token.column in aside)]
    placed = {head.column: head.period for head in columns}
    if label not in placed and all(token.alone and token.column in placed for token in amounts):
        return [(placed[token.column], token) for token in amounts]
    cycle = _cycle(periods)
    for kept in (
        cycle,
        [period for period in cycle if period.role not in ("aside", "compared")],
        [p for p in cycle if p.role != "aside"],
    ):
        if len(amounts) == len(kept):
            return list(zip(kept, amounts, strict=True))
    if None not in placed and label not in placed and all(token.alone for token in amounts):
        # A head that spanned several columns, in a file that has lost the merging.
        starts = [max((c for c in placed if c and label < c <= t.column), default=None) for t in amounts]
        if None not in starts and len(set(starts)) == len(starts):
            return [(placed[start], token) for start, token in zip(starts, amounts, strict=True)]
    return None


def _cycle(periods: list[Period]) -> list[Period]:
    """The columns of one side."""
    half = len(periods) // 2
    return periods[:half] if half and periods[:half] == periods[half:] else periods


def width(columns: Sequence[Head]) -> int:
    return max(
        len([period for period in _cycle([head.period for head in columns]) if period.role != "aside"]), 1
    )
