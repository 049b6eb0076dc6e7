"""From the columns of a census that has no faults to the groups that are valued."""

from dataclasses import replace

import numpy as np

from ledger.actuarial.arrays import Floats, Ints
from ledger.actuarial.basis import Basis, Section
from ledger.actuarial.census import ACTIVE, DEFERRED, DISABLED, Census, filled
from ledger.actuarial.deferred import holdings
from ledger.actuarial.members import Group, Recipients, Staff
from ledger.actuarial.retirement import years_to_retirement
from ledger.actuarial.tables import DISABLED_ROWS


def enrol(census: Census, basis: Basis) -> tuple[Group, ...]:
    active = census["status"] == ACTIVE
    return tuple(
        Group(
            section,
            _staff(census, basis, section, np.flatnonzero(active & (census["section"] == number))),
            *_recipients(census, section, np.flatnonzero(~active & (census["section"] == number))),
        )
        for number, section in enumerate(basis.sections)
    )


def _staff(census: Census, basis: Basis, section: Section, rows: Ints) -> Staff:
    def column(name: str, default: float = np.nan) -> Floats:
        """One that the census lacks takes no memory."""
        values = census[name]
        return filled(values[rows], default) if values.strides[0] else np.broadcast_to(default, len(rows))

    design, workforce, service = section.design, section.workforce, census["service"][rows]
    credit = balance = principal = np.broadcast_to(0.0, len(rows))
    if design and design.formula == "points":
        credit, balance = (column(name) * design.unit for name in ("yearly_points", "points"))
    elif design and design.formula == "cash_balance":
        balance, principal = column("account_balance"), column("unrevalued_balance", 0.0)
    elif design and design.formula == "career_average":
        balance = np.minimum(column("average_salary"), design.salary_cap) * service
    to_retirement = np.broadcast_to(np.nan, len(rows))
    if (months := workforce.retirement_months) is not None:
        to_retirement = years_to_retirement(column("birth_date"), basis.day, workforce.age_limit, months)
    age = census["age"][rows].astype(np.int64)
    return Staff(
        rows,
        census["sex"][rows].astype(np.int64),
        age,
        age if census["full_age"] is census["age"] else census["full_age"][rows].astype(np.int64),
        service,
        column("past_service", 0.0),
        to_retirement,
        column("salary"),
        credit,
        balance,
        principal,
        column("member_funded", 0.0),
        column("member_reserve"),
    )


def _recipients(census: Census, section: Section, rows: Ints) -> tuple[Recipients, Recipients]:
    """As they are expected to be paid, and as 令37条 protects them."""
    status, pension, design = census["status"][rows], section.pension, section.design
    start = np.where(status == DEFERRED, filled(census["start_age"][rows], pension.start_age or 0), 0)
    stated = Recipients(
        rows,
        census["sex"][rows].astype(np.int64) + DISABLED_ROWS * (status == DISABLED),
        census["age"][rows].astype(np.int64),
        filled(census["annual_pension"][rows], 0),
        start.astype(np.int64),
        filled(census["guarantee_years"][rows], pension.guarantee or 0),
        filled(census["pension_form"][rows], pension.life) == 1,
        np.broadcast_to(0.0, len(rows)),
        np.broadcast_to(0, len(rows)),
    )
    held = holdings(census, section, rows)
    if not (held.fund.any() or held.lump_sum.any()):
        return stated, stated
    # 令37条4号: a deferred lump sum is protected as if it were claimed today.
    today = replace(stated, lump_sum=held.lump_sum)
    if design is None:
        return today, today
    wait = np.maximum(stated.start - stated.age, 0)
    conversion = np.full(len(rows), design.conversion)
    for option in reversed(design.options):
        conversion[(stated.life == option.life) & (stated.guarantee == option.guarantee)] = option.conversion

    def pensions(interest: float) -> Floats:
        return np.asarray(stated.pension + held.fund * (1.0 + interest) ** wait / conversion)

    interest, terms = design.deferral_interest, section.protection
    # Reading: a lump sum that earns interest is left until the start age, and any other is claimed now.
    expected = replace(
        stated,
        pension=pensions(interest),
        lump_sum=held.lump_sum * (1.0 + interest) ** wait,
        lump_sum_wait=wait * (interest != 0),
    )
    index = terms.revaluation if terms and design.deferral is None else interest  # 規則55条2項
    return expected, replace(today, pension=pensions(index))
