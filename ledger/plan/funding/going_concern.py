"""The going-concern test at a closing, and the other things that force a recalculation."""

from datetime import date
from fractions import Fraction

from ledger.core.quantity import Quantity, larger
from ledger.core.text import Text
from ledger.core.worksheet import missing_inputs
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines
from ledger.rules.calendar import DAY
from ledger.rules.going_concern import going_concern

FORCED_RECALCULATIONS = ("going_concern_recalculation", "headcount_recalculation")


def run_going_concern_test(post: Posting, day: date, normal_contribution: Quantity) -> None:
    facts, terms = post.facts, post.books.terms
    inputs = facts.plus(annual_normal_contribution=normal_contribution)
    if inputs["allowance"].known and terms.allowance_method:
        ours = going_concern(
            inputs.plus(allowance=None), terms.allowance_method, post.law, day, arrears=terms.arrears
        )["allowance"]
        if inputs["allowance"].exceeds(ours * Fraction(101, 100)):
            message = Text(
                "The stated 許容繰越不足金 of {stated} is used. The plan's terms give only {ours}.",
                "許容繰越不足金には入力値{stated}を使っています。規約の方法で算定すると{ours}です。",
                stated=said("allowance", inputs["allowance"]),
                ours=said("allowance", ours),
            )
            post.warn("allowance_differs", message, "規則56条")
    sheet = going_concern(inputs, terms.allowance_method, post.law, day, arrears=terms.arrears)
    post.adopt(sheet, "going_concern_ratio", "allowance", "recalculation_required")
    verdict = sheet["recalculation_required"]
    short = verdict.value or facts["reserve"].exceeds(facts["net_assets"])
    quoted = ("actuarial_assets", "allowance", "reserve", "net_assets") if short else ()
    values = {name: said(name, facts[name]) for name in quoted}
    if not verdict.known:
        missing = ["allowance_method" if name == "allowance" else name for name in missing_inputs(verdict)]
        post.not_evaluated("going_concern_not_evaluated", "going_concern", missing, "規則56条")
        post.owe("test_not_evaluated", day, None)
    elif verdict.value:
        start = deadlines.start_of_year_after_next(post.books.years, day)
        message = Text(
            "The going-concern test (継続基準) fails: assets of {actuarial_assets} and the allowance of {allowance} "
            "are below the reserve of {reserve}. Recalculate with base date {day}; the new contributions "
            "start by {start}.",
            "継続基準に抵触しています。数理上資産額{actuarial_assets}に許容繰越不足金{allowance}を加えても、"
            "責任準備金{reserve}に届きません。{day}を計算基準日として再計算し、{start}までに新しい掛金を適用します。",
            day=day,
            start=start,
            **values,
        )
        post.warn("going_concern_failed", message, "法62条, 規則57条")
        post.owe("going_concern_recalculation", day, start)
    elif short:
        message = Text(
            "Net assets of {net_assets} are below the reserve (責任準備金) of {reserve}, but not by enough to force "
            "a recalculation.",
            "純資産額{net_assets}は責任準備金{reserve}を下回っていますが、再計算を要する水準ではありません。",
            **values,
        )
        post.warn("going_concern_within_allowance", message, "法62条, 規則56条")
    _check_undeclared_smoothing(post, day)


def _check_undeclared_smoothing(post: Posting, day: date) -> None:
    facts = post.facts
    if post.books.terms.asset_valuation is None and facts["actuarial_assets"].exceeds(facts["net_assets"]):
        limit = post.law.value("smoothed_allowance_rate_limit", day)
        if facts["allowance_reserve_rate"].exceeds(limit):
            message = Text(
                "The 数理上資産額 is above market value, so the assets are smoothed. The allowance rate on the "
                "reserve may then be at most {limit}.",
                "数理上資産額が時価を上回っており、数理的評価とみられます。その場合、責任準備金に乗じる率は{limit}までです。",
                limit=said("allowance_reserve_rate", limit),
            )
            post.warn("allowance_rate_too_high", message, "規則56条2号")


def check_headcount(post: Posting, day: date) -> None:
    members, base = post.facts["members"], post.facts["base_members"]
    change = larger(members - base, base - members)
    if not change.known:
        return
    post.discharge("headcount_recalculation")
    limit = post.law.value("headcount_change_limit", day)
    if change.positive and not (base * limit).exceeds(change):
        message = Text(
            "The plan has {members} members against {base} at the last base date, a change of {limit} or more. "
            "Recalculate promptly, unless the plan's finances are clearly sound without it.",
            "加入者数が前回の計算基準日の{base}人から{members}人になり、{limit}以上変動しています。"
            "財政の健全性が確保できる場合を除き、速やかに再計算します。",
            members=said("members", members),
            base=said("members", base),
            limit=said("headcount_change_limit", limit),
        )
        post.warn("headcount_changed", message, "規則50条4号イ, 実務基準 第5節1(2)")
        post.owe("headcount_recalculation", day, None)


def check_missed_recalculation(post: Posting, day: date) -> None:
    """A recalculation is dated before the closing after its base date, so by that closing it is late."""
    for owed in post.books.obligations:
        if (
            owed.code in ("going_concern_recalculation", "periodic_recalculation")
            and owed.due
            and owed.due <= day + DAY
        ):
            message = Text(
                "No recalculation (再計算) is recorded with the base date that was due, {base} at the latest.",
                "遅くとも{base}を計算基準日として行うべき再計算が、記録されていません。",
                base=owed.about,
            )
            periodic = owed.code == "periodic_recalculation"
            post.warn("recalculation_overdue", message, "法58条1項" if periodic else "規則57条")


def check_forced_recalculation(post: Posting, base_date: date, start: date) -> None:
    for owed in post.books.obligations:
        if owed.code == "going_concern_recalculation" and (
            base_date != owed.about or start > (owed.due or start)
        ):
            message = Text(
                "The failed going-concern test called for base date {about} and contributions by {due}. "
                "This recalculation has {base} and {start}.",
                "継続基準への抵触により、計算基準日は{about}、掛金の適用は{due}までとされています。この再計算は{base}と{start}です。",
                about=owed.about,
                due=owed.due,
                base=base_date,
                start=start,
            )
            post.warn("forced_recalculation_differs", message, "規則57条")


def start_recalculation_cycle(post: Posting, base_date: date | None) -> None:
    post.books.base_date = base_date
    post.discharge("periodic_recalculation", *FORCED_RECALCULATIONS)
    next_base = base_date and deadlines.latest_next_base_date(base_date, post.law)
    post.owe("periodic_recalculation", next_base, next_base and deadlines.latest_start(next_base))
