"""A statutory limit yields to a stated exception, and an impossibility does not."""

import pytest

from ledger.core.codes import registry
from tests.histories.histories import M, changed, closed, excused, level, opened, owed, recalculated, warnings
from tests.support.histories import (
    appropriation,
    correcting,
    drawdown,
    event,
    figures,
    finding_codes,
    refusal,
    refusal_codes,
)

REASON = "承認された規約のとおり"
RISK = {"deterioration_risk": 200 * M}
RISK_RUNNING = opened(risk_contribution=level(10, amount=10 * M), **RISK)
SPECIAL_RUNNING = opened(actuarial_liability=1100 * M, special_contribution=level(10, amount=11 * M))
SHORT = [
    opened(2019, shortfall_timing="year_after_next", minimum_funding=1000 * M),
    closed(2020, 800, 800, minimum_funding=1000 * M, next_minimum_funding=1000 * M, next_asset_change=0),
]
MERGER = event("plan_transfer", "2024-06-01", direction="in", kind="merger", counterpart="q", amount=M)
SHARED = {"unadjusted_benefit_pv": 1500 * M, "risk_sharing_contribution_pv": 700 * M} | RISK
KEYS = {"key_total": 900 * M, "key_moved": 300 * M, "pensioners_total": 400 * M, "pensioners_moved": 100 * M}

# For each code, histories whose last event breaks that limit and no other.
BREACHES = {
    "base_date_not_year_end": [
        [opened(), recalculated(2024, base_date="2024-06-30", net_assets=1000 * M, trigger="going_concern")]
    ],
    "cannot_keep_layer": [
        [SPECIAL_RUNNING, recalculated(2024, 1050, special_contribution=level(5, layering="separate"))]
    ],
    "no_expense_account": [
        [opened(plan_form="contract", actuarial_liability=900 * M), closed(2025, accounts={"transfer_to_expenses": M})]
    ],
    "no_rate_cut": [
        [opened(), recalculated(2024, 1100, special_contribution=level(10, rate_cut_liability=M, rate_cut_years=30))]
    ],
    "old_standard_ended": [[opened(standard="old"), recalculated(2024, standard="old")]],
    "outside_limit": [
        [opened(allowance_reserve_rate="20%")],
        [opened(tekinen_succession_date="2013-04-01")],
        [opened(), event("terms_change", "2024-06-01", smoothing_years=7, reason="議決")],
        [opened(2021), recalculated(2021, interest_rate="-0.5%")],
        [opened(), recalculated(2024, 1100, special_contribution=level(25))],
        [opened(), recalculated(2024, 1100, special_contribution=level(10, amount=5 * M))],
        [opened(), recalculated(2024, 1100, special_contribution=level(10, start="2026-04-01"))],
        [opened(), recalculated(2024, 1100, special_contribution={"method": "declining_balance", "share": "60%"})],
        [opened(), recalculated(2024, normal_contribution={"rate": "4%", "actuarial_rate": "4.3%"})],
        [opened(), recalculated(2024, risk_funding=M, risk_contribution=level(3), **RISK)],
        [opened(), recalculated(2024, exceptional_contribution={"amount": M, "until": "2031-03-31"})],
        [opened(), closed(2025, accounts={"transfer_to_expenses": M})],
        [opened(), recalculated(2024, 1100, parts=[
            {"employer": "甲", "special_contribution_pv": 100 * M, "special_contribution": level(25)}])],
        [*SHORT, changed("2021-02-01", shortfall_contribution=0)],
    ],
    "pensioners_first_not_allowed": [
        [opened(), event("plan_transfer", "2024-06-01", direction="out", kind="split", counterpart="q",
                         method="pensioners_first", net_assets=1000 * M, **KEYS)]
    ],
    "recalculation_too_late": [
        [opened(), closed(2025), recalculated(2024, 1100, date="2025-06-01")],
        [opened(), closed(2025), recalculated(2024, 1100, date="2025-11-01", trigger="benefit_change")],
    ],
    "recalculation_unavoidable": [
        [opened(), MERGER, event("recalculation_waiver", "2024-07-01", trigger="transfer", reason="軽微")]
    ],
    "relief_not_available": [[opened(), recalculated(2024, 1100, unamortised_allowance=10 * M)]],
    "restated_without_reason": [[opened(), closed(2025, interest_rate="1.5%")], [opened(), closed(2025, **RISK)]],
    "risk_contribution_fixed": [
        [RISK_RUNNING, changed("2024-09-01", risk_contribution=level(10, amount=5 * M))],
        [RISK_RUNNING, recalculated(2024, risk_funding=10 * M, risk_contribution=level(10), **RISK)],
        [RISK_RUNNING, recalculated(2024, trigger="other", added_risk_funding=M, risk_contribution=level(10), **RISK)],
    ],
    "risk_contribution_must_be_cut": [[RISK_RUNNING, recalculated(2024, deterioration_risk=50 * M)]],
    "risk_funding_above_cap": [[opened(), recalculated(2024, risk_funding=201 * M, **RISK)]],
    "risk_must_outlast_special": [
        [opened(), recalculated(2024, 1100, special_contribution=level(10), risk_funding=M, risk_contribution=level(10), **RISK)]
    ],
    "risk_sharing_contribution_fixed": [
        [opened(plan_kind="risk_sharing", actuarial_liability=None, **SHARED),
         changed("2024-09-01", normal_contribution={"amount": M})]
    ],
    "special_method_required": [
        [opened(), recalculated(2024, deterioration_risk=None, benefit_pv=1200 * M, normal_contribution_pv=200 * M,
                                asset_mix={"domestic_bonds": 700 * M, "other": 300 * M})]
    ],
    "wrong_shortfall_rule": [[SHORT[0], SHORT[1] | {"shortfall_rule": "before_2018"}]],
}  # fmt: skip

