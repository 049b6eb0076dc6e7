"""A plan's books at one point of its timeline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from fractions import Fraction
from operator import attrgetter
from typing import Literal, NamedTuple, get_args

from ledger.core.findings import Finding
from ledger.core.glossary import TERMS, Figure, as_figure
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, total
from ledger.core.worksheet import BookedFacts, Facts, Sheet
from ledger.events.fiscal import Standard
from ledger.events.parts import Terms, YearEndInputs
from ledger.rules import reserve
from ledger.rules.calendar import Years, end_of, start_of
from ledger.rules.layers import (
    FOREVER,
    ContributionKind,
    Layer,
    Part,
    PartKey,
    in_force,
    last_end,
    yearly_amount,
)

# The published figures, in the order and the groups in which they are shown.
FIGURE_GROUPS: dict[str, tuple[str, ...]] = {
    "valuation": (
        "net_assets",
        "actuarial_assets",
        "benefit_pv",
        "normal_contribution_pv",
        "actuarial_liability",
        "special_contribution_pv",
        "risk_contribution_pv",
        "exceptional_contribution_pv",
        "deterioration_risk",
        "interest_rate",
        "members",
        "payroll",
    ),
    "reserve": (
        "risk_adequacy",
        "additional_contribution_pv",
        "reserve",
        "separate_reserve",
        "successor_reserve",
        "carried_deficit",
        "surplus",
        "awaiting_valuation",
        "position",
        "balanced_assets_min",
        "balanced_assets_max",
        "net_liability",
        "uncovered",
        "unallocated",
        "old_standard_reserve",
        "old_standard_surplus",
    ),
    "risk_sharing": (
        "unadjusted_benefit_pv",
        "risk_sharing_contribution_pv",
        "benefit_funds",
        "funded_share",
        "excess_ratio",
        "adjustment_rate",
        "next_adjustment_rate",
    ),
    "contributions": (
        "annual_risk_sharing_contribution",
        "annual_normal_contribution",
        "annual_special_contribution",
        "special_contribution_years",
        "annual_risk_contribution",
        "risk_contribution_years",
        "annual_exceptional_contribution",
        "annual_admin_contribution",
        "other_plan_contribution",
    ),
    "funding": (
        "going_concern_ratio",
        "allowance",
        "recalculation_required",
        "minimum_funding",
        "closing_minimum_funding",
        "discontinuance_rate",
        "discontinuance_ratio",
        "planned_discontinuance_ratio",
        "funding_shortfall",
        "pending_shortfall_contribution",
        "next_minimum_funding",
        "next_asset_change",
        "shortfall_contribution_min",
        "shortfall_contribution_max",
        "shortfall_exempt",
        "recovery_contribution_min",
        "recovery_addition",
        "shortfall_contribution",
        "emergency_contribution",
        "ceiling_calculation_required",
        "ceiling_liability",
        "funding_ceiling",
        "ceiling_excess",
        "ceiling_deduction",
        "ceiling_deduction_total",
    ),
    "recalculation": (
        "retained_reserve",
        "reserve_top_up",
        "unamortised_pv",
        "past_service_liability",
        "adequacy_before_funding",
        "risk_funding_cap",
        "risk_funding",
        "added_risk_funding",
        "unamortised_allowance",
    ),
    "life": (
        "assets_moved",
        "transfer_contributions",
        "exit_contribution",
        "termination_contribution",
        "residual_assets",
    ),
}
FIGURES = tuple(name for group in FIGURE_GROUPS.values() for name in group)

# Stored with each event and recomputed by `verify`.
HEADLINE = ("net_assets", "reserve", "risk_adequacy", "separate_reserve", "carried_deficit", "surplus")
HEADLINE_OF = {
    "closing": (
        "special_contribution_pv",
        "risk_contribution_pv",
        "recalculation_required",
        "discontinuance_ratio",
        "shortfall_contribution_min",
        "ceiling_excess",
    ),
    "recalculation": (
        "past_service_liability",
        "special_contribution_pv",
        "deterioration_risk",
        "risk_funding_cap",
    ),
    "plan_transfer": ("assets_moved", "transfer_contributions"),
    "employer_exit": ("exit_contribution",),
    "termination": ("termination_contribution",),
}

# How a plan is valued. `ledger.plan.kinds` has the object that answers for each.
KindName = Literal["ordinary", "old_standard", "simplified", "risk_sharing"]
Schedules = Mapping[ContributionKind, tuple[Layer, ...]]

_BAND = frozenset(line.name for line in reserve.band(Facts()) if line.formula)
_YEARLY: dict[str, ContributionKind] = {
    f"annual_{kind}_contribution": kind for kind in get_args(ContributionKind)
}
_TERMS: dict[str, ContributionKind] = {
    "special_contribution_years": "special",
    "risk_contribution_years": "risk",
}


class Obligation(NamedTuple):
    """Something that the plan owes. `about` is the year-end or base date that it follows from.

    `detail` picks one of the code's wordings, or is the user's own words that it quotes.
    """

    code: str
    about: date | None
    due: date | None
    amount: int | None = None
    detail: str | None = None


class Recovery(NamedTuple):
    """A 回復計画: the year-end whose shortfall it answers, the ratios of the years after it, and its contribution."""

    about: date
    ratios: tuple[Quantity, ...]
    level: Quantity


class Approved(NamedTuple):
    """What a recalculation that a closing leaves out does to the books, once its time has come."""

    first_reflected: date
    kind: KindName
    standard: Standard
    facts: Facts
    movements: Facts  # of the 別途積立金 and the 繰越不足金, at its base date
    moved_assets: int
    adjustment: Mapping[date, Quantity]
    old_schedules: Schedules  # by which the closings before `first_reflected` value the contributions


@dataclass(slots=True)
class Books:
    """Only the posting of an event changes these, on its own copy."""

    year_end: date  # of the latest closing, or the opening
    valuation_date: date
    day: date  # of the latest event
    years: Years
    year_seq: int | None = None  # that closing or opening; None until the plan is opened
    standard: Standard = "new"
    terms: Terms = field(default_factory=Terms)
    facts: Facts = field(default_factory=BookedFacts)
    closed: Facts = field(default_factory=BookedFacts)  # as the latest closing or opening left them
    footing: Facts = field(
        default_factory=BookedFacts
    )  # the same, as a recalculation revised them for 規則58条
    unappropriated: Quantity | None = None  # the latest closing's result, until its 剰余金処分
    base_date: date | None = None  # of the latest 財政計算
    recalculated_on: date | None = None
    lone_drawdowns: tuple[tuple[int, date], ...] = ()  # by seq: those that no recalculation has claimed
    kind: KindName = "ordinary"  # as the latest 財政計算 was
    foreseen: tuple[str, date] | None = (
        None  # a recalculation's trigger, and the last day of a transfer that it covers
    )
    earlier: Books | None = None  # as they stood before the valuation date last moved on
    held: Facts | None = None  # as last valued, while the balances have moved and the reserve has to stand
    deferred: tuple[Approved, ...] = ()
    moved_at_base: int = 0  # assets that recalculations took in, less those they gave up, since the closing
    transfers: tuple[int, ...] = ()  # the same, for each recorded transfer
    ended: date | None = None
    reshaped: bool = False  # benefits or membership were changed at a mid-year base date since the closing
    revalued: bool = False  # the method of valuing assets has changed since the valuation
    year_inputs: YearEndInputs | None = None  # the latest closing; None in the opening's year
    ratios: Mapping[date, Quantity] = field(default_factory=dict)  # exact 非継続基準 ratios, by year-end
    recovery: Recovery | None = None
    decided_by_range: date | None = None  # the latest year-end whose 特例掛金 went by 規則58条
    adjustment: Mapping[date, Quantity] = field(
        default_factory=dict
    )  # 調整率, from the year that ends on each date. With none it is 1
    return_differences: tuple[Quantity, ...] = ()  # for smoothing, oldest first
    market_yields: tuple[Quantity, ...] = ()
    # A kind that is absent has no known schedule.
    schedules: Schedules = field(default_factory=dict)
    rescheduled: frozenset[ContributionKind] = (
        frozenset()
    )  # their present values in `facts` are of older schedules
    parts: Mapping[PartKey, Part] = field(default_factory=dict)
    obligations: tuple[Obligation, ...] = ()
    # By figure, in yen: how far the rounding of its sources may have moved it.
    rounding: Mapping[str, int] = field(default_factory=dict)
    exceptions: tuple[Finding, ...] = ()  # every breach that was recorded with a reason
    errata: frozenset[int] = frozenset()  # those whose circumstances have arisen so far
    findings: tuple[Finding, ...] = ()  # of the latest closing and the events since

    @classmethod
    def blank(cls, day: date) -> Books:
        return cls(day, day, day, Years.around(day))

    def successor(self) -> Books:
        books = Books(*_all_fields(self))
        books.facts = BookedFacts(self.facts)
        return books

    @property
    def fiscal_year(self) -> int:
        """The latest one closed."""
        return self.years.name(self.year_end)

    def layers(self, kind: ContributionKind) -> tuple[Layer, ...]:
        return self.schedules.get(kind, ())

    def yearly(self, kind: ContributionKind, moment: Fraction) -> Quantity:
        """The yearly amount in force. With no schedule it is unknown, unless there is nothing to pay."""
        layers = self.layers(kind)
        if kind in ("normal", "admin"):
            begun = any(layer.start <= moment for layer in layers)
            scheduled = yearly_amount(layers, self.facts, moment) if begun else UNKNOWN
            return self.facts[f"annual_{kind}_contribution"].otherwise(scheduled)
        if kind in self.schedules:
            return yearly_amount(layers, self.facts, moment)
        return ZERO if self.facts[f"{kind}_contribution_pv"].value == 0 else UNKNOWN

    def remaining_years(self, kind: ContributionKind) -> Quantity:
        """From the latest valuation."""
        end = last_end(self.layers(kind))
        return (
            UNKNOWN
            if end is None or end == FOREVER
            else Quantity(max(end - end_of(self.valuation_date), Fraction(0)))
        )

    def sheet_of(self, name: str, on: date) -> Sheet | None:
        """For a figure that no event sets, because it follows from the books as they stand."""
        if name in _BAND or name == "position":
            return reserve.band(self.held or self.facts)
        if name == "annual_risk_sharing_contribution" and self.facts["risk_sharing_contribution_pv"].known:
            return self._risk_sharing_contribution(start_of(on))
        kind = _YEARLY.get(name) or _TERMS.get(name)
        if kind is None or not self.layers(kind) or self.facts[name].known:
            return None
        return in_force(self.layers(kind), kind, self.facts, start_of(on), end_of(self.valuation_date))

    def _risk_sharing_contribution(self, moment: Fraction) -> Sheet:
        sheet = Sheet("risk_sharing_contribution")
        kinds: tuple[ContributionKind, ...] = ("normal", "special", "risk")
        kinds += ("exceptional",) if self.layers("exceptional") else ()
        parts = (sheet.given(f"annual_{kind}_contribution", self.yearly(kind, moment)) for kind in kinds)
        sheet.derive("annual_risk_sharing_contribution", total(*parts), "規則46条の3第1項")
        return sheet

    def figure(self, name: str, on: date | None = None) -> Figure:
        """`on` matters only to the contributions in force, which start and end between events."""
        if name in HEADLINE:
            return self.facts[name].yen
        if name == "standard":
            return self.standard
        if name == "position":
            return reserve.position(self.held or self.facts)
        if name in _BAND:
            value = reserve.band(self.held or self.facts)[name]
        elif name == "annual_risk_sharing_contribution":
            sheet = self.sheet_of(name, on or self.day)
            value = sheet[name] if sheet else UNKNOWN
        elif name in _YEARLY:
            value = self.yearly(_YEARLY[name], start_of(on or self.day))
        else:
            value = self.remaining_years(_TERMS[name]) if name in _TERMS else self.facts[name]
        return as_figure(TERMS[name].kind, value.value)

    def figures(self, names: tuple[str, ...] = FIGURES, on: date | None = None) -> dict[str, Figure]:
        return {name: self.figure(name, on) for name in names}


_all_fields = attrgetter(*(each.name for each in fields(Books)))
