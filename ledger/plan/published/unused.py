"""Inputs that have an effect only beside another. Alone they would be accepted, and change nothing."""

from collections.abc import Iterator
from functools import cache

from ledger.core.findings import Notice
from ledger.core.glossary import choice_label, field_label
from ledger.core.text import Text, joined
from ledger.events.event import Event
from ledger.events.fiscal import Appropriation, Closing, Opening, Recalculation, TermsChange
from ledger.events.life import PlanTransfer
from ledger.plan.posting import Posting

_SMOOTHING = (
    "smoothing_method",
    "smoothing_years",
    "prior_return_differences",
    "prior_market_yields",
    "income_return",
    "book_return",
)
_SCALING = ("base_liability", "base_minimum_funding")
_OUTLOOK = (
    "previous_minimum_funding",
    "previous_discontinuance_rate",
    "next_discontinuance_rate",
    "unrecognised_amount",
    "years_since_improvement",
    "next_contributions",
    "next_benefits",
    "next_yield",
)


def note_unused(post: Posting, event: Event) -> None:
    if type(event) is Appropriation:
        return  # half of all events, and it states nothing
    for names, needed in _unmet(post, event):
        if stated := _stated(event, names):
            post.warn(NO_EFFECT, names=stated, needed=needed)
    is_short = isinstance(event, Closing | Recalculation) and post.facts["funding_shortfall"].positive
    if is_short and post.books.terms.shortfall_timing == "next_year" and (stated := _stated(event, _OUTLOOK)):
        post.inform(NO_OUTLOOK, names=stated)


def _stated(event: Event, names: tuple[str, ...]) -> Text | None:
    stated = event.among(names)
    return joined(map(field_label, stated)) if stated else None


def _unmet(post: Posting, event: Event) -> Iterator[tuple[tuple[str, ...], Text]]:
    """Groups of fields, each with the condition that it lacks."""
    terms = post.books.terms
    if terms.asset_valuation not in ("smoothed", "lower"):
        yield _SMOOTHING, _choice("asset_valuation", "smoothed")
    for method in ("contribution", "reserve"):
        if terms.allowance_method not in (method, "lower"):
            yield (f"allowance_{method}_rate",), _choice("allowance_method", method)
    if isinstance(event, Opening | TermsChange) and terms.plan_kind != "risk_sharing":
        yield ("adjustment_timing", "phasing_years"), _choice("plan_kind", "risk_sharing")
    if isinstance(event, Opening) and not terms.simplified and event.base_funding_ceiling is None:
        yield _SCALING, field_label("simplified")
    if isinstance(event, PlanTransfer) and event.method is None and event.kind != "dc":
        yield ("pensioners_total", "pensioners_moved"), field_label("method")


@cache
def _choice(name: str, option: str) -> Text:
    return Text(
        "{name}: {option}", "{name}（{option}）", name=field_label(name), option=choice_label(name, option)
    )


NO_EFFECT = Notice(
    "input_not_used",
    None,
    "{names}: stored, but without effect unless this is stated too: {needed}.",
    "{names}は保存されますが、{needed}の指定がないため、計算には使っていません。",
)
NO_OUTLOOK = Notice(
    "input_not_used",
    "規則58条",
    "{names}: not used for the range of the 特例掛金, since the plan pays it in the next year.",
    "特例掛金を翌事業年度に拠出する規約のため、{names}は特例掛金の範囲の計算には使っていません。",
)
