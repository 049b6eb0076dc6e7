"""The problems of a long table, gathered up to a limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ledger.actuarial.arrays import Ints
from ledger.core.findings import Problem, Refused
from ledger.core.text import Text

MAX_PROBLEMS = 1000


class Mistakes:
    """Problems by row. A column that is wrong throughout must not make a million messages."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.unlisted = 0

    def add(self, problem: Problem) -> None:
        self.each([0], lambda _: problem)

    def each(self, rows: Sequence[int] | Ints, describe: Callable[[int], Problem]) -> None:
        """Every kind of mistake shows a few of its rows, however many came before it."""
        room = max(MAX_PROBLEMS - len(self.problems), 3 if len(self.problems) < 2 * MAX_PROBLEMS else 0)
        self.problems += [describe(int(row)) for row in rows[:room]]
        self.unlisted += max(len(rows) - room, 0)

    def refuse_if_any(self) -> None:
        more = Text("{n:,} more problems are not listed.", "ほかに{n:,}件の問題があります。", n=self.unlisted)
        if self.problems:
            raise Refused([*self.problems, *[Problem("more_problems", more)] * bool(self.unlisted)])
