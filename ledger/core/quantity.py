"""Exact numbers that remember how they were calculated.

A formula written with `Quantity` operands yields its value and its own text. An unknown operand
makes the result unknown. The functions have the meaning of their spreadsheet namesakes, so that a
formula can be written into a workbook as it stands.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from operator import add, sub

Number = int | Fraction

# Roots are the only inexact step. Thirty-four digits leave eighteen to spare on the largest amount.
PRECISE = Context(prec=34)

# A replay makes a hundred quantities for each event. Where most are made, filling one in saves the call of `__init__`.
unfilled = object.__new__


def _operation(
    symbol: str, calculate: Callable[[Number, Number], Number | None]
) -> Callable[[Operand, Operand], Quantity]:
    def apply(first: Operand, second: Operand) -> Quantity:
        if not isinstance(first, Quantity):
            first = _literal(first) if type(first) is int else quantity(first)
        if not isinstance(second, Quantity):
            second = _literal(second) if type(second) is int else quantity(second)
        a, b = first.value, second.value
        result = unfilled(Quantity)
        result.value = None if a is None or b is None else calculate(a, b)
        result.operator, result.operands, result.seq = symbol, (first, second), None
        return result

    return apply


def _product(a: Number, b: Number) -> Number:
    if isinstance(a, int) and isinstance(b, int):
        return a * b
    # `Fraction`'s own operators take twice as long as these pairs of integers.
    (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
    return Fraction(a_top * b_top, a_bottom * b_bottom)


def _quotient(a: Number, b: Number) -> Number | None:
    (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
    return Fraction(a_top * b_bottom, a_bottom * b_top) if b_top else None


def _raised(a: Number, b: Number) -> Number | None:
    top, bottom = a.as_integer_ratio()
    return _power(top, bottom, *b.as_integer_ratio()) if top > 0 else None


def _is_less(a: Number, b: Number) -> bool:
    if type(a) is int and type(b) is int:
        return a < b
    (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
    return a_top * b_bottom < b_top * a_bottom


class Quantity:
    __slots__ = ("operands", "operator", "seq", "value")

    def __init__(
        self,
        value: Number | None,
        operator: str = "",
        operands: tuple[Quantity, ...] = (),
        seq: int | None = None,
    ) -> None:
        self.value = value
        self.operator = operator
        self.operands = operands
        self.seq = seq

    def __repr__(self) -> str:
        return f"Quantity({self.value})"

    @property
    def known(self) -> bool:
        return self.value is not None

    @property
    def positive(self) -> bool:
        return self.value is not None and self.value.numerator > 0

    @property
    def yen(self) -> int | None:
        value = self.value
        return value if value is None or type(value) is int else round_half_up(value)

    def exceeds(self, other: Operand) -> bool:
        """True only when both are known and this is the greater."""
        bound = (other if isinstance(other, Quantity) else quantity(other)).value
        return self.value is not None and bound is not None and _is_less(bound, self.value)

    def otherwise(self, fallback: Operand) -> Quantity:
        return self if self.value is not None else quantity(fallback)

    def walk(self) -> Iterator[Quantity]:
        """This and all that it is calculated from, each once, short of values taken from events."""
        seen, pending = set(), [self]
        while pending:
            node = pending.pop()
            if id(node) not in seen:
                seen.add(id(node))
                yield node
                pending.extend(reversed(node.operands))

    __add__ = _operation("+", add)
    __sub__ = _operation("-", sub)
    __mul__ = _operation("*", _product)
    __truediv__ = _operation("/", _quotient)
    __pow__ = _operation("^", _raised)

    def __radd__(self, other: Number) -> Quantity:
        return Quantity.__add__(other, self)

    def __rsub__(self, other: Number) -> Quantity:
        return Quantity.__sub__(other, self)

    def __rmul__(self, other: Number) -> Quantity:
        return Quantity.__mul__(other, self)

    def __rtruediv__(self, other: Number) -> Quantity:
        return Quantity.__truediv__(other, self)


Operand = Quantity | Number | Decimal | None
UNKNOWN = Quantity(None)
ZERO = Quantity(0)
_literal = lru_cache(maxsize=256)(Quantity)


def quantity(value: Operand) -> Quantity:
    if isinstance(value, Quantity):
        return value
    return Quantity(_exact(value) if isinstance(value, Decimal) else value)


@lru_cache(maxsize=1024)
def _exact(rate: Decimal) -> Fraction:
    return Fraction(*rate.as_integer_ratio())


def total(first: Quantity, *rest: Quantity) -> Quantity:
    for term in rest:
        first = first + term
    return first


larger = _operation("MAX", lambda a, b: b if a < b else a)
smaller = _operation("MIN", lambda a, b: b if b < a else a)
below = _operation("<", _is_less)


def rounded(amount: Quantity, places: int = 0) -> Quantity:
    """Half away from zero (四捨五入)."""
    return _round(amount, places, "ROUND")


def rounded_up(amount: Quantity, places: int = 0) -> Quantity:
    """Away from zero (切上げ)."""
    return _round(amount, places, "ROUNDUP")


def rounded_down(amount: Quantity, places: int = 0) -> Quantity:
    """Toward zero (切捨て)."""
    return _round(amount, places, "ROUNDDOWN")


def _round(amount: Quantity, places: int, how: str) -> Quantity:
    operands = (amount, _literal(places))
    if amount.value is None or (places == 0 and type(amount.value) is int):
        return Quantity(amount.value, how, operands)
    signed, bottom = amount.value.as_integer_ratio()
    top, bottom = (abs(signed) * 10**places, bottom) if places >= 0 else (abs(signed), bottom * 10**-places)
    if how == "ROUND":
        steps = (2 * top + bottom) // (2 * bottom)
    else:
        steps = -(-top // bottom) if how == "ROUNDUP" else top // bottom
    if signed < 0:
        steps = -steps
    return Quantity(_decimals(steps, places) if places > 0 else steps * 10**-places, how, operands)


@lru_cache(maxsize=1024)
def _decimals(digits: int, places: int) -> Fraction:
    return Fraction(digits, 10**places)


def round_half_up(value: Number) -> int:
    if type(value) is int:
        return value
    top, bottom = value.as_integer_ratio()
    size = (2 * abs(top) + bottom) // (2 * bottom)
    return -size if top < 0 else size


def power(base: Number, exponent: Number) -> Fraction:
    return _power(*base.as_integer_ratio(), *exponent.as_integer_ratio())


@lru_cache(maxsize=4096)
def _power(top: int, bottom: int, times: int, root: int) -> Fraction:
    """By integers, which hash much faster than fractions."""
    if root == 1 and -200 <= times <= 200:
        return Fraction(top, bottom) ** times
    return Fraction(PRECISE.power(PRECISE.divide(top, bottom), PRECISE.divide(times, root)))


def logarithm(value: Number) -> Fraction:
    return Fraction(PRECISE.ln(to_decimal(value)))


def to_decimal(value: Number) -> Decimal:
    return PRECISE.divide(value.numerator, value.denominator)
