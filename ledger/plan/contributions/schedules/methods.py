"""From a stated schedule to its layers, within the limits of its own method."""

from __future__ import annotations

from fractions import Fraction

from ledger.core.quantity import quantity
from ledger.core.text import Text
from ledger.core.worksheet import Sheet
from ledger.events.schedules import Exceptional, Schedule
from ledger.plan.contributions.schedules.declining import declining_layers
from ledger.plan.contributions.schedules.design import LONGEST_TERM, Design, exact_years, well_formed
from ledger.plan.contributions.schedules.level import level_layer, with_upper_limit
from ledger.plan.contributions.schedules.stepped import stepped_layers
from ledger.rules import amortisation
from ledger.rules.annuity import discount
from ledger.rules.calendar import end_of
from ledger.rules.layers import (
    Layer,
    yearly_base,
)


def layers_of(design: Design) -> tuple[Layer, ...] | None:
    """None, with objections, if the schedule cannot be set."""
    spec = design.spec
    if not well_formed(design.post, spec, design.field, design.basis) or not design.old_pv.known:
        return None
    if isinstance(spec, Exceptional):
        layer = level_layer(design, end_of(spec.until) - design.start)
        return None if layer is None else (layer,)
    assert isinstance(spec, Schedule)
    if spec.method == "declining_balance":
        return declining_layers(design, spec)
    years = _term(design, spec)
    if years is None:
        return None
    if spec.method == "stepped":
        return stepped_layers(design, spec, years)
    layer = level_layer(design, years)
    if layer is not None and spec.method == "flexible":
        layer = with_upper_limit(design, layer)
    return None if layer is None else (layer,)


def _term(design: Design, spec: Schedule) -> Fraction | None:
    """As stated; or, for a stated level, however long it takes to pay off the amount."""
    if spec.years:
        return exact_years(spec.years)
    levels, facts = spec.levels(), design.facts()
    if spec.years is None and levels and spec.method != "stepped" and design.amount.known:
        per_year, v = facts["payments_per_year"], discount(facts["interest_rate"], quantity(spec.growth or 0))
        yearly = quantity(levels[design.basis]) * yearly_base(Sheet("", facts), design.basis, per_year)
        factor = (design.amount - facts["old_contribution_pv"]) / (yearly * v ** facts["delay_years"])
        years = amortisation.solved_term(factor, v, per_year, arrears=design.post.books.terms.arrears).value
        if years is not None and 0 < years <= LONGEST_TERM:
            return Fraction(years) + max(design.at - design.start, Fraction(0))
    design.needs("years", Text("it must be above zero", "0より長い期間が必要です"), design.article(1))
    return None
