"""剰余金処分, and drawdowns and top-ups of the 別途積立金."""

from ledger.core.text import Text, fiscal_year_name
from ledger.events.fiscal import Appropriation, ReserveDrawdown, ReserveTopUp
from ledger.plan.posting import Posting, said
from ledger.plan.reserve import valuation
from ledger.rules import appropriation, reserve
from ledger.rules.calendar import fiscal_year

LONE_DRAWDOWN = "drawdown_without_recalculation"


def require_appropriation(post: Posting) -> None:
    result = post.before.unappropriated
    if result is not None and result.value:
        message = Text(
            "The result of {year}, {amount}, is not appropriated yet. Record its appropriation "
            "(剰余金処分, 不足金処理), dated before this event.",
            "{year}の決算の剰余金・不足金（{amount}）が未処分です。"
            "これより前の日付で剰余金処分（不足金処理）を記録してください。",
            year=fiscal_year_name(fiscal_year(post.before.year_end)),
            amount=said("surplus", result),
        )
        post.object("not_appropriated", message, "規則112条")


def post_appropriation(post: Posting, event: Appropriation) -> None:
    result = post.before.unappropriated
    if result is None:
        message = Text(
            "There is no result to appropriate (剰余金処分) on {date}: the latest year, {year}, is settled. "
            "Record the next closing first.",
            "{date}の時点で処分する剰余金・不足金がありません。直近の{year}は剰余金処分が済んでいます。"
            "先に次の決算を記録してください。",
            date=event.date,
            year=fiscal_year_name(fiscal_year(post.before.year_end)),
        )
        post.object("nothing_to_appropriate", message, "規則112条", "date")
        return
    post.books.unappropriated = None
    post.discharge("appropriation")
    sheet = appropriation.appropriation(post.facts.plus(surplus=result))
    post.adopt(sheet, "separate_reserve", "carried_deficit")
    # The reserve stands: the result only changes its account.
    post.adopt(reserve.result_of_given_reserve(post.facts), "surplus")
    if valuation.has_no_risk(post) or not post.facts["old_standard_surplus"].known:
        post.set("old_standard_surplus", post.facts["old_standard_surplus"] - result)
    else:
        post.adopt(appropriation.old_standard_result(post.facts, result), "old_standard_surplus")


def post_drawdown(post: Posting, event: ReserveDrawdown) -> None:
    _check_amount(post, event.amount)
    balance = post.facts["separate_reserve"]
    amount = post.here(event.amount)
    if amount.exceeds(balance) and not post.objections:
        message = Text(
            "The drawdown of {amount} is more than the separate reserve (別途積立金), "
            "which is {balance} on {date}.",
            "取崩し額{amount}が、{date}時点の別途積立金{balance}を超えています。",
            amount=said("amount", amount),
            balance=said("amount", balance),
            date=event.date,
        )
        post.object("drawdown_exceeds_reserve", message, "規則112条3項", "amount")
    post.adopt(appropriation.drawdown(post.facts.plus(reserve_drawdown=amount)), "separate_reserve")
    valuation.evaluate(post)
    if post.before.recalculated_on != event.date:
        message = Text(
            "The drawdown (別途積立金取崩し) of {amount} on {date} belongs to no recalculation. The ordinance "
            "provides for one only at the base date of a recalculation.",
            "{date}の別途積立金取崩し（{amount}）に対応する再計算がありません。"
            "規則が取崩しを認めているのは、財政再計算の計算基準日です。",
            amount=said("amount", amount),
            date=event.date,
        )
        post.warn(LONE_DRAWDOWN, message, "規則112条3項")
        post.books.lone_drawdowns += ((post.seq, event.date),)


def post_top_up(post: Posting, event: ReserveTopUp) -> None:
    _check_amount(post, event.amount)
    amount = post.here(event.amount)
    post.adopt(appropriation.top_up(post.facts.plus(reserve_top_up=amount)), "separate_reserve")
    valuation.evaluate(post)
    result = post.facts["surplus"]
    if (0 - result).positive and post.before.facts["surplus"].exceeds(result):
        message = Text(
            "The top-up (別途積立金積増し) is not covered by assets: it leaves a running result of {result}.",
            "別途積立金積増しの財源が足りず、期中の剰余金・不足金が{result}になります。",
            result=said("surplus", result),
        )
        post.warn("top_up_not_covered", message)


def _check_amount(post: Posting, amount: int) -> None:
    require_appropriation(post)
    if amount == 0:
        message = Text("The amount is zero.", "金額が0です。")
        post.object("zero_amount", message, field="amount")
