"""Mergers, splits, successions and moves to DC. The answers are worked from 規則87条の2 and 令54条の2, 54条の4."""

import pytest

from nenkin import NotFound, calculate
from tests.life.histories import SMOOTHED, closed, opened, owed, recalculated, transfer
from tests.support.histories import correcting, event, figures, finding_codes, refusal

KEYS = {"key_total": 1200, "key_moved": 400}
FIRST = {"method": "pensioners_first", "pensioners_total": 600, "pensioners_moved": 100}


@pytest.mark.parametrize(
    ("inputs", "moved"),
    [
        ({"net_assets": 900}, 300),
        ({"net_assets": 1000}, 333),
        ({"net_assets": 900, **FIRST}, 250),  # 100 + 300 × 300 ÷ 600
        ({"net_assets": 600, **FIRST}, 100),
        ({"net_assets": 300, **FIRST}, 50),  # 300 × 100 ÷ 600
    ],
)
def test_the_calculator_and_the_event_split_alike(ledger, inputs, moved):
    ledger.record([opened(), transfer(None, kind="split", **KEYS, **inputs)])
    assert figures(ledger, "assets_moved") == (calculate("split", KEYS | inputs).figures["assets_moved"],)
    assert figures(ledger, "assets_moved") == (moved,)


def test_on_the_first_day_of_a_year_the_assets_of_the_day_before_are_in_the_books(ledger):
    parts = [transfer(None, "2024-04-01", kind="split", key_total=10, key_moved=n) for n in (2, 3)]
    ledger.record([opened(), *parts, transfer(None, "2024-04-01", kind="merger")])
    assert [each.amount for each in ledger.show("p").transfers] == [200, 300, 500]


@pytest.mark.parametrize(
    ("events", "code", "article"),
    [
        ([transfer(1001)], "transfer_exceeds_assets", "法79条"),
        ([transfer(600), transfer(600, "2024-11-01")], "transfer_exceeds_assets", "法79条"),
        ([transfer(1001, "2024-04-01", kind="merger")], "transfer_exceeds_assets", "法74条"),
        ([transfer(2000, kind="merger")], "transfer_exceeds_assets", "法74条"),
        ([transfer(100, kind="split", separate_reserve=1)], "transfer_exceeds_assets", "法75条"),
        ([transfer(100, counterpart="ｐ")], "impossible_transfer", "法79条"),
        ([transfer(100, direction="in", kind="dc")], "impossible_transfer", "法82条の2"),
        ([transfer(100, minimum_funding_cut=0)], "wrong_method", "法79条"),
        ([transfer(None, net_assets=900, key_total=3, key_moved=4)], "outside_limit", "規則87条の2"),
        ([transfer(None, net_assets=1200, **KEYS, **FIRST)], "pensioners_first_not_allowed", "規則87条の2"),
        ([transfer(None)], "missing_figure", "法79条"),
        ([transfer(1000, kind="merger"), closed("2025-03-31", 0, 0)], "plan_ended", "法83条"),
    ],
)
def test_an_impossible_transfer_is_refused_with_its_article(ledger, events, code, article):
    ledger.record([opened()])
    (problem,) = refusal(ledger, *events).problems
    assert (problem.code, article in problem.article, ledger.show("p").seq) == (code, True, 1)


@pytest.mark.parametrize(("amount", "doubted"), [(400, True), (950, False), (1000, False), (1100, True)])
def test_a_merger_takes_all_the_assets(ledger, amount, doubted):
    ledger.record([opened(), transfer(amount, kind="merger")])
    assert ("transfer_not_all_assets" in finding_codes(ledger)) is doubted
    ledger.record([correcting(2, transfer(amount, kind="merger", net_assets=amount))])
    assert (finding_codes(ledger), ledger.due("p").items) == ([], ())


def test_a_plan_that_merges_before_its_appropriation_takes_its_result_along(ledger):
    ledger.record([opened(net_assets=1200, separate_reserve=200), closed("2025-03-31", 1300, 1000)])
    too_much = transfer(1300, "2025-04-01", kind="merger", separate_reserve=301)
    assert refusal(ledger, too_much).problems[0].code == "transfer_exceeds_assets"
    ledger.record([too_much | {"separate_reserve": 300}])
    assert figures(ledger, "net_assets", "separate_reserve") == (0, 0)


def test_a_split_before_the_appropriation_may_move_what_was_there_before_it(ledger):
    ledger.record([opened(net_assets=1200, separate_reserve=200), closed("2025-03-31", 1300, 1000)])
    split = transfer(650, "2025-04-01", kind="split", separate_reserve=250)
    assert refusal(ledger, split).problems[0].code == "not_appropriated"
    later = [event("appropriation", "2025-07-01"), closed("2026-03-31", 650, 500)]
    ledger.record([split | {"separate_reserve": 150}, *later])
    assert figures(ledger, "separate_reserve", "surplus") == (150, 0)
    assert ledger.statements("p").income_statement.credits["unexplained"] == 0


def test_the_valuation_stands_until_the_next_one_and_says_so(ledger):
    ledger.record([opened(), transfer(400)])
    assert (figures(ledger, "net_assets"), finding_codes(ledger)) == ((1000,), ["transfer_after_valuation"])
    stated = {"trigger": "transfer", "actuarial_liability": 600, "deterioration_risk": 0}
    ledger.record([recalculated("2024-11-01", "2024-03-31", **stated)])
    assert figures(ledger, "net_assets", "surplus") == (600, 0)
    assert "transfer_after_valuation" not in finding_codes(ledger)


