"""A plan turning into another kind."""

from ledger.core.findings import Notice
from ledger.core.glossary import choice_label
from ledger.events.fiscal import Closing
from ledger.plan.books import KindName
from ledger.plan.kinds import kind_by_terms, kind_of
from ledger.plan.posting import Posting


def is_converting(post: Posting) -> bool:
    """To or from a リスク分担型企業年金, by the terms but not yet by a valuation."""
    return (post.books.terms.plan_kind == "risk_sharing") != (post.books.kind == "risk_sharing")


def convert(post: Posting, kind: KindName) -> None:
    if kind != post.books.kind:
        kind_of(post.books).leave(post)
        post.start_from_here()
        post.books.kind = kind


def convert_at_closing(post: Posting, event: Closing) -> None:
    """A conversion takes a recalculation. Where none is recorded, the closing's own figures show the kind."""
    if not is_converting(post) or (event.unadjusted_benefit_pv is None) == (
        post.books.kind != "risk_sharing"
    ):
        return
    before = post.before
    convert(post, kind_by_terms(post.books))
    post.before = before
    post.warn(CONVERSION_NOT_RECALCULATED, kind=choice_label("plan_kind", post.books.terms.plan_kind))


CONVERSION_NOT_RECALCULATED = Notice(
    "conversion_not_recalculated",
    "規則46条の3第1項, 50条4号ロ",
    "The plan closes as “{kind}”, but the recalculation that converted it is not recorded.",
    "「{kind}」として決算していますが、移行に伴う再計算が記録されていません。",
)
