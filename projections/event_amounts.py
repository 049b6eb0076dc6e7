"""The few amounts by which each event is recognised on a timeline."""

from ledger.events.fiscal import Appropriation
from ledger.plan.aggregate import Plan
from ledger.plan.evolve import Step

_STATED = {
    "opening": ("net_assets",),
    "closing": ("net_assets",),
    "recalculation": ("actuarial_liability",),
    "contribution_change": ("shortfall_contribution",),
    "termination": ("net_assets",),
}
_DERIVED = {
    "opening": ("reserve",),
    "closing": ("reserve", "surplus"),
    "recalculation": ("past_service_liability", "risk_funding"),
    "contribution_change": ("special_contribution_pv", "risk_contribution_pv"),
    "plan_transfer": ("assets_moved",),
    "employer_exit": ("exit_contribution",),
    "termination": ("termination_contribution",),
}


def event_amounts(plan: Plan) -> dict[int, dict[str, int]]:
    """By seq, in yen. An event that was corrected or voided has only what it stated."""
    steps, found = {step.entry.seq: step for step in plan.timeline.steps}, {}
    for entry in plan.entries:
        names = _STATED.get(entry.event.type, ("amount",))
        stated = {name: getattr(entry.event, name, None) for name in names}
        derived = _derived(steps[entry.seq]) if entry.seq in steps else {}
        if "amount" in stated and stated["amount"] is not None:
            derived.pop("assets_moved", None)
        found[entry.seq] = {name: yen for name, yen in (stated | derived).items() if isinstance(yen, int)}
    return found


def _derived(step: Step) -> dict[str, int | None]:
    event, before, after = step.entry.event, step.before.facts, step.after.facts
    if isinstance(event, Appropriation):
        result = step.before.unappropriated
        return {
            "surplus": None if result is None else result.yen,
            "separate_reserve": after["separate_reserve"].yen,
        }
    amounts = {name: after[name].yen for name in _DERIVED.get(event.type, ())}
    if event.type == "contribution_change":
        return {name: yen for name, yen in amounts.items() if yen != before[name].yen}
    return {name: yen for name, yen in amounts.items() if yen or name != "risk_funding"}
