"""Comparing the actuary's figures with ours."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from ledger.core.glossary import TERMS, Figure, Kind, as_figure, label, spoken
from ledger.core.text import Text
from ledger.core.worksheet import rounded_terms
from ledger.events.fiscal import FiscalEvent, Opening, Recalculation
from ledger.events.schedules import Contributions
from ledger.plan.posting import Posting
from ledger.rules.calendar import DAY

_WORDS = (Kind.CHOICE, Kind.FLAG)


def compare_reported(post: Posting, event: FiscalEvent) -> None:
    for name, stated in (event.reported or {}).items():
        kind = TERMS[name].kind
        theirs: Figure = Decimal(stated) if isinstance(stated, str) and kind not in _WORDS else stated
        ours = post.books.figure(name, new_contributions_start(event))
        values = {"term": label(name), "theirs": spoken(name, theirs), "ours": spoken(name, ours)}
        if ours is None:
            message = Text(
                "The reported {term} of {theirs} could not be checked: the ledger's figure is unknown.",
                "{term}の報告値{theirs}は、帳簿の値が不明のため照合できません。",
                **values,
            )
            post.inform("reported_unchecked", message)
        elif not _agree(post, event, name, theirs, ours):
            message = Text(
                "The {term} is reported as {theirs}, but the ledger calculates {ours}.",
                "{term}の報告値は{theirs}ですが、帳簿の計算では{ours}です。",
                **values,
            )
            post.warn("reported_differs", message, _article(post, name))


def new_contributions_start(event: FiscalEvent) -> date:
    """A report on new contributions gives the new amounts, though they start later."""
    starts = (getattr(getattr(event, name, None), "start", None) for name in Contributions.model_fields)
    return max([event.date + DAY * isinstance(event, Recalculation | Opening), *filter(None, starts)])


def _agree(post: Posting, event: FiscalEvent, name: str, theirs: Figure, ours: Figure) -> bool:
    kind = TERMS[name].kind
    if kind in (Kind.YEN, Kind.SIGNED) and event.unit_size > 1:
        terms = rounded_terms(post.derived[name]) if name in post.derived else 1
        assert isinstance(theirs, int) and isinstance(ours, int)
        return abs(theirs - ours) <= terms * event.unit_size
    if kind is Kind.RATIO and isinstance(theirs, Decimal):
        return as_figure(kind, Fraction(theirs)) == ours
    return theirs == ours


def _article(post: Posting, name: str) -> str | None:
    articles = [line.article for sheet in post.sheets for line in sheet if line.name == name]
    return articles[-1] if articles else None
