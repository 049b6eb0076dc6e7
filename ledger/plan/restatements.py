"""Sealed figures that a corrected rule has moved, for the reports that show them."""

from collections.abc import Iterator, Sequence

from ledger.core.findings import Finding, Notice
from ledger.core.glossary import TERMS, Kind, label, spoken
from ledger.core.text import Text, joined, verbatim
from ledger.plan.aggregate import Plan, headline, sealed_books
from ledger.plan.errata import Erratum, covering
from ledger.plan.evolve import Step
from ledger.plan.timeline import Versions


def restatements(plan: Plan, steps: Sequence[Step]) -> Iterator[Finding]:
    """Each event is held against the books as they were known when it was sealed."""
    for entry in (step.entry for step in steps if max(step.after.errata, default=0) > step.entry.erratum):
        then = plan.timeline.refolded(Versions(plan.entries[: entry.batch_end]))
        _, books = next(sealed_books(then, [entry]))
        now = headline(entry, books)
        moved: dict[Erratum, list[Text]] = {}
        for name, sealed in entry.figures.items():
            if books and now.get(name) != sealed and (cause := covering(books, name, entry.erratum)):
                moved.setdefault(cause, []).append(_both(name, sealed, now.get(name)))
        for cause, figures in moved.items():
            message = RESTATED.text(number=cause.number, cause=cause.message, figures=joined(figures, "; "))
            yield Finding(RESTATED.code, "warning", message, cause.article, entry.seq)


def _both(name: str, sealed: int | bool | str | None, now: int | bool | str | None) -> Text:
    old, new = (
        verbatim(value) if isinstance(value, str) and TERMS[name].kind is Kind.RATIO else spoken(name, value)
        for value in (sealed, now)
    )
    return Text(
        "{term} was sealed as {old} and is now {new}",
        "{term}は記録時{old}、現在{new}",
        term=label(name),
        old=old,
        new=new,
    )


RESTATED = Notice(
    "restated_by_erratum",
    None,
    "These figures are restated by erratum {number}: {figures}. {cause}",
    "計算方法の訂正（第{number}号）により、数値が記録時と異なります。{figures}です。{cause}",
)
