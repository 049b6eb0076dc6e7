"""Sealed figures that a corrected rule has moved, for `verify` and for the reports that show them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from ledger.core.findings import Finding, Notice
from ledger.core.glossary import TERMS, Kind, label, spoken
from ledger.core.text import Text, joined, verbatim
from ledger.events.entry import Entry
from ledger.plan.aggregate import Plan, headline, sealed_books
from ledger.plan.books import Books
from ledger.plan.errata import Erratum, covering
from ledger.plan.evolve import Step
from ledger.plan.timeline import Versions


class Departure(NamedTuple):
    """A sealed figure that this release calculates differently, and the erratum that explains it, if one does."""

    name: str
    sealed: int | bool | str | None
    now: int | bool | str | None
    cause: Erratum | None


def departures(entry: Entry, books: Books | None) -> list[Departure]:
    now = headline(entry, books)
    if now == entry.figures:
        return []
    return [
        Departure(name, sealed, now.get(name), covering(books, name, entry.erratum) if books else None)
        for name, sealed in entry.figures.items()
        if now.get(name) != sealed
    ]


def restatements(plan: Plan, steps: Sequence[Step]) -> Iterator[Finding]:
    """Each event is held against the books as they were known when it was sealed."""
    for entry in (step.entry for step in steps if max(step.after.errata, default=0) > step.entry.erratum):
        then = plan.timeline.refolded(Versions(plan.entries[: entry.batch_end]))
        _, books = next(sealed_books(then, [entry]))
        moved: dict[Erratum, list[Text]] = {}
        for name, sealed, now, cause in departures(entry, books):
            if cause:
                moved.setdefault(cause, []).append(_both(name, sealed, now))
        for cause, figures in moved.items():
            message = RESTATED.text(number=cause.number, cause=cause.message, figures=joined(figures, "; "))
            yield Finding(RESTATED.code, "warning", message, cause.article, entry.seq)


def years_moved_by_errata(plan: Plan) -> set[date]:
    """By their year-ends."""
    met = (step for step in plan.timeline.steps if step.after.errata)
    return {step.after.year_end for step in met if any(restatements(plan, [step]))}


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
