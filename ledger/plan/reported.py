"""Comparing the actuary's figures with ours."""

from datetime import date
from decimal import Decimal

from ledger.core.findings import Check, Notice
from ledger.core.glossary import TERMS, Figure, Kind, label, spoken
from ledger.core.text import Text
from ledger.events.fiscal import Closing, FiscalEvent, Opening, Recalculation
from ledger.plan.contributions.running import stated_schedules
from ledger.plan.posting import Posting
from ledger.plan.published import rounding
from ledger.plan.published.units import check_units_agree
from ledger.plan.published.unused import note_unused
from ledger.rules.calendar import DAY

_WORDS = (Kind.CHOICE, Kind.FLAG)


def compare_reported(post: Posting, event: FiscalEvent) -> None:
    check_units_agree(post, event)
    note_unused(post, event)
    for name, stated in (event.reported or {}).items():
        if name == "reserve_top_up" and isinstance(event, Closing) and event.accounts:
            continue  # checked with the year's other movements
        kind = TERMS[name].kind
        theirs: Figure = Decimal(stated) if isinstance(stated, str) and kind not in _WORDS else stated
        ours = post.books.figure(name, new_contributions_start(event))
        values = {"term": label(name), "theirs": spoken(name, theirs), "ours": spoken(name, ours)}
        agrees = None if ours is None else _agree(post, event, name, theirs, ours)
        # A reserve that was taken as reported would agree with itself.
        is_taken = name == "reserve" and any(f.code == "reserve_as_reported" for f in post.outcome()[0])
        post.checks.append(Check(name, theirs, None, None) if is_taken else Check(name, theirs, ours, agrees))
        if ours is None and stated and _is_meant_as_input(event, name):
            post.warn(UNUSED, term=values["term"], theirs=values["theirs"])
        elif ours is None:
            message = Text(
                "The reported {term} of {theirs} could not be checked: the ledger's figure is unknown.",
                "{term}の報告値{theirs}は、帳簿の値が不明のため照合できません。",
                **values,
            )
            post.inform("reported_unchecked", message)
        elif not agrees:
            message = Text(
                "The {term} is reported as {theirs}, but the ledger calculates {ours}.",
                "{term}の報告値は{theirs}ですが、帳簿の計算では{ours}です。",
                **values,
            )
            post.warn("reported_differs", message, _article(post, name))
    rounding.carry(post, event)


def new_contributions_start(event: FiscalEvent) -> date:
    """A report on new contributions gives the new amounts, though they start later."""
    starts = (spec.start for _, _, spec in stated_schedules(event))
    return max([event.date + DAY * isinstance(event, Recalculation | Opening), *filter(None, starts)])


def _agree(post: Posting, event: FiscalEvent, name: str, theirs: Figure, ours: Figure) -> bool:
    kind = TERMS[name].kind
    if kind in (Kind.YEN, Kind.SIGNED):
        assert isinstance(theirs, int) and isinstance(ours, int)
        return theirs == ours or abs(theirs - ours) <= rounding.allowed(post, event, name)
    if isinstance(theirs, Decimal) and isinstance(ours, Decimal):
        return rounding.agrees_as_printed(kind, theirs, ours)
    return theirs == ours


def _article(post: Posting, name: str) -> str | None:
    articles = [line.article for sheet in post.sheets for line in sheet if line.name == name]
    return articles[-1] if articles else None


def _is_meant_as_input(event: FiscalEvent, name: str) -> bool:
    return (
        name in ("unamortised_pv", "past_service_liability")
        and isinstance(event, Closing | Opening)
        and event.special_contribution_pv is None
    )


UNUSED = Notice(
    "reported_unused",
    None,
    "The {term} of {theirs} is stored as a reported figure, and is not used. If it is what the 特別掛金 still "
    "have to pay, correct the event and state it as special_contribution_pv (特別掛金収入現価).",
    "{term}{theirs}は報告値として保存されているだけで、計算には使っていません。特別掛金で今後償却する残高であれば、"
    "この記録を訂正し、特別掛金収入現価として入力してください。",
)
