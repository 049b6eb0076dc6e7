"""Short ways to write the events of a plan's life. Amounts are small, so that the answers can be checked by eye."""

from tests.support.histories import event

SMOOTHED = {
    "asset_valuation": "smoothed",
    "smoothing_method": "moving_average_zero",
    "smoothing_years": 5,
    "smoothing_corridor": "15%",
}


def opened(date="2024-03-31", **fields):
    """Assets of 1,000 against a liability of 1,000."""
    start = {"name": "例示基金", "standard": "new", "net_assets": 1000, "actuarial_liability": 1000}
    terms = {"deterioration_risk": 0, "interest_rate": "2%", "payments_per_year": 12}
    return event("opening", date, **start | terms | fields)


def closed(date, net_assets, liability, **fields):
    return event("closing", date, net_assets=net_assets, actuarial_liability=liability, **fields)


def transfer(amount, date="2024-10-01", direction="out", kind="succession", **fields):
    return event("plan_transfer", date, direction=direction, kind=kind, amount=amount, **fields)


def leaving(method, date="2024-10-01", **fields):
    return event("employer_exit", date, method=method, **{"employer": "甲社"} | fields)


def terminated(date, net_assets, minimum_funding, **fields):
    return event("termination", date, net_assets=net_assets, minimum_funding=minimum_funding, **fields)


def changed_terms(date, **fields):
    return event("terms_change", date, reason="規約変更", **fields)


def recalculated(date, base_date, **fields):
    return event("recalculation", date, base_date=base_date, **fields)


def shared(contributions=650, benefits=1500, **fields):
    return {"risk_sharing_contribution_pv": contributions, "unadjusted_benefit_pv": benefits, **fields}


def opened_sharing(date="2022-03-31", **fields):
    """給付財源 of 1,700, in the middle of a band from 1,500 to 1,900."""
    start = shared(700, plan_kind="risk_sharing", actuarial_liability=None, deterioration_risk=400)
    return opened(date, **start | fields)


def closed_sharing(date, net_assets, **fields):
    return event("closing", date, net_assets=net_assets, **shared(**fields))


def owed(ledger, code, plan="p"):
    """The amounts of those duties, on the plan's latest date."""
    agenda = ledger.due(plan, as_of=ledger.show(plan).as_of)
    return [item.amount for item in agenda.items if item.code == code]
