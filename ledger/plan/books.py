"""A plan's books at one point of its timeline."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field
from datetime import date

from ledger.events.fiscal import Standard
from ledger.events.parts import Terms
from ledger.rules import reserve
from ledger.rules.findings import Finding
from ledger.rules.glossary import TERMS, Figure, as_figure
from ledger.rules.quantity import Quantity
from ledger.rules.worksheet import Facts, Sheet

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
    ),
    "reserve": (
        "risk_adequacy",
        "additional_contribution_pv",
        "reserve",
        "separate_reserve",
        "successor_reserve",
        "carried_deficit",
        "surplus",
        "position",
        "old_standard_reserve",
        "old_standard_surplus",
    ),
    "recalculation": (
        "retained_reserve",
        "reserve_top_up",
        "unamortised_pv",
        "past_service_liability",
        "adequacy_before_funding",
        "risk_funding_cap",
        "risk_funding",
    ),
}
FIGURES = tuple(name for group in FIGURE_GROUPS.values() for name in group)

# Stored with each event and recomputed by `verify`.
HEADLINE = ("net_assets", "reserve", "risk_adequacy", "separate_reserve", "carried_deficit", "surplus")


@dataclass(slots=True)
class Books:
    """Only the posting of an event changes these, on its own copy."""

    year_end: date  # of the latest closing, or the opening
    valuation_date: date
    year_seq: int | None = None  # that closing or opening; None until the plan is opened
    standard: Standard = "new"
    terms: Terms = field(default_factory=Terms)
    facts: Facts = field(default_factory=Facts)
    closed: Facts = field(default_factory=Facts)  # the facts as the latest closing or opening left them
    unappropriated: Quantity | None = None  # the latest closing's result, until its 剰余金処分
    base_date: date | None = None  # of the latest 財政計算
    recalculated_on: date | None = None
    lone_drawdowns: tuple[tuple[int, date], ...] = ()  # by seq: those that no recalculation has claimed
    # These two cover the events since the latest closing, that closing included.
    sheets: tuple[tuple[int, Sheet], ...] = ()
    findings: tuple[Finding, ...] = ()

    def successor(self) -> Books:
        books = copy(self)
        books.facts = Facts(self.facts)
        return books

    def figure(self, name: str) -> Figure:
        if name == "position":
            return reserve.position(self.facts)
        return as_figure(TERMS[name].kind, self.facts[name].value)

    def figures(self, names: tuple[str, ...] = FIGURES) -> dict[str, Figure]:
        return {name: self.figure(name) for name in names}
