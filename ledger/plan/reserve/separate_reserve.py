"""What must hold before the 別途積立金 moves."""

from ledger.core.text import Text, fiscal_year_name
from ledger.plan.posting import Posting, said

LONE_DRAWDOWN = "drawdown_without_recalculation"


def require_appropriation(post: Posting) -> bool:
    """Whether the latest result is settled, so that the balances can be relied on."""
    result = post.before.unappropriated
    if result is not None and result.value:
        message = Text(
            "The result of {year}, {amount}, is not appropriated yet. Record its appropriation "
            "(剰余金処分, 不足金処理), dated before this event.",
            "{year}の決算の剰余金・不足金（{amount}）が未処分です。"
            "これより前の日付で剰余金処分（不足金処理）を記録してください。",
            year=fiscal_year_name(post.before.fiscal_year),
            amount=said("surplus", result),
        )
        post.object("not_appropriated", message, "規則112条")
        return False
    return True


def check_movement(post: Posting, amount: int) -> bool:
    settled = require_appropriation(post)
    if amount == 0:
        post.object("zero_amount", Text("The amount is zero.", "金額が0です。"), field="amount")
    return settled
