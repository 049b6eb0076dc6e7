"""規約変更, and the terms that an opening sets."""

from datetime import date

from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.events.fiscal import TermsChange
from ledger.events.parts import Terms
from ledger.plan.funding.year_end import follow_up
from ledger.plan.funding.year_length import set_next_year_end
from ledger.plan.posting import Posting
from ledger.plan.reserve.smoothing import restart_smoothing

_NUMBERS = Terms.number_fields()

# To be kept from year to year, unless there is a good reason.
_CONTINUING = {
    "asset_valuation": "規則48条2項",
    "smoothing_method": "規則48条2項",
    "smoothing_years": "規則48条2項",
    "allowance_method": "実務基準 第4節1(2)①",
    "allowance_contribution_rate": "実務基準 第4節1(2)①",
    "allowance_reserve_rate": "実務基準 第4節1(2)①",
    "shortfall_timing": "実務基準 第4節2(3)",
    "return_method": "実務基準 第4節2(3)",
}


def enter_terms(post: Posting, change: Terms, day: date) -> None:
    terms = post.books.terms = post.books.terms.amended(change)
    post.state(**{name: getattr(change, name) for name in _NUMBERS})

    def at_most(name: str, limit: str, article: str, least: int = 0) -> None:
        """A breach that was excused stands until the term, or what limits it, is stated again."""
        restated = getattr(change, name) is not None or (
            name == "allowance_reserve_rate" and change.asset_valuation
        )
        if restated and post.possible(name, post.facts[name], least, None, article):
            post.within(name, post.facts[name], None, post.law.value(limit, day), article)

    smoothed = terms.asset_valuation == "smoothed"
    at_most("allowance_contribution_rate", "allowance_rate_limit", "規則56条1号ロ")
    at_most("allowance_reserve_rate", "smoothed_" * smoothed + "allowance_rate_limit", "規則56条2号")
    at_most("smoothing_years", "smoothing_years_limit", "規則48条1項2号", least=1)
    at_most("smoothing_corridor", "smoothing_corridor_limit", "規則48条1項2号")
    if post.possible("payments_per_year", change.payments_per_year, 1, 366, "法55条1項"):
        post.within("payments_per_year", change.payments_per_year, None, 12, "法55条1項")


def post_terms_change(post: Posting, event: TermsChange) -> None:
    old = post.books.terms
    enter_terms(post, event, event.date)
    changed = [name for name in Terms.model_fields if getattr(old, name) != getattr(post.books.terms, name)]
    if event.next_year_end not in (None, post.before.years.next_end) and event.next_year_end:
        set_next_year_end(post, event.next_year_end)
        changed.append("next_year_end")
    if not changed:
        message = Text(
            "This terms change (規約変更) changes no term that the ledger uses. It is kept as a note.",
            "この規約変更では、計算に使う項目は変わりません。記録としてのみ残します。",
        )
        post.inform("nothing_changed", message)
    for name in changed:
        if name in _CONTINUING and getattr(old, name) is not None:
            message = Text(
                "The {term} changes. It is to be kept unless there is a good reason. The reason given: {reason}",
                "{term}を変更しています。合理的な理由がない限り継続して用いるものです。理由: {reason}",
                term=label(name),
                reason=event.reason,
            )
            post.inform("method_changed", message, _CONTINUING[name])
    if {"asset_valuation", "smoothing_method", "smoothing_years"} & set(changed):
        restart_smoothing(post)
    # The timing may be changed on failing the test (実務基準 第4節2(3)), up to the decision on the amount.
    follows = {
        "shortfall_timing",
        "return_method",
        "deduction_method",
        "payments_per_year",
        "payment_timing",
        "next_year_end",
    } & set(changed)
    open_year = post.facts["funding_shortfall"].positive or post.facts["ceiling_excess"].positive
    if follows and open_year and not post.facts["shortfall_contribution"].known:
        follow_up(post)
