"""A contribution as layers of payments, and what they are worth (実務基準 第3節2(4)).

Every method but the declining balance is a sum of level layers: a step is one more layer, and so is
a year's flexible payment. Times are on the scale of `calendar.start_of`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor
from typing import Literal, get_args

from ledger.core.glossary import label
from ledger.core.quantity import ZERO, Number, Quantity, rounded, total
from ledger.core.text import Text, verbatim
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import day_at

ContributionKind = Literal["normal", "special", "risk", "exceptional", "admin"]
CONTRIBUTION_KINDS: tuple[ContributionKind, ...] = get_args(ContributionKind)
Basis = Literal["fixed", "payroll", "member"]
Method = Literal["level", "flexible", "declining_balance", "stepped"]
Role = Literal["main", "step", "extra", "rate_cut"]

STANDARD = "実務基準 第3節2(4)"
HALF = Fraction(1, 2)

# What the 規約上 figure and the 数理上 figure are called on each basis.
LEVEL = {"fixed": "yearly_amount", "payroll": "rate", "member": "per_member"}
ACTUARIAL_LEVEL = {"fixed": "actuarial_amount", "payroll": "actuarial_rate", "member": "actuarial_per_member"}

# The horizon of a contribution that has no end.
FOREVER = Fraction(9000)


PartKey = tuple[str | None, str | None]


@dataclass(frozen=True, slots=True)
class Part:
    """A 給付区分 or an 実施事業所, with its payroll and headcount as the event `seq` measured them."""

    section: str | None
    employer: str | None
    payroll: int | None
    members: int | None
    seq: int

    @property
    def key(self) -> PartKey:
        return self.section, self.employer

    @property
    def name(self) -> str:
        return " ".join(filter(None, self.key))


def key_of(part: Part | None) -> PartKey | None:
    """None stands for the plan as a whole."""
    return part.key if part else None


@dataclass(frozen=True, slots=True)
class Payment:
    due: Fraction
    amount: Number | None
    in_arrears: bool = False

    def is_paid_by(self, moment: Fraction) -> bool:
        return self.due <= moment if self.in_arrears else self.due < moment


@dataclass(frozen=True, slots=True)
class LevelLayer:
    kind: ContributionKind
    method: Method
    basis: Basis
    level: Number  # 規約上
    start: Fraction
    end: Fraction
    per_year: int
    seq: int
    arrears: bool = False
    growth: Number = 0
    role: Role = "main"
    actuarial: Number | None = None  # 数理上
    upper: Number | None = None  # a flexible contribution's upper limit
    limit: Fraction | None = None  # the latest end that 規則46条2項2号 would allow
    superseded: Fraction = FOREVER  # by a new level, which may be before the end of its last period
    part: Part | None = None
    actuarial_upper: Number | None = None

    def yearly(self, facts: Facts, moment: Fraction) -> Quantity:
        """On the latest payroll or headcount."""
        if not self.start <= moment < self.stop:
            return ZERO
        return self.level * yearly_base(Sheet("", facts), self.basis, Quantity(self.per_year), self.part)

    @property
    def stop(self) -> Fraction:
        return self.end if self.superseded is FOREVER else min(self.end, self.superseded)

    def _begun(self, at: Fraction) -> Fraction:
        """The start of the first period whose payment is still to come."""
        periods, is_whole = _periods(self.start, at, self.per_year)
        if periods < 0:
            return self.start
        return at if is_whole else self.start + Fraction(periods + (not self.arrears), self.per_year)

    def value(self, sheet: Sheet, rate: Quantity, at: Fraction) -> Quantity | None:
        """None if nothing is left to pay."""
        begins = self._begun(at)
        if begins >= self.end:
            return None
        level = sheet.given(LEVEL[self.basis], Quantity(self.level, seq=self.seq), caption=_caption(self))
        per_year = sheet.given("payments_per_year", self.per_year)
        yearly = (
            level if self.basis == "fixed" else level * yearly_base(sheet, self.basis, per_year, self.part)
        )
        v = discount(rate, sheet.given("growth", self.growth) if self.growth else None)
        factor = annuity(sheet.given("remaining_years", self.end - begins), v, per_year, arrears=self.arrears)
        worth = yearly * sheet.derive("factor", factor, STANDARD)
        return worth if begins == at else worth * v ** sheet.given("delay_years", begins - at)

    def payments(self, facts: Facts, at: Fraction, until: Fraction) -> Iterator[Payment]:
        """A term that ends inside a period leaves a last short payment, worth what the annuity says."""
        period, begins, last = Fraction(1, self.per_year), self._begun(at), min(self.end, until)
        each = self.yearly(facts, self.start) * period
        while begins < last:
            ends = begins + period
            due = ends if self.arrears else begins
            amount = each * Quantity(1 + self.growth) ** (due - at) if self.growth else each
            if ends > self.end:
                v = discount(facts["interest_rate"], Quantity(self.growth))
                amount = amount * annuity(self.end - begins, v, Quantity(self.per_year)) * self.per_year
            yield Payment(due, amount.value, self.arrears)
            begins = ends

    def until(self, moment: Fraction) -> LevelLayer:
        """Ended after the last period that begins before this moment."""
        periods, is_whole = _periods(self.start, moment, self.per_year)
        end = min(self.end, self.start + Fraction(max(periods + (not is_whole), 0), self.per_year))
        return replace(self, end=end, superseded=min(self.superseded, moment))


@dataclass(frozen=True, slots=True)
class DecliningLayer:
    """定率: the schedule is fixed when it starts. Each year's payments are valued as made at mid-year."""

    kind: ContributionKind
    share: Number
    rate: Number
    balances: tuple[int, ...]  # at the start of each year; the last is paid in one sum
    open_ended: bool  # no lump-sum finish: it runs on until only a few yen are left
    start: Fraction
    end: Fraction
    seq: int
    method: Method = "declining_balance"
    basis: Basis = "fixed"
    role: Role = "main"
    part: Part | None = None

    def _paid_in(self, year: int) -> int:
        balance = Quantity(self.balances[year])
        return (balance if year == len(self.balances) - 1 else rounded(balance * self.share)).yen or 0

    def yearly(self, facts: Facts, moment: Fraction) -> Quantity:
        return Quantity(self._paid_in(floor(moment - self.start)) if self.start <= moment < self.end else 0)

    def value(self, sheet: Sheet, rate: Quantity, at: Fraction) -> Quantity | None:
        payments = list(self.payments(sheet.facts, at, FOREVER))
        if not payments:
            return None
        year, caption = at - self.start, _caption(self)
        as_set = rate.value == self.rate and self.end == self.start + len(self.balances)
        if as_set and year <= 0:
            balance = sheet.given("balance", Quantity(self.balances[0], seq=self.seq), caption=caption)
            return balance / (1 + rate) ** sheet.given("delay_years", -year) if year else balance
        if as_set and year.denominator == 1:
            last = sheet.given(
                "previous_balance", Quantity(self.balances[int(year) - 1], seq=self.seq), caption=caption
            )
            return sheet.derive(
                "balance", next_balance(last, sheet.given("share", self.share), rate), STANDARD
            )
        worth = total(*(Quantity(p.amount) / (1 + rate) ** (p.due - at) for p in payments))
        sheet.notes.append(
            Text(
                "The declining payments that remain are discounted one by one, each from the middle of its period.",
                "定率の掛金は、残りの拠出額をそれぞれの期間の中央から割り引いて合計しています。",
            )
        )
        return (
            sheet.given("layer_pv", Quantity(worth.value), caption=caption, mark="reading")
            if rate.known
            else worth
        )

    def payments(self, facts: Facts, at: Fraction, until: Fraction) -> Iterator[Payment]:
        for year in range(max(floor(at - self.start), 0), len(self.balances)):
            opens = self.start + year
            first, last = max(opens, at), min(opens + 1, self.end, until)
            if first >= last:
                return
            if year < len(self.balances) - 1:
                yield Payment((first + last) / 2, self._paid_in(year) * (last - first))
            elif opens >= at:
                yield Payment(opens, self._paid_in(year))

    def until(self, moment: Fraction) -> DecliningLayer:
        return replace(self, end=min(self.end, moment), open_ended=self.open_ended and moment >= self.end)