@pytest.mark.parametrize(("direction", "assets"), [("in", 1500), ("out", 500)])
@pytest.mark.parametrize("flow", ["accounts", "left out of the cash flow"])
def test_moved_assets_are_never_smoothed(ledger, direction, assets, flow):
    stated = {"accounts": {f"transfers_{direction}": 500}} if flow == "accounts" else {"net_cash_flow": 0}
    year = closed("2025-03-31", assets, assets, **stated)
    ledger.record([opened(**SMOOTHED), transfer(500, direction=direction), year])
    assert figures(ledger, "actuarial_assets", "surplus") == (assets, 0)


def test_the_next_closing_must_cover_it(ledger):
    year = closed("2025-03-31", 1500, 1500, accounts={"transfers_in": 400, "contributions": 100})
    ledger.record([opened(), transfer(500, direction="in"), year])
    assert "transfer_not_in_accounts" in finding_codes(ledger)


def test_one_that_the_closing_of_its_day_shows_is_not_counted_again(ledger):
    year = closed("2025-03-31", 400, 400, accounts={"transfers_out": 600})
    quiet = closed("2026-03-31", 400, 400, accounts={"transfers_out": 0})
    ledger.record([opened(), year, transfer(600, "2025-03-31"), quiet])
    assert "transfer_not_in_accounts" not in finding_codes(ledger)
    assert owed(ledger, "transfer_recalculation") == [600]


def test_a_plan_that_begins_by_a_split_has_the_assets_in_its_opening(ledger):
    ledger.record([opened("2024-09-30"), transfer(1000, "2024-09-30", "in", "split")])
    assert (finding_codes(ledger), owed(ledger, "transfer_recalculation")) == (["transfer_in_valuation"], [])


@pytest.mark.parametrize(
    ("trigger", "kind", "left"),
    [
        ("succession", "succession", [30]),
        ("benefit_change", "dc", [30]),
        ("benefit_change", "split", [10, 20, 30]),
    ],
)
def test_a_recalculation_ahead_covers_the_transfers_of_one_day(ledger, trigger, kind, left):
    ahead = recalculated(
        "2024-08-01", "2024-03-31", trigger=trigger, actuarial_liability=1000, deterioration_risk=0
    )
    moves = [transfer(10, kind=kind), transfer(20, kind=kind), transfer(30, "2025-02-01", kind=kind)]
    ledger.record([opened(), ahead, *moves])
    assert owed(ledger, "transfer_recalculation") == left


def test_only_a_succession_or_a_move_to_dc_can_go_without_a_recalculation(ledger):
    waiver = event("recalculation_waiver", "2024-11-01", trigger="transfer", reason="掛金に影響しない")
    ledger.record([opened(), transfer(100, kind="split")])
    assert refusal(ledger, waiver).problems[0].code == "recalculation_unavoidable"
    ledger.record([correcting(2, transfer(100)), waiver])
    assert owed(ledger, "transfer_recalculation") == []


@pytest.mark.parametrize(
    ("inputs", "lump_sum"),
    [
        ({"net_assets": 800, "minimum_funding_before": 1000, "minimum_funding_after": 700}, 60),
        ({"net_assets": 1200, "minimum_funding_before": 1000, "minimum_funding_after": 700}, 0),
        ({"amount": 300, "net_assets": 800, "minimum_funding_before": 1000}, 60),
        ({"amount": 300, "net_assets": 800, "key_total": 900, "key_moved": 180}, 140),
        ({"amount": 300}, None),
    ],
)
def test_a_move_to_dc_and_its_lump_sum(ledger, inputs, lump_sum):
    ledger.record([opened(), transfer(None, kind="dc") | inputs])
    assert figures(ledger, "assets_moved", "transfer_contributions") == (300, lump_sum)
    assert owed(ledger, "lump_sum_payment") == [lump_sum] * bool(lump_sum)
    assert ("not_evaluated" in finding_codes(ledger)) is (lump_sum is None)


def halves(out=500, into=500):
    return [
        opened(),
        opened(plan="q"),
        transfer(out, counterpart="q"),
        transfer(into, direction="in", plan="q", counterpart="p"),
    ]


def test_the_halves_are_held_against_each_other_through_corrections_and_voids(ledger):
    events = halves(into=400)
    ledger.record(events)
    assert "transfer_halves_differ" in finding_codes(ledger)
    ledger.record([correcting(2, events[3] | {"amount": 500})])
    assert finding_codes(ledger) == ["transfer_after_valuation"]
    ledger.record([event("void", "2024-12-01", plan="q", voids=3, reason="誤記録")])
    assert "transfer_lacks_partner" in finding_codes(ledger)
    assert ledger.verify("p").ok and ledger.verify("q").ok


def test_who_may_not_see_the_other_plan_gets_what_they_would_if_it_did_not_exist(ledger):
    events, outsider = halves(into=400), ledger.acting_as("外部", ["p"])
    another = [transfer(7, "2024-12-01", counterpart="q")]

    def learnt():
        receipt = outsider.record(another, dry_run=True)
        return outsider.show("p"), outsider.dossier("p").state, receipt.findings, receipt.plans[0].findings

    ledger.record(events[::2])
    before = learnt()
    ledger.record(events[1::2])
    assert learnt() == before
    assert [each.in_ledger for each in ledger.show("p").transfers] == [True]
    with pytest.raises(NotFound):
        outsider.show("q")
