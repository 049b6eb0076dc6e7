"""別途積立金積増し."""

from ledger.core.findings import Notice
from ledger.events.fiscal import ReserveTopUp
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.separate_reserve import check_movement
from ledger.rules import appropriation


def post_top_up(post: Posting, event: ReserveTopUp) -> None:
    check_movement(post, event.amount)
    amount = post.here(event.amount)
    post.adopt(appropriation.top_up(post.facts.plus(reserve_top_up=amount)), "separate_reserve")
    post.move(reserve_top_up=amount)
    kind_of(post.books).evaluate(post)
    result = post.facts["surplus"]
    if (0 - result).positive and post.before.facts["surplus"].exceeds(result):
        post.warn(TOP_UP_NOT_COVERED, result=said("surplus", result))


TOP_UP_NOT_COVERED = Notice(
    "top_up_not_covered",
    None,
    "The top-up (別途積立金積増し) is not covered by assets: it leaves a running result of {result}.",
    "別途積立金積増しの財源が足りず、期中の剰余金・不足金が{result}になります。",
)
