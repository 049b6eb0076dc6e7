"""A schedule that is being set, and whether what was stated for it fits together."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import floor

from ledger.core.findings import Notice
from ledger.core.glossary import choice_label, field_label
from ledger.core.quantity import ZERO, Quantity, rounded_up
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet, missing_inputs
from ledger.events.schedules import Finite, Level, Schedule
from ledger.plan.posting import Posting
from ledger.rules import tekinen
from ledger.rules.amortisation import PLACES, ROUNDING, places_of, rule_level
from ledger.rules.calendar import end_of
from ledger.rules.layers import (
    LEVEL,
    Basis,
    ContributionKind,
    Layer,
    Part,
    key_of,
    named,
    value_going_on,
)

LONGEST_TERM = 150  # years. Beyond it a term is a slip, whatever the exception

# What only some methods read.
READ_BY = {
    "share": ("declining_balance",),
    "lump_sum_finish": ("declining_balance",),
    "steps": ("stepped",),
    **dict.fromkeys(("rate", "per_member", "amount", "growth"), ("level", "flexible", "stepped")),
}


@lru_cache(maxsize=256)
def exact_years(years: Decimal) -> Fraction:
    """A term written as 1年1か月 or 1.0833 is thirteen months exactly."""
    months = Fraction(years) * 12
    return Fraction(round(months), 12) if round((months - round(months)) * 1000) == 0 else Fraction(years)


def whole_months(years: Quantity, *, up: bool = False) -> Quantity:
    """A limit on a term as a plan's rules would put it."""
    if years.value is None:
        return years
    months = years.value * 12
    return Quantity(
        Fraction(-floor(-months + Fraction(1, 10**6)) if up else floor(months + Fraction(1, 10**6)), 12)
    )


@dataclass(frozen=True, slots=True)
class Design:
    """One schedule being set. `binding`: the law's limits apply, as they do not to an opening's."""

    post: Posting
    kind: ContributionKind
    spec: Finite
    day: date  # the base date, whose end is time zero
    start: Fraction
    amount: Quantity  # to be funded; unknown if the stated level alone decides
    old_pv: Quantity = ZERO  # of the old layers that go on
    part: Part | None = None
    prefix: str = ""  # of that part's fields in the event
    binding: bool = True
    between_valuations: bool = (
        False  # a 掛金変更: the limits that the old layers set apply to a 財政計算 only
    )

    @property
    def field(self) -> str:
        return f"{self.prefix}{self.kind}_contribution"

    @property
    def old_layers(self) -> list[Layer]:
        """Those of the same kind and part."""
        return [
            layer for layer in self.post.books.layers(self.kind) if key_of(layer.part) == key_of(self.part)
        ]

    def limit(self, name: str) -> Quantity:
        """A limit of the law, as it applies to this plan."""
        law, sheet = self.post.law, Sheet("", self.post.facts)
        if name == "special_years_max":
            return tekinen.years_line(sheet, law, name, self.day)
        if name == "share_min" and self.kind == "special":
            return tekinen.least_share(sheet, law, self.day)
        return law.value(name, self.day)

    @property
    def at(self) -> Fraction:
        return end_of(self.day)

    @property
    def basis(self) -> Basis:
        return next(iter(self.spec.levels()), self.spec.basis or "fixed")

    def article(self, item: int) -> str:
        return f"規則46条1項{item}号" if self.kind == "special" else f"規則46条の2第1項第{item}号"

    def facts(self, **more: Quantity | Fraction | None) -> Facts:
        spec = self.spec
        delay = 0 if spec.immediate else max(self.start - self.at, Fraction(0))
        if self.part:
            more |= {
                name: Quantity(getattr(self.part, name), seq=self.part.seq) for name in ("payroll", "members")
            }
        return self.post.facts.plus(
            amount_to_fund=self.amount,
            old_contribution_pv=self.old_pv,
            delay_years=delay,
            growth=spec.growth,
            **more,
        )

    def beside(self, layers: Iterable[Layer]) -> Design:
        """With these old layers going on, which leaves less for the new one to fund."""
        sheet = value_going_on(layers, self.post.facts, self.at)
        if not self.lacks(sheet["old_contribution_pv"]) and sheet["old_contribution_pv"].value:
            self.post.adopt(sheet)
        return replace(self, old_pv=self.post.here(sheet["old_contribution_pv"]))

    @property
    def nothing_to_fund(self) -> bool:
        return Quantity(Fraction(1, 2)).exceeds(self.amount - self.old_pv) and not self.spec.levels()

    def adopt(self, sheet: Sheet) -> None:
        sheet.caption = named(self.kind, self.part)
        self.post.adopt(sheet)

    def lacks(self, result: Quantity) -> bool:
        if result.known:
            return False
        why = Text(
            "the schedule of the {f} is calculated from it, and it is unknown or zero",
            "{f}の算定に必要ですが、不明または0です",
            f=field_label(f"{self.kind}_contribution"),
        )
        for name in missing_inputs(result) or ["payroll" if self.basis == "payroll" else "members"]:
            wanted = f"{self.kind}_contribution_pv" if name == "amount_to_fund" else name
            is_own = name in ("amount_to_fund", "payroll", "members")
            self.post.require(wanted, why, field=self.prefix * is_own + wanted)
        return True

    def needs(self, name: str, why: Text, article: str | None = None) -> None:
        self.post.require(name, why, article, f"{self.field}.{name}")


