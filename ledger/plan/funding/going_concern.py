"""The going-concern test at a closing."""

from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.worksheet import Facts, missing_inputs
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines
from ledger.rules.calendar import end_of
from ledger.rules.going_concern import going_concern, greatest_allowance

_MARGIN = Fraction(101, 100)  # for the rounding of a report


def run_going_concern_test(post: Posting, day: date) -> None:
    facts, terms = post.facts, post.books.terms
    inputs, is_stated = facts, facts["allowance"].known
    if is_stated or terms.allowance_method in ("contribution", "lower"):
        inputs = facts.plus(annual_normal_contribution=post.books.yearly("normal", end_of(day)))
    if is_stated:
        _check_stated_allowance(post, inputs, day)
    sheet = going_concern(inputs, terms.allowance_method, post.law, day, arrears=terms.arrears)
    post.adopt(sheet, "going_concern_ratio", "allowance", "recalculation_required")
    verdict = sheet["recalculation_required"]
    if not verdict.known:
        missing = ["allowance_method" if name == "allowance" else name for name in missing_inputs(verdict)]
        post.not_evaluated("going_concern_not_evaluated", "going_concern", missing, "規則56条")
        post.owe("test_not_evaluated", day, None)
    elif verdict.value:
        start = deadlines.start_of_year_after_next(post.books.years, day)
        assets = said("actuarial_assets", facts["actuarial_assets"])
        allowance, reserve = said("allowance", facts["allowance"]), said("reserve", facts["reserve"])
        post.warn(FAILED, day=day, start=start, actuarial_assets=assets, allowance=allowance, reserve=reserve)
        post.owe("going_concern_recalculation", day, start)
    elif facts["reserve"].exceeds(facts["net_assets"]):
        assets, reserve = said("net_assets", facts["net_assets"]), said("reserve", facts["reserve"])
        post.warn(WITHIN_ALLOWANCE, net_assets=assets, reserve=reserve)
    _check_undeclared_smoothing(post, day)


def _check_stated_allowance(post: Posting, facts: Facts, day: date) -> None:
    """Against the plan's own terms; where they do not give it, against the most that any terms could."""
    terms, stated, law = post.books.terms, facts["allowance"], post.law
    method, smoothed = terms.allowance_method, terms.asset_valuation == "smoothed"
    ours = going_concern(facts.plus(allowance=None), method, law, day, arrears=terms.arrears)["allowance"]
    most = ours.otherwise(greatest_allowance(facts, method, law, day, smoothed=smoothed))
    by_reserve = greatest_allowance(facts, "reserve", law, day, smoothed=smoothed)
    if ours.known and stated.exceeds(ours * _MARGIN):
        post.warn(ALLOWANCE_DIFFERS, stated=said("allowance", stated), ours=said("allowance", ours))
    elif stated.exceeds(most * _MARGIN):
        post.warn(ALLOWANCE_ABOVE_LIMIT, stated=said("allowance", stated), most=said("allowance", most))
    elif not most.known and method != "contribution" and stated.exceeds(by_reserve * _MARGIN):
        post.warn(ALLOWANCE_UNCHECKED, stated=said("allowance", stated), most=said("allowance", by_reserve))


def _check_undeclared_smoothing(post: Posting, day: date) -> None:
    facts = post.facts
    if post.books.terms.asset_valuation is None and facts["actuarial_assets"].exceeds(facts["net_assets"]):
        limit = post.law.value("smoothed_allowance_rate_limit", day)
        if facts["allowance_reserve_rate"].exceeds(limit):
            post.warn(ALLOWANCE_RATE_TOO_HIGH, limit=said("allowance_reserve_rate", limit))


FAILED = Notice(
    "going_concern_failed",
    "法62条, 規則57条",
    "The going-concern test (継続基準) fails: assets of {actuarial_assets} and the allowance of {allowance} "
    "are below the reserve of {reserve}. Recalculate with base date {day}; the new contributions "
    "start by {start}.",
    "継続基準に抵触しています。数理上資産額{actuarial_assets}に許容繰越不足金{allowance}を加えても、"
    "責任準備金{reserve}に届きません。{day}を計算基準日として再計算し、{start}までに新しい掛金を適用します。",
)
WITHIN_ALLOWANCE = Notice(
    "going_concern_within_allowance",
    "法62条, 規則56条",
    "Net assets of {net_assets} are below the reserve (責任準備金) of {reserve}, but not by enough to force "
    "a recalculation.",
    "純資産額{net_assets}は責任準備金{reserve}を下回っていますが、再計算を要する水準ではありません。",
)
ALLOWANCE_DIFFERS = Notice(
    "allowance_differs",
    "規則56条",
    "The stated 許容繰越不足金 of {stated} is used. The plan's terms give only {ours}.",
    "許容繰越不足金には入力値{stated}を使っています。規約の方法で算定すると{ours}です。",
)
ALLOWANCE_ABOVE_LIMIT = Notice(
    "allowance_above_limit",
    "規則56条",
    "The stated 許容繰越不足金 of {stated} is used. No lawful terms could give more than {most}.",
    "許容繰越不足金には入力値{stated}を使っています。法令の上限の率で算定しても{most}までです。",
)
ALLOWANCE_UNCHECKED = Notice(
    "allowance_unchecked",
    "規則56条",
    "The stated 許容繰越不足金 of {stated} is used. The reserve allows {most} at most, and the 標準掛金 or the "
    "予定利率 is missing to check it the other way.",
    "許容繰越不足金には入力値{stated}を使っています。責任準備金による上限は{most}で、標準掛金による上限は、"
    "標準掛金か予定利率が不明のため確認できません。",
)
ALLOWANCE_RATE_TOO_HIGH = Notice(
    "allowance_rate_too_high",
    "規則56条2号",
    "The 数理上資産額 is above market value, so the assets are smoothed. The allowance rate on the "
    "reserve may then be at most {limit}.",
    "数理上資産額が時価を上回っており、数理的評価とみられます。その場合、責任準備金に乗じる率は{limit}までです。",
)
