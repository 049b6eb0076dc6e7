"""An event's totals held against each other: one that lost its 千円 stands far from the rest."""

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.events.fiscal import Event, Valuation
from ledger.plan.posting import Posting, said

# These are of one size in any running plan. The next unit up is 100 or 1,000 times.
ALIKE = ("net_assets", "actuarial_assets", "benefit_pv", "actuarial_liability", "minimum_funding", "reserve")
_NO_GREATER = ("separate_reserve", "carried_deficit", "special_contribution_pv", "deterioration_risk")
_APART = 80


def check_units_agree(post: Posting, event: Event) -> None:
    if not isinstance(event, Valuation):
        return
    stated = event.among(ALIKE)
    if event.reported:
        stated["reserve"] = event.reported.get("reserve")
    alike = {name: amount for name, amount in stated.items() if amount and amount > 0}
    if not alike:
        return
    sizes = alike | event.among(_NO_GREATER)
    small, large = min(alike, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
    if sizes[large] >= _APART * sizes[small]:
        much, little = said(large, sizes[large]), said(small, sizes[small])
        post.warn(APART, much=much, little=little, large=label(large), small=label(small))


APART = Notice(
    "unit_mistake",
    None,
    "The {large} is {much}, and the {small} only {little}. Check that each has its unit (円, 千円, 百万円).",
    "{large}が{much}であるのに対し、{small}は{little}です。単位（円・千円・百万円）の付け忘れではありませんか。",
)
