"""However long an event's lists, its worksheets can be read, followed and recalculated."""

import re
from fractions import Fraction
from io import BytesIO
from zipfile import ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.quantity import larger
from ledger.core.subtotals import with_subtotals
from ledger.core.worksheet import Sheet, circled
from tests.exports.test_exports import recalculated_cells
from tests.support.histories import appropriation, closing, figures, plain_opening, recalculation, refusal

MILLION, BILLION = 10**6, 10**9
START = plain_opening(
    2018, 2 * BILLION, interest_rate="0%", payments_per_year=1, shortfall_timing="next_year"
)


def year(**fields):
    return closing(2019, 2 * BILLION, 2 * BILLION, None, **fields)


def holdings(count):
    ways = {"treated_as": "foreign_bonds"}, {"coefficient": "0.3"}
    inputs = {
        "benefit_pv": 3 * BILLION,
        "normal_contribution_pv": BILLION,
        "risk_method": "look_through",
        "asset_mix": {"domestic_bonds": BILLION, "other": BILLION},
        "holdings": [{"name": f"h{n}", "amount": BILLION // count, **ways[n % 2]} for n in range(count)],
    }
    return [START, year(), appropriation(2019), recalculation(2019, **inputs)]


def sections(count):
    each = {"net_assets": 2 * BILLION // count, "minimum_funding": 4 * BILLION // count}
    return [
        START,
        year(minimum_funding=4 * BILLION, sections=[{"name": f"s{n}", **each} for n in range(count)]),
    ]


def employers(count):
    schedule = {"method": "level", "years": 5, "amount": MILLION, "start": "2018-04-01"}
    return [
        START | {"parts": [{"employer": f"e{n}", "special_contribution": schedule} for n in range(count)]},
        year(),
    ]


def sub_accounts(count):
    each = {"account_heading": "fixed_assets", "account_amount": 2 * BILLION // count}
    return [START, year(accounts={"sub_accounts": [{"name": f"a{n}", **each} for n in range(count)]})]


@pytest.mark.parametrize(
    ("events", "name", "expected"),
    [
        # 5% of the bonds, and half of the rest each at 25% and 30%.
        (holdings(1000), "deterioration_risk", 325 * MILLION),
        (sections(400), "shortfall_contribution_max", 2 * BILLION),
        # Four payments are left of each, at no interest.
        (employers(300), "special_contribution_pv", 300 * 4 * MILLION),
        (sub_accounts(1000), "net_assets", 2 * BILLION),
    ],
    ids=["holdings", "sections", "employers", "sub_accounts"],
)
def test_a_long_list_is_explained_and_fits_excel(ledger, events, name, expected):
    ledger.record(events)
    assert figures(ledger, name) == (expected,)
    lines = [line for sheet in ledger.explain("p").worksheets for line in sheet.lines]
    assert [line.amount for line in lines if line.name == name][-1] == expected
    with ZipFile(BytesIO(ledger.export("p", "xlsx"))) as book:
        xml = "".join(book.read(part).decode() for part in book.namelist())
    assert max(map(len, re.findall("<f>(.*?)</f>", xml))) <= 8192
    assert max(map(float, re.findall(r' ht="([\d.]+)"', xml))) <= 409


def test_libreoffice_adds_the_subtotals_up(ledger, tool):
    ledger.record(holdings(250))
    formulas = [(saved, again) for _, saved, again in recalculated_cells(tool, ledger.export("p", "xlsx"))]
    assert (325 * MILLION, 325 * MILLION) in formulas
    assert [again for _, again in formulas] == pytest.approx([saved for saved, _ in formulas], abs=1e-3)


@given(st.randoms(use_true_random=False), st.sampled_from((2, 49, 50, 51, 300)))
def test_each_printed_formula_gives_its_line(chance, count):
    sheet = Sheet("reserve")
    terms = [sheet.given("amount", Fraction(n + 1, 7)) for n in range(count)]
    while len(terms) > 1:
        at = chance.choice((0, 0, len(terms) - 2, len(terms) // 2 - 1))
        a, b = terms[at : at + 2]
        terms[at : at + 2] = [(a + b, a - b, a * b, larger(a, b))[len(terms) % 4]]
    whole = sheet.derive("reserve", terms[0])
    shown, values = with_subtotals(sheet), {}
    for line in shown:
        if line.is_derived:
            python, operands = re.subn(r"[①-㊿]|\[\d+\]", lambda found: f"v[{found[0]!r}]", line.formula)
            assert operands < 100
            assert eval(python, {"v": values, "MAX": max}) == line.value
        values[circled(line.number)] = line.value
    assert shown["reserve"].value == whole.value
    assert count > 50 or [line.formula for line in shown] == [line.formula for line in sheet]


def test_a_list_has_a_limit_unless_release_1_had_none(ledger):
    (problem,) = refusal(ledger, *sub_accounts(2001)).problems
    assert (problem.code, problem.field) == ("too_long", "accounts.sub_accounts")
    assert ledger.record(holdings(2500)).added == 4
