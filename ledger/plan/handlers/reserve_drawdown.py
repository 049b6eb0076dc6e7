"""別途積立金取崩し."""

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.events.fiscal import ReserveDrawdown
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.separate_reserve import LONE_DRAWDOWN, check_movement
from ledger.rules import appropriation


def post_drawdown(post: Posting, event: ReserveDrawdown) -> None:
    settled = check_movement(post, event.amount)
    balance = post.facts["separate_reserve"]
    amount = post.here(event.amount)
    if amount.exceeds(balance) and settled:
        post.object(
            DRAWDOWN_EXCEEDS_RESERVE,
            field="amount",
            amount=said("amount", amount),
            balance=said("amount", balance),
            date=event.date,
        )
    post.adopt(appropriation.drawdown(post.facts.plus(reserve_drawdown=amount)), "separate_reserve")
    post.move(reserve_drawdown=amount)
    kind_of(post.books).evaluate(post)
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


DRAWDOWN_EXCEEDS_RESERVE = Notice(
    "drawdown_exceeds_reserve",
    "規則112条3項",
    "The drawdown of {amount} is more than the separate reserve (別途積立金), which is {balance} on {date}.",
    "取崩し額{amount}が、{date}時点の別途積立金{balance}を超えています。",
)
