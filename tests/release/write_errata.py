"""Wrote the audit files in errata/, one for each erratum. It ran as a script, with release 1 as `nenkin`.

It is kept to show what they hold. They never change: a new erratum adds a file, from the release that had the fault.
"""

import tempfile
from pathlib import Path

from nenkin import Ledger

M = 10**6


def opening(year, **fields):
    stated = {"name": "例示基金", "standard": "new", "deterioration_risk": 0, "payments_per_year": 12}
    return closing(year, 1000, 1000, interest_rate="2%", **stated, **fields) | {"type": "opening"}


def closing(year, assets, liability, **fields):
    stated = {"net_assets": assets * M, "actuarial_liability": liability * M}
    return {"type": "closing", "date": f"{year}-03-31"} | stated | fields


def short(year, assets, liability, minimum):
    outlook = {"next_minimum_funding": minimum * M, "next_benefits": 30 * M, "next_yield": "0%"}
    return closing(year, assets, liability, minimum_funding=minimum * M, **outlook)


def recalculation(year, liability, **fields):
    stated = {"base_date": f"{year}-03-31", "actuarial_liability": liability * M, "deterioration_risk": 0}
    return {"type": "recalculation", "date": f"{year}-12-01"} | stated | fields


def decision(year, **fields):
    return {"type": "contribution_change", "date": f"{year}-12-01", "reason": "議決"} | fields


SMOOTHED = {"smoothing_method": "moving_average_zero", "smoothing_years": 5, "smoothing_corridor": "15%"}
RECEIVED = {"net_assets": 1500 * M, "actuarial_assets": 1500 * M, "deterioration_risk": 100 * M}
RATE_CUT = {"method": "level", "years": 20, "start": "2020-10-01", "rate_cut_years": 20}
FUNDED = {"minimum_funding": 1000 * M, "normal_contribution": {"amount": 30 * M}}

HISTORIES = {
    1: [
        opening(2019, asset_valuation="smoothed", **SMOOTHED),
        recalculation(2019, 1450, trigger="transfer", **RECEIVED),
        closing(2020, 1500, 1450, net_cash_flow=500 * M),
    ],
    2: [
        opening(2019, shortfall_timing="year_after_next", **FUNDED),
        recalculation(
            2019,
            1400,
            trigger="other",
            interest_rate="0%",
            special_contribution=RATE_CUT | {"rate_cut_liability": 400 * M},
        ),
        short(2020, 1000, 1400, 1300),
    ],
    3: [
        opening(2018, simplified=True, base_date="2018-03-31", minimum_funding=800 * M),
        closing(2019, 1100, 1100),
        recalculation(2019, 1100),
        closing(2020, 1100, 1100),
    ],
    4: [
        opening(2018, shortfall_timing="next_year", **FUNDED),
        short(2019, 720, 720, 1000),
        decision(2019, recovery_plan={"recovery_yield": "0%", "projected_minimum_funding": [1000 * M] * 7}),
        short(2020, 720, 720, 1000),
        decision(2020, shortfall_contribution=40 * M),
        short(2021, 760, 760, 1000),
    ],
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Ledger(Path(folder) / "nenkin.db", user="keiri") as ledger:
        for number, events in HISTORIES.items():
            ledger.record([each | {"plan": f"e{number}"} for each in events])
            path = Path(__file__).parent / "errata" / f"e{number}.audit.jsonl"
            path.write_bytes(ledger.export(f"e{number}", "audit"))