IMPOSSIBLE = {
    "base_date_in_future": [opened(), recalculated(2024, base_date="2024-09-30", net_assets=1000 * M)],
    "base_date_too_early": [opened(), recalculated(2023, date="2024-04-01", net_assets=1000 * M)],
    "drawdown_exceeds_reserve": [opened(), drawdown("2024-06-01", 1)],
    "liability_mismatch": [opened(), closed(2025, benefit_pv=1200 * M, normal_contribution_pv=100 * M)],
    "missing_figure": [opened(), recalculated(2024, deterioration_risk=None)],
    "missing_year": [opened(), closed(2026)],
    "nothing_to_appropriate": [opened(), appropriation(2024)],
    "outside_limit": [opened(), recalculated(2024, 1100, special_contribution=level(10, start="2024-01-01"))],
    "retained_exceeds_reserve": [opened(), recalculated(2024, retained_reserve=1)],
    "year_already_closed": [opened(), closed(2024)],
    "zero_amount": [opened(), event("reserve_top_up", "2024-06-01", amount=0, reason="議決")],
}


@pytest.mark.parametrize("code", [code for code, row in registry().items() if row.sort == "statutory"])
def test_each_statutory_refusal_yields_to_an_exception_for_its_own_field(ledger, code):
    for number, history in enumerate(BREACHES[code]):
        *before, last = (each | {"plan": f"p{number}"} for each in history)
        [problem] = refusal(ledger, *before, last).problems
        assert (problem.code, problem.excusable) == (code, True)
        assert f"`{problem.field}`" in str(problem.message) and "`exceptions`" in str(problem.message)
        assert refusal_codes(ledger, *before, excused(last, "note")) == [code]

        ledger.record([*before, excused(last, problem.field)])
        found = [f for f in ledger.show(f"p{number}").findings if f.code.startswith("exception")]
        assert [(f.code, f.severity, f.article) for f in found] == [("exception", "warning", problem.article)]
        assert REASON in str(found[0].message)
    assert ledger.verify().ok


@pytest.mark.parametrize("code", IMPOSSIBLE)
def test_an_impossibility_stays_refused(ledger, code):
    *before, last = IMPOSSIBLE[code]
    problem = refusal(ledger, *before, last).problems[0]
    assert (problem.code, problem.excusable, "exceptions" in str(problem.message)) == (code, False, False)
    assert refusal_codes(ledger, *before, excused(last, problem.field))[0] == code


def test_an_excused_schedule_is_calculated_as_stated(ledger):
    stated = recalculated(2024, 1100, interest_rate="0%", special_contribution=level(25))
    ledger.record([opened(), excused(stated, "特別掛金.予定償却期間")])
    assert figures(ledger, "annual_special_contribution", "special_contribution_years") == (4 * M, 25)


def test_an_exception_frees_one_of_two_breaches(ledger):
    stated = recalculated(2024, 1100, special_contribution=level(25), risk_funding=1)
    problems = refusal(ledger, opened(), excused(stated, "special_contribution.years")).problems
    assert [problem.field for problem in problems] == ["risk_funding"]


@pytest.mark.parametrize(
    "stated", [recalculated(2025, 1100, special_contribution=level(20)), appropriation(2025)]
)
def test_an_exception_that_frees_nothing_gets_a_finding(ledger, stated):
    ledger.record([opened(), closed(2025), excused(stated, "special_contribution.years")])
    [said] = warnings(ledger, "exception_unused")
    assert "special_contribution.years" in said
    assert (warnings(ledger, "exception"), owed(ledger, "exception", "2025-09-01")) == ([], [])


def test_an_exception_stays_in_sight_until_its_event_is_corrected(ledger, nenkin):
    stated = recalculated(2024, 1100, special_contribution=level(25))
    ledger.record([opened(), excused(stated, "special_contribution.years"), closed(2025, 1000, 1100)])
    for command in ("show", "history", "due", "verify"):
        shown = nenkin(command, "p", "--json")
        assert (shown.status, REASON in shown.out) == (0, True), command
    assert REASON in ledger.export("p", "html").decode()
    ledger.record([appropriation(2025), closed(2026, 1000, 1100)])
    assert len(warnings(ledger, "exception")) == 1

    ledger.record([correcting(2, stated | {"special_contribution": level(20)})])
    assert "exception" not in finding_codes(ledger) and not ledger.verify().findings
    assert len(warnings(ledger, "exception", known_at=5)) == 1


@pytest.mark.parametrize(("year", "named"), [(2019, False), (2020, True), (2021, False)])
def test_a_refusal_names_the_reliefs_of_2021_where_their_dates_fit(ledger, year, named):
    short = [SHORT[0] | {"date": f"{year - 1}-03-31"}, SHORT[1] | {"date": f"{year}-03-31"}]
    nothing = changed(f"{year + 1}-02-01", shortfall_contribution=0)
    assert ("附則15条" in str(refusal(ledger, *short, nothing))) == named
    if year < 2021:  # a base date of 2021-03-31 may start its contributions in FY2021 as well
        deferred = recalculated(year, 1100, special_contribution=level(10, start=f"{year + 2}-04-01"))
        assert ("附則14条" in str(refusal(ledger, opened(year), deferred))) == named
