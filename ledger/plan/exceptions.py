"""Stated exceptions: a breach of a statutory limit is recorded with its reason, and stays in sight."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from ledger.core.findings import Finding, Notice, Problem
from ledger.core.glossary import TERMS
from ledger.core.text import Text, joined
from ledger.events.event import StatedException


class WithWayOn(Text):
    """A refusal, and how a file states an exception to it. A form has an input for that, and shows the `breach`."""

    __slots__ = ("breach",)

    def __init__(self, breach: Text, path: str) -> None:
        super().__init__("{breach} {way_on}", "{breach}{way_on}", breach=breach, way_on=_way_on(path))
        self.breach = breach


class Exceptions:
    """Those of one event, and what they have freed so far."""

    __slots__ = ("reliefs", "stated", "used")

    def __init__(self, stated: Sequence[StatedException] | None) -> None:
        self.stated = stated
        self.used: dict[StatedException, list[Finding]] = {}
        self.reliefs: tuple[tuple[str, Text], ...] = ()

    def offer(self, relief: Text, *fields: str) -> None:
        """A transitional provision whose dates fit, to be named if one of these fields or groups is refused."""
        self.reliefs += tuple((field, relief) for field in fields)

    def excuse(self, problem: Problem, day: date, seq: int) -> Finding | None:
        for exception in self.stated or ():
            if problem.field and exception.field in (problem.field, _in_japanese(problem.field)):
                message = EXCUSED.text(day=day, breach=problem.message, reason=exception.reason)
                warning = Finding(EXCUSED.code, "warning", message, problem.article, seq)
                self.used.setdefault(exception, []).append(warning)
                return warning
        return None

    def explained(self, problem: Problem) -> Problem:
        """A refusal that says how it can be lifted."""
        if not problem.excusable:
            return problem
        if self.stated is None or problem.field is None:
            return replace(problem, excusable=False)
        reliefs = (relief for field, relief in self.reliefs if field in problem.field.split("."))
        return replace(
            problem, message=WithWayOn(joined([problem.message, *reliefs], " ", ""), problem.field)
        )

    def unused(self) -> Iterator[StatedException]:
        return (exception for exception in self.stated or () if exception not in self.used)


def _in_japanese(path: str) -> str:
    return ".".join(TERMS[part].ja if part in TERMS else part for part in path.split("."))


def _way_on(path: str) -> Text:
    return Text(
        "If the plan really did so, add the field `{path}` and a reason under `exceptions`.",
        "実際にこのとおり行った場合は、「例外」の項目に「{path}」と入力し、理由を添えると記録できます。",
        path=Text(path, _in_japanese(path)),
    )


EXCUSED = Notice(
    "exception",
    None,
    "Recorded on {day} as an exception. {breach} The reason given: {reason}",
    "{day}の記録は例外として扱っています。{breach}理由: {reason}",
)
UNUSED = Notice(
    "exception_unused",
    None,
    "The exception for “{path}” frees nothing: no statutory limit on that field is broken. "
    "Check its spelling, or remove it.",
    "「{path}」についての例外は使われていません。その項目は法令の限度を超えていません。項目名を確認するか、例外を削除してください。",
)
