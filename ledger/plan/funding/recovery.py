"""A 回復計画: adopting it, and following it from closing to closing (平成24年省令13号附則4条)."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import field_label
from ledger.core.quantity import Quantity
from ledger.core.text import Text, fiscal_year_name
from ledger.core.worksheet import Facts, Sheet, missing_inputs
from ledger.events.parts import RecoveryPlan
from ledger.plan.books import Recovery
from ledger.plan.contributions.next_year import fill_next_contributions
from ledger.plan.errata import RUNNING_RECOVERY
from ledger.plan.funding.discontinuance import (
    estimate_next_year,
    fill_neighbouring_rates,
)
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines, recovery_plan
from ledger.rules.recovery_plan import ARTICLE

_LONGEST = 50  # years, whatever the exception
_INPUTS = (
    "next_contributions",
    "next_benefits",
    "next_asset_change",
    "next_minimum_funding",
    "pending_shortfall_contribution",
)


def adopt_recovery_plan(post: Posting, plan: RecoveryPlan, facts: Facts, day: date) -> None:
    if not facts["funding_shortfall"].positive:
        post.object(NO_SHORTFALL, field="recovery_plan", day=day)
        return
    facts.update({name: post.here(n) for name, n in plan.numbers().items()})
    fill_neighbouring_rates(post, facts, day)
    fill_next_contributions(post, facts, day)
    years = _length(post, plan, day)
    if not years:
        return
    _check_caps(post, facts)
    sheet, lacking = _project(post, plan, facts, day, years)
    post.adopt(sheet, "recovery_contribution_min", "recovery_addition")
    least = sheet["recovery_contribution_min"]
    if not (sheet["recovery_addition"].known and least.known):
        _require_inputs(post, plan, facts, lacking)
        return
    name = "recovery_contribution"
    post.within(name, plan.recovery_contribution, least, None, f"{ARTICLE}1項", f"recovery_plan.{name}")
    ratios = tuple(post.here(line.value) for line in sheet if line.name == "projected_ratio")
    post.books.recovery = Recovery(day, ratios, post.here(facts[name].otherwise(least)))


def _length(post: Posting, plan: RecoveryPlan, day: date) -> int:
    """Zero if it is refused."""
    name, limit = "recovery_years", post.law.value("recovery_years_limit", day)
    years = plan.recovery_years
    if years is None:
        years = len(plan.projected_minimum_funding or ()) or limit.yen or 0
    where = f"{ARTICLE}1項", f"recovery_plan.{name}"
    lawful = post.within(name, years, None, limit, *where) and post.possible(name, years, 1, _LONGEST, *where)
    return years if lawful else 0


def _project(
    post: Posting, plan: RecoveryPlan, facts: Facts, day: date, years: int
) -> tuple[Sheet, list[str]]:
    """The plan's worksheet, and the inputs for lack of which its estimates could not be made."""
    calendar = post.books.years
    names = [fiscal_year_name(calendar.name(calendar.after(day, count))) for count in range(1, years + 2)]
    lacking = [
        name for sheet in estimate_next_year(post, facts, day) for name in missing_inputs(sheet[sheet.key])
    ]
    if plan.projected_minimum_funding:
        minimums = _yearly(post, "projected_minimum_funding", plan.projected_minimum_funding, years)
    else:
        path = post.adopt(recovery_plan.minimum_funding_path(facts, names[1:], post.law, day))
        minimums = [line for line in path if line.name == "projected_minimum_funding"]
        lacking += missing_inputs(*minimums)
    benefits, stated = [facts["next_benefits"]] * years, plan.projected_benefits
    if stated:
        benefits = _yearly(post, "projected_benefits", stated * years if len(stated) == 1 else stated, years)
    return recovery_plan.recovery_plan(facts, names, benefits, minimums, post.law, day), lacking


def _require_inputs(post: Posting, plan: RecoveryPlan, facts: Facts, lacking: list[str]) -> None:
    needed = [
        n for n in _INPUTS if not facts[n].known and not (plan.projected_benefits and n == "next_benefits")
    ]
    for name in dict.fromkeys([*(lacking or needed), *(n for n in needed if n in _INPUTS[:2])]):
        post.require(name, Text("the 回復計画 is projected from it", "回復計画の作成に必要です"), ARTICLE)


def _check_caps(post: Posting, facts: Facts) -> None:
    caps = post.adopt(recovery_plan.assumption_caps(facts))
    if not caps["recovery_rate_cap"].known:
        why = Text(
            "the assumptions of a 回復計画 are capped by it", "回復計画の前提の上限を確かめるのに必要です"
        )
        post.require("discontinuance_rate", why, f"{ARTICLE}1項")
    for name, item in (("recovery_yield", 1), ("recovery_rate", 2)):
        post.within(
            name, facts[name], None, caps[f"{name}_cap"], f"{ARTICLE}1項{item}号", f"recovery_plan.{name}"
        )


def _yearly(post: Posting, name: str, amounts: tuple[int, ...], years: int) -> list[Quantity]:
    if len(amounts) != years:
        post.object(
            WRONG_LENGTH,
            field=f"recovery_plan.{name}",
            name=field_label(name),
            count=len(amounts),
            years=years,
        )
    return [Quantity(amounts[min(n, len(amounts) - 1)], seq=post.seq) for n in range(years)]


