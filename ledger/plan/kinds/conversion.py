"""A plan turning into another kind."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import choice_label
from ledger.core.text import Text
from ledger.events.fiscal import Closing, Recalculation
from ledger.events.parts import Terms
from ledger.plan.kinds import kind_by_terms, kind_of
from ledger.plan.posting import Posting
from ledger.rules import deadlines


def is_converting(post: Posting) -> bool:
    """To or from a リスク分担型企業年金, by the terms but not yet by a valuation."""
    return (post.books.terms.plan_kind == "risk_sharing") != (post.books.kind == "risk_sharing")


def enter_plan_kind(post: Posting, event: Recalculation) -> Recalculation:
    """Returns the event as it counts: a conversion is a change of benefit design (規則50条4号ロ)."""
    if event.plan_kind:
        post.books.terms = post.books.terms.amended(Terms(plan_kind=event.plan_kind))
    if is_converting(post) and event.trigger in (None, "periodic", "other"):
        return event.model_copy(update={"trigger": "benefit_change"})
    return event


def convert_at_recalculation(post: Posting, event: Recalculation, base_date: date) -> None:
    _check_standard(post, event, base_date)
    post.books.standard = event.standard or "new"
    if (kind := kind_by_terms(post.books)) != post.books.kind:
        kind_of(post.books).leave(post)
        post.start_from_here()
        post.books.kind = kind


def convert_at_closing(post: Posting, event: Closing) -> None:
    """A conversion takes a recalculation. Where none is recorded, the closing's own figures show the kind."""
    books, shares_risk = post.books, event.unadjusted_benefit_pv is not None
    if not is_converting(post) or shares_risk == (books.kind == "risk_sharing"):
        return
    kind_of(books).leave(post)
    books.standard = "new"
    books.kind = kind_by_terms(books)
    if event.deterioration_risk is not None or not post.facts["deterioration_risk"].positive:
        post.forget("deterioration_risk")  # each kind has its own way of setting it
    kind_of(books).enter(post)
    post.warn(CONVERSION_NOT_RECALCULATED, kind=choice_label("plan_kind", books.terms.plan_kind))


def _check_standard(post: Posting, event: Recalculation, base_date: date) -> None:
    if event.standard != "old":
        first_day = post.law.day("new_standard_first_start", base_date)
        if deadlines.latest_start(base_date, extended=True) < first_day:
            post.warn(NEW_STANDARD_TOO_EARLY, first=first_day, base=base_date)
        return
    last_day = post.law.day("old_standard_last_base_date", base_date)
    if post.before.standard == "new":
        message = Text(
            "The plan is on the new standard (新基準) and cannot go back to the old one (旧基準).",
            "新基準に移行した制度は、旧基準に戻れません。",
        )
    elif base_date > last_day:
        message = Text(
            "The old standard (旧基準) is only for base dates up to {last}. This one is {base}.",
            "旧基準を使えるのは計算基準日が{last}までの財政計算です。この再計算では{base}になっています。",
            last=last_day,
            base=base_date,
        )
    else:
        return
    post.object("old_standard_ended", message, "実務基準 第5節 経過措置", "standard")


CONVERSION_NOT_RECALCULATED = Notice(
    "conversion_not_recalculated",
    "規則46条の3第1項, 50条4号ロ",
    "The plan closes as “{kind}”, but the recalculation that converted it is not recorded. Unless the "
    "closing states the 財政悪化リスク相当額, it is still that from before.",
    "「{kind}」として決算していますが、移行に伴う再計算が記録されていません。決算に財政悪化リスク相当額の入力がなければ、移行前の額のままです。",
)
NEW_STANDARD_TOO_EARLY = Notice(
    "new_standard_too_early",
    "実務基準 第3節2(5)",
    "The new standard (新基準) is for contributions from {first}, which a base date of {base} cannot set. "
    "If the old one was used, state `standard: old`.",
    "新基準は{first}以降に適用する掛金のためのもので、計算基準日{base}では使えません。該当すれば「基準」を「旧基準」にしてください。",
)
