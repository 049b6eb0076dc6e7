"""The statutory rates that ship, and a user's own."""

from decimal import Decimal
from pathlib import Path

import pytest

from nenkin import Ledger, Refused
from tests.funding.histories import (
    RANGE,
    year,
)
from tests.support.histories import (
    event,
    figures,
    plain_opening,
    recalculation,
    refusal,
)


@pytest.mark.parametrize(("base", "floor"), [("2017-03-31", "0.3"), ("2017-04-01", "-0.1")])
def test_the_floor_rate_goes_by_the_april_year(ledger, base, floor):
    ledger.record([plain_opening(2017, 1000)])
    stated = event("recalculation", base, net_assets=1000, actuarial_liability=1000, deterioration_risk=0)
    assert "規則43条" in str(
        refusal(ledger, stated | {"interest_rate": f"{Decimal(floor) - Decimal('0.01')}%"})
    )
    assert ledger.record([stated | {"interest_rate": f"{floor}%"}]).added == 1


def test_a_users_rate_is_stored_so_that_a_replay_needs_no_file(db):
    events = [
        plain_opening(2023, 1000),
        recalculation(2023, actuarial_liability=1000, deterioration_risk=0, interest_rate="0.1%"),
    ]
    Path("rates.yaml").write_text(
        "- {name: 下限予定利率, fiscal_year: 令和4年度, value: 0.05%, source: 告示}\n"
        "- {name: high_band_years, from: 2024-01-01, value: 10, source: 改正}\n"
    )
    with Ledger(db) as plain:
        assert "floor_rate_unknown" in [f.code for f in plain.record(events, dry_run=True).plans[0].findings]
    with Ledger(db, rates="rates.yaml") as own:
        own.record(
            [
                *events,
                event("terms_change", "2023-09-01", shortfall_timing="next_year", reason="x"),
                year(2024, 2850, 3000),
            ]
        )
    Path("rates.yaml").unlink()
    with Ledger(db) as plain:
        assert [f.code for f in plain.explain("p", seq=2).findings] == ["parameter_supplied"]
        assert figures(plain, *RANGE) == (15, 150)
        assert plain.verify().ok


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("{name: flor_rate, fiscal_year: 2026, value: 1%, source: x}", "Did you mean floor_rate"),
        ("{name: floor_rate, fiscal_year: 2026, value: 0.3, source: x}", "ambiguous"),
        ("{name: floor_rate, value: 1%, source: x}", "fiscal_year"),
        ("{name: floor_rate, fiscal_year: 2026, value: 1%}", "source"),
    ],
)
def test_a_bad_rates_file(row, words):
    Path("rates.yaml").write_text(row)
    with pytest.raises(Refused, match=words):
        Ledger(rates="rates.yaml").rates()