def compare_with_recovery_plan(post: Posting, day: date) -> None:
    books, running = post.books, post.books.recovery
    if running is None:
        return
    closings = sum(running.about < end <= day for end in books.years.ends)
    if closings > len(running.ratios):
        books.recovery = None
        if post.facts["funding_shortfall"].positive:
            post.warn(RECOVERY_EXPIRED, about=running.about)
        return
    planned = running.ratios[max(closings, 1) - 1]
    post.carry("planned_discontinuance_ratio", planned)
    actual = post.facts["discontinuance_ratio"]
    year = fiscal_year_name(books.fiscal_year)
    reached, foreseen = said("table_ratio", actual), said("table_ratio", planned)
    if post.facts["funding_shortfall"].value == 0:
        books.recovery = None
        post.inform(RECOVERY_COMPLETE, year=year, actual=reached, planned=foreseen)
    elif planned.exceeds(actual):
        post.warn(RECOVERY_BEHIND, year=year, actual=reached, planned=foreseen)
    elif actual.known:
        post.inform(RECOVERY_ON_TRACK, year=year, actual=reached, planned=foreseen)


def is_behind(post: Posting) -> bool:
    closed = post.books.closed
    return closed["planned_discontinuance_ratio"].exceeds(closed["discontinuance_ratio"])


def follow_recovery_plan(post: Posting, facts: Facts, day: date) -> None:
    """In a later year, the plan's addition is owed in place of the amount of 規則58条, in the year after next."""
    books, running = post.books, post.books.recovery
    if running is None or running.about == day or not facts["funding_shortfall"].positive:
        return
    post.meets_erratum(RUNNING_RECOVERY)
    fill_next_contributions(post, facts, day)
    sheet = recovery_plan.later_addition(facts.plus(recovery_contribution=running.level))
    addition = post.adopt(sheet, "recovery_addition")["recovery_addition"]
    if not any(owed.code == "shortfall_decision" and owed.about == day for owed in books.obligations):
        return  # the plan is exempt this year
    post.withdraw("shortfall_range", "recovery_addition_due")
    due = deadlines.payment_year_end(books.years, day, "year_after_next")
    if is_behind(post):
        post.owe("shortfall_decision", day, due, None, "revision")
    elif addition.value == 0:
        post.discharge("shortfall_decision", about=day)
    else:
        post.owe("shortfall_decision", day, due, addition.yen, "recovery")
        if not addition.known:
            post.not_evaluated("shortfall_not_evaluated", sheet.key, missing_inputs(addition), ARTICLE)
            return
        post.warn(
            RECOVERY_ADDITION_DUE,
            amount=said("amount", addition),
            year=fiscal_year_name(books.years.name(due)),
        )


NO_SHORTFALL = Notice(
    "no_shortfall",
    ARTICLE,
    "A 回復計画 answers a failed discontinuance test, and the closing of {day} shows none.",
    "回復計画は非継続基準に抵触したときに作成します。{day}の決算は抵触していないか、未判定です。",
)
WRONG_LENGTH = Notice(
    "wrong_length",
    None,
    "{name} has {count} amounts for a plan of {years} years.",
    "{years}年の計画に対して、{name}が{count}個あります。",
)
RECOVERY_EXPIRED = Notice(
    "recovery_expired",
    ARTICLE,
    "The 回復計画 for the shortfall of {about} has run out, and the plan is still short. It needs a new one, "
    "or the 特例掛金 of 規則58条.",
    "{about}の積立不足に対する回復計画は期間を終えましたが、積立不足が残っています。新しい回復計画か、規則58条の特例掛金が必要です。",
)
RECOVERY_COMPLETE = Notice(
    "recovery_complete",
    ARTICLE,
    "The 回復計画 has reached its goal: the ratio of {year} is {actual}, against {planned} planned.",
    "回復計画の目標を達成しました。{year}の積立比率は{actual}（計画は{planned}）です。",
)
RECOVERY_BEHIND = Notice(
    "recovery_behind",
    ARTICLE,
    "The plan is behind its 回復計画: the ratio of {year} is {actual}, against {planned} planned.",
    "積立比率が回復計画の見込みを下回っています。{year}の積立比率は{actual}（計画は{planned}）です。計画の見直しが必要です。",
)
RECOVERY_ON_TRACK = Notice(
    "recovery_on_track",
    ARTICLE,
    "The plan is keeping to its 回復計画: the ratio of {year} is {actual}, against {planned} planned.",
    "回復計画どおりに進んでいます。{year}の積立比率は{actual}（計画は{planned}）です。",
)
RECOVERY_ADDITION_DUE = Notice(
    "recovery_addition_due",
    f"{ARTICLE}2項",
    "Under the running 回復計画, {amount} is added to the contributions of {year}. Record it as the "
    "shortfall_contribution of a contribution change.",
    "実施中の回復計画により、{year}の掛金に{amount}を追加します。掛金変更の「規約で定めた特例掛金」として記録してください。",
)
