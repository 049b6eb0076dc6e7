"""Inputs that could pass for something else, and differences that are only rounding."""

from pathlib import Path

import pytest

from tests.statements.conftest import M, warnings
from tests.support.histories import drawdown, event, refusal
from tests.support.spreadsheets import write_xlsx

CLOSING = event("closing", "2024-03-31", unit="百万円", net_assets=12050, actuarial_liability=9750)


def test_a_unit_on_the_first_row_only_is_not_read_as_yen(fund):
    stated = CLOSING | {"unit": None, "net_assets": "12,050,000千円", "actuarial_liability": "9,750,000"}
    assert [problem.code for problem in refusal(fund.ledger, stated).problems] == ["unit_in_doubt"]
    receipt = fund.record("令和5年度\n純資産額 12,050,000千円\n数理債務 9,750,000")
    assert (fund.figures("reserve"), warnings(receipt)) == ((9750,), ["unit_carried_down"])


def test_the_totals_of_one_event_are_held_against_each_other(ledger):
    start = event(
        "opening", "2023-03-31", name="x", standard="old", net_assets=5_400_000, actuarial_liability=4_900
    )
    assert "unit_mistake" in warnings(ledger.record([start]))


@pytest.mark.parametrize("amount", ["250", "△250"])
def test_the_unamortised_balance_is_the_present_value_of_the_special_contributions(fund, amount):
    fund.ledger.record([CLOSING | {"actuarial_liability": 10_000, "未償却過去勤務債務残高": amount}])
    assert fund.figures("special_contribution_pv", "reserve") == (250, 9750)


@pytest.mark.parametrize(("surplus", "said"), [(-300_400_000, []), (-310_000_000, ["reported_differs"])])
def test_a_result_to_the_yen_is_held_to_the_coarsest_input(fund, surplus, said):
    stated = {
        "unit": None,
        "net_assets": 12050 * M,
        "actuarial_liability": 9750 * M,
        "reported": {"surplus": surplus},
    }
    assert warnings(fund.ledger.record([CLOSING | stated])) == said


def test_a_late_recalculation_brings_its_rounding_to_the_balances(ledger):
    exact = {"net_assets": 1000 * M, "actuarial_liability": 800 * M}
    start = event("opening", "2022-03-31", name="x", standard="new", deterioration_risk=0, separate_reserve=200 * M, **exact)  # fmt: skip
    late = event("recalculation", "2023-04-20", base_date="2022-03-31", unit="百万円", actuarial_liability=850, deterioration_risk=0, retained_reserve=150, normal_contribution={"amount": 10, "start": "2023-04-01"})  # fmt: skip
    years = [event("closing", "2023-03-31", **exact), event("appropriation", "2023-04-10"), late]
    last = event("closing", "2024-03-31", **exact, reported={"separate_reserve": 150_400_000})
    assert "reported_differs" not in warnings(ledger.record([start, *years, last]))


def test_a_wave_dash_saved_again_is_the_same_event(fund):
    fund.ledger.record([drawdown("2023-10-01", M, reason="2023〜2025年度")])
    assert fund.ledger.record([drawdown("2023-10-01", M, reason="2023～2025年度")]).added == 0


def test_a_second_closing_names_the_field_that_differs(fund):
    fund.ledger.record([CLOSING | {"note": "速報"}])
    assert "“速報” recorded, “確定” here" in str(refusal(fund.ledger, CLOSING | {"note": "確定"}))


def test_the_noise_of_a_subtraction_is_no_fraction_of_a_yen(fund):
    rows = [
        ["令和5年度（単位：百万円）"],
        ["純資産額", 12403.2],
        ["責任準備金", 9800],
        ["当年度剰余金", 5401.3 - 5398.1],
    ]
    assert warnings(fund.record(Path(write_xlsx("a.xlsx", rows)).read_bytes(), "a.xlsx")) == []
    assert fund.closing()["reported"]["surplus"] == 3_200_000


def test_the_accounts_of_an_openings_column_give_its_net_assets(ledger):
    Path("a.csv").write_text(
        "制度,p\n名称,x\n基準,旧基準\n,2023/3/31\n流動資産,100\n固定資産,900\n支払備金,50\n数理債務,950\n",
        "utf-8",
    )
    ledger.record("a.csv")
    assert ledger.show("p").figures["net_assets"] == 950


@pytest.mark.parametrize(
    ("lone", "needed"),
    [
        ({"smoothing_years": 5, "smoothing_method": "moving_average"}, {"asset_valuation": "smoothed"}),
        ({"allowance_reserve_rate": "10%"}, {"allowance_method": "reserve"}),
        ({"base_liability": 90}, {"simplified": True}),
    ],
)
def test_an_input_without_the_one_that_it_needs_is_warned_of(ledger, lone, needed):
    start = event("opening", "2023-03-31", name="x", standard="old", net_assets=100, actuarial_liability=100)
    assert "input_not_used" in warnings(ledger.record([start | lone], dry_run=True))
    assert "input_not_used" not in warnings(ledger.record([start | lone | needed], dry_run=True))


def test_last_year_is_named_by_its_own_length(ledger):
    exact = {"net_assets": 100, "actuarial_liability": 100}
    start = event("opening", "2023-03-31", name="x", standard="old", next_year_end="2023-09-30", **exact)
    ledger.record([start, event("closing", "2023-09-30", **exact), event("closing", "2024-09-30", **exact)])
    found = ledger.statements("p")
    assert (found.fiscal_year, found.previous_fiscal_year, str(found.previous_year_end)) == (
        2023,
        2023,
        "2023-09-30",
    )
