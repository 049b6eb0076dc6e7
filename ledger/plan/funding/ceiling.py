"""The funding ceiling at a closing."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.core.worksheet import Facts, missing_inputs
from ledger.plan.contributions.next_year import fill_next_contributions
from ledger.plan.posting import Posting, said
from ledger.rules import ceiling, deadlines, simplified
from ledger.rules.calendar import DAY, end_of, start_of

_RESULTS = (
    "ceiling_calculation_required",
    "funding_ceiling",
    "ceiling_excess",
    "ceiling_deduction",
    "ceiling_deduction_total",
)


def run_ceiling_test(post: Posting, facts: Facts, day: date, *, nil: bool, start: date | None) -> None:
    post.forget(*_RESULTS)
    facts = Facts(facts)
    for name in _RESULTS:
        facts.pop(name, None)
    post.withdraw("ceiling_not_evaluated", "ceiling_exceeded", "deduction_not_evaluated")
    post.discharge("ceiling_deduction", about=day)
    if nil:
        post.set("ceiling_calculation_required", False)
    else:
        post.adopt(ceiling.ceiling_screen(facts, post.law, day), "ceiling_calculation_required")
    if not facts["ceiling_liability"].known:
        if nil:
            return
        if post.facts["ceiling_calculation_required"].value is False:
            post.set("ceiling_excess", 0)
            return
        if facts["base_funding_ceiling"].known:
            facts["funding_ceiling"] = post.adopt(simplified.scaled(facts, "funding_ceiling"))[
                "funding_ceiling"
            ]
    sheet = ceiling.funding_ceiling(facts, post.law, day)
    if not sheet["ceiling_excess"].known:
        screen = post.derived["ceiling_calculation_required"]
        unscreened = [] if facts["ceiling_liability"].known else missing_inputs(screen)
        missing = unscreened or missing_inputs(sheet["ceiling_excess"])
        post.not_evaluated("ceiling_not_evaluated", "ceiling", missing, "規則62条")
        post.owe("test_not_evaluated", day, None)
        return
    post.adopt(sheet, "funding_ceiling", "ceiling_excess")
    if sheet["ceiling_excess"].positive and not nil:
        latest = deadlines.start_of_year_after_next(post.books.years, day)
        post.warn(CEILING_EXCEEDED, excess=said("amount", sheet["ceiling_excess"]), latest=latest)
        post.owe("ceiling_deduction", day, latest, sheet["ceiling_excess"].yen)
        fill_next_contributions(post, facts, day)
        deduct_excess(post, facts.plus(ceiling_excess=post.facts["ceiling_excess"]), day, start)


def deduct_excess(post: Posting, facts: Facts, day: date, start: date | None) -> None:
    """Unless a start is stated, the deduction starts as late as it may."""
    terms, latest = post.books.terms, deadlines.start_of_year_after_next(post.books.years, day)
    start = start or latest
    if not day < start <= latest:
        message = Text(
            "The deduction starts between {first} and {latest}, not on {start}.",
            "控除の開始日は{first}から{latest}までの間です（入力は{start}）。",
            first=day + DAY,
            latest=latest,
            start=start,
        )
        beyond_reach = start <= day or start > post.books.years.after(day, 2)
        if post.object("outside_limit", message, "規則61条1号", "deduction_start", final=beyond_reach):
            return
    missing = ["deduction_method"]
    if terms.deduction_method:
        last = end_of(post.books.years.after(day, 2))
        facts = facts.plus(delay_years=start_of(start) - end_of(day))
        sheet = ceiling.deduction(facts, terms.deduction_method, last - end_of(day), arrears=terms.arrears)
        missing = missing_inputs(sheet["ceiling_deduction"])
        post.adopt(sheet, "ceiling_deduction", "ceiling_deduction_total")
    if missing:
        post.not_evaluated("deduction_not_evaluated", "ceiling_deduction", missing, "規則60条")


CEILING_EXCEEDED = Notice(
    "ceiling_exceeded",
    "法64条1項, 規則61条1号",
    "Assets are {excess} above the funding ceiling (積立上限額). The excess is deducted from the "
    "contributions, starting by {latest}.",
    "積立金が積立上限額を{excess}上回っています。遅くとも{latest}から、掛金の控除を始めます。",
)
