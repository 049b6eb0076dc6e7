"""One column of a statement in yen, with each line on its side."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import Kind
from ledger.core.text import Text
from ledger.events.fiscal import UNIT_SIZE
from ledger.rules.chart import Side, chart
from ledger.rules.statements import ASSETS, LIABILITIES
from nenkin.files.parsing.cells import Flawed
from nenkin.files.parsing.numbers import Unreadable, parse_decimal, parse_yen
from nenkin.files.source import folded
from nenkin.files.statements.periods import Period
from nenkin.files.statements.publication import EITHER_LANE, Line, Section
from nenkin.files.statements.tokens import Token
from nenkin.files.statements.vocabulary import Word, figure_shape
from nenkin.files.tables.headings import resolve

OPPOSITE: dict[Side, Side] = {"asset": "liability", "liability": "asset", "cost": "income", "income": "cost"}
FLOWS = ("cost", "income")
FUNDS = {
    "fund_deficit": ("carried_deficit", "deficit"),
    "fund_surplus": ("separate_reserve", "successor_reserve", "surplus"),
}

# Printed with or without △. With it, they may stand on the other side as a deduction.
_TAKEN_OFF = ("deficit", "carried_deficit", "fund_deficit", "special_contribution_pv", "investment_loss")
_BRACKETS_MEAN_MINUS = ("surplus", "investment_income", *_TAKEN_OFF)
_OF_THE_FUND = ("surplus", "deficit", "deficit_cleared", "reserve_top_up", "reserve_drawdown")
_RESULTS = {"surplus": "surplus", "fund_surplus": "surplus", "deficit": "deficit", "fund_deficit": "deficit"}


@dataclass(frozen=True, slots=True)
class Amount:
    """`step` is its last printed digit and `slack` all that rounding may have moved it, in yen."""

    yen: int
    unit: int
    step: int
    slack: int
    place: Text

    def __add__(self, other: Amount) -> Amount:
        unit, step = max(self.unit, other.unit), max(self.step, other.step)
        return Amount(self.yen + other.yen, unit, step, self.slack + other.slack, self.place)

    def __neg__(self) -> Amount:
        return replace(self, yen=-self.yen)

    def __abs__(self) -> Amount:
        return replace(self, yen=abs(self.yen))

    def agrees(self, total: Amount) -> bool:
        """Amounts that were cut or rounded miss their printed sum by less than their steps together."""
        room = max(self.slack, total.slack) + (total.step if total.step > self.step else 0)
        return abs(self.yen - total.yen) < max(room, 1)

    def printed(self, unit: int) -> str:
        return f"{(Decimal(self.yen) / unit).normalize():,f}".replace("-", "△")


def summed(amounts: Sequence[Amount]) -> Amount:
    return sum(amounts[1:], amounts[0])


@dataclass(slots=True)
class Posting:
    """`side` is where it is printed, if that can be told. `counted` is what it adds to that side's total."""

    line: Line
    word: Word
    amount: Amount
    side: Side | None = None
    is_sure: bool = True
    inside: bool = False
    deducted: bool = False
    counted: Amount | None = None
    read_as: Text | None = None

    @property
    def heading(self) -> str:
        return chart()[self.word.name].heading if self.word.sort == "account" else ""


