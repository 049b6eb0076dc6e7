"""Groups of fields that several events share or nest."""

import datetime
from collections.abc import Collection
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, get_args

from pydantic import BaseModel, ConfigDict

from ledger.rules.asset_valuation import AssetValuation, SmoothingMethod
from ledger.rules.ceiling import DeductionMethod
from ledger.rules.deterioration_risk import AssetClass, RiskClass, RiskMethod
from ledger.rules.discontinuance import ShortfallRule, Timing
from ledger.rules.going_concern import AllowanceMethod
from ledger.rules.next_year import ReturnMethod

PlanKind = Literal["ordinary", "risk_sharing"]


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _Concrete(ModelMetaclass):
    """The fold asks a dozen times what an event is, and an abstract base class is slow to say no."""

    __instancecheck__ = type.__instancecheck__


class Stated(BaseModel, metaclass=_Concrete):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def number_fields(cls) -> tuple[str, ...]:
        """The names of the fields that hold one number."""
        kinds = {
            name: get_args(info.annotation) or (info.annotation,) for name, info in cls.model_fields.items()
        }
        return tuple(name for name, kind in kinds.items() if kind[0] in (int, Decimal) and ... not in kind)

    def numbers(self) -> dict[str, int | Decimal]:
        """The numbers that were stated at this level, by name."""
        items = self.__dict__.items()
        return {name: value for name, value in items if value is not None and type(value) in (int, Decimal)}

    def among(self, names: Collection[str]) -> dict[str, Any]:
        """Those of these fields that were stated, in the order of `names`."""
        given, values = self.__pydantic_fields_set__, self.__dict__
        if given.isdisjoint(names):
            return {}
        return {name: values[name] for name in names if name in given and values[name] is not None}

    def stated(self) -> dict[str, Any]:
        """What was stated, as JSON values."""
        return self.model_dump(mode="json", exclude_none=True)


class Terms(Stated):
    """The plan's rules (規約), as far as the calculations depend on them."""

    name: str | None = None
    plan_form: Literal["contract", "fund"] | None = None
    plan_kind: PlanKind | None = None
    simplified: bool | None = None
    payments_per_year: int | None = None
    payment_timing: Literal["advance", "arrears"] | None = None
    allowance_method: AllowanceMethod | None = None
    allowance_contribution_rate: Decimal | None = None
    allowance_reserve_rate: Decimal | None = None
    shortfall_timing: Timing | None = None
    return_method: ReturnMethod | None = None
    deduction_method: DeductionMethod | None = None
    asset_valuation: AssetValuation | None = None
    smoothing_method: SmoothingMethod | None = None
    smoothing_years: int | None = None
    smoothing_corridor: Decimal | None = None
    corridor_base: Literal["net_assets", "fixed_assets"] | None = None
    stepped_outlook: Literal["next_year", "year_after_next", "level"] | None = None
    declining_outlook: Literal["scheduled", "liability"] | None = None
    tekinen_succession_date: datetime.date | None = None
    adjustment_timing: Timing | None = None
    phasing_years: int | None = None

    @property
    def arrears(self) -> bool:
        return self.payment_timing == "arrears"

    def amended(self, change: "Terms") -> "Terms":
        return self.model_copy(update=change.among(Terms.model_fields))


class Section(Stated):
    """A 給付区分 whose assets are kept apart."""

    name: str
    net_assets: int
    minimum_funding: int


class Outlook(Stated):
    """What the amount of a 特例掛金 rests on. A recalculation at the year-end may restate any of it."""

    pending_shortfall_contribution: int | None = None
    transfer_contributions: int | None = None
    transferred_assets: int | None = None
    previous_minimum_funding: int | None = None
    previous_discontinuance_rate: Decimal | None = None
    next_discontinuance_rate: Decimal | None = None
    years_since_improvement: int | None = None
    next_minimum_funding: int | None = None
    next_asset_change: int | None = None
    next_contributions: int | None = None
    next_benefits: int | None = None
    next_yield: Decimal | None = None
    sections: tuple[Section, ...] | None = None


class YearEndInputs(Outlook):
    """What only a closing states for its funding tests."""

    allowance: int | None = None
    shortfall_rule: ShortfallRule | None = None
    contributions_nil: bool | None = None
    deduction_start: datetime.date | None = None
    net_cash_flow: int | None = None
    income_return: int | None = None
    book_return: int | None = None


class SuccessorMovements(Stated):
    """Of the 承継事業所償却積立金, since the last valuation."""

    successor_reserve_added: int | None = None
    successor_reserve_return: int | None = None
    successor_reserve_used: int | None = None


class RiskSharingInputs(Stated):
    """The valuation of a リスク分担型企業年金. The list has the parts of the first that fall in each coming year."""

    unadjusted_benefit_pv: int | None = None
    risk_sharing_contribution_pv: int | None = None
    yearly_benefit_pvs: tuple[int, ...] | None = None
    current_adjustment_rate: Decimal | None = None


class RecoveryPlan(Stated):
    """The lists start with the year after next. One amount of benefits serves for every year."""

    recovery_yield: Decimal
    recovery_years: int | None = None
    recovery_rate: Decimal | None = None
    average_yield: Decimal | None = None
    projected_benefits: tuple[int, ...] | None = None
    projected_minimum_funding: tuple[int, ...] | None = None
    recovery_contribution: int | None = None


class AssetMix(Stated):
    domestic_bonds: int | None = None
    domestic_equities: int | None = None
    foreign_bonds: int | None = None
    foreign_equities: int | None = None
    general_account: int | None = None
    short_term: int | None = None
    other: int | None = None


class ClassWeight(Stated):
    asset_class: RiskClass
    weight: Decimal


class OtherHolding(Stated):
    """A part of the other assets, with one of the four ways of giving it a risk."""

    name: str
    amount: int
    treated_as: RiskClass | None = None
    treated_as_mix: tuple[ClassWeight, ...] | None = None
    coefficient: Decimal | None = None
    index_history: tuple[Decimal, ...] | None = None


class ClassAssumption(Stated):
    asset_class: AssetClass
    weight: Decimal | None = None
    coefficient: Decimal | None = None
    volatility: Decimal | None = None
    expected_return: Decimal | None = None


class Correlation(Stated):
    asset_class: AssetClass
    with_class: AssetClass
    correlation: Decimal


class RiskInputs(Stated):
    asset_mix: AssetMix | None = None
    risk_method: RiskMethod | None = None
    holdings: tuple[OtherHolding, ...] | None = None
    risk_classes: tuple[ClassAssumption, ...] | None = None
    correlations: tuple[Correlation, ...] | None = None
