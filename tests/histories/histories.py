"""A plan of a billion yen at 2%, paid monthly. Assets and liabilities are given in millions."""

from tests.contributions import histories as schedules
from tests.support.histories import closing, event, plain_opening, recalculation

M = 10**6
level = schedules.level


def annuity(years, delay=0, rate=0.02):
    return schedules.annuity(years, rate, delay=delay)


def opened(year=2024, **fields):
    return plain_opening(year, 1000 * M, **{"interest_rate": "2%", "payments_per_year": 12} | fields)


def closed(year, assets=1000, liability=1000, **fields):
    return closing(year, assets * M, liability * M, fields.pop("special_contribution_pv", None), **fields)


def recalculated(year, liability=1000, **fields):
    """With the base date 31 March of that year, and by default dated 1 August."""
    return recalculation(year, **{"actuarial_liability": liability * M, "deterioration_risk": 0} | fields)


def changed(date, **fields):
    return event("contribution_change", date, reason="議決", **fields)


def excused(stated, *fields, reason="承認された規約のとおり"):
    return stated | {"exceptions": [{"field": field, "reason": reason} for field in fields]}


def warnings(ledger, code, **when):
    """Each as it is printed, with its article."""
    found = ledger.show("p", **when).findings
    return [f"{f.message} [{f.article}]" for f in found if (f.code, f.severity) == (code, "warning")]


def owed(ledger, prefix, as_of):
    items = ledger.due("p", as_of=as_of).items
    return [(d.code, d.due and str(d.due), d.amount) for d in items if d.code.startswith(prefix)]
