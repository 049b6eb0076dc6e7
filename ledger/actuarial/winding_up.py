"""残余財産の分配: a terminated plan's residue, shared among its people (令57条1項, 規則99条)."""

from dataclasses import dataclass

import numpy as np

from ledger.actuarial.arrays import Flags, Ints, apportion
from ledger.actuarial.basis import WindingUp

_CLAUSES = {"pro_rata": "イ", "recipients_first": "ロ", "contributors_first": "ハ", "both_first": "ニ"}


@dataclass(frozen=True, slots=True)
class Sharing:
    """Every way of 令57条 meets some claims `first`, and divides what is left by a `key`.

    `shares` is None if something is left and nobody has any of the key.
    """

    article: str
    has_excess: bool
    first: Ints
    key: Ints
    shares: Ints | None


def share_out(
    terms: WindingUp, minimum: Ints, former: Flags, member_funded: Ints, excess_key: Ints
) -> Sharing:
    """`former` are the 受給権者等. Reading: a 掛金負担相当額 is the member-funded benefit, up to `minimum`."""
    has_excess = terms.residue > int(minimum.sum())
    if has_excess:
        article, first, key = "令57条1項1号", minimum, excess_key
    else:
        article, first = f"令57条1項2号{_CLAUSES[terms.method]}", np.zeros_like(minimum)
        if terms.method in ("contributors_first", "both_first"):
            first = np.minimum(member_funded, minimum)
        if terms.method in ("recipients_first", "both_first"):
            first = np.where(former, minimum, first)
        key = minimum - first
    left = terms.residue - int(first.sum())
    shares = (
        apportion(terms.residue, first) if left <= 0 else first + apportion(left, key) if key.any() else None
    )
    return Sharing(article, has_excess, first, key, shares)
