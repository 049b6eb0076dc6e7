"""What the plan decides about a shortfall: a 特例掛金 within the range, or a 回復計画."""

from datetime import date

from ledger.core.glossary import field_label
from ledger.core.quantity import UNKNOWN, Quantity, larger, quantity
from ledger.core.text import Text, fiscal_year_name
from ledger.core.worksheet import Facts, missing_inputs
from ledger.events.parts import RecoveryPlan
from ledger.plan.contributions.running import fill_next_contributions
from ledger.plan.funding.discontinuance import (
    RANGE,
    UNRECORDED,
    estimate_next_year,
    fill_neighbouring_rates,
    share_among_sections,
)
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines, recovery_plan
from ledger.rules.recovery_plan import ARTICLE


def decide_shortfall(post: Posting, amount: int | None, plan: RecoveryPlan | None) -> None:
    books, facts = post.books, post.facts
    day, timing = books.year_end, books.terms.shortfall_timing
    for owed in books.obligations:
        if owed.code == "shortfall_decision" and owed.about != day and owed.due and owed.due > day:
            message = Text(
                "A decision answers the latest closing before its date, and the shortfall of {about} has none yet. "
                "Record that one first, dated before {day}.",
                "特例掛金の決定は、その日付の直前の決算に対するものです。{about}の積立不足に対する決定が未記録のため、"
                "先に{day}より前の日付で記録してください。",
                about=owed.about,
                day=day,
            )
            post.object("earlier_shortfall_undecided", message, "規則59条1項", "date")
            return
    if plan is not None:
        adopt_recovery_plan(post, plan, Facts(books.footing), day)
    if facts["recovery_addition"].known:
        timing, least = "year_after_next", facts["recovery_addition"]
        post.set("shortfall_contribution", quantity(amount).otherwise(least))
        post.within(
            "shortfall_contribution", amount, least, larger(least, _shortfall(books.footing)), ARTICLE
        )
    elif amount is None:
        return
    else:
        post.set("shortfall_contribution", amount)
        _check_range(post, amount)
        if timing is None and amount:
            why = Text(
                "it is a term of the plan; record it in a terms change",
                "規約の定めです。規約変更で記録します",
            )
            post.require("shortfall_timing", why, "規則59条1項")
    decided = facts["shortfall_contribution"]
    post.withdraw("shortfall_range", "shortfall_decision_outdated")
    post.discharge("shortfall_decision", "shortfall_payment", about=day)
    if decided.positive and timing:
        post.owe("shortfall_payment", day, deadlines.payment_year_end(books.years, day, timing), decided.yen)
    share_among_sections(post, decided, books.year_inputs.sections if books.year_inputs else None)


def _check_range(post: Posting, amount: int) -> None:
    facts = post.facts
    if not facts[RANGE[0]].known:
        message = Text(
            "The 特例掛金 of {amount} could not be checked: its range is not evaluated.",
            "特例掛金{amount}は、上限・下限が未判定のため確認できません。",
            amount=said("amount", amount),
        )
        post.warn("shortfall_decision_unchecked", message, "規則58条")
    elif not (amount == 0 and facts["shortfall_exempt"].value):
        post.within("shortfall_contribution", amount, facts[RANGE[0]], facts[RANGE[1]], "規則58条")


def recheck_decision(post: Posting) -> None:
    """A recalculation has moved the range under a decision that was already taken."""
    facts, decided = post.facts, post.facts["shortfall_contribution"]
    if not decided.known:
        return
    waived = decided.value == 0 and facts["shortfall_exempt"].value
    outside = decided.exceeds(facts[RANGE[1]]) or facts[RANGE[0]].exceeds(decided)
    if facts["recovery_addition"].known or (outside and not waived):
        message = Text(
            "The 特例掛金 of {amount} was decided before this recalculation, which changes its basis. Decide it anew.",
            "特例掛金{amount}はこの再計算の前に決めたもので、前提が変わっています。決め直してください。",
            amount=said("amount", decided),
        )
        post.warn("shortfall_decision_outdated", message, "規則58条1項1号")
        post.forget("shortfall_contribution", "recovery_addition", "recovery_contribution_min")
        post.discharge("shortfall_payment", about=post.books.year_end)
        post.books.recovery = {}
    else:
        post.withdraw("shortfall_range")
        post.discharge("shortfall_decision", about=post.books.year_end)


def pending_contribution(post: Posting, day: date) -> Quantity:
    """What last year's shortfall will bring in during the year after `day`."""
    last, paid_by = post.books.years.before(day), post.books.years.after(day)
    for owed in post.before.obligations:
        # With no `due` the plan's timing was unknown, so it may be that year.
        if owed.about == last and owed.due in (paid_by, None):
            if owed.code == "shortfall_payment":
                return post.before.facts["shortfall_contribution"]
            if owed.code == "shortfall_decision":
                return UNKNOWN
    passed = post.before.ratios.get(last, UNKNOWN)
    settled = post.before.closed["funding_shortfall"].known or (
        passed.known and not Quantity(1).exceeds(passed)
    )
    return Quantity(0) if settled else UNRECORDED