def check_rounded_level(
    post: Posting, basis: Basis, stated: Quantity, actuarial: Quantity, field: str, *, at_most: bool = False
) -> None:
    """Against the 数理上 figure, rounded at the 規約's own precision. Within the usual precision, a miss only warns."""
    name, precisions = LEVEL[basis], (PLACES[basis], places_of(basis, stated))
    if at_most:
        usual, own = (rounded_up(actuarial, places) for places in precisions)
        if not stated.exceeds(usual):
            post.doubt(name, stated, None, own, ROUNDING)
        post.within(name, stated, None, usual, ROUNDING, field)
        return
    usual, own = (rule_level(actuarial, basis, None, places) for places in precisions)
    if usual.exceeds(stated):
        post.within(name, stated, own, None, ROUNDING, field)
    else:
        post.doubt(name, stated, own, None, ROUNDING)


def well_formed(post: Posting, spec: Level, field: str, basis: Basis) -> bool:
    with post.trial() as objections:
        _check_form(post, spec, field, basis)
    return not objections


def _check_form(post: Posting, spec: Level, field: str, basis: Basis) -> None:
    stated = {*spec.levels(), getattr(spec, "basis", None) or basis}
    for step in getattr(spec, "steps", None) or ():
        stated |= set(step.levels())
    if stated != {basis}:
        post.object(MIXED_BASIS, field=field)
    if basis == "fixed" and getattr(spec, "growth", None):
        post.object(FIXED_DOES_NOT_GROW, field=f"{field}.growth")
    if isinstance(spec, Schedule):
        unread = [
            name
            for name, methods in READ_BY.items()
            if getattr(spec, name) is not None and spec.method not in methods
        ]
        for name in unread + ["basis"] * (
            spec.method == "declining_balance" and spec.basis not in (None, "fixed")
        ):
            post.object(
                NOT_READ_BY_METHOD,
                field=f"{field}.{name}",
                f=field_label(name),
                method=choice_label("method", spec.method),
            )
    for name in ("years", "old_years", "rate_cut_years"):
        post.possible(name, getattr(spec, name, None), None, LONGEST_TERM, "規則46条", f"{field}.{name}")


MIXED_BASIS = Notice(
    "mixed_basis",
    "法55条4項2号",
    "A contribution is a rate of payroll, an amount per member or a fixed amount: state one of them.",
    "掛金は、給与比例、1人あたり定額、固定額のどれか1つで入力します。",
)
FIXED_DOES_NOT_GROW = Notice(
    "wrong_method",
    None,
    "A fixed amount does not change with payroll or headcount.",
    "固定額の掛金には、給与や加入者数の変動を見込みません。",
)
NOT_READ_BY_METHOD = Notice(
    "wrong_method",
    None,
    "{f} is not read by the method “{method}”.",
    "{f}は「{method}」では使いません。",
)
