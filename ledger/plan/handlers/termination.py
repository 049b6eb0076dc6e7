"""終了 of a contract-type plan, 解散 of a fund (法83条, 87条)."""

from ledger.core.findings import Notice
from ledger.events.life import Termination
from ledger.plan.funding.ending import end_plan
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.valuation import check_unit_jump
from ledger.rules import discontinuance, reorganisation


def post_termination(post: Posting, event: Termination) -> None:
    check_unit_jump(post, event)
    end_plan(post, event.date)
    post.set("net_assets", event.net_assets)
    kind_of(post.books).minimum_funding_at_end(post, event)
    post.adopt(discontinuance.discontinuance(post.facts), "discontinuance_ratio")
    post.adopt(reorganisation.termination(post.facts), "termination_contribution", "residual_assets")
    if (owed := post.facts["termination_contribution"]).positive:
        post.warn(TERMINATION_SHORT, amount=said("amount", owed))
        post.owe("lump_sum_payment", event.date, None, owed.yen, "termination")


TERMINATION_SHORT = Notice(
    "termination_short",
    "法87条",
    "The assets are {amount} short of the 最低積立基準額 on the last day. The employers pay that in one sum.",
    "終了日の積立金が最低積立基準額を{amount}下回っています。事業主がこの額を一括して拠出します。",
)
