"""The events by which a plan gains or loses a part, or ends."""

from decimal import Decimal
from typing import Literal

from ledger.events.event import Event, Excusable
from ledger.events.parts import Stated
from ledger.rules.reorganisation import ExitMethod, SplitMethod


class SplitInputs(Stated):
    """規則87条の2. `net_assets` are those of the day before."""

    net_assets: int | None = None
    method: SplitMethod | None = None
    key_total: int | None = None
    key_moved: int | None = None
    pensioners_total: int | None = None
    pensioners_moved: int | None = None


class DcInputs(SplitInputs):
    minimum_funding_uncut: int | None = None
    minimum_funding_cut: int | None = None


class TransferredBalances(Stated):
    separate_reserve: int | None = None
    carried_deficit: int | None = None
    successor_reserve: int | None = None


class PlanTransfer(DcInputs, TransferredBalances, Excusable, Event):
    """One plan's half of a transfer. The other plan, if the ledger has it, records its own."""

    type: Literal["plan_transfer"] = "plan_transfer"
    direction: Literal["in", "out"]
    kind: Literal["merger", "split", "succession", "dc"]
    counterpart: str | None = None
    amount: int | None = None
    ends_plan: bool | None = None
    reason: str | None = None

    @property
    def is_last(self) -> bool:
        return self.direction == "out" and (self.kind == "merger" or bool(self.ends_plan))


class ExitInputs(Stated):
    """規則88条の2. The plan-wide figures are as expected on the day of the exit."""

    employer: str | None = None
    method: ExitMethod
    exit_share: Decimal | None = None
    employer_payroll: int | None = None
    payroll: int | None = None
    special_contribution_pv: int | None = None
    net_assets: int | None = None
    actuarial_assets: int | None = None
    reserve: int | None = None
    minimum_funding: int | None = None
    other_increase: int | None = None
    other_contribution: int | None = None


class EmployerExit(ExitInputs, Excusable, Event):
    type: Literal["employer_exit"] = "employer_exit"
    reason: str | None = None


class Termination(Excusable, Event):
    type: Literal["termination"] = "termination"
    net_assets: int
    minimum_funding: int | None = None
    reason: str | None = None

    @property
    def is_last(self) -> bool:
        return True
