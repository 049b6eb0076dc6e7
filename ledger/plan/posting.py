"""The posting of one event: the working copy of the books, and what was noticed on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from datetime import date
from functools import lru_cache

from ledger.core.codes import registry
from ledger.core.findings import Check, Finding, Notice, Problem, Severity
from ledger.core.glossary import TERMS, as_figure, field_label, label, spoken
from ledger.core.quantity import Operand, Quantity, quantity, unfilled
from ledger.core.text import Text, joined
from ledger.core.worksheet import BookedFacts, Sheet, not_a_term
from ledger.events.event import StatedException
from ledger.plan.books import Books, Obligation
from ledger.plan.exceptions import Exceptions
from ledger.rules.law import Law

# The two doors to `BookedFacts`.
_write, _erase = dict.__setitem__, dict.pop


class Posting:
    """An objection never stops a posting. `decide` refuses a file for it; a replay ignores it.

    `exceptions` is None where none can be stated, as in a calculator.
    """

    __slots__ = (
        "_findings",
        "_objections",
        "before",
        "books",
        "checks",
        "derived",
        "exceptions",
        "facts",
        "law",
        "movements",
        "seq",
        "sheets",
    )

    def __init__(
        self, before: Books, seq: int, law: Law, exceptions: Sequence[StatedException] | None = None
    ) -> None:
        self.before, self.seq, self.law = before, seq, law
        self.books = before.successor()
        self.facts = self.books.facts
        self.exceptions = Exceptions(exceptions)
        self.derived: dict[str, Quantity] = {}
        self.movements: dict[str, Quantity] = {}
        self.sheets: list[Sheet] = []
        self.checks: list[Check] = []
        self._findings: list[Finding] = []
        self._objections: list[Problem] = []

    def on(self, books: Books) -> Posting:
        """The same event on other books, which it leaves alone. Its worksheets, findings and objections count."""
        other = copy(self)
        other.before, other.books = books, books.successor()
        other.facts, other.derived, other.movements = other.books.facts, {}, {}
        return other

    def start_from_here(self) -> None:
        """What has been entered so far counts as having been there before the event."""
        self.before = self.books.successor()

    def outcome(self) -> tuple[tuple[Finding, ...], tuple[Problem, ...]]:
        return tuple(self._findings), tuple(self._objections)

    # Facts

    def here(self, value: Operand) -> Quantity:
        """A value as coming from this event."""
        return Quantity(quantity(value).value, seq=self.seq)

    def set(self, name: str, value: Operand) -> None:
        if name not in TERMS:
            raise not_a_term(name)
        fact = unfilled(Quantity)
        fact.operator, fact.operands, fact.seq = "", (), self.seq
        if type(value) is int:
            fact.value, value = value, fact
        else:
            value = value if isinstance(value, Quantity) else quantity(value)
            fact.value = value.value
        self.derived[name] = value
        _write(self.facts, name, fact)

    def state(self, **values: Operand) -> None:
        """Enter those of the values that were stated."""
        for name, value in values.items():
            if value is not None:
                self.set(name, value)

    def carry(self, name: str, value: Quantity) -> None:
        """Enter a value that keeps its own origin: an earlier event, or the law."""
        if name not in TERMS:
            raise not_a_term(name)
        _write(self.facts, name, value)

    def default(self, name: str, value: Quantity) -> None:
        if name not in self.facts:
            self.carry(name, value)

    def forget(self, *names: str) -> None:
        facts = self.facts
        for name in facts.keys() & _terms(names):
            _erase(facts, name)

    def adopt(self, sheet: Sheet, *results: str) -> Sheet:
        """Keep a worksheet and enter the named results."""
        self.sheets.append(sheet)
        for name in results:
            self.set(name, sheet[name])
        return sheet

    def move(self, **amounts: Operand) -> None:
        """Note what this event adds to accounts of the year's 損益計算書."""
        for name, amount in amounts.items():
            if (moved := quantity(amount)).value != 0:
                self.movements[name] = self.here(moved + self.movements.get(name, 0))

    def begin_year(self, year_end: date) -> None:
        books = self.books
        books.years = books.years.closed_on(year_end)
        books.year_end = books.valuation_date = year_end
        books.year_seq, books.findings = self.seq, ()

    def close_year(self) -> None:
        self.books.closed = self.books.footing = BookedFacts(self.facts)

    def meets_erratum(self, number: int) -> None:
        """An earlier release went another way from here."""
        self.books.errata |= {number}

    # Duties

    def owe(
        self,
        code: str,
        about: date | None,
        due: date | None,
        amount: int | None = None,
        detail: str | None = None,
    ) -> None:
        self.discharge(code, about=about)
        self.books.obligations += (Obligation(code, about, due, amount, detail),)

    def discharge(self, *codes: str, about: date | None = None) -> None:
        for owed in self.books.obligations:
            if owed.code in codes and about in (None, owed.about):
                self.books.obligations = tuple([o for o in self.books.obligations if o is not owed])

    # Findings. Each takes a notice with its values, or a code with a one-line message.

    def warn(
        self, what: Notice | str, message: Text | None = None, article: str | None = None, **values: object
    ) -> None:
        self._find("warning", *_worded(what, message, article, values))

    def inform(
        self, what: Notice | str, message: Text | None = None, article: str | None = None, **values: object
    ) -> None:
        self._find("info", *_worded(what, message, article, values))

    def _find(self, severity: Severity, code: str, message: Text, article: str | None) -> None:
        self._findings.append(Finding(code, severity, message, article, self.seq))

    def withdraw(self, *codes: str) -> None:
        """Drop the findings that this event answers."""
        if self.books.findings:
            self.books.findings = tuple(f for f in self.books.findings if f.code not in codes)
        if self._findings:
            self._findings[:] = (f for f in self._findings if f.code not in codes)

    def not_evaluated(self, code: str, sheet_key: str, missing: Sequence[str], article: str) -> None:
        message = Text(
            "{test}: not evaluated. It needs {missing}.",
            "{missing}の入力がないため、{test}を確認できていません。",
            test=label(f"sheet:{sheet_key}"),
            missing=joined(map(field_label, missing)),
        )
        self.warn(code, message, article)
        self._findings[-1] = replace(self._findings[-1], asks=tuple(missing))

    # Objections

    @property
    def refused(self) -> bool:
        return bool(self._objections)

    @contextmanager
    def trial(self, *, binding: bool = True) -> Iterator[list[Problem]]:
        """Yields the objections raised inside. They stand afterwards only if the trial is binding."""
        outer, self._objections = self._objections, []
        try:
            yield self._objections
        finally:
            outer += self._objections if binding else ()
            self._objections = outer

    def object(
        self,
        what: Notice | str,
        message: Text | None = None,
        article: str | None = None,
        field: str | None = None,
        *,
        final: bool = False,
        **values: _Value,
    ) -> bool:
        """True if the objection stands: a statutory one yields to an exception stated for its field, unless `final`."""
        code, message, article = _worded(what, message, article, values)
        excusable = registry()[code].sort == "statutory" and not final
        return self._raise(Problem(code, message, article, field, excusable=excusable))

    def _raise(self, problem: Problem) -> bool:
        if problem.excusable and (warning := self.exceptions.excuse(problem, self.books.day, self.seq)):
            self._findings.append(warning)
            return False
        self._objections.append(self.exceptions.explained(problem))
        return True

    def require(self, name: str, because: Text, article: str | None = None, field: str | None = None) -> None:
        message = Text(
            "State {f}: {why}.", "{f}を入力してください。{why}。", f=field_label(name), why=because
        )
        self.object("missing_figure", message, article, field or name)

    def within(
        self, name: str, value: Operand, least: Operand, most: Operand, article: str, field: str | None = None
    ) -> bool:
        """Whether a value may stand: inside its statutory limits, or excused. Unknown limits pass."""
        problem = _outside(name, value, least, most, article, field)
        return problem is None or not self._raise(replace(problem, excusable=True))

    def possible(
        self, name: str, value: Operand, least: Operand, most: Operand, article: str, field: str | None = None
    ) -> bool:
        """The same, for limits beyond which the value means nothing. No exception frees these."""
        problem = _outside(name, value, least, most, article, field)
        return problem is None or not self._raise(problem)

    def doubt(self, name: str, value: Operand, least: Operand, most: Operand, article: str) -> None:
        """The same as a warning, for a limit that an earlier release let pass or that rests on a secondary source."""
        if problem := _outside(name, value, least, most, article, None):
            self.warn("beyond_limit", problem.message, article)


