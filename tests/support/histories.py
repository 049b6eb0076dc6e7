"""Short ways to write events and to ask about them."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import create_engine

from nenkin import Refused

ROOT = Path(__file__).parents[2]


def event(type, date, **fields):
    stated = {"plan": "p", "type": type, "date": date, **fields}
    return {name: value for name, value in stated.items() if value is not None}


def opening(date="2018-03-31", **fields):
    """By default, the start of the standard's 数値例Ⅱ."""
    start = {"name": "例示基金", "standard": "new", "net_assets": 400, "actuarial_liability": 500}
    return event(
        "opening", date, **start | {"special_contribution_pv": 100, "deterioration_risk": 300} | fields
    )


def plain_opening(year, amount, **fields):
    """Assets equal to the liability, and nothing else."""
    start = {"net_assets": amount, "actuarial_liability": amount, "special_contribution_pv": None}
    return opening(f"{year}-03-31", **start | {"deterioration_risk": 0} | fields)


def closing(year, net_assets, liability=400, special=100, **fields):
    """Dated 31 March of the calendar year `year`."""
    figures = {"net_assets": net_assets, "actuarial_liability": liability, "special_contribution_pv": special}
    return event("closing", f"{year}-03-31", **figures | fields)


def appropriation(year, **fields):
    return event("appropriation", f"{year}-07-20", **fields)


def recalculation(year, **fields):
    return event("recalculation", **{"date": f"{year}-08-01", "base_date": f"{year}-03-31"} | fields)


def drawdown(date, amount, **fields):
    return event("reserve_drawdown", date, amount=amount, **{"reason": "掛金の引下げ"} | fields)


def correcting(seq, stated):
    return stated | {"corrects": seq, "correction_reason": "転記誤り"}


def refusal(ledger, *events):
    with pytest.raises(Refused) as caught:
        ledger.record(events)
    return caught.value


def refusal_codes(ledger, *events):
    return [problem.code for problem in refusal(ledger, *events).problems]


def figures(ledger, *names, **when):
    found = ledger.show("p", **when).figures
    return tuple(found[name] for name in names)


def finding_codes(ledger, **when):
    return [finding.code for finding in ledger.show("p", **when).findings]


def amounts(explanation, key):
    """The lines of the last worksheet of that kind."""
    return [line.amount for line in [s for s in explanation.worksheets if s.key == key][-1].lines]


@contextmanager
def raw_sql(db, *, unguarded=False):
    """A connection behind the product's back, if need be without the triggers."""
    postgres = db.startswith("postgresql")
    engine = create_engine(
        db.replace("postgresql://", "postgresql+psycopg://") if postgres else f"sqlite:///{db}"
    )
    try:
        with engine.begin() as connection:
            for name in ("no_update", "no_delete", "no_replace") if unguarded and not postgres else ():
                connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS events_{name}")
            if unguarded and postgres:
                connection.exec_driver_sql("DROP TRIGGER IF EXISTS events_append_only ON events")
            yield connection
    finally:
        engine.dispose()
