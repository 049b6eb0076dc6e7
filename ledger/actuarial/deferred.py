"""What those who have left are owed, where the census gives a balance, points or a lump sum (令37条3号, 4号)."""

from dataclasses import dataclass

import numpy as np

from ledger.actuarial.arrays import Columns, Flags, Floats, Ints
from ledger.actuarial.basis import Section
from ledger.actuarial.census import DEFERRED, Census, filled
from ledger.actuarial.design import RETIREMENT, VOLUNTARY


@dataclass(frozen=True)
class Holdings(Columns):
    """As they stand today. An amount is NaN where it needs a service that is not stated."""

    fund: Floats  # 年金原資, to be turned into a pension at the start age
    lump_sum: Floats
    from_balance: Flags


def holdings(census: Census, section: Section, rows: Ints) -> Holdings:
    """A stated pension or lump sum comes first, and then the balance only repeats it.

    Readings: an account is what was left after any 支給率, while points still need theirs. A balance is a
    pension unless the section has none, or the stated service is too short for any.
    """
    design, deferred = section.design, census["status"][rows] == DEFERRED
    lump_sum = filled(census["deferred_lump_sum"][rows], 0) * deferred
    unstated = deferred & ~(census["annual_pension"][rows] > 0) & (lump_sum == 0)
    balance, service = filled(census["account_balance"][rows], 0), census["service"][rows]
    if design is None:
        return Holdings(np.zeros(len(rows)), lump_sum, np.zeros(len(rows), dtype=bool))
    if design.formula == "points":
        points = filled(census["points"][rows], 0) * design.unit
        rate = design.rate(VOLUNTARY, service) if design.has_rates else 1
        balance = np.where((balance == 0) & (points > 0), points * rate, balance)
    held = unstated & (balance != 0)
    shortest = min((right.service for right in design.rights), default=np.inf)
    any_age = census["full_age"][rows].astype(np.int64)
    as_pension = np.where(np.isnan(service), np.isfinite(shortest), False)
    for cause in range(RETIREMENT, VOLUNTARY + 1):
        as_pension |= design.pensionable(cause, service, any_age)
    return Holdings(
        np.where(held & as_pension, balance, 0), np.where(held & ~as_pension, balance, lump_sum), held
    )