Layer = LevelLayer | DecliningLayer


def _periods(start: Fraction, end: Fraction, per_year: int) -> tuple[int, bool]:
    """How many whole periods lie between two moments, and whether nothing is left over."""
    (a_top, a_bottom), (b_top, b_bottom) = start.as_integer_ratio(), end.as_integer_ratio()
    periods, rest = divmod((b_top * a_bottom - a_top * b_bottom) * per_year, a_bottom * b_bottom)
    return periods, not rest


def next_balance(balance: Quantity, share: Quantity, rate: Quantity) -> Quantity:
    return rounded(balance * (1 + rate) - balance * share * (1 + rate) ** HALF)


def yearly_base(sheet: Sheet, basis: Basis, per_year: Quantity, part: Part | None = None) -> Quantity:
    """What a level of 1 brings in over a year."""
    if basis == "fixed":
        return Quantity(1)
    name = "payroll" if basis == "payroll" else "members"
    if part:
        base = sheet.given(name, Quantity(getattr(part, name), seq=part.seq), caption=verbatim(part.name))
    else:
        base = sheet.given(name)
    return base if basis == "payroll" else base * per_year


def present_value(layers: Iterable[Layer], kind: ContributionKind, facts: Facts, at: Fraction) -> Sheet:
    """Always from the 規約上 figures (実務基準 第4節1(1))."""
    sheet = Sheet("contribution_pv", facts, label(f"{kind}_contribution"))
    sheet.derive(f"{kind}_contribution_pv", rounded(_sum(sheet, layers, at)), STANDARD)
    return sheet


