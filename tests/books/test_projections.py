"""The reserve, the risk adequacy and the balance sheet, each by its own name."""

import pytest

from tests.support.histories import appropriation, closing, opening


# 規則53条 by hand, for a 数理債務 of 400, a 特別掛金収入現価 of 100 and a risk of 300: in balance from 300 to 600.
@pytest.mark.parametrize(
    ("assets", "reserve", "surplus", "adequacy", "uncovered", "unallocated"),
    [(200, 300, -100, 0, 100, 0), (550, 550, 0, 250, 0, 0), (700, 600, 100, 400, 0, 100)],
)
def test_each_projection_of_a_closing(ledger, assets, reserve, surplus, adequacy, uncovered, unallocated):
    ledger.record([opening(), closing(2019, assets)])
    held, risk, sheet = ledger.reserve("p"), ledger.risk_adequacy("p"), ledger.balance_sheet("p")
    assert (held.reserve, held.surplus) == (reserve, surplus)
    assert (risk.balanced_assets_min, risk.balanced_assets_max) == (300, 600)
    assert (risk.risk_adequacy, risk.uncovered, risk.unallocated) == (adequacy, uncovered, unallocated)
    assert sum(sheet.debits.values()) == sum(sheet.credits.values()) == sheet.total == max(assets, reserve)
    state = ledger.show("p")
    assert (state.reserve, state.risk_adequacy, state.balance_sheet) == (held, risk, sheet)


def test_they_are_rebuilt_at_any_date_and_state_of_knowledge(ledger):
    ledger.record([opening()])
    ledger.record([closing(2019, 700), appropriation(2019)])
    assert ledger.reserve("p", as_of="2019-03-30") == ledger.reserve("p", known_at=1)
    assert ledger.risk_adequacy("p", known_at=1).risk_adequacy == 0
    assert ledger.balance_sheet("p", fy=2018).credits["surplus"] == 100
    assert ledger.balance_sheet("p").credits["separate_reserve"] == 100
