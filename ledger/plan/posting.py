"""The posting of one event: the working copy of the books, and what was noticed on the way."""

from collections.abc import Iterable
from datetime import date

from ledger.core.findings import Finding, Problem, Severity
from ledger.core.glossary import TERMS, as_figure, field_label, label, spoken
from ledger.core.quantity import Operand, Quantity, quantity
from ledger.core.text import Text, joined
from ledger.core.worksheet import Sheet
from ledger.plan.books import Books, Obligation
from ledger.rules.law import Law


class Posting:
    """An objection never stops a posting. `decide` refuses a file for it; a replay ignores it."""

    __slots__ = ("before", "books", "derived", "facts", "findings", "law", "objections", "seq", "sheets")

    def __init__(self, before: Books, seq: int, law: Law) -> None:
        self.before, self.seq, self.law = before, seq, law
        self.books = before.successor()
        self.facts = self.books.facts
        self.derived: dict[str, Quantity] = {}
        self.sheets: list[Sheet] = []
        self.findings: list[Finding] = []
        self.objections: list[Problem] = []

    def here(self, value: Operand) -> Quantity:
        """A value as coming from this event."""
        return Quantity(quantity(value).value, seq=self.seq)

    def set(self, name: str, value: Operand) -> None:
        value = self.derived[name] = value if isinstance(value, Quantity) else quantity(value)
        self.books.facts[name] = Quantity(value.value, "", (), self.seq)

    def state(self, **values: Operand) -> None:
        """Enter those of the values that were stated."""
        for name, value in values.items():
            if value is not None:
                self.set(name, value)

    def forget(self, *names: str) -> None:
        facts = self.books.facts
        for name in names:
            if name in facts:
                del facts[name]

    def adopt(self, sheet: Sheet, *results: str) -> Sheet:
        """Keep a worksheet and enter the named results."""
        self.sheets.append(sheet)
        for name in results:
            self.set(name, sheet[name])
        return sheet

    def begin_year(self, year_end: date) -> None:
        books = self.books
        books.year_end = books.valuation_date = year_end
        books.year_seq, books.sheets, books.findings = self.seq, (), ()

    def withdraw(self, *codes: str) -> None:
        """Drop earlier findings that this event answers."""
        if self.books.findings:
            self.books.findings = tuple(f for f in self.books.findings if f.code not in codes)

    def owe(self, code: str, about: date | None, due: date | None, amount: int | None = None) -> None:
        self.discharge(code, about=about)
        self.books.obligations += (Obligation(code, about, due, amount),)

    def discharge(self, *codes: str, about: date | None = None) -> None:
        self.books.obligations = tuple(
            [o for o in self.books.obligations if o.code not in codes or about not in (None, o.about)]
        )

    def not_evaluated(self, code: str, sheet_key: str, missing: Iterable[str], article: str) -> None:
        message = Text(
            "{test}: not evaluated. It needs {missing}.",
            "{test}は未判定です。{missing}の入力が必要です。",
            test=label(f"sheet:{sheet_key}"),
            missing=joined(map(field_label, missing)),
        )
        self.warn(code, message, article)

    def within(
        self, name: str, value: Operand, least: Operand, most: Operand, article: str, field: str | None = None
    ) -> bool:
        """Objects to a value outside its limits, and names the nearest lawful one. Unknown limits pass."""
        value, least, most = quantity(value), quantity(least), quantity(most)
        if value.exceeds(most):
            message = Text(
                "The {term} of {value} is above the limit. The nearest lawful value is {limit}.",
                "{term}の{value}は上限を超えています。認められる最も近い値は{limit}です。",
                term=label(name),
                value=said(name, value),
                limit=said(name, most),
            )
        elif least.exceeds(value):
            message = Text(
                "The {term} of {value} is below the limit. The nearest lawful value is {limit}.",
                "{term}の{value}は下限を下回っています。認められる最も近い値は{limit}です。",
                term=label(name),
                value=said(name, value),
                limit=said(name, least),
            )
        else:
            return True
        nearest = as_figure(TERMS[name].kind, (most if value.exceeds(most) else least).value)
        self.objections.append(Problem("outside_limit", message, article, field or name, nearest=nearest))
        return False

    def warn(self, code: str, message: Text, article: str | None = None) -> None:
        self.find(code, "warning", message, article)

    def inform(self, code: str, message: Text, article: str | None = None) -> None:
        self.find(code, "info", message, article)

    def find(self, code: str, severity: Severity, message: Text, article: str | None) -> None:
        self.findings.append(Finding(code, severity, message, article, self.seq))

    def object(self, code: str, message: Text, article: str | None = None, field: str | None = None) -> None:
        self.objections.append(Problem(code, message, article, field))

    def require(self, name: str, because: Text, article: str | None = None) -> None:
        message = Text(
            "State {f}: {why}.", "{f}を入力してください。{why}。", f=field_label(name), why=because
        )
        self.object("missing_figure", message, article, name)


def said(name: str, value: Operand) -> Text:
    """A value of the named kind, for a message."""
    return spoken(name, as_figure(TERMS[name].kind, quantity(value).value))
