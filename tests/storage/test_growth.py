"""Work stays in proportion to the input. It is counted, not timed."""

import sys

import pytest

from nenkin import Ledger
from tests.support.histories import drawdown, opening


def calls(action, *arguments):
    count = 0

    def note(frame, what, _):
        nonlocal count
        count += what == "call"

    sys.setprofile(note)
    try:
        action(*arguments)
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.parametrize("told_apart_by", ["id", "reason"])
def test_four_times_the_events_of_one_date_cost_four_times_as_much(told_apart_by):
    costs = []
    for count in (2, 50, 200):  # the first loads what is needed
        events = [drawdown("2018-06-01", 1, **{told_apart_by: f"n{n}"}) for n in range(count)]
        with Ledger(f"{count}.db") as ledger:
            ledger.record([opening(net_assets=2000, separate_reserve=1600)])
            compared = calls(ledger.compare, "p", events)
            costs.append((compared, calls(ledger.record, events), calls(ledger.record, events)))
    assert max(large / small for small, large in zip(*costs[1:], strict=True)) < 4.2