_Value = object  # inside the class, `object` is the method


@lru_cache(maxsize=256)
def _terms(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        if name not in TERMS:
            raise not_a_term(name)
    return names


def _worded(
    what: Notice | str, message: Text | None, article: str | None, values: dict[str, object]
) -> tuple[str, Text, str | None]:
    if isinstance(what, Notice):
        return what.code, Text(what.en, what.ja, **values), article or what.article
    if message is None or what not in registry():
        raise KeyError(f"{what} has no message, or is not in the registry of codes")
    return what, message, article


def _outside(
    name: str, value: Operand, least: Operand, most: Operand, article: str, field: str | None
) -> Problem | None:
    if value is None:
        return None
    value, least, most = quantity(value), quantity(least), quantity(most)
    if value.exceeds(most):
        notice, limit = _ABOVE, most
    elif least.exceeds(value):
        notice, limit = _BELOW, least
    else:
        return None
    message = notice.text(term=label(name), value=said(name, value), limit=said(name, limit))
    return Problem(
        notice.code, message, article, field or name, nearest=as_figure(TERMS[name].kind, limit.value)
    )


def said(name: str, value: Operand) -> Text:
    """A value of the named kind, for a message."""
    return spoken(name, as_figure(TERMS[name].kind, quantity(value).value))


_ABOVE = Notice(
    "outside_limit",
    None,
    "The {term} of {value} is above the limit. The nearest lawful value is {limit}.",
    "{term}の{value}は上限を超えています。認められる最も近い値は{limit}です。",
)
_BELOW = Notice(
    "outside_limit",
    None,
    "The {term} of {value} is below the limit. The nearest lawful value is {limit}.",
    "{term}の{value}は下限を下回っています。認められる最も近い値は{limit}です。",
)
