"""The 調整率 of a リスク分担型企業年金, at each closing and 財政計算 (規則25条の2)."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.glossary import field_label
from ledger.core.quantity import Quantity, smaller
from ledger.core.text import Text, fiscal_year_name
from ledger.plan.posting import Posting, said
from ledger.rules import risk_sharing
from ledger.rules.calendar import DAY
from ledger.rules.risk_sharing import ARTICLE, PHASING, ComingYear

_RESULTS = ("benefit_funds", "funded_share", "excess_ratio", "adjustment_rate", "benefit_pv")
_LIST = "yearly_benefit_pvs"
_HIGHEST_RATE = 10  # above this, it is a percentage without its sign


def adjust_benefits(post: Posting, day: date, yearly: Sequence[int] | None, *, reset: bool = False) -> None:
    """`yearly` has the unadjusted present value of each coming year's benefits. `reset`: the rate is 1 by law."""
    books, year_end = post.books, post.books.years.after(day - DAY)
    earlier = [rate for end, rate in books.adjustment.items() if end <= year_end]
    delayed = books.terms.adjustment_timing == "year_after_next"
    # With a delay, next year keeps the rate that the last valuation gave it.
    standing = books.adjustment.get(books.years.after(year_end)) if delayed else None
    post.default("current_adjustment_rate", standing or (earlier[-1] if earlier else Quantity(1)))
    last, sheet = post.facts["current_adjustment_rate"], risk_sharing.adjustment(post.facts, reset=reset)
    post.possible("current_adjustment_rate", last, 0, _HIGHEST_RATE, ARTICLE)
    progress = _progress(post, year_end, sheet["adjustment_rate"], delayed)
    if progress and not reset and not last.known:
        why = Text("the new rate moves from it", "新しい調整率は、この率から段階的に改定します")
        post.require("current_adjustment_rate", why, PHASING)
    elif progress and not reset and sheet["adjustment_rate"].value not in (None, last.value):
        if years := _coming_years(post, year_end, progress, yearly or ()):
            sheet = risk_sharing.adjustment(post.facts, years)
            post.possible("adjustment_rate", sheet["adjustment_rate"], 0, None, PHASING, _LIST)
    elif yearly and not delayed and (books.terms.phasing_years or 1) == 1:
        post.warn(INPUT_NOT_USED, name=field_label(_LIST))
    post.adopt(sheet, *_RESULTS)
    rates = [post.here(line) for line in sheet if line.name == "yearly_adjustment_rate"]
    rates.append(post.facts["adjustment_rate"])
    post.set("next_adjustment_rate", rates[0])
    coming = {books.years.after(year_end, count): rate for count, rate in enumerate(rates, 1)}
    books.adjustment = {} if reset else {year_end: last} | coming
    post.withdraw("benefits_adjusted")
    _announce(post, post.facts["adjustment_rate"], rates[0])


def _announce(post: Posting, rate: Quantity, next_year: Quantity) -> None:
    if rate.value is None or rate.value == next_year.value == 1:
        return
    say = post.warn if Quantity(1).exceeds(smaller(rate, next_year)) else post.inform
    say(
        BENEFITS_ADJUSTED if rate.value == next_year.value else BENEFITS_PHASED,
        funds=said("amount", post.facts["benefit_funds"]),
        rate=said("adjustment_rate", rate),
        next_year=said("adjustment_rate", next_year),
    )


def _progress(post: Posting, year_end: date, target: Quantity, delayed: bool) -> list[Fraction]:
    """For each year before the new rate applies in full. A return to 1 that is under way keeps its last year."""
    steps, set_before = post.books.terms.phasing_years or 1, post.books.adjustment
    left = sum(end > year_end for end in set_before) - delayed
    if left > 0 and target.value == set_before[max(set_before)].value == 1:
        steps = min(steps, left)
    return [Fraction(0)] * delayed + [Fraction(step, steps) for step in range(1, steps)]


def _coming_years(
    post: Posting, year_end: date, progress: list[Fraction], yearly: Sequence[int]
) -> list[ComingYear]:
    years, whole = post.books.years, post.facts["unadjusted_benefit_pv"]
    if len(yearly) < len(progress):
        why = Text(
            "the new rate applies in full only after {count} year(s), and each needs its present value",
            "新しい調整率をそのまま適用するまでの{count}年度について、それぞれの現価が必要です",
            count=len(progress),
        )
        post.require(_LIST, why, PHASING)
        return []
    if not post.possible(_LIST, sum(yearly), None, whole - (len(yearly) == len(progress)), PHASING):
        return []
    return [
        ComingYear(fiscal_year_name(years.name(years.after(year_end, count))), post.here(value), step)
        for count, (value, step) in enumerate(zip(yearly, progress, strict=False), 1)
    ]


BENEFITS_ADJUSTED = Notice(
    "benefits_adjusted",
    ARTICLE,
    "The funds for benefits (給付財源) of {funds} call for a 調整率 of {rate} on the unadjusted benefits.",
    "給付財源{funds}に合わせ、調整前の給付に乗じる調整率は{rate}になります。",
)
BENEFITS_PHASED = Notice(
    "benefits_adjusted",
    PHASING,
    "The funds for benefits (給付財源) of {funds} call for a 調整率 of {rate} in the end. Next year's is {next_year}.",
    "給付財源{funds}に合わせ、調整率は最終的に{rate}になります。翌事業年度の調整率は{next_year}です。",
)
INPUT_NOT_USED = Notice(
    "input_not_used",
    PHASING,
    "{name} is not used: the plan's terms name no adjustment_timing or phasing_years, so one rate applies "
    "from next year.",
    "{name}は使っていません。規約に調整率を改定する時期や段階的な改定の定めがないため、翌事業年度から同じ率を適用します。",
)
