"""Exact numbers that remember how they were calculated.

A formula written with `Quantity` operands yields its value and its own text. An unknown operand
makes the result unknown. The functions have the meaning of their spreadsheet namesakes, so that a
formula can be written into a workbook as it stands.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

Number = int | Fraction

# Roots are the only inexact step. Thirty-four digits leave eighteen to spare on the largest amount.
PRECISE = Context(prec=34)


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
        bound = quantity(other).value
        return self.value is not None and bound is not None and self.value > bound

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

    def __add__(self, other: Operand) -> Quantity:
        other = other if isinstance(other, Quantity) else quantity(other)
        a, b = self.value, other.value
        return Quantity(None if a is None or b is None else a + b, "+", (self, other))

    def __sub__(self, other: Operand) -> Quantity:
        other = other if isinstance(other, Quantity) else quantity(other)
        a, b = self.value, other.value
        return Quantity(None if a is None or b is None else a - b, "-", (self, other))

    def __mul__(self, other: Operand) -> Quantity:
        other = other if isinstance(other, Quantity) else quantity(other)
        a, b = self.value, other.value
        # A fraction is quicker on the left of an integer than on its right.
        product = None if a is None or b is None else b * a if type(a) is int else a * b
        return Quantity(product, "*", (self, other))

    def __truediv__(self, other: Operand) -> Quantity:
        other = other if isinstance(other, Quantity) else quantity(other)
        a, b = self.value, other.value
        return Quantity(None if a is None or not b else Fraction(a, b), "/", (self, other))

    def __pow__(self, other: Operand) -> Quantity:
        other = other if isinstance(other, Quantity) else quantity(other)
        a, b = self.value, other.value
        return Quantity(
            None if a is None or b is None or a.numerator <= 0 else power(a, b), "^", (self, other)
        )

    def __radd__(self, other: Number) -> Quantity:
        return quantity(other) + self

    def __rsub__(self, other: Number) -> Quantity:
        return quantity(other) - self

    def __rmul__(self, other: Number) -> Quantity:
        return quantity(other) * self

    def __rtruediv__(self, other: Number) -> Quantity:
        return quantity(other) / self


Operand = Quantity | Number | Decimal | None
UNKNOWN = Quantity(None)
ZERO = Quantity(0)


def quantity(value: Operand) -> Quantity:
    if isinstance(value, Quantity):
        return value
    return Quantity(Fraction(value) if isinstance(value, Decimal) else value)


def total(first: Quantity, *rest: Quantity) -> Quantity:
    for term in rest:
        first = first + term
    return first


def larger(first: Operand, second: Operand) -> Quantity:
    x, y = quantity(first), quantity(second)
    return Quantity(None if x.value is None or y.value is None else max(x.value, y.value), "MAX", (x, y))


def smaller(first: Operand, second: Operand) -> Quantity:
    x, y = quantity(first), quantity(second)
    return Quantity(None if x.value is None or y.value is None else min(x.value, y.value), "MIN", (x, y))


def below(first: Operand, second: Operand) -> Quantity:
    x, y = quantity(first), quantity(second)
    a, b = x.value, y.value
    less = None if a is None or b is None else a.numerator * b.denominator < b.numerator * a.denominator
    return Quantity(less, "<", (x, y))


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
    operands = (amount, Quantity(places))
    if amount.value is None or (places == 0 and type(amount.value) is int):
        return Quantity(amount.value, how, operands)
    top, bottom = abs(amount.value.numerator), amount.value.denominator
    top, bottom = (top * 10**places, bottom) if places >= 0 else (top, bottom * 10**-places)
    if how == "ROUND":
        steps = (2 * top + bottom) // (2 * bottom)
    else:
        steps = -(-top // bottom) if how == "ROUNDUP" else top // bottom
    if amount.value.numerator < 0:
        steps = -steps
    return Quantity(Fraction(steps, 10**places) if places > 0 else steps * 10**-places, how, operands)


def round_half_up(value: Number) -> int:
    if type(value) is int:
        return value
    size = (2 * abs(value.numerator) + value.denominator) // (2 * value.denominator)
    return -size if value.numerator < 0 else size


def power(base: Number, exponent: Number) -> Fraction:
    return _power(base.numerator, base.denominator, exponent.numerator, exponent.denominator)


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