@dataclass(slots=True)
class Amounts:
    """Reads a section's amounts, in the unit that each has."""

    section: Section
    problems: list[Problem]
    notices: list[Finding]
    _own: list[tuple[int, int]] = field(default_factory=list)  # amounts that name their unit, with it
    _known: dict[int, Amount | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for line in self.section.lines:
            for token, _ in line.cells.values():
                try:
                    yen, unit = parse_yen(token.value)
                except Unreadable:
                    continue
                if unit is None and line.unit in UNIT_SIZE:
                    yen, unit = yen * UNIT_SIZE[line.unit], UNIT_SIZE[line.unit]
                self._own += [(abs(yen), unit)] if unit else []

    def of(self, line: Line, period: Period) -> Amount | None:
        token, place = line.cells.get(period, (None, line.place))
        if token is None or token.value is None or not is_amount(line):
            return None
        if id(token) not in self._known:
            try:
                self._known[id(token)] = self._read(line, period, token, place)
            except Unreadable as error:
                message = Text(
                    "“{value}” cannot be the amount of “{words}”: {why}.",
                    "「{words}」の「{value}」: {why}。",
                    value=token.text[:60],
                    words=line.words[:60],
                    why=error.reason,
                )
                self.problems.append(Problem(error.code, message, place=place))
                self._known[id(token)] = None
        return self._known[id(token)]

    def _read(self, line: Line, period: Period, token: Token, place: Text) -> Amount:
        if isinstance(token.value, Flawed):
            raise token.value.error
        text = folded(token.value) if isinstance(token.value, str) else f"{parse_decimal(token.value):f}"
        if re.search("[兆億万千円¥\\\\]", text):
            yen, own = parse_yen(text)
            unit = own or 1
            if unit >= UNIT_SIZE["億円"]:  # a round 3億円 among 2億5,000万円
                unit = min((size for _, size in self._own if size > 1), default=unit)
        else:
            unit = self._unit(line, period, text, place)
            yen = parse_yen(token.value, unit)[0]
        decimals = re.search(r"\.([0-9]{1,8})", text)
        step = 0 if unit == 1 else max(unit // 10 ** len(decimals[1] if decimals else ""), 1)
        name = line.word.name
        is_signed = name in _BRACKETS_MEAN_MINUS or line.word.sort == "difference" or not period.has_figures
        if (
            token.inside
            and is_signed
            and not line.inside
            and not (name == "investment_income" and self._has_parts(name))
        ):
            yen = -abs(yen)
        return Amount(yen, unit, step, step, place)

    def _has_parts(self, heading: str) -> bool:
        names = {line.word.name for line in self.section.lines if line.word.sort == "account"} - {heading}
        return any(chart()[name].heading == heading for name in names)

    def _unit(self, line: Line, period: Period, text: str, place: Text) -> int:
        if stated := line.unit or period.unit or self.section.unit:
            return UNIT_SIZE.get(stated, 1)
        number, unit = abs(parse_decimal(text)), self._own[0][1] if self._own else 1
        if unit > 1 and number * unit <= 100 * max(yen for yen, _ in self._own):
            # Notes to the accounts name the unit on their first row only.
            name = [name for name, size in UNIT_SIZE.items() if size <= unit][-1]
            notice = Finding("unit_carried_down", "warning", _carried_down(self.section.place, name))
            self.notices += [notice] if notice not in self.notices else []
            return unit
        if self.section.unit_doubt and not self._own:
            (words, where), self.section.unit_doubt = self.section.unit_doubt, None
            self.problems.append(Problem("unit_in_doubt", _no_unit(words, where), place=place))
        return 1


def is_amount(line: Line) -> bool:
    found = resolve(figure_shape(), line.word.name) if line.word.sort == "field" else None
    return line.word.sort != "side" and (found is None or found[1].kind in (Kind.YEN, Kind.SIGNED))


def postings_of(section: Section, period: Period, amounts: Amounts) -> list[Posting]:
    sides, sure = printed_sides(section.lines)
    postings = [
        Posting(line, line.word, amount, side, is_sure, line.inside)
        for line, side, is_sure in zip(section.lines, sides, sure, strict=True)
        if line.word.sort not in ("unknown", "aside") and (amount := amounts.of(line, period))
    ]
    headings = {posting.heading for posting in postings if not posting.inside}
    is_gross = "fixed_assets" not in headings and not headings.isdisjoint((*ASSETS, *LIABILITIES))
    for posting in postings:
        if is_gross and posting.line.words == "年金資産":  # beside the other accounts, it is what is invested
            posting.word = Word("account", "fixed_assets", "asset")
        _settle(posting, postings)
    for side in ("cost", "liability"):
        # A table of one column may show all that is taken off with △.
        off = [p for p in postings if p.side == side and p.word.sort == "account" and p.amount.yen]
        off = [p for p in off if p.heading not in ("surplus", "reserve_increase", "reserve", *_TAKEN_OFF)]
        for posting in off if all(p.amount.yen < 0 for p in off) else ():
            posting.amount = -posting.amount
    return postings


def _has_own_side(line: Line) -> bool:
    if line.word.sort == "account":
        return line.word.name not in (*_RESULTS, *_TAKEN_OFF) and line.words != "純資産"
    return line.word.side is not None


def printed_sides(lines: Sequence[Line]) -> tuple[list[Side | None], list[bool]]:
    """A line that could stand on several sides takes that of the nearest line above it, or else below."""
    own = [(n, line) for n, line in enumerate(lines) if _has_own_side(line)]
    changes = sum(a.word.side == OPPOSITE.get(b.word.side or "asset") for (_, a), (_, b) in pairwise(own))
    statements = len({line.word.side in FLOWS for _, line in own})
    two_lanes = changes > statements or any(line.lane == (1, 1) for line in lines)
    sides: list[Side | None] = []
    sure = []
    for number, line in enumerate(lines):
        near = [each for n, each in reversed(own) if n <= number] + [each for n, each in own if n > number]
        placed = (each for each in near if each.lane != EITHER_LANE or not two_lanes or _is_cell(each))
        above = next((e for e in placed if e.lane[0] <= line.lane[1] and line.lane[0] <= e.lane[1]), None)
        if _has_own_side(line):
            sides.append(line.word.side)
        elif (
            above
            and near
            and (above.word.side in FLOWS) != (near[0].word.side in FLOWS)
            and not _is_cell(line)
        ):
            sides.append(near[0].word.side)
            above = None
        else:
            sides.append((above or near[0]).word.side if near else None)
        is_loose = two_lanes and line.lane == EITHER_LANE and not _is_cell(line)
        sure.append(_has_own_side(line) or (above is not None and not is_loose))
    return sides, sure


def _is_cell(line: Line) -> bool:
    return any(token.alone for token, _ in line.cells.values())


def _settle(posting: Posting, postings: Sequence[Posting]) -> None:
    """基本金 and the year's result mean one thing in the balance sheet, and another in the income statement."""
    word, printed = posting.word, posting.side
    if word.sort == "fund":
        if printed in FLOWS and any(p.word.name in _OF_THE_FUND and p.side == printed for p in postings):
            posting.word = Word("group")
            return
        side = (
            printed if printed in FLOWS or (posting.is_sure and printed) else _side_of_fund(posting, postings)
        )
        word = Word("account", "fund_deficit" if side in ("asset", "income") else "fund_surplus")
    if word.sort != "account":
        return
    name = _RESULTS.get(word.name, word.name) if printed in FLOWS else word.name
    side = chart()[name].side
    if name in _RESULTS and printed in FLOWS:
        side = "cost" if name == "surplus" else "income"
    if name == "fund_surplus" and posting.amount.yen < 0:
        name, side, printed = "fund_deficit", "asset", "liability"
    if name in _TAKEN_OFF and posting.amount.yen < 0:
        posting.amount = -posting.amount
        posting.deducted = printed == OPPOSITE[side]
    posting.word, posting.side = Word("account", name), OPPOSITE[side] if posting.deducted else side


def _side_of_fund(posting: Posting, postings: Sequence[Posting]) -> Side:
    """Where the text has lost its lanes: by the lines that make it up, or else by the side that falls short."""
    for fund, parts in FUNDS.items():
        amounts = [
            abs(each.amount) for each in postings if each.word.name in parts and each.side not in FLOWS
        ]
        if amounts and summed(amounts).agrees(posting.amount):
            return chart()[fund].side
    funds = [each for each in postings if each.line.word.sort == "fund" and each.side not in FLOWS]
    if len(funds) == 2:
        return "asset" if funds[0] is posting else "liability"
    sums = {"asset": 0, "liability": 0}
    for each in postings:
        if (
            each.word.sort == "account"
            and each.word.name == each.heading
            and chart()[each.heading].side in sums
        ):
            sums[chart()[each.heading].side] += abs(each.amount.yen)
    return "asset" if sums["asset"] < sums["liability"] and posting.amount.yen > 0 else "liability"


def _carried_down(place: Text, unit: str) -> Text:
    return Text(
        "{place}: only some amounts name a unit. The others are read in the same unit, {unit}.",
        "{place}: 単位の付いた金額が一部だけのため、ほかの金額も同じ{unit}単位として読みました。",
        place=place,
        unit=unit,
    )


def _no_unit(words: str, place: Text) -> Text:
    return Text(
        "No unit is given for this amount, and {place} says “{words}”. State it above the table, as 単位：千円 or 単位：円.",
        "この金額には単位がありませんが、{place}に「{words}」とあります。表の上に「単位：千円」「単位：円」のように書いてください。",
        place=place,
        words=words,
    )
