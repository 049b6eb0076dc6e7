"""Moving the 別途積立金 and the 承継事業所償却積立金."""

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity
from ledger.core.text import Text, fiscal_year_name
from ledger.core.worksheet import BookedFacts
from ledger.events.fiscal import Closing, Recalculation
from ledger.events.parts import SuccessorMovements
from ledger.plan.posting import Posting, said
from ledger.plan.reserve import valuation
from ledger.rules import appropriation

LONE_DRAWDOWN = "drawdown_without_recalculation"

_MOVEMENTS = tuple(SuccessorMovements.model_fields)


def require_appropriation(post: Posting) -> bool:
    """Whether the latest result is settled, so that the balances can be relied on."""
    result = post.before.unappropriated
    if result is not None and result.value:
        post.object(
            NOT_APPROPRIATED, year=fiscal_year_name(post.before.fiscal_year), amount=said("surplus", result)
        )
        return False
    return True


def check_movement(post: Posting, amount: int) -> bool:
    settled = require_appropriation(post)
    if amount == 0:
        post.object("zero_amount", Text("The amount is zero.", "金額が0です。"), field="amount")
    return settled


def hold_valuation(post: Posting, moved: Quantity) -> None:
    """Balances move, net, by this much, while the reserve and the result stand until the next valuation."""
    books = post.books
    books.held = books.held or BookedFacts(post.before.facts)
    if moved.value != 0:
        post.set("awaiting_valuation", post.facts["awaiting_valuation"].otherwise(0) - moved)


def release_valuation(post: Posting) -> None:
    post.books.held = None
    post.forget("awaiting_valuation")


def move_successor_reserve(post: Posting, event: Closing | Recalculation) -> None:
    """A stated balance stands."""
    moves, stated = event.among(_MOVEMENTS), event.successor_reserve
    if not moves:
        post.state(successor_reserve=stated)
        return
    facts = post.facts.plus(**{name: post.here(moves.get(name, 0)) for name in _MOVEMENTS})
    ours = post.adopt(appropriation.successor_reserve(facts), "successor_reserve")["successor_reserve"]
    used = facts["successor_reserve_used"]
    post.possible("successor_reserve_used", used, None, ours + used, "実務基準 第4節6")
    post.state(successor_reserve=stated)
    if stated is not None and abs((ours - stated).yen or 0) > valuation.rounding_allowed(event, 4):
        post.warn(SUCCESSOR_RESERVE_DIFFERS, stated=said("amount", stated), ours=said("amount", ours))


NOT_APPROPRIATED = Notice(
    "not_appropriated",
    "規則112条",
    "The result of {year}, {amount}, is not appropriated yet. Record its appropriation "
    "(剰余金処分, 不足金処理), dated before this event.",
    "{year}の決算の剰余金・不足金（{amount}）が未処分です。"
    "これより前の日付で剰余金処分（不足金処理）を記録してください。",
)
SUCCESSOR_RESERVE_DIFFERS = Notice(
    "successor_reserve_differs",
    "実務基準 第4節6",
    "The stated 承継事業所償却積立金 of {stated} is used. Its movements give {ours}.",
    "承継事業所償却積立金には入力値{stated}を使っています。増減から求めると{ours}です。",
)
