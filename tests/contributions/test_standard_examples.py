"""The examples of 確定給付企業年金実務基準 第3節: rounding and the four methods."""

from decimal import Decimal

import pytest

from nenkin import Refused, calculate
from tests.contributions.histories import (
    BILLION,
    DECLINING,
    annuity,
    contribution,
    level,
    nearest,
    recalculated,
    start,
    year_end,
)
from tests.support.histories import (
    amounts,
    event,
    figures,
    plain_opening,
    recalculation,
    refusal,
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
