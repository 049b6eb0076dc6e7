"""Schedules by 給付区分 and by 実施事業所 (実務基準 第3節2(4)–(6))."""

from io import BytesIO

import openpyxl
from pytest import approx

from tests.histories.histories import M, annuity, changed, closed, level, opened, recalculated, warnings
from tests.support.histories import appropriation, figures, refusal, refusal_codes


def employer(name, payroll, amount=None, years=10, **fields):
    own = (
        {
            "special_contribution_pv": amount * M,
            "special_contribution": level(years, basis="payroll", start="2025-04-01"),
        }
        if amount
        else {}
    )
    return {"employer": name, "payroll": payroll * M} | own | fields


SET = recalculated(2024, 1300, parts=[employer("甲社", 600, 200), employer("=乙社", 400, 100, 5)])
RATES = round(200 / 600 / annuity(10, 1), 3), round(100 / 400 / annuity(5, 1), 3)
MEASURED = closed(2025, 1000, 1300, parts=[employer("甲社", 610), employer("=乙社", 380)])


def test_each_employer_pays_on_its_own_payroll_and_the_plan_has_the_sums(ledger):
    ledger.record([opened(), SET, MEASURED])
    first, second = RATES[0] * 610 * M, RATES[1] * 380 * M
    assert figures(
        ledger, "payroll", "annual_special_contribution", "special_contribution_pv", as_of="2025-04-01"
    ) == approx((990 * M, first + second, first * annuity(10) + second * annuity(5)), abs=1)
    plan = ledger.contributions("p")
    assert [(layer.employer, float(layer.level)) for layer in plan.layers] == [
        ("甲社", RATES[0]),
        ("=乙社", RATES[1]),
    ]
    assert [year.payments["special"] for year in plan.years] == approx(
        [first + second] * 5 + [first] * 5, abs=1
    )


def test_every_view_names_the_parts_as_text(ledger, nenkin):
    ledger.record([opened(), SET, MEASURED])
    for command in ("contributions", "explain"):
        assert "=乙社" in nenkin(command, "p").out
    assert "=乙社" in ledger.export("p", "html").decode()
    book = openpyxl.load_workbook(BytesIO(ledger.export("p", "xlsx")))
    cells = [
        (sheet.title, cell.data_type)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if "=乙社" in str(cell.value)
    ]
    assert {kind for _, kind in cells} == {"s"} and {"掛金", "計算過程"} <= {title for title, _ in cells}


def test_a_closing_asks_for_each_parts_payroll_and_doubts_a_new_name(ledger):
    ledger.record([opened(), SET])
    misspelt = [employer("甲社", 610), employer("乙社", 380)]
    assert "=乙社" in str(refusal(ledger, MEASURED | {"parts": misspelt}))
    assert (
        refusal_codes(ledger, SET | {"date": "2024-09-01", "parts": [misspelt[0]] * 2})[0]
        == "duplicate_field"
    )
    ledger.record([MEASURED | {"parts": misspelt, "special_contribution_pv": 300 * M}])
    assert len(warnings(ledger, "unknown_part")) == 1


def test_a_plan_wide_schedule_funds_what_a_joining_employer_does_not(ledger):
    joining = {"employer": "丙社", "special_contribution_pv": 50 * M, "special_contribution": level(3)}
    ledger.record([opened(), recalculated(2024, 1300, special_contribution=level(10), parts=[joining])])
    assert figures(ledger, "annual_special_contribution", "special_contribution_pv") == approx(
        (250 * M / annuity(10) + 50 * M / annuity(3), 300 * M), abs=10
    )


def test_parts_that_fund_too_little_get_a_warning(ledger):
    ledger.record([opened(), SET | {"actuarial_liability": 1400 * M}])
    assert len(warnings(ledger, "special_contribution_differs")) == 1


def test_sections_have_every_kind_of_contribution(ledger):
    basic = {"section": "基本", "members": 100, "normal_contribution": {"per_member": 5000}}
    basic |= {"risk_contribution_pv": 60 * M, "risk_contribution": level(10)}
    added = {"section": "加算", "payroll": 200 * M, "normal_contribution": {"rate": "2%"}}
    added |= {"exceptional_contribution": {"amount": 3 * M, "until": "2029-03-31"}}
    ledger.record([opened(), recalculated(2024, deterioration_risk=100 * M, parts=[basic, added])])
    names = ("annual_normal_contribution", "annual_risk_contribution", "exceptional_contribution_pv")
    assert figures(ledger, *names) == approx((10 * M, 60 * M / annuity(10), 3 * M * annuity(5)), abs=1)
    over = recalculated(2024, date="2024-09-01", trigger="other", deterioration_risk=50 * M, parts=[basic])
    assert refusal_codes(ledger, over) == ["risk_funding_above_cap"]


def test_a_change_for_one_employer_leaves_the_other(ledger):
    ledger.record([opened(), SET, MEASURED, appropriation(2025)])
    faster = {"employer": "甲社", "special_contribution": level(4, start="2026-04-01")}
    ledger.record([changed("2025-12-01", parts=[faster])])
    yearly = RATES[0] * 610 * M * annuity(9) / annuity(4) + RATES[1] * 380 * M
    assert figures(ledger, "annual_special_contribution", as_of="2026-04-01") == approx((yearly,), abs=1)


def test_a_late_recalculation_values_the_parts_on_the_payroll_of_its_base_date(ledger):
    running = employer("甲社", 600, special_contribution=level(10, rate="2%"))
    start = opened(actuarial_liability=1000 * M + round(12 * M * annuity(10)), parts=[running])
    schedule = level(10, start="2025-10-01")
    ledger.record([start, closed(2025, 1000, 1100, parts=[employer("甲社", 300)])])
    ledger.record(
        [recalculated(2024, 1300, date="2025-06-01", trigger="other", special_contribution=schedule)]
    )
    own = (300 * M - 12 * M * annuity(10)) / annuity(10, 1.5)
    assert figures(ledger, "annual_special_contribution", as_of="2025-10-01") == approx((6 * M + own,), abs=1)


def test_the_parts_start_is_when_the_new_contributions_are_compared(ledger):
    ledger.record([opened(), SET])
    found = ledger.compare("p").alternatives[0].figures["annual_special_contribution"]
    assert found == approx(RATES[0] * 600 * M + RATES[1] * 400 * M, abs=1)


def test_parts_that_go_on_paying_for_more_than_is_left_get_a_warning(ledger):
    ledger.record([opened(), SET, MEASURED, appropriation(2025)])
    ledger.record([recalculated(2025, 1070, retained_reserve=0, special_contribution=level(5))])
    assert ["70,000,000" in said for said in warnings(ledger, "special_contribution_differs")] == [True]
