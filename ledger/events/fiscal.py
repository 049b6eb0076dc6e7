"""The fiscal events, as their user stated them, with every amount in yen.

These models fix shapes and types only. Limits are checked when an event is recorded, so that a
stricter release still loads old history. None means "not stated".
"""

import datetime
from decimal import Decimal
from typing import Literal, get_args

from ledger.events.accounts import Accounts
from ledger.events.event import UNIT_SIZE as UNIT_SIZE
from ledger.events.event import Event as Event
from ledger.events.event import Excusable as Excusable
from ledger.events.event import Unit as Unit
from ledger.events.life import EmployerExit, PlanTransfer, Termination
from ledger.events.memoranda import STATED_MEMORANDA, AnyMemorandum, Memorandum
from ledger.events.parts import (
    Outlook,
    PlanKind,
    RecoveryPlan,
    RiskInputs,
    RiskSharingInputs,
    SuccessorMovements,
    Terms,
    YearEndInputs,
)
from ledger.events.schedules import ChangedPart, Contributions, Level, Part, PresentValues, ScheduledPart

Standard = Literal["old", "new"]
Trigger = Literal[
    "periodic",
    "going_concern",
    "merger",
    "split",
    "succession",
    "headcount",
    "benefit_change",
    "transfer",
    "faster_amortisation",
    "other",
]


class Balances(PresentValues):
    """What the reserve is derived from. Each has its own way of carrying over from the last valuation."""

    net_assets: int | None = None
    actuarial_assets: int | None = None
    benefit_pv: int | None = None
    normal_contribution_pv: int | None = None
    actuarial_liability: int | None = None
    deterioration_risk: int | None = None
    successor_reserve: int | None = None
    interest_rate: Decimal | None = None


class Valuation(Balances):
    members: int | None = None
    payroll: int | None = None
    annual_normal_contribution: int | None = None
    minimum_funding: int | None = None
    unrecognised_amount: int | None = None
    discontinuance_rate: Decimal | None = None
    floor_rate: Decimal | None = None
    ceiling_liability: int | None = None
    # If the figures were computed from member data: what from. The data itself never enters the log.
    census_sha256: str | None = None
    valuation_basis: str | None = None


class Opening(Contributions, Terms, RiskSharingInputs, Valuation, Excusable, Event):
    type: Literal["opening"] = "opening"
    name: str
    standard: Standard
    separate_reserve: int | None = None
    carried_deficit: int | None = None
    next_year_end: datetime.date | None = None
    parts: tuple[ScheduledPart, ...] | None = None
    other_plan_contribution: int | None = None
    # Of the last 財政計算 before the opening.
    base_date: datetime.date | None = None
    base_members: int | None = None
    base_liability: int | None = None
    base_minimum_funding: int | None = None
    base_funding_ceiling: int | None = None
    # Oldest first, and ending with the opening's own year.
    prior_discontinuance_ratios: tuple[Decimal, ...] | None = None
    prior_return_differences: tuple[int, ...] | None = None
    prior_market_yields: tuple[Decimal, ...] | None = None


class Closing(YearEndInputs, SuccessorMovements, RiskSharingInputs, Valuation, Excusable, Event):
    type: Literal["closing"] = "closing"
    net_assets: int
    accounts: Accounts | None = None
    parts: tuple[Part, ...] | None = None
    reason: str | None = None


class Appropriation(Excusable, Event):
    type: Literal["appropriation"] = "appropriation"


class Recalculation(
    Contributions, Outlook, RiskInputs, SuccessorMovements, RiskSharingInputs, Valuation, Excusable, Event
):
    type: Literal["recalculation"] = "recalculation"
    base_date: datetime.date | None = None
    trigger: Trigger | None = None
    standard: Standard | None = None
    retained_reserve: int | None = None
    top_up: bool | None = None
    unamortised_pv: int | None = None
    unamortised_allowance: int | None = None
    risk_funding: int | None = None
    added_risk_funding: int | None = None
    parts: tuple[ScheduledPart, ...] | None = None
    first_reflected: datetime.date | None = None
    plan_kind: PlanKind | None = None
    other_plan_contribution: int | None = None
    member_contributions: int | None = None
    reason: str | None = None


class ReserveDrawdown(Excusable, Event):
    type: Literal["reserve_drawdown"] = "reserve_drawdown"
    amount: int
    reason: str


class ReserveTopUp(Excusable, Event):
    type: Literal["reserve_top_up"] = "reserve_top_up"
    amount: int
    reason: str


class ContributionChange(Contributions, PresentValues, Excusable, Event):
    type: Literal["contribution_change"] = "contribution_change"
    normal_contribution_pv: int | None = None
    payroll: int | None = None
    members: int | None = None
    special_flexible_payment: Level | None = None
    risk_flexible_payment: Level | None = None
    shortfall_contribution: int | None = None
    recovery_plan: RecoveryPlan | None = None
    recovery_foreseen: bool | None = None
    emergency_contribution: int | None = None
    parts: tuple[ChangedPart, ...] | None = None
    other_plan_contribution: int | None = None
    reason: str


class TermsChange(Terms, Excusable, Event):
    type: Literal["terms_change"] = "terms_change"
    next_year_end: datetime.date | None = None
    reason: str


class RecalculationWaiver(Excusable, Event):
    """The decision that something which calls for a recalculation needs no change of contribution (規則50条4号)."""

    type: Literal["recalculation_waiver"] = "recalculation_waiver"
    trigger: Literal["headcount", "transfer"]
    reason: str


class Void(Event):
    type: Literal["void"] = "void"
    voids: int
    reason: str


FiscalEvent = (
    Opening
    | Closing
    | Appropriation
    | Recalculation
    | ReserveDrawdown
    | ReserveTopUp
    | ContributionChange
    | TermsChange
    | RecalculationWaiver
    | PlanTransfer
    | EmployerExit
    | Termination
    | Void
    | AnyMemorandum
)

STORED_TYPES: dict[str, type[FiscalEvent]] = {
    model.model_fields["type"].default: model for model in get_args(FiscalEvent)
}
# Those that make the books, and those that a file or a form may state.
EVENT_TYPES = {name: model for name, model in STORED_TYPES.items() if not issubclass(model, Memorandum)}
STATED_TYPES: dict[str, type[FiscalEvent]] = {**EVENT_TYPES, **STATED_MEMORANDA}
