"""Which fields a choice of method leaves in use, and the style sheet that hides the others without a script.

Nothing that is hidden is ever sent: an input with a value, a mistake or the focus stays in view. A browser
without `:has()` shows every field.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import get_args

from pydantic import BaseModel

from ledger.events.fiscal import UNIT_SIZE, Opening, TermsChange
from ledger.events.life import EmployerExit, PlanTransfer
from ledger.events.parts import RiskSharingInputs
from ledger.events.schedules import Finite, Level, Schedule, SpecialSchedule
from ledger.plan.contributions.schedules.design import READ_BY
from ledger.rules.layers import Method
from nenkin.files.parsing.fields import shape_of

_BLANK = ""
_WITH_A_TERM = ("level", "flexible", "stepped")
_ANY_METHOD = {name: get_args(Method) for name in SpecialSchedule.model_fields if name != "method"}
_ORDINARY = ("actuarial_liability", "special_contribution_pv", "risk_contribution_pv", "minimum_funding")
_BY_TERMS: dict[str, dict[str, tuple[str, ...]]] = {
    "allowance_method": {
        "allowance_contribution_rate": ("contribution", "lower"),
        "allowance_reserve_rate": ("reserve", "lower"),
    },
    "asset_valuation": dict.fromkeys(
        ("smoothing_method", "smoothing_years", "smoothing_corridor", "corridor_base"), ("smoothed", "lower")
    ),
    "plan_kind": dict.fromkeys(("adjustment_timing", "phasing_years"), ("risk_sharing",)),
}

# A model, the choice that decides, and the values of that choice under which each field is in use.
# A choice with a leading dot is that of the enclosing group, and not the event's own.
_IN_USE: tuple[tuple[type[BaseModel], str, Mapping[str, tuple[str, ...]]], ...] = (
    (Schedule, ".method", _ANY_METHOD | READ_BY | {"basis": _WITH_A_TERM}),
    (SpecialSchedule, ".method", {"years": _WITH_A_TERM}),
    (Level, ".basis", {"rate": ("payroll",), "per_member": ("member",), "amount": ("fixed", _BLANK)}),
    (Finite, ".basis", {"amount": ("fixed",), "growth": ("payroll", "member")}),
    *((Opening, choice, fields) for choice, fields in _BY_TERMS.items()),
    # In a change of terms a blank choice is the one in force, whichever that is.
    *(
        (TermsChange, choice, {name: (*values, _BLANK) for name, values in fields.items()})
        for choice, fields in _BY_TERMS.items()
    ),
    (Opening, "plan_kind", dict.fromkeys(RiskSharingInputs.model_fields, ("risk_sharing",))),
    (Opening, "plan_kind", dict.fromkeys(_ORDINARY, ("ordinary", _BLANK))),
    (Opening, "standard", dict.fromkeys(("deterioration_risk", "risk_contribution_pv"), ("new", _BLANK))),
    (PlanTransfer, "direction", {"ends_plan": ("out",)}),
    (PlanTransfer, "kind", dict.fromkeys(("minimum_funding_uncut", "minimum_funding_cut"), ("dc",))),
    (PlanTransfer, "method", dict.fromkeys(("key_total", "key_moved"), ("pro_rata", "pensioners_first"))),
    (PlanTransfer, "method", dict.fromkeys(("pensioners_total", "pensioners_moved"), ("pensioners_first",))),
    (
        EmployerExit,
        "method",
        {
            "special_contribution_pv": ("1", "2", "4", "5"),
            "net_assets": ("2", "3", "4", "5"),
            "actuarial_assets": ("2", "5"),
            "reserve": ("2", "5"),
            "other_increase": ("2", "5"),
            "minimum_funding": ("3", "4", "5"),
        },
    ),
)
_IN_SIGHT = (
    ":focus-within, .wrong, .asked, :has(.wrong, .asked, :is(input, textarea):not(:placeholder-shown), "
    'option:checked:not([value=""]))'
)


def _options(model: type[BaseModel], choice: str) -> tuple[str, ...]:
    return (_BLANK, *shape_of(Schedule if choice[0] == "." else model).fields[choice.lstrip(".")].options)


@cache
def hidden_by(model: type[BaseModel], name: str) -> frozenset[str]:
    """The choices under which a field is out of use, each as `choice=value`."""
    return frozenset(
        f"{choice}={option}"
        for owner, choice, fields in _IN_USE
        if issubclass(model, owner) and name in fields
        for option in _options(owner, choice)
        if option not in fields[name]
    )


@cache
def style_sheet() -> str:
    return "\n".join(dict.fromkeys(_rules())) + "\n"


def _rules() -> Iterator[str]:
    for model, choice, _ in _IN_USE:
        scope = (
            f'.block:has(> .field [name$="{choice}"]' if choice[0] == "." else f'.entry:has([name="{choice}"]'
        )
        for option in _options(model, choice):
            unused = f'[data-unused~="{choice}={option}"]:not({_IN_SIGHT})'
            yield f'{scope} [value="{option}"]:checked) {unused} {{ display: none; }}'
    # Each amount's unit, and last year's figure beside it, follow the unit that is chosen.
    yield '.entry:has([name="unit"]) [data-unit] { display: none; }'
    for option in (_BLANK, *UNIT_SIZE):
        chosen = f'.entry:has([name="unit"] [value="{option}"]:checked)'
        yield f'{chosen} [data-unit="{option or "円"}"] {{ display: inline; }}'
