"""The arrays that the valuation works on, and the one place where floats become yen."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ledger.core.findings import Problem, Refused
from ledger.core.text import Text

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

OLDEST = 130
AGES = OLDEST + 2  # the length of an array indexed by age: one more age, at which nobody is left

LARGEST_YEN = 10**15


class Columns:
    """A dataclass of arrays with one element for each member."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, which: Ints | Flags | slice) -> Self:
        own: Any = self
        return type(self)(*(getattr(self, field.name)[which] for field in fields(own)))


def blocks(count: int, size: int) -> Iterator[slice]:
    """Work done block by block stays in the processor's cache, and its memory does not grow."""
    return (slice(start, start + size) for start in range(0, count, size))


def to_yen(amounts: Floats) -> Ints:
    """Each member's figure, half up to the yen. Every total is a sum of these integers."""
    sizes = np.abs(amounts)
    if not sizes.sum() < LARGEST_YEN:
        message = Text(
            "A present value comes to more than 15 digits in yen. Check the units of the census and the rates of the basis.",
            "現価が円で15桁を超えます。加入者データの単位と、評価の前提の率を確認してください。",
        )
        raise Refused([Problem("out_of_range", message)])
    sizes += 0.5
    return np.copysign(sizes, amounts, out=sizes).astype(np.int64)


def total_yen(amounts: Floats | float) -> int:
    return int(to_yen(np.atleast_1d(amounts).astype(float)).sum())


def apportion(amount: int, weights: Ints) -> Ints:
    """Whole yen in proportion to the weights. The odd yen go to the largest remainders, earliest first."""
    whole = int(weights.sum())
    if not amount or not whole:
        return np.zeros_like(weights)
    shares, remainders = np.empty_like(weights), np.empty_like(weights)
    for block in blocks(len(weights), 65_536):
        products = weights[block].astype(object) * amount  # beyond 64 bits
        shares[block], remainders[block] = products // whole, products % whole
    shares[np.argsort(-remainders, kind="stable")[: amount - int(shares.sum())]] += 1
    return shares
