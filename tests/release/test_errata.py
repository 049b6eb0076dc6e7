"""Ledgers that release 1 sealed with a wrong figure. `write_errata.py` shows what they hold."""

import json
from hashlib import sha256
from pathlib import Path

import pytest

from ledger.plan.errata import ERRATA, LATEST

M = 10**6
NUMBERS = [erratum.number for erratum in ERRATA]

# The last closing's year, and each figure as sealed and as it is right.
RESTATED = {
    # Smoothed to 1,400 and not 1,500, against a liability of 1,450 and a risk of 100.
    1: (
        2019,
        {
            "reserve": (1450 * M, 1500 * M),
            "risk_adequacy": (0, 50 * M),
            "surplus": (50 * M, 0),
            "recalculation_required": (None, False),
        },
    ),
    # Half a year of 20 million and not a whole one: (290 − 260) ÷ 5 and (280 − 260) ÷ 5, each + 1,300 ÷ 60.
    2: (2019, {"shortfall_contribution_min": (27_666_667, 25_666_667)}),
    3: (2019, {"discontinuance_ratio": ("1.25", None), "shortfall_contribution_min": (0, None)}),
    # The 40 million are still to come: 40 ÷ 5 + 1,000 ÷ 60, and 100 ÷ 10 + 1,000 ÷ 150.
    4: (2020, {"shortfall_contribution_min": (24_666_667, 16_666_667)}),
}


def sealed(number):
    return Path(__file__).parent / "errata" / f"e{number}.audit.jsonl"


def forged(number, seq, change):
    """The audit file with one event changed, and every later hash made to fit."""
    head, *events = map(json.loads, sealed(number).read_bytes().splitlines())
    change(events[seq - 1])
    lines, previous = [], events[0]["previous_hash"]
    for stored in events:
        lines.append(json.dumps(stored | {"previous_hash": previous}, ensure_ascii=False).encode())
        previous = sha256(lines[-1]).hexdigest()
    path = Path("forged.audit.jsonl")
    path.write_bytes(b"\n".join([json.dumps(head | {"head_hash": previous}).encode(), *lines, b""]))
    return path


@pytest.mark.parametrize("number", NUMBERS)
def test_it_verifies_and_lists_both_values(ledger, nenkin, number):
    ledger.restore(sealed(number))
    verified = nenkin("verify", "--json")
    listed = json.loads(verified.out)["restatements"]
    assert verified.status == 0
    assert {each["figure"]: (each["sealed"], each["now"]) for each in listed} == RESTATED[number][1]
    assert {each["erratum"] for each in listed} == {number}


@pytest.mark.parametrize("number", NUMBERS)
def test_each_report_of_that_year_gives_the_sealed_value(ledger, nenkin, number):
    ledger.restore(sealed(number))
    plan, (year, moved) = f"e{number}", RESTATED[number]
    old, _ = next(iter(moved.values()))
    said = f"was sealed as {old if isinstance(old, str) else format(old, ',')}"
    for command in ("show", "explain", "statements", "history", "contributions", "compare"):
        assert said in nenkin(command, plan, "--fy", year, "--json").out, command
    assert "restated by an erratum" in " ".join(nenkin("history", plan).out.split())
    assert said in ledger.export(plan, "html", language="en").decode()
    assert "was sealed as" not in nenkin("show", plan, "--fy", year - 1, "--json").out


@pytest.mark.parametrize("number", NUMBERS)
def test_the_list_of_plans_marks_that_year(ledger, number):
    ledger.restore(sealed(number))
    year = RESTATED[number][0]
    assert [ledger.portfolio(fy=fy).counts["restated"] for fy in (None, year, year - 1)] == [1, 1, 0]
    days = (None, f"{year + 1}-03-31", f"{year}-03-31")
    assert [ledger.plans(as_of=day)[0].restated for day in days] == [1, 1, 0]


@pytest.mark.parametrize("number", NUMBERS)
def test_it_goes_on_and_what_is_new_is_sealed_right(ledger, number):
    ledger.restore(sealed(number))
    plan, before = f"e{number}", ledger.verify().restatements
    ledger.record([{"plan": plan, "type": "appropriation", "date": f"{RESTATED[number][0] + 1}-07-15"}])
    assert json.loads(ledger.export(plan, "audit").splitlines()[-1])["erratum"] == LATEST
    assert (ledger.verify().ok, ledger.verify().restatements) == (True, before)


@pytest.mark.parametrize("number", NUMBERS)
@pytest.mark.parametrize(
    ("seq", "change", "ok"),
    [
        (0, lambda stored: None, True),
        (0, lambda stored: stored["figures"].update(net_assets=1), False),
        (1, lambda stored: stored["figures"].update(reserve=1), False),
        (0, lambda stored: stored.update(version=2, approved_by=None, erratum=LATEST), False),
    ],
    ids=["untouched", "a figure that it does not cover", "an event before it arose", "an event that knew it"],
)
def test_a_forged_figure_still_fails(nenkin, number, seq, change, ok):
    verified = nenkin("verify", "--db", forged(number, seq, change), "--json")
    codes = {problem["code"] for problem in json.loads(verified.out)["problems"]}
    assert (verified.status, codes) == ((0, set()) if ok else (1, {"figure_changed"}))
