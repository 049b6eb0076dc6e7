"""利源分析: how one section's 数理債務 moved in a year, by source. The standard gives no formula, so all is a reading.

Everything is on the earlier basis and its contributions. Each source is what happened less what that basis
expected, so one that raises the liability is a loss.
"""

from dataclasses import dataclass, replace

import numpy as np

from ledger.actuarial import cash_flows
from ledger.actuarial.arrays import Floats, Ints
from ledger.actuarial.basis import Basis
from ledger.actuarial.cash_flows import CONTRIBUTIONS, LUMP_SUMS, PENSIONS, Flows
from ledger.actuarial.census import ACTIVE, DEFERRED, SURVIVOR
from ledger.actuarial.design import RETIREMENT, VOLUNTARY
from ledger.actuarial.funding import ACCRUED_METHODS, Funding
from ledger.actuarial.liabilities import Ongoing, ongoing_annuities
from ledger.actuarial.members import Group, Staff
from ledger.actuarial.projection import Projection, cohorts

SOURCES = (
    "interest_cost",
    "expected_contributions",
    "expected_pensions",
    "lump_sums_due",
    "recipients_settled",
    "salary_effect",
    "leaver_effect",
    "death_effect",
    "entrant_effect",
)
GONE = -1


@dataclass(frozen=True, slots=True)
class Sequel:
    """What became of each row of the earlier census, and which rows of the later one are new."""

    was: Floats  # its status then
    row: Ints  # in the later census, or GONE
    status: Floats  # its status now, or GONE
    liability: Floats  # now; zero if gone
    joined: float  # the liability of the section's new active members
    bereaved: float  # and of its new survivors


def sources(
    basis: Basis, group: Group, own: Ongoing, later: Group, carried: Ongoing, sequel: Sequel
) -> dict[str, float]:
    found = dict.fromkeys(SOURCES, 0.0)
    growth = 1 + float(basis.interest_of(group.section))
    future, future_now = (
        part.funding.future_benefit - part.funding.future_income if part.funding else 0
        for part in (own, carried)
    )
    found["interest_cost"] = future * (growth - 1)
    found["entrant_effect"] = sequel.joined + future_now - future * growth
    _recipients(found, basis, group, own, sequel)
    if own.funding:
        _staff(found, basis, group, own.funding, later.staff, sequel)
    return found


def _expected(found: dict[str, float], opening: float, flows: Flows) -> float:
    """The liability that the basis expected after a year of interest, contributions and benefits."""
    amounts, values = flows.amounts[:, 0], flows.values[:, 0]
    closing = (opening + values[CONTRIBUTIONS] - values[PENSIONS] - values[LUMP_SUMS]) / flows.v
    found["expected_contributions"] += amounts[CONTRIBUTIONS]
    found["expected_pensions"] -= amounts[PENSIONS]
    found["interest_cost"] += (
        closing - opening - amounts[CONTRIBUTIONS] + amounts[PENSIONS] + amounts[LUMP_SUMS]
    )
    return float(closing)


def _recipients(found: dict[str, float], basis: Basis, group: Group, own: Ongoing, sequel: Sequel) -> None:
    """A pensioner who is gone has died, and frees only the part for life. A deferred member took a lump sum."""
    people, flows = group.recipients, cash_flows.of_recipients(basis, group)
    expected = _expected(found, int(own.recipients.sum()), flows)
    paid = people.start <= people.age
    older = replace(
        people,
        age=people.age + 1,
        pension=people.pension * (1 + group.section.pension.increase * paid),
        guarantee=np.maximum(people.guarantee - paid, 0),
    )
    annuities = ongoing_annuities(basis, group.section, 1 / flows.v - 1, basis.multiples)
    guaranteed, life = (older.pension * part for part in older.parts(annuities))
    wait = people.lump_sum_wait - 1
    guaranteed += people.lump_sum * annuities.discount[np.maximum(wait, 0)] * (wait > 0)

    was, now = sequel.was[people.row], sequel.status[people.row]
    widowed = (now == SURVIVOR) & (was != SURVIVOR)
    died, ended = widowed | ((now == GONE) & (was != DEFERRED)), widowed | (now == GONE)
    standing = guaranteed + life * ~died
    found["death_effect"] += standing.sum() - expected
    passed_on = sequel.liability[people.row][widowed].sum() + sequel.bereaved
    found["recipients_settled"] += passed_on - standing[ended].sum() - flows.amounts[LUMP_SUMS, 0]


def _staff(
    found: dict[str, float], basis: Basis, group: Group, funding: Funding, now: Staff, sequel: Sequel
) -> None:
    """A census does not tell a death in service from any other exit, so both count among the leavers."""
    staff, flows = group.staff, cash_flows.of_staff(basis, group, funding)
    expected = _expected(found, int((funding.benefit - funding.income).sum()), flows)
    projection = Projection(basis, group.section, 1 / flows.v - 1, basis.multiples)
    stayed, gone = sequel.status[staff.row] == ACTIVE, sequel.status[staff.row] == GONE

    def liability(members: Staff) -> float:
        if not len(members):
            return 0
        values = projection.values(members)
        if basis.method in ACCRUED_METHODS:
            return float(values.accrued.sum())
        base = values.heads if group.section.contribution.per_member else values.payroll
        return float((values.benefit - funding.rates[stayed] * base).sum())

    foreseen = projection.advanced(staff[stayed])
    actual = now[np.searchsorted(now.row, sequel.row[staff.row[stayed]])]
    as_paid = replace(
        foreseen,
        salary=actual.salary,
        credit=actual.credit,
        balance=actual.balance,
        principal=actual.principal,
    )
    as_foreseen, lump_sums = liability(foreseen), _lump_sums(projection, staff[gone])
    found["salary_effect"] += liability(as_paid) - as_foreseen
    found["lump_sums_due"] -= lump_sums
    left = sequel.liability[staff.row[~stayed]].sum() + lump_sums
    found["leaver_effect"] += as_foreseen + left - expected - flows.amounts[LUMP_SUMS, 0]


def _lump_sums(projection: Projection, leavers: Staff) -> float:
    """By the plan's formula at the year's end: on retirement if that was due, else on leaving voluntarily."""
    design, total = projection.design, 0.0
    for members in cohorts(leavers) if len(leavers) else ():
        years = projection.years(leavers[members])
        cause, service = RETIREMENT if years.path.retiring[0] else VOLUNTARY, years.service[:, 0]
        rate = design.rate(cause, service) * design.age_multiple(cause, years.full_ages[:, 0])
        total += float((years.base[:, 0] * rate * design.vested(service)).sum())
    return total
