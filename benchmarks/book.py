"""A trustee's book of invented plans, from a seed. It uses nothing of the product.

Each plan opens in 2001 and closes 25 years, with both funding tests every year and a recalculation every
fifth. Its contributions are schedules, so the ledger values them itself at every closing. The file is
written year by year across all plans, as a trustee would have it.
"""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

FIRST_YEAR, YEARS = 2001, 25

Event = dict[str, Any]


def plan_id(number: int) -> str:
    return f"plan-{number:05}"


def years_of(number: int, seed: int) -> Iterator[list[Event]]:
    random = Random(f"{seed}/{number}")
    liability = int(10 ** random.uniform(8, 11.5))
    members, funded, seq = max(liability // 8_000_000, 10), random.uniform(0.9, 1.2), 0
    first_recalculation = random.randint(1, 5)

    def event(type: str, date: str, **fields: Any) -> Event:
        nonlocal seq
        seq += 1
        return {"plan": plan_id(number), "type": type, "date": date, **fields}

    def valuation() -> dict[str, int]:
        return {
            "net_assets": int(liability * funded),
            "actuarial_liability": liability,
            "minimum_funding": int(liability * random.uniform(0.85, 1.0)),
            "members": members,
            "payroll": members * 5_000_000,
        }

    figures = valuation()
    gap = figures["net_assets"] - liability
    yield [
        event(
            "opening",
            f"{FIRST_YEAR}-03-31",
            name=f"架空第{number}企業年金",
            standard="old",
            **figures,
            separate_reserve=max(gap, 0),
            carried_deficit=max(-gap, 0),
            interest_rate="0.03",
            payments_per_year=12,
            base_date=f"{FIRST_YEAR + first_recalculation - 5}-03-31",
            allowance_method="reserve",
            allowance_reserve_rate="0.15",
            shortfall_timing="year_after_next",
            normal_contribution={"rate": "0.05", "start": f"{FIRST_YEAR}-04-01"},
        )
    ]
    for age in range(1, YEARS + 1):
        year = FIRST_YEAR + age
        liability = int(liability * random.uniform(0.99, 1.04))
        funded += random.gauss(0, 0.05) + (1.05 - funded) / 4
        closing = event("closing", f"{year}-03-31", **valuation())
        events = [closing, event("appropriation", f"{year}-07-{random.randint(1, 28):02}")]
        if random.random() < 0.04:
            mended = closing["net_assets"] + 1000
            events.append(closing | event("closing", closing["date"], net_assets=mended, corrects=seq - 1))
            events[-1]["correction_reason"] = "転記誤り"
        if age % 5 == first_recalculation % 5:
            liability = int(liability * random.uniform(1.0, 1.08))
            schedule = {"method": "level", "years": 5, "start": f"{year + 1}-04-01"}
            events.append(
                event(
                    "recalculation",
                    f"{year}-12-15",
                    base_date=f"{year}-03-31",
                    actuarial_liability=liability,
                    retained_reserve=0,
                    special_contribution=schedule,
                    **({"deterioration_risk": liability // 6} if year >= 2018 else {"standard": "old"}),
                )
            )
        if random.random() < 0.06:
            rate = random.choice(("0.10", "0.15"))
            events.append(
                event("terms_change", f"{year}-12-18", allowance_reserve_rate=rate, reason="規約の改定")
            )
        yield events


def write_book(path: Path, plans: int, seed: int = 1, years: int = YEARS, first: int = 0) -> int:
    """Returns the number of events."""
    count = 0
    with path.open("w", encoding="utf-8") as file:
        for year in islice(
            zip(*(years_of(n, seed) for n in range(first, first + plans)), strict=True), years + 1
        ):
            for event in (event for events in year for event in events):
                file.write(json.dumps(event, ensure_ascii=False, separators=(",", ":")) + "\n")
                count += 1
    return count