def adopt_recovery_plan(post: Posting, plan: RecoveryPlan, facts: Facts, day: date) -> None:
    if not facts["funding_shortfall"].positive:
        message = Text(
            "A 回復計画 answers a failed discontinuance test, and the closing of {day} shows none.",
            "回復計画は非継続基準に抵触したときに作成します。{day}の決算は抵触していないか、未判定です。",
            day=day,
        )
        post.object("no_shortfall", message, ARTICLE, "recovery_plan")
        return
    facts.update({name: post.here(n) for name, n in plan.numbers().items()})
    fill_neighbouring_rates(post, facts, day)
    fill_next_contributions(post, facts, day)
    facts["table_shortfall"] = Quantity(_shortfall(facts).value)
    limit = post.law.value("recovery_years_limit", day)
    years = plan.recovery_years or len(plan.projected_minimum_funding or ()) or limit.yen or 0
    if not post.within(
        "recovery_years",
        plan.recovery_years if plan.recovery_years == 0 else years,
        1,
        limit,
        f"{ARTICLE}1項",
        "recovery_plan.recovery_years",
    ):
        return
    _check_caps(post, facts)
    lacking = [
        name for sheet in estimate_next_year(post, facts, day) for name in missing_inputs(sheet[sheet.key])
    ]
    if plan.projected_minimum_funding:
        minimums = _yearly(post, "projected_minimum_funding", plan.projected_minimum_funding, years)
    else:
        path = post.adopt(recovery_plan.minimum_funding_path(facts, years, post.law, day))
        minimums = [line for line in path if line.name == "projected_minimum_funding"]
        lacking += missing_inputs(*minimums)
    stated = plan.projected_benefits or ()
    benefits = (
        _yearly(post, "projected_benefits", stated * years if len(stated) == 1 else stated, years)
        if stated
        else [facts["next_benefits"]] * years
    )
    sheet = recovery_plan.recovery_plan(facts, benefits, minimums, post.law, day)
    post.adopt(sheet, "recovery_contribution_min", "recovery_addition")
    if not sheet["recovery_addition"].known or not sheet["recovery_contribution_min"].known:
        inputs = (
            "next_contributions",
            "next_benefits",
            "next_asset_change",
            "next_minimum_funding",
            "pending_shortfall_contribution",
        )
        needed = [
            name for name in inputs if not facts[name].known and not (stated and name == "next_benefits")
        ]
        for name in dict.fromkeys([*(lacking or needed), *(n for n in needed if n in inputs[:2])]):
            post.require(name, Text("the 回復計画 is projected from it", "回復計画の作成に必要です"), ARTICLE)
        return
    least = sheet["recovery_contribution_min"]
    post.within(
        "recovery_contribution",
        plan.recovery_contribution,
        least,
        None,
        f"{ARTICLE}1項",
        "recovery_plan.recovery_contribution",
    )
    ratios = (post.here(line.value) for line in sheet if line.name == "projected_ratio")
    post.books.recovery = {post.books.years.after(day, n): ratio for n, ratio in enumerate(ratios, 1)}


def _shortfall(facts: Facts) -> Quantity:
    coming = (
        facts["pending_shortfall_contribution"]
        + facts["transfer_contributions"]
        - facts["transferred_assets"]
    )
    return larger(facts["minimum_funding"] - facts["net_assets"] - coming, 0)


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
        message = Text(
            "{field} has {count} amounts for a plan of {years} years.",
            "{years}年の計画に対して、{field}が{count}個あります。",
            field=field_label(name),
            count=len(amounts),
            years=years,
        )
        post.object("wrong_length", message, field=f"recovery_plan.{name}")
    return [Quantity(amounts[min(n, len(amounts) - 1)], seq=post.seq) for n in range(years)]


def compare_with_recovery_plan(post: Posting, day: date) -> None:
    books, planned = post.books, post.books.recovery.get(day)
    if planned is None:
        return
    post.carry("planned_discontinuance_ratio", planned)
    actual = post.facts["discontinuance_ratio"]
    values = {
        "year": fiscal_year_name(books.fiscal_year),
        "actual": said("table_ratio", actual),
        "planned": said("table_ratio", planned),
    }
    if post.facts["funding_shortfall"].value == 0:
        books.recovery = {}
        message = Text(
            "The 回復計画 has reached its goal: the ratio of {year} is {actual}, against {planned} planned.",
            "回復計画の目標を達成しました。{year}の積立比率は{actual}（計画は{planned}）です。",
            **values,
        )
        post.inform("recovery_complete", message, ARTICLE)
    elif planned.exceeds(actual):
        message = Text(
            "The plan is behind its 回復計画: the ratio of {year} is {actual}, against {planned} planned.",
            "積立比率が回復計画の見込みを下回っています。{year}の積立比率は{actual}（計画は{planned}）です。計画の見直しが必要です。",
            **values,
        )
        post.warn("recovery_behind", message, ARTICLE)
    elif actual.known:
        message = Text(
            "The plan is keeping to its 回復計画: the ratio of {year} is {actual}, against {planned} planned.",
            "回復計画どおりに進んでいます。{year}の積立比率は{actual}（計画は{planned}）です。",
            **values,
        )
        post.inform("recovery_on_track", message, ARTICLE)
