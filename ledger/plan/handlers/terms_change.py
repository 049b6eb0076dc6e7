"""規約変更, and the terms that an opening sets."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.events.fiscal import TermsChange
from ledger.events.parts import Terms
from ledger.plan.funding.year_end import follow_up
from ledger.plan.funding.year_length import set_next_year_end
from ledger.plan.kinds.conversion import is_converting
from ledger.plan.posting import Posting
from ledger.plan.reserve.smoothing import restart_smoothing
from ledger.rules import tekinen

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
    "stepped_outlook": "実務基準 第4節2(3)",
    "declining_outlook": "実務基準 第4節2(3)",
    "corridor_base": "規則48条2項",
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
    at_most("phasing_years", "phasing_years_limit", "規則25条の2第1項3号", least=1)
    post.possible("phasing_years", change.phasing_years, None, 50, "規則25条の2第1項3号")
    if change.tekinen_succession_date:
        _enter_succession(post, change.tekinen_succession_date)
    if post.possible("payments_per_year", change.payments_per_year, 1, 366, "法55条1項"):
        post.within("payments_per_year", change.payments_per_year, None, 12, "法55条1項")


def _enter_succession(post: Posting, day: date) -> None:
    first, last = (post.law.day(f"tekinen_{which}_day", day) for which in ("first", "last"))
    if not first <= day <= last:
        post.object(
            OUTSIDE_LIMIT, field="tekinen_succession_date", final=day < first, first=first, last=last, day=day
        )
    post.set(
        "tekinen_years", min(tekinen.whole_years(day, post.law), tekinen.whole_years(last, post.law) + 1)
    )


def post_terms_change(post: Posting, event: TermsChange) -> None:
    old = post.books.terms
    enter_terms(post, event, event.date)
    changed = [name for name in Terms.model_fields if getattr(old, name) != getattr(post.books.terms, name)]
    if event.next_year_end not in (None, post.before.years.next_end) and event.next_year_end:
        set_next_year_end(post, event.next_year_end)
        changed.append("next_year_end")
    if not changed:
        post.inform(NOTHING_CHANGED)
    for name in changed:
        if name in _CONTINUING and getattr(old, name) is not None:
            post.inform(METHOD_CHANGED, article=_CONTINUING[name], term=label(name), reason=event.reason)
    if "plan_kind" in changed:
        post.discharge("conversion_recalculation")
        if is_converting(post):
            post.owe("conversion_recalculation", event.date, None)
    if "plan_form" in changed:
        post.books.obligations = tuple(
            owed._replace(detail=event.plan_form) if owed.code in ("closing", "report") else owed
            for owed in post.books.obligations
        )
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
        "stepped_outlook",
        "declining_outlook",
    } & set(changed)
    open_year = post.facts["funding_shortfall"].positive or post.facts["ceiling_excess"].positive
    if follows and open_year and not post.facts["shortfall_contribution"].known:
        follow_up(post)


OUTSIDE_LIMIT = Notice(
    "outside_limit",
    "法附則25条",
    "A 適格退職年金 could be succeeded to from {first} to {last}, and not on {day}.",
    "適格退職年金を承継できたのは{first}から{last}までで、{day}ではありません。",
)
NOTHING_CHANGED = Notice(
    "nothing_changed",
    None,
    "This terms change (規約変更) changes no term that the ledger uses. It is kept as a note.",
    "この規約変更では、計算に使う項目は変わりません。記録としてのみ残します。",
)
METHOD_CHANGED = Notice(
    "method_changed",
    None,
    "The {term} changes. It is to be kept unless there is a good reason. The reason given: {reason}",
    "{term}を変更しています。合理的な理由がない限り継続して用いるものです。理由: {reason}",
)
