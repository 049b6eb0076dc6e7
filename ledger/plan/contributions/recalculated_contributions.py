"""The 特例掛金, 標準掛金 and 特別掛金 that a recalculation sets."""

from datetime import date

from ledger.core.quantity import ZERO, Quantity, quantity
from ledger.events.fiscal import Recalculation
from ledger.plan.contributions import parts, running
from ledger.plan.contributions.base_values import carried_value, check_funded, drop_if_other, require_current
from ledger.plan.contributions.ongoing import set_ongoing
from ledger.plan.contributions.running import design_for, enter_value, keep, require_for_value, set_schedule
from ledger.plan.contributions.start_dates import default_start
from ledger.plan.posting import Posting
from ledger.rules.calendar import end_of
from ledger.rules.layers import ContributionKind, worth, yearly_amount


def set_exceptional(post: Posting, event: Recalculation, base_date: date) -> None:
    """First of all, because the 数理債務 includes it."""
    name, start = "exceptional_contribution_pv", default_start(post, event, base_date)
    stated, spec = event.exceptional_contribution_pv, event.exceptional_contribution
    by_parts = parts.set_schedules_of_parts(post, event.parts, "exceptional", base_date, start)
    if spec is not None:
        set_schedule(design_for(post, "exceptional", spec, base_date, start, post.here(stated)))
    if spec is not None or by_parts:
        if stated is None:
            require_for_value(post, name, enter_value(post, "exceptional", base_date, None, 0))
    elif stated is None:
        post.carry(name, carried_value(post, "exceptional", base_date))
        if not post.facts[name].known:
            require_current(post, name)
    elif carried_value(post, "exceptional", base_date).value != stated:
        keep(post, "exceptional", None)
    if stated is not None:
        post.set(name, stated)


def set_normal(post: Posting, event: Recalculation, base_date: date) -> None:
    start, adjustment = default_start(post, event, base_date), ZERO
    if event.admin_contribution:
        set_ongoing(post, "admin", event.admin_contribution, start)
    if event.normal_contribution:
        adjustment = set_ongoing(post, "normal", event.normal_contribution, start)
    if parts.set_ongoing_of_parts(post, event.parts, start) or event.normal_contribution:
        if event.annual_normal_contribution is None:
            post.forget("annual_normal_contribution")
    elif event.annual_normal_contribution is not None:
        scheduled = yearly_amount(post.books.layers("normal"), post.facts, end_of(base_date))
        if event.annual_normal_contribution != scheduled.value:
            keep(post, "normal", None)
    if adjustment.value:
        # Lower contributions leave a larger 数理債務, which takes up the negative liability.
        facts = post.facts
        post.set("normal_contribution_pv", facts["normal_contribution_pv"] + adjustment)
        post.set("actuarial_liability", facts["actuarial_liability"] - adjustment)


def set_special(post: Posting, event: Recalculation, base_date: date, arising: Quantity) -> None:
    name, spec, stated = "special_contribution_pv", event.special_contribution, event.special_contribution_pv
    amount, start = post.facts["amount_to_amortise"], default_start(post, event, base_date)
    before = _value_of_parts(post, "special", base_date)
    by_parts = parts.set_schedules_of_parts(post, event.parts, "special", base_date, start)
    own = _value_of_parts(post, "special", base_date)
    if spec is None and not by_parts:
        post.set(name, quantity(stated).otherwise(amount))
        drop_if_other(post, "special", base_date)
    elif spec is None or set_schedule(
        design_for(post, "special", spec, base_date, start, amount), arising - own + before
    ):
        common = parts.own_layers(post, "special", None)
        if spec is None and (own + worth(common, post.facts, end_of(base_date)) / 2).exceeds(amount):
            # The parts' schedules fund it all, so they take the place of the plan-wide one.
            keep(post, "special", tuple(layer for layer in post.books.layers("special") if layer.part))
        if not post.refused and not (stated is None and parts.require_part_bases(post, "special", base_date)):
            require_for_value(post, name, enter_value(post, "special", base_date, stated, event.unit_size))
    else:
        post.set(name, amount)
    if stated is not None or by_parts or (spec and own.positive):
        check_funded(post, name, amount, running.tolerance(post, amount, base_date, event.unit_size))


def _value_of_parts(post: Posting, kind: ContributionKind, day: date) -> Quantity:
    own = [layer for layer in post.books.layers(kind) if layer.part]
    return worth(own, post.facts, end_of(day)) if own else ZERO
