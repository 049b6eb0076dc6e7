"""An employer's exit (規則88条の2) and a plan's end (法87条). The answers are worked from the articles."""

import pytest

from ledger.plan.books import FIGURES
from nenkin import Refused, calculate
from tests.life.histories import closed, leaving, opened, opened_sharing, owed, terminated
from tests.support.histories import correcting, event, figures, finding_codes, refusal

PLAN_WIDE = {
    "special_contribution_pv": 2000,
    "net_assets": 9000,
    "actuarial_assets": 9200,
    "reserve": 9500,
    "minimum_funding": 11200,
}
UNDERFUNDED = opened(
    actuarial_liability=3000, special_contribution_pv=2000, minimum_funding=1500, payroll=800
)


# 1号 is 200. 2号 adds a tenth of 300 + 200 + 100. 3号 is a tenth of 2,200.
@pytest.mark.parametrize(("method", "amount"), [(1, 200), (2, 260), (3, 220), (4, 220), ("5号", 260)])
def test_the_five_methods(ledger, method, amount):
    inputs = PLAN_WIDE | {"share": "10%", "other_increase": 100, "other_contribution": 7}
    ledger.record([opened(), leaving(method, **inputs)])
    assert calculate("employer-exit", inputs | {"method": method}).figures["exit_contribution"] == amount + 7
    assert figures(ledger, "exit_contribution") == (amount + 7,)
    assert owed(ledger, "lump_sum_payment") == [amount + 7]


def estimate(ledger, **inputs):
    return ledger.estimate_exit("p", inputs).figures["exit_contribution"]


def test_an_estimate_reads_the_books_and_records_nothing(ledger):
    ledger.record([UNDERFUNDED])
    assert estimate(ledger, method=1, share="10%") == 200
    assert estimate(ledger, method=3, employer_payroll=200) == 125
    assert estimate(ledger, method=3, share="10%", net_assets=700) == 80
    assert ledger.show("p").seq == 1
    with pytest.raises(Refused, match="800"):
        estimate(ledger, method=1, employer_payroll=801)


@pytest.mark.parametrize(("assets", "amount"), [(900, 0), (800, 0), (700, 10)])
def test_newer_assets_are_held_against_the_reserve_that_they_give(ledger, assets, amount):
    """The band is from 800 to 1,200, and inside it the reserve is the assets."""
    ledger.record([opened(actuarial_liability=800, deterioration_risk=400)])
    assert estimate(ledger, method=2, share="10%", net_assets=assets) == amount


def test_an_employer_bears_its_own_schedule_and_that_schedule_ends(ledger):
    def employer(name, payroll, amount):
        schedule = {"method": "level", "amount": amount, "years": 10}
        return {"employer": name, "payroll": payroll, "special_contribution": schedule}

    parts = [employer("甲社", 1000, 30), employer("乙社", 3000, 70)]
    ledger.record(
        [
            opened(
                interest_rate="0%", actuarial_liability=2000, minimum_funding=1400, payroll=4000, parts=parts
            )
        ]
    )
    assert [estimate(ledger, method=m, employer="甲社") for m in (1, 3)] == [300, 100]
    assert refusal(ledger, leaving(1, employer="丙社")).problems[0].code == "unknown_employer"
    ledger.record([leaving(1, "2024-09-30"), closed("2025-03-31", 1300, 1930)])
    assert figures(ledger, "special_contribution_pv") == (630,)
    state = ledger.show("p")
    assert ([each.exit_contribution for each in state.exits], state.employers) == ([300], ("乙社",))


@pytest.mark.parametrize(("level", "warned"), [({"amount": 100}, True), ({"rate": "2%"}, False)])
def test_a_fixed_amount_does_not_shrink_with_the_exit(ledger, level, warned):
    schedule = {"method": "level", "years": 10, **level}
    ledger.record([opened(payroll=5000, special_contribution=schedule), leaving(1, share="10%")])
    assert ("exit_still_scheduled" in finding_codes(ledger)) is warned


def test_a_risk_sharing_plan_has_no_shortfall_to_share(ledger):
    ledger.record(
        [opened_sharing("2024-03-31"), leaving(5, share="10%", net_assets=500, other_contribution=7)]
    )
    assert figures(ledger, "exit_contribution") == (7,)


@pytest.mark.parametrize(
    ("stated", "field"), [(leaving(1), "exit_share"), (leaving(1, employer=None, share="1%"), "employer")]
)
def test_what_is_missing_is_named(ledger, stated, field):
    ledger.record([UNDERFUNDED])
    assert [(p.code, p.field) for p in refusal(ledger, stated).problems] == [("missing_figure", field)]


@pytest.mark.parametrize(("assets", "lump_sum", "residue"), [(800, 150, 950), (950, 0, 950), (1100, 0, 1100)])
def test_the_end_leaves_the_lump_sum_and_nothing_else_due(ledger, assets, lump_sum, residue):
    ledger.record([opened(base_date="2020-03-31"), terminated("2024-09-30", assets, 950)])
    assert figures(ledger, "termination_contribution", "residual_assets") == (lump_sum, residue)
    assert [item.amount for item in ledger.due("p", as_of="2030-01-01").items] == [lump_sum] * bool(lump_sum)
    assert ledger.show("p").balance_sheet.total == residue


def test_it_follows_the_closing_of_its_own_day_and_leaves_that_year_as_closed(ledger):
    ledger.record([opened(), terminated("2025-03-31", 1100, 1200), closed("2025-03-31", 1100, 1000)])
    assert figures(ledger, "surplus", "termination_contribution", fy=2024) == (100, None)
    known = {name for name in FIGURES if ledger.show("p").figures[name]}
    assert known == {
        "net_assets",
        "minimum_funding",
        "discontinuance_ratio",
        "termination_contribution",
        "residual_assets",
    }


def test_nothing_follows_the_end_until_it_is_voided(ledger):
    ledger.record([opened(), terminated("2024-09-30", 800, 950)])
    year = closed("2025-03-31", 800, 1000)
    for later in (year, leaving(1, share="1%"), terminated("2024-10-01", 1, 2)):
        assert [(p.code, p.article) for p in refusal(ledger, later).problems] == [
            ("plan_ended", "法83条, 88条")
        ]
    with pytest.raises(Refused, match="2024-09-30"):
        estimate(ledger, method=1, share="1%")
    ledger.record([correcting(2, terminated("2024-09-30", 900, 950))])
    assert owed(ledger, "lump_sum_payment") == [50]
    ledger.record([event("void", "2024-10-05", voids=3, reason="認可されず"), year])
    assert (ledger.show("p").ended, owed(ledger, "lump_sum_payment"), ledger.verify().ok) == (None, [], True)
    assert refusal(ledger, terminated("2024-12-31", 800, 950)).problems[0].code == "plan_ended"


def test_a_risk_sharing_plan_ends_without_a_lump_sum(ledger):
    ledger.record([opened_sharing(), terminated("2022-09-30", 800, None)])
    assert figures(ledger, "minimum_funding", "termination_contribution") == (800, 0)


@pytest.mark.parametrize(("method", "unused"), [(1, True), (2, True), (3, False), (4, False), (5, False)])
def test_a_figure_that_the_method_does_not_read_is_named(ledger, method, unused):
    ledger.record([UNDERFUNDED, leaving(method, share="10%", minimum_funding=1200)])
    assert ("input_not_used" in finding_codes(ledger)) is unused
