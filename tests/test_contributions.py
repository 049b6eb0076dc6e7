"""Schedules. The examples are those of 確定給付企業年金実務基準 第3節; the rest is discounted here, payment by payment."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nenkin import Ledger, Refused, calculate
from tests.histories import (
    amounts,
    appropriation,
    closing,
    event,
    figures,
    finding_codes,
    plain_opening,
    recalculation,
    refusal,
)

BILLION = 10**9


def annuity(years, rate, per_year=12, delay=0):
    return sum((1 + rate) ** -(delay + n / per_year) for n in range(round(years * per_year))) / per_year


def start(**fields):
    return plain_opening(2022, 5 * BILLION, **{"payments_per_year": 12} | fields)


def recalculated(schedule, liability=BILLION, rate="2.5%", year=2022, **fields):
    stated = {
        "actuarial_liability": 5 * BILLION + liability,
        "deterioration_risk": BILLION,
        "interest_rate": rate,
    }
    return recalculation(year, date=f"{year}-04-01", special_contribution=schedule, **stated | fields)


def level(years, **fields):
    return {"method": "level", "years": years} | fields


def year_end(year, **fields):
    return [closing(year, 5 * BILLION, 5 * BILLION, None, **fields), appropriation(year)]


def nearest(ledger, *events):
    [problem] = refusal(ledger, *events).problems
    return problem.nearest, problem.article


def contribution(**inputs):
    return calculate(
        "contribution", {"date": "2022-03-31", "payments_per_year": 12, "interest_rate": "0%"} | inputs
    )


@pytest.mark.parametrize(
    ("inputs", "factor", "tolerance"),
    [
        # 日本アクチュアリー会 年金数理 exam tables, second-hand
        ({"years": 10, "rate": "2%", "payments_per_year": 1}, 9.16, 0.005),
        ({"years": 5, "rate": "2.5%", "payments_per_year": 12}, 4.7085033, 1e-6),
        ({"years": 7.5, "rate": 0, "payments_per_year": 12}, 7.5, 0),
        ({"years": 3, "rate": "-0.1%", "payments_per_year": 4}, annuity(3, -0.001, 4), 1e-9),
        (
            {"years": 2, "rate": "5%", "payments_per_year": 1, "payment_timing": "arrears"},
            1 / 1.05 + 1 / 1.05**2,
            1e-9,
        ),
    ],
)
def test_annuity_factors(inputs, factor, tolerance):
    assert float(calculate("annuity", inputs).figures["factor"]) == pytest.approx(factor, abs=tolerance)


@pytest.mark.parametrize(
    ("inputs", "name", "expected"),
    [
        ({"actuarial_rate": "0.031276"}, "rate", Decimal("0.031")),
        ({"actuarial_rate": "0.0315"}, "rate", Decimal("0.032")),
        ({"actuarial_rate": "0.031276", "rounding": "up"}, "rate", Decimal("0.032")),
        ({"actuarial_per_member": "1234.9"}, "per_member", 1230),
        ({"actuarial_per_member": "1235"}, "per_member", 1240),
        # −0.03751 is cut to −0.037
        (
            {"actuarial_rate": "0.05", "past_service_liability": -3751, "payroll_pv": 100_000},
            "rate",
            Decimal("0.013"),
        ),
        ({"actuarial_rate": "0.03", "past_service_liability": -3751, "payroll_pv": 100_000}, "rate", 0),
    ],
)
def test_rounding(inputs, name, expected):
    assert calculate("normal-contribution", inputs).figures[name] == expected


def test_the_negative_adjustment_takes_up_a_negative_liability(ledger):
    normal = {"actuarial_rate": "0.05", "payroll_pv": 100_000}
    valued = {
        "benefit_pv": 11_249,
        "normal_contribution_pv": 5000,
        "deterioration_risk": 0,
        "payroll": 10_000,
    }
    ledger.record([plain_opening(2022, 10_000), recalculation(2022, normal_contribution=normal, **valued)])
    names = (
        "past_service_liability",
        "normal_contribution_pv",
        "actuarial_liability",
        "surplus",
        "annual_normal_contribution",
    )
    assert figures(ledger, *names) == (-3751, 1300, 9949, 51, 130)


def test_the_normal_contribution_is_not_below_the_rounded_actuarial_one(ledger):
    stated = recalculated(None, 0, normal_contribution={"actuarial_rate": "0.0315", "rate": "0.031"})
    assert nearest(ledger, start(), stated)[0] == Decimal("0.032")


@pytest.mark.parametrize("kind", ["special", "risk"])
def test_1000_726_18(ledger, kind):
    schedule = {"method": "declining_balance", "share": "30%"}
    if kind == "special":
        stated = recalculated(schedule, 1000, "3%")
    else:
        stated = recalculated(None, 0, "3%", risk_funding=1000, risk_contribution=schedule)
    ledger.record([start(), stated, *year_end(2023)])
    assert amounts(ledger.explain("p", seq=2), "new_contribution")[-3:] == [300, 12, 25]
    assert figures(ledger, f"{kind}_contribution_pv", fy=2022) == (726,)
    assert round(figures(ledger, f"annual_{kind}_contribution", as_of="2023-04-01")[0] / 12) == 18


def test_a_declining_balance_finishes_by_lump_sum(ledger):
    """1000, 726, 527, 382: the fourth is the first within the 標準掛金, so the term is four years."""
    stated = recalculated(
        {"method": "declining_balance", "share": "30%"}, 1000, "3%", normal_contribution={"amount": 382}
    )
    ledger.record([start(), stated])
    assert figures(ledger, "special_contribution_years") == (4,)
    years = ledger.contributions("p").years
    assert [(y.payments["special"], y.balances["special"]) for y in years] == [
        (300, 726),
        (218, 527),
        (158, 382),
        (382, 0),
        (0, 0),
    ]


def test_9_5_and_8_years(ledger):
    """Eleven years of 10 a year. A payment of 15 is fixed in advance, twice."""
    running = {"method": "flexible", "years": 11, "amount": 10}

    def fifteen(year):
        return event(
            "contribution_change",
            f"{year}-03-01",
            special_flexible_payment={"start": f"{year}-04-01", "amount": 15},
            reason="x",
        )

    ledger.record(
        [
            start(interest_rate="0%", special_contribution=running),
            fifteen(2023),
            *year_end(2023),
            fifteen(2024),
            *year_end(2024),
        ]
    )
    assert figures(ledger, "special_contribution_years", "special_contribution_pv", fy=2022) == (
        Decimal("9.5"),
        100,
    )
    assert figures(ledger, "special_contribution_years", "special_contribution_pv", fy=2023) == (8, 85)
    assert [
        figures(ledger, "annual_special_contribution", as_of=d)[0]
        for d in ("2023-03-31", "2023-04-01", "2025-04-01")
    ] == [10, 15, 10]
    for left, expected in ((10, Decimal("9.5")), (8.5, 8)):
        inputs = {
            "yearly_amount": 10,
            "remaining_years": left,
            "next_extra_payment": 5,
            "interest_rate": 0,
            "payments_per_year": 12,
        }
        assert calculate("flexible-term", inputs).figures["shortened_years"] == expected


def test_a_flexible_payment_earns_interest_and_has_limits(ledger):
    ledger.record([start(), recalculated({"method": "flexible", "years": 10})])
    lower, upper = round(BILLION / annuity(10, 0.025)), round(BILLION / annuity(6, 0.025))

    def pay(amount):
        return event(
            "contribution_change", "2022-04-01", special_flexible_payment={"amount": amount}, reason="x"
        )

    assert [nearest(ledger, pay(amount))[0] for amount in (lower - 1, upper + 1)] == [lower, upper]
    ledger.record([pay(upper), *year_end(2023)])
    left = lower * annuity(9, 0.025) - (upper - lower) * annuity(1, 0.025) * 1.025
    assert figures(ledger, "special_contribution_pv") == (pytest.approx(left, abs=1),)
    inputs = {
        "yearly_amount": lower,
        "remaining_years": 9,
        "extra_payment": upper - lower,
        "interest_rate": "2.5%",
        "payments_per_year": 12,
    }
    assert figures(ledger, "special_contribution_years") == (
        calculate("flexible-term", inputs).figures["shortened_years"],
    )


@pytest.mark.parametrize(
    ("kind", "terms"),
    [
        (
            "special",
            {
                3: 3,
                4.99: 3,
                5: 4,
                6.99: 4,
                7: 5,
                8.99: 5,
                9: 6,
                10.99: 6,
                11: 7,
                12.99: 7,
                13: 8,
                13.99: 8,
                14: 9,
                14.99: 9,
                15: 10,
            },
        ),
        (
            "risk",
            {
                5: 5,
                8.99: 5,
                9: 6,
                10.99: 6,
                11: 7,
                12.99: 7,
                13: 8,
                13.99: 8,
                14: 9,
                14.99: 9,
                15: 10,
                20: 10,
            },
        ),
    ],
)
def test_the_tables_of_shortest_terms(kind, terms):
    for years, shortest in terms.items():
        sheet = contribution(kind=kind, method="flexible", years=years, amount_to_fund=252_000).worksheets[0]
        assert [line.amount for line in sheet.lines[-2:]] == [shortest, 252_000 // shortest]


def stepped(rates, years=(2013, 2014, 2015, 2016, 2017), amount=230_000, **inputs):
    steps = [
        {"start": f"{year}-04-01", "rate": rate and f"{rate}%"}
        for year, rate in zip(years, rates, strict=False)
    ]
    stated = {
        "date": "2012-03-31",
        "method": "stepped",
        "years": 10,
        "rate": "12%",
        "payroll": 100_000,
        "steps": steps,
    }
    return contribution(amount_to_fund=amount, **stated | inputs)


@pytest.mark.parametrize(("kind", "amount"), [("special", 218_000), ("risk", 218_000)])
def test_the_stepped_rates(kind, amount):
    """12, 16, 19, 22, 24 and 25%, the last on the final day allowed."""
    assert (
        stepped([16, 19, 22, 24, 25], kind=kind, amount=amount).figures[f"{kind}_contribution_pv"]
        == (12 + 16 + 19 + 22 + 24 + 25 * 5) * 1000
    )
    found = stepped(
        [16, 19, 22, 24, 25], kind=kind, interest_rate="3%", amount=10**6 if kind == "risk" else 1
    )
    expected = sum(
        rate * 1000 * annuity(1, 0.03, delay=n) for n, rate in enumerate([12, 16, 19, 22, 24, *[25] * 5])
    )
    assert found.figures[f"{kind}_contribution_pv"] == round(expected)


@pytest.mark.parametrize(
    ("rates", "options", "words"),
    [
        ([16, 19, 23], {}, "nearest lawful value is 22%"),
        ([16, 16], {}, "below the limit"),
        ([16, 19, 22, 24, 25, 26], {"years": range(2013, 2019)}, "latest lawful date is 2017-04-01"),
        ([16, 19, 22], {"years": (2013, 2014, 2016)}, "out of rhythm"),
        ([16, 19], {"years": (2014, 2015)}, "out of rhythm"),
        ([16, 19, 22, 24, 25], {"amount": 218_501}, "規則46条1項4号ロ"),
        ([16, 19, 22, 24, 25], {"amount": 216_999, "kind": "risk"}, "規則46条の2第1項第4号ロ"),
    ],
)
def test_unlawful_steps(rates, options, words):
    with pytest.raises(Refused, match=words):
        stepped(rates, **options)


def test_equal_steps_are_solved():
    """Two steps of 2 points: 12% for ten years, and 9 + 8 years of a step."""
    assert stepped([None, None], amount=154_000).figures["special_contribution_pv"] == 154_000


DECLINING = {"method": "declining_balance", "share": "50%"}


def with_risk(special_liability, special, risk):
    stated = {"risk_funding": 30, "risk_contribution": risk, "normal_contribution": {"amount": 40}}
    return recalculated(special, special_liability, "0%", **stated)


def test_lump_sum_case_1_a_small_risk_amount_gets_a_term_beyond_the_special(ledger):
    """標準掛金 40, 特別掛金 50 with one year left, リスク対応額 30: a term of one year and one month."""
    ledger.record(
        [
            start(
                interest_rate="0%",
                actuarial_liability=5 * BILLION + 50,
                special_contribution=level(1, amount=50),
            )
        ]
    )
    assert "1.0833 years" in str(refusal(ledger, with_risk(50, None, DECLINING | {"years": 1})))
    ledger.record([with_risk(50, None, DECLINING | {"years": "1年1月"})])
    assert str(ledger.contributions("p").layers[-1].until) == "2023-04-30"


@pytest.mark.parametrize(
    ("special_balance", "special", "risk"),
    [(50, [25, 25, 0], [15, 8, 8]), (30, [30, 0, 0], [15, 15, 0])],
    ids=["not before the special contribution", "not together with it"],
)
def test_lump_sum_cases_2_and_3(ledger, special_balance, special, risk):
    ledger.record([start(), with_risk(special_balance, DECLINING, DECLINING)])
    years = ledger.contributions("p").years[:3]
    assert ([y.payments["special"] for y in years], [y.payments["risk"] for y in years]) == (special, risk)


def test_a_closing_takes_its_present_value_from_the_schedule(stored):
    stored.record([start(), recalculated(level(10)), *year_end(2023)])
    yearly = round(BILLION / annuity(10, 0.025))
    assert figures(stored, "annual_special_contribution", "special_contribution_pv") == (
        yearly,
        round(yearly * annuity(9, 0.025)),
    )
    stored.record(year_end(2024, special_contribution_pv=800_000_000))
    assert figures(stored, "special_contribution_pv") == (800_000_000,)
    assert "present_value_differs" in finding_codes(stored)
    stored.record([e for year in range(2025, 2034) for e in year_end(year)])
    assert figures(stored, "special_contribution_pv", "annual_special_contribution") == (0, 0)
    assert stored.verify().ok


def test_a_rate_of_payroll_is_valued_at_its_rounded_rate_on_each_years_payroll(ledger):
    ledger.record([start(), recalculated(level(10, basis="payroll", growth="-1%"), payroll=3 * BILLION)])
    net = 1.025 / 0.99 - 1
    exact = 1 / (3 * annuity(10, net))
    [layer] = ledger.contributions("p").layers
    assert (float(layer.level), float(layer.actuarial_level)) == (round(exact, 3), pytest.approx(exact))
    assert refusal(ledger, *year_end(2023)).problems[0].field == "payroll"
    ledger.record(year_end(2023, payroll=2 * BILLION))
    assert figures(ledger, "special_contribution_pv") == (
        round(round(exact, 3) * 2 * BILLION * annuity(9, net)),
    )


@pytest.mark.parametrize(("schedule", "expected"), [(level(2.9), (3, "規則46条1項1号")), (level(21), (20, "規則46条1項1号")),
    (DECLINING | {"share": "14%"}, (Decimal("0.15"), "規則46条1項3号")), (DECLINING | {"share": "51%"}, (Decimal("0.5"), "規則46条1項3号")),
    (level(10, amount=1), (112737864, "実務基準 第3節2(2)"))])  # fmt: skip
def test_a_schedule_outside_the_law_is_told_the_nearest_lawful_value(ledger, schedule, expected):
    assert nearest(ledger, start(), recalculated(schedule)) == expected


@pytest.mark.parametrize("schedule", [level(3), level(20), DECLINING, DECLINING | {"share": "15%"}])
def test_the_limits_themselves_are_lawful(ledger, schedule):
    ledger.record([start(), recalculated(schedule)])
    assert figures(ledger, "special_contribution_pv") == (pytest.approx(BILLION, abs=10),)


@pytest.mark.parametrize(
    ("trigger", "last", "late"),
    [("periodic", "2023-04-01", "2023-04-02"), ("other", "2023-10-01", "2023-10-02")],
)
def test_how_late_new_contributions_may_start(ledger, trigger, last, late):
    assert f"nearest lawful date is {last}" in str(
        refusal(ledger, start(), recalculated(level(10, start=late), trigger=trigger))
    )
    ledger.record([start(), recalculated(level(10, start=last), trigger=trigger)])
    assert figures(ledger, "annual_special_contribution", as_of="2023-03-31") == (0,)


def running(years, yearly=100_000_000, rate=0.025, began=2022, **fields):
    """An opening with a level 特別掛金 that has `years` to run, and its present value."""
    value = round(yearly * annuity(years, rate))
    schedule = level(years + 2022 - began, amount=yearly, start=f"{began}-04-01")
    return start(
        interest_rate=rate, special_contribution=schedule, actuarial_liability=5 * BILLION + value, **fields
    ), value


@pytest.mark.parametrize("immediate", [False, True])
def test_a_later_start_counts_the_old_contribution_until_then(ledger, immediate):
    ledger.record([running(5)[0], recalculated(level(8, start="2023-04-01", immediate=immediate))])
    expected = (
        BILLION / annuity(8, 0.025)
        if immediate
        else (BILLION - 1e8 * annuity(1, 0.025)) / annuity(8, 0.025, delay=1)
    )
    assert [
        figures(ledger, "annual_special_contribution", as_of=d)[0] for d in ("2023-03-31", "2023-04-01")
    ] == [10**8, round(expected)]


def test_a_separate_layer_funds_only_the_new_liability(ledger):
    opening, old = running(5)
    ledger.record([opening, recalculated(level(20, layering="separate"))])
    new = round((BILLION - old) / annuity(20, 0.025))
    assert [
        figures(ledger, "annual_special_contribution", as_of=d)[0] for d in ("2027-03-31", "2027-04-01")
    ] == [10**8 + new, new]


def test_the_old_layer_may_be_stretched_to_twenty_years_from_its_start(ledger):
    opening, old = running(5, began=2017)
    assert nearest(ledger, opening, recalculated(level(20, layering="separate", old_years=16))) == (
        15,
        "規則46条2項2号",
    )
    ledger.record([opening, recalculated(level(20, layering="separate", old_years=15))])
    expected = old / annuity(15, 0.025) + (BILLION - old) / annuity(20, 0.025)
    assert figures(ledger, "annual_special_contribution") == (pytest.approx(expected, abs=1),)


def test_the_upper_limit_on_a_combined_term(ledger):
    """At no interest: 600 over 15 years and 400 over 20 is 60 a year, so 1,000 may take 16 years 8 months."""
    opening, _ = running(6, rate=0, began=2017)
    assert nearest(ledger, opening, recalculated(level(17), rate=0))[0] == Decimal("16.6667")
    assert ledger.record([opening, recalculated(level("16年8か月"), rate=0)]).added == 2
    inputs = {
        "old_liability": 600,
        "new_liability": 400,
        "old_limit_years": 15,
        "interest_rate": 0,
        "payments_per_year": 12,
    }
    assert calculate("term-limit", inputs).figures == {
        "lowest_contribution": 60,
        "term_limit": Decimal("16.6667"),
    }


def test_any_term_is_lawful_if_the_contribution_does_not_fall(ledger):
    opening, _ = running(6, rate=0, began=2012)
    assert ledger.record([opening, recalculated(level(20), 2 * BILLION, rate=0)], dry_run=True).added == 2
    assert nearest(ledger, opening, recalculated(level(20), 1_900_000_000, rate=0))[0] == 19


def test_a_smaller_liability_cannot_end_later(ledger):
    assert nearest(ledger, running(6, rate=0)[0], recalculated(level(7), 500_000_000, rate=0)) == (
        6,
        "規則46条3項",
    )
    short = running(2, rate=0)[0]
    assert [nearest(ledger, short, recalculated(level(n), 100_000_000, rate=0))[0] for n in (1, 3)] == [2, 2]
    ledger.record([short, recalculated(level(2), 100_000_000, rate=0)])
    assert figures(ledger, "annual_special_contribution") == (50_000_000,)


def test_under_three_years_only_up_to_the_old_amount_plus_a_third_of_the_new(ledger):
    """規則46条4項: 200 old and 300 new allow 100 + 100 a year, which is two and a half years."""
    opening, _ = running(2, rate=0)
    assert nearest(ledger, opening, recalculated(level(2.25), 500_000_000, rate=0))[0] == Decimal("2.5")
    assert ledger.record([opening, recalculated(level(2.5), 500_000_000, rate=0)]).added == 2


def test_a_rate_cut_revalues_the_old_layer_and_gets_thirty_years(ledger):
    opening, _ = running(5)
    cut = level(10, layering="separate", rate_cut_liability=300_000_000, rate_cut_years=30)
    assert nearest(ledger, opening, recalculated(cut | {"rate_cut_years": 31}, rate="1.5%"))[0] == 30
    assert "does not lower" in str(refusal(ledger, opening, recalculated(cut)))
    ledger.record([opening, recalculated(cut, rate="1.5%")])
    old = 1e8 * annuity(5, 0.015)
    assert figures(ledger, "unamortised_pv") == (round(old),)
    levels = [10**8, round(3e8 / annuity(30, 0.015)), round((7e8 - old) / annuity(10, 0.015))]
    assert [layer.level for layer in ledger.contributions("p").layers] == pytest.approx(levels, abs=1)
    ledger.record(
        [
            *year_end(2023),
            recalculated(level(10, keep_rate_cut=True), 2 * BILLION, "1.5%", 2023, retained_reserve=0)
            | {"date": "2023-08-01"},
        ]
    )
    assert [(layer.role, str(layer.until)) for layer in ledger.contributions("p").layers] == [
        ("rate_cut", "2052-03-31"),
        ("main", "2033-03-31"),
    ]


def risky(years, amount=200_000_000, special_years=10, **fields):
    return recalculated(level(special_years), risk_funding=amount, risk_contribution=level(years), **fields)


def test_the_risk_contributions_term_and_order(ledger):
    assert [nearest(ledger, start(), risky(years, special_years=3))[0] for years in (4.9, 20.1)] == [5, 20]
    assert "nearest lawful 予定拠出期間 is 10.0833 years" in str(refusal(ledger, start(), risky(10)))
    ledger.record([start(), risky("10年1月", BILLION - 10)])
    assert figures(ledger, "risk_contribution_pv") == (pytest.approx(BILLION, abs=20),)


@pytest.mark.parametrize(
    ("change", "lawful"),
    [
        ({"risk_funding": 100_000_000, "risk_contribution": level(14)}, False),
        ({"risk_funding": 100_000_000, "risk_contribution": level(14), "trigger": "other"}, True),
        (
            {"risk_funding": 100_000_000, "risk_contribution": level(14), "trigger": "faster_amortisation"},
            False,
        ),
        # 2項1号: a new liability of 180 million pays for a cut of 180 million
        (
            {
                "risk_funding": 100_000_000,
                "risk_contribution": level(14),
                "actuarial_liability": 5_180_000_000,
                "special_contribution": level(5),
            },
            True,
        ),
        (
            {
                "risk_funding": 99_000_000,
                "risk_contribution": level(14),
                "actuarial_liability": 5_180_000_000,
                "special_contribution": level(5),
            },
            False,
        ),
        # 2項3号: the uncovered risk has grown from 700 to 820 million
        (
            {
                "risk_funding": 400_000_000,
                "risk_contribution": level(9, layering="separate"),
                "deterioration_risk": 1_100_000_000,
            },
            True,
        ),
        (
            {
                "risk_funding": 401_000_000,
                "risk_contribution": level(9, layering="separate"),
                "deterioration_risk": 1_100_000_000,
            },
            False,
        ),
        (
            {"risk_funding": 400_000_000, "risk_contribution": level(9), "deterioration_risk": 1_100_000_000},
            False,
        ),
        # 3項
        ({"deterioration_risk": 280_000_000}, True),
        ({"deterioration_risk": 279_999_999}, False),
        ({"deterioration_risk": 279_999_999, "risk_funding": 0}, True),
    ],
)
def test_when_a_running_risk_contribution_may_change(ledger, change, lawful):
    """20 million a year for 15 years at no interest; 280 million is left after a year."""
    ledger.record(
        [
            start(),
            recalculated(None, 0, 0, risk_funding=300_000_000, risk_contribution=level(15)),
            *year_end(2023),
        ]
    )
    stated = recalculated(None, 0, 0, 2023) | {"date": "2023-08-01"} | change
    if lawful:
        assert ledger.record([stated]).added == 1
    else:
        assert "規則46条の2第" in str(refusal(ledger, stated))


def test_exceptional_and_expense_contributions(ledger):
    stated = {"exceptional_contribution_pv": 10**8, "members": 500, "admin_contribution": {"per_member": 800}}
    late = recalculated(None, 10**8, exceptional_contribution={"until": "2028-04-01"}, **stated)
    assert "latest lawful date is 2028-03-31" in str(refusal(ledger, start(), late))
    ledger.record([start(), late | {"exceptional_contribution": {"until": "2028-03-31"}}])
    yearly = round(1e8 / annuity(6, 0.025))
    assert figures(
        ledger, "annual_exceptional_contribution", "annual_admin_contribution", "past_service_liability"
    ) == (yearly, 4_800_000, 0)
    ledger.record(year_end(2023))
    assert figures(ledger, "exceptional_contribution_pv") == (round(yearly * annuity(5, 0.025)),)


def test_a_contribution_change_with_a_new_level_moves_the_reserve(ledger):
    change = event("contribution_change", "2022-09-01", reason="x", special_contribution=level(5.5, amount=80_000_000, start="2022-10-01"),
                   normal_contribution={"amount": 7, "start": "2023-04-01"})  # fmt: skip
    ledger.record([running(6, rate=0, normal_contribution={"amount": 5})[0], change])
    assert figures(ledger, "special_contribution_pv", "surplus") == (490_000_000, -110_000_000)
    assert [(y.payments["special"], y.payments["normal"]) for y in ledger.contributions("p").years[:2]] == [
        (90_000_000, 5),
        (80_000_000, 7),
    ]


def test_a_stated_level_sets_the_term_and_a_last_short_payment(ledger):
    ledger.record(
        [start(payments_per_year=1), recalculated({"method": "level", "amount": 300_000_000}, rate="5%")]
    )
    last = (BILLION - 3e8 * annuity(3, 0.05, 1)) * 1.05**3
    assert [y.payments["special"] for y in ledger.contributions("p").years] == [3 * 10**8] * 3 + [
        round(last),
        0,
    ]


SCHEDULES = st.one_of(
    st.builds(
        dict,
        method=st.sampled_from(["level", "flexible"]),
        years=st.decimals(3, 20, places=2),
        basis=st.sampled_from(["fixed", "payroll", "member"]),
        rounding=st.sampled_from(["up", "half_up"]),
    ),
    st.builds(
        dict,
        method=st.just("level"),
        years=st.integers(3, 20),
        basis=st.just("payroll"),
        growth=st.sampled_from(["-2%", "1%"]),
    ),
    st.builds(
        dict,
        method=st.just("declining_balance"),
        share=st.decimals("0.15", "0.5", places=2),
        lump_sum_finish=st.booleans(),
    ),
    st.just(
        {
            "method": "stepped",
            "years": 9,
            "amount": 10**7,
            "steps": [{"start": "2024-04-01"}, {"start": "2026-04-01"}],
        }
    ),
)


@given(
    SCHEDULES,
    st.sampled_from(["-0.001", "0", "0.01", "0.055"]),
    st.sampled_from([1, 2, 4, 12]),
    st.sampled_from(["advance", "arrears"]),
    st.sampled_from(["2022-04-01", "2022-11-01", "2023-04-01"]),
)
def test_payments_discounted_one_by_one_equal_the_present_value_and_clear_it(
    tmp_path_factory, schedule, rate, per_year, timing, first
):
    with Ledger(tmp_path_factory.mktemp("schedule") / "a.db") as ledger:
        stated = {
            "payroll": 3 * BILLION,
            "members": 700,
            "floor_rate": "-1%",
            "normal_contribution": {"amount": 10**8},
        }
        ledger.record(
            [
                start(payments_per_year=per_year, payment_timing=timing),
                recalculated(schedule | {"start": first}, rate=rate, **stated),
            ]
        )
        books, years = ledger._plan("p").timeline.books, ledger.contributions("p").years
    zero, growth = Fraction(2022 * 12 + 3, 12), 1 + float(rate)
    payments = sorted(
        (float(p.due - zero), float(p.amount))
        for x in books.layers("special")
        for p in x.payments(books.facts, zero, zero + 999)
    )
    value, slack = books.figure("special_contribution_pv"), len(payments) if "share" in schedule else 1
    assert sum(amount / growth**due for due, amount in payments) == pytest.approx(value, abs=slack)
    balance, now = value, 0
    for due, amount in payments:
        balance, now = balance * growth ** (due - now) - amount, due
    assert abs(balance) <= slack * growth**now
    if schedule.get("lump_sum_finish") is not False:
        assert years[-1].balances["special"] == 0
        assert sum(year.payments["special"] for year in years) == pytest.approx(
            sum(amount for _, amount in payments), abs=len(years)
        )


def test_an_old_rate_cannot_be_valued_without_the_payroll(ledger):
    ledger.record(
        [
            start(interest_rate=0, payroll=1000, special_contribution=level(5, rate="10%")),
            *year_end(2023, special_contribution_pv=400),
        ]
    )
    stated = recalculated(level(5, start="2024-04-01"), rate=0, year=2023, retained_reserve=0) | {
        "date": "2023-08-01"
    }
    assert [problem.field for problem in refusal(ledger, stated).problems] == ["payroll"]


def test_a_new_level_in_mid_period_is_not_added_to_the_old(ledger):
    ledger.record(
        [running(5, rate=0, payments_per_year=1)[0], recalculated(level(4, start="2022-10-01"), rate=0)]
    )
    assert figures(ledger, "annual_special_contribution", as_of="2022-10-01") == (225_000_000,)


def test_each_old_layer_keeps_its_own_limit(ledger):
    """At no interest: 10 with 1 year left to its limit and 900 with 19 ask 57.4 a year, so 910 may take 15.8 years."""
    opening, _ = running(2, 10_000_000, 0, began=2004)
    ledger.record(
        [opening, recalculated(level(10, layering="separate"), 1_020_000_000, rate=0), *year_end(2023)]
    )
    again = recalculated(level(17), 910_000_000, 0, 2023, retained_reserve=0) | {"date": "2023-08-01"}
    assert nearest(ledger, again)[0] == Decimal("15.8333")
    assert ledger.record([again | {"special_contribution": level("15.8333")}]).added == 1


def test_a_flexible_payment_reaches_the_upper_limits_of_all_layers(ledger):
    flexible = {"method": "flexible", "years": 20, "rate_cut_liability": 500_000_000, "rate_cut_years": 25}
    pay = event(
        "contribution_change", "2022-04-01", special_flexible_payment={"amount": 100_000_000}, reason="x"
    )
    ledger.record([start(interest_rate="1%"), recalculated(flexible, rate=0), pay, *year_end(2023)])
    assert figures(ledger, "special_contribution_pv") == (900_000_000,)


def test_a_contribution_change_cannot_stretch_the_term_past_its_limit(ledger):
    change = event("contribution_change", "2022-04-01", special_contribution=level(20), reason="x")
    assert nearest(ledger, running(2, rate=0, began=2005)[0], change) == (3, "規則46条2項2号")


def test_a_present_value_far_above_its_risk_funding_is_held_to_the_cap(ledger):
    assert "上限リスク対応額" in str(
        refusal(ledger, start(), recalculated(None, 0, risk_funding=100, risk_contribution_pv=BILLION + 1))
    )
