"""Short ways to write schedules, and an annuity summed payment by payment."""

from nenkin import calculate
from tests.support.histories import (
    appropriation,
    closing,
    plain_opening,
    recalculation,
    refusal,
)

BILLION = 10**9
DECLINING = {"method": "declining_balance", "share": "50%"}


def annuity(years, rate, per_year=12, delay=0):
    return sum((1 + rate) ** -(delay + n / per_year) for n in range(round(years * per_year))) / per_year


def start(**fields):
    return plain_opening(2022, 5 * BILLION, **{"payments_per_year": 12} | fields)


def recalculated(schedule, liability=BILLION, rate="2.5%", year=2022, **fields):
    stated = {
        "actuarial_liability": 5 * BILLION + liability,
        "deterioration_risk": BILLION,
        "interest_rate": rate,
    }
    return recalculation(year, date=f"{year}-04-01", special_contribution=schedule, **stated | fields)


def level(years, **fields):
    return {"method": "level", "years": years} | fields


def year_end(year, **fields):
    return [closing(year, 5 * BILLION, 5 * BILLION, None, **fields), appropriation(year)]


def nearest(ledger, *events):
    [problem] = refusal(ledger, *events).problems
    return problem.nearest, problem.article


def contribution(**inputs):
    return calculate(
        "contribution", {"date": "2022-03-31", "payments_per_year": 12, "interest_rate": "0%"} | inputs
    )


def running(years, yearly=100_000_000, rate=0.025, began=2022, **fields):
    """An opening with a level 特別掛金 that has `years` to run, and its present value."""
    value = round(yearly * annuity(years, rate))
    schedule = level(years + 2022 - began, amount=yearly, start=f"{began}-04-01")
    return start(
        interest_rate=rate, special_contribution=schedule, actuarial_liability=5 * BILLION + value, **fields
    ), value


def risky(years, amount=200_000_000, special_years=10, **fields):
    return recalculated(level(special_years), risk_funding=amount, risk_contribution=level(years), **fields)
