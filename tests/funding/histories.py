"""Short ways to write years for the funding tests."""

from nenkin import calculate
from tests.support.histories import (
    closing,
    event,
    plain_opening,
)

RANGE = ("shortfall_contribution_min", "shortfall_contribution_max")
POOR_YEARS = ["0.95"] * 3


def year(year, assets, minimum, **fields):
    """The liability follows the assets, so that there is never a result to appropriate."""
    return closing(year, assets, assets, None, minimum_funding=minimum, **fields)


def start(year=2022, timing="next_year", **fields):
    return plain_opening(
        year, 3000, **{"shortfall_timing": timing, "prior_discontinuance_ratios": POOR_YEARS} | fields
    )


def decision(date, **fields):
    return event("contribution_change", date, reason="議決", **fields)


def shortfall(date="2024-03-31", **inputs):
    found = calculate(
        "discontinuance", {"date": date, "minimum_funding": 3000, "shortfall_timing": "next_year"} | inputs
    )
    return tuple(found.figures.get(name) for name in RANGE)


NEXT_YEAR = {
    "net_assets": 2760,
    "shortfall_timing": "year_after_next",
    "next_minimum_funding": 3150,
    "next_asset_change": -60,
}


RATES = {"discontinuance_rate": "1%", "next_discontinuance_rate": "1.2%"}
OUTLOOK = {
    "next_minimum_funding": 10_200_000,
    "next_contributions": 300_000,
    "next_benefits": 400_000,
    "next_yield": "1%",
}
OLD_RULE, NEW_RULE = (16 + 210, 240 + 210), (35, 450)