def has_payments(sheet: Sheet) -> bool:
    """Whether a `present_value` has more than its rate of interest and its total."""
    return len(sheet.results) > 2


def value_going_on(layers: Iterable[Layer], facts: Facts, at: Fraction) -> Sheet:
    """Of the old layers beside a new one. It is not rounded, because the new level is calculated from it."""
    sheet = Sheet(
        "contribution_pv",
        facts,
        Text("what goes on beside the new contribution", "新しい掛金のほかに続く部分"),
    )
    sheet.derive("old_contribution_pv", _sum(sheet, layers, at), STANDARD)
    return sheet


def _sum(sheet: Sheet, layers: Iterable[Layer], at: Fraction) -> Quantity:
    rate = sheet.given("interest_rate")
    values = [value for layer in layers if (value := layer.value(sheet, rate, at)) is not None]
    return total(*values) if values else Quantity(0)


def worth(layers: Iterable[Layer], facts: Facts, at: Fraction) -> Quantity:
    """The present value, unrounded and with no worksheet."""
    return Quantity(_sum(Sheet("", facts), layers, at).value)


def yearly_amount(layers: Iterable[Layer], facts: Facts, moment: Fraction) -> Quantity:
    amounts = [layer.yearly(facts, moment) for layer in layers]
    return Quantity(total(*amounts).yen) if amounts else Quantity(0)


def in_force(
    layers: Iterable[Layer], kind: ContributionKind, facts: Facts, moment: Fraction, valued: Fraction
) -> Sheet:
    """The yearly amount at a moment, layer by layer, and the term that was left at the valuation."""
    sheet, amounts, layers = Sheet("in_force", facts, label(f"{kind}_contribution")), [], list(layers)
    for layer in layers:
        if not layer.yearly(facts, moment).value:
            continue
        if isinstance(layer, LevelLayer):
            level = sheet.given(
                LEVEL[layer.basis], Quantity(layer.level, seq=layer.seq), caption=_caption(layer)
            )
            amounts.append(
                level
                if layer.basis == "fixed"
                else level * yearly_base(sheet, layer.basis, Quantity(layer.per_year), layer.part)
            )
        else:
            amounts.append(
                sheet.given(
                    "yearly_amount",
                    Quantity(layer.yearly(facts, moment).value, seq=layer.seq),
                    caption=_caption(layer),
                )
            )
    sheet.derive(
        f"annual_{kind}_contribution", rounded(total(*amounts)) if amounts else Quantity(0), "規則45条"
    )
    end = last_end(layers)
    if kind in ("special", "risk") and end is not None and end < FOREVER:
        sheet.given(
            f"{kind}_contribution_years", Quantity(max(end - valued, Fraction(0)), seq=layers[-1].seq)
        )
    return sheet


def last_end(layers: Iterable[Layer]) -> Fraction | None:
    """When the last payment period ends: `FOREVER` if there is no fixed end, None with no layers."""
    ends = (
        FOREVER if isinstance(layer, DecliningLayer) and layer.open_ended else layer.end for layer in layers
    )
    return max(ends, default=None)


def _caption(layer: Layer) -> Text:
    return Text(
        "{kind} from {day}", "{day}からの{kind}", kind=named(layer.kind, layer.part), day=day_at(layer.start)
    )


def named(kind: ContributionKind, part: Part | None) -> Text:
    term = label(f"{kind}_contribution")
    return Text("{term} of {part}", "{part}の{term}", term=term, part=part.name) if part else term
