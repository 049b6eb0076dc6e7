"""確定年金現価率: the value of 1 a year, paid in instalments for a fixed term."""

from fractions import Fraction

from ledger.core.quantity import Number, Operand, Quantity, logarithm, power, quantity


def discount(rate: Quantity, growth: Quantity | None = None) -> Quantity:
    """One year's discount, net of any growth in the payments."""
    return (1 if growth is None else 1 + growth) / (1 + rate)


def annuity(years: Operand, v: Quantity, per_year: Quantity, *, arrears: bool = False) -> Quantity:
    """(1 − vⁿ) ÷ (m(1 − v^(1/m))). The term may be fractional, and the interest zero or negative."""
    if v.value == 1:
        return quantity(years) * 1
    period = v ** (1 / per_year)
    in_advance = (1 - v**years) / (per_year * (1 - period))
    return in_advance * period if arrears else in_advance


def term_of(factor: Number, v: Number, per_year: int, *, arrears: bool = False) -> Fraction | None:
    """The term whose annuity is `factor`. None if even a perpetuity is worth less."""
    if v == 1:
        return Fraction(factor)
    period = power(v, Fraction(1, per_year))
    left = 1 - factor * per_year * (1 - period) / (period if arrears else 1)
    if left <= 0:
        return None
    return Fraction(round(logarithm(left) / logarithm(v) * 12 * 10**15), 12 * 10**15)
