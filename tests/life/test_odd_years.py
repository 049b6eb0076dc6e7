"""Years of 6 to 18 months (令69条, 規則113条), through the reports, the deadlines and the schedules."""

from datetime import date

import pytest

from ledger.rules.calendar import add_months
from nenkin import NenkinError
from nenkin.views.charts import history_charts
from tests.life.histories import changed_terms, closed, opened, recalculated
from tests.support.histories import correcting, event, figures, finding_codes, refusal, refusal_codes

START = date(2024, 9, 30)
TEN_A_MONTH = {"method": "level", "amount": 120, "years": 5}


def deadlines(ledger):
    return {item.code: item.due for item in ledger.due("p", as_of=ledger.show("p").as_of).items}


@pytest.mark.parametrize("months", range(6, 19))
def test_a_first_year_of_any_lawful_length(ledger, months):
    end = add_months(START, months)
    after = add_months(end, 12)
    terms = {"interest_rate": "0%", "shortfall_timing": "next_year", "special_contribution": TEN_A_MONTH}
    ledger.record([opened(START, actuarial_liability=1600, next_year_end=end, **terms)])
    assert deadlines(ledger)["closing"] == add_months(end, 4)
    coming = ledger.contributions("p").years[:2]
    assert [(y.year_end, y.months, y.payments["special"]) for y in coming] == [
        (end, months, 10 * months),
        (after, 12, 120),
    ]

    ledger.record([closed(end, 1000, 1700, allowance=0, minimum_funding=2000)])
    assert figures(ledger, "special_contribution_pv", "surplus", fy=end) == (
        600 - 10 * months,
        -100 - 10 * months,
    )
    assert ("year_not_twelve_months" in finding_codes(ledger)) is (months != 12)
    owed = deadlines(ledger)
    assert (owed["report"], owed["shortfall_decision"], owed["closing"]) == (
        add_months(end, 4),
        after,
        add_months(after, 4),
    )
    assert (owed["going_concern_recalculation"] - after).days == 1
    history = ledger.history("p")
    assert [(year.fiscal_year, year.months) for year in history.years] == [(2023, 12), (2024, months)]
    legend = " ".join(str(words) for _, words in history_charts(history)[0].legend)
    assert (f"{months} months" in legend) is (months != 12)
    assert ledger.statements("p").income_statement.credits["unexplained"] == 0


@pytest.mark.parametrize(
    ("stated", "code"),
    [
        (opened(START, next_year_end="2025-02-28"), "year_length"),
        (opened(START, next_year_end="2026-04-30"), "year_length"),
        (opened(START, next_year_end="2024-03-31"), "year_length"),
        (opened(START, next_year_end="2025-04-20"), "not_a_year_end"),
    ],
)
def test_an_unlawful_length_is_refused_with_its_article(ledger, stated, code):
    assert [(p.code, p.article) for p in refusal(ledger, stated).problems] == [(code, "令69条, 規則113条")]


def test_an_opening_on_the_first_day_is_told_which_date_to_use(ledger):
    assert "2024-09-30" in str(
        refusal(ledger, opened("2024-10-01", next_year_end="2025-03-31")).problems[0].message
    )


def test_a_change_of_year_end_moves_what_is_due_by_the_year(ledger):
    failed = closed("2025-03-31", 900, 1000, allowance=0, minimum_funding=1000)
    ledger.record(
        [
            opened(shortfall_timing="year_after_next"),
            failed,
            changed_terms("2025-06-01", next_year_end="2025-12-31"),
        ]
    )
    owed = deadlines(ledger)
    assert [
        str(owed[code]) for code in ("report", "closing", "going_concern_recalculation", "shortfall_decision")
    ] == [
        "2025-07-31",
        "2026-04-30",
        "2026-01-01",
        "2026-12-31",
    ]


def test_the_old_year_end_is_refused_until_the_change_is_corrected_or_voided(ledger):
    change = changed_terms("2024-06-01", next_year_end="2024-12-31")
    ledger.record([opened(), change])
    assert refusal_codes(ledger, closed("2025-03-31", 1000, 1000)) == ["not_a_year_end"]
    ledger.record([correcting(2, change | {"next_year_end": "2025-06-30"}), closed("2025-06-30", 1000, 1000)])
    assert refusal_codes(ledger, event("void", "2025-07-01", voids=3, reason="誤記録")) == ["not_a_year_end"]


def test_a_recalculation_that_a_closing_leaves_out_keeps_its_year(ledger):
    stated = {"actuarial_liability": 1000, "deterioration_risk": 200, "reason": "施行は翌々年度"}
    deferred = recalculated(
        "2024-10-01", "2024-03-31", trigger="benefit_change", first_reflected="2026-03-31", **stated
    )
    ledger.record([opened(), deferred, changed_terms("2024-11-01", next_year_end="2024-12-31")])
    ledger.record([closed("2024-12-31", 1000, 1000), closed("2025-12-31", 1000, 1000)])
    assert [year.figures["deterioration_risk"] for year in ledger.history("p").years] == [0, 0, 200]


TWINS = [
    opened("2023-12-31", next_year_end="2024-06-30"),
    closed("2024-06-30", 1010, 1000),
    event("appropriation", "2024-09-01"),
    closed("2025-06-30", 1030, 1000),
]


def test_two_years_of_one_name_are_told_apart_by_their_ends(ledger, nenkin):
    ledger.record(TWINS)
    with pytest.raises(NenkinError, match=r"2024-06-30 and 2025-06-30"):
        ledger.show("p", fy=2024)
    assert [figures(ledger, "surplus", fy=end) for end in ("2024-06-30", "2025-06-30")] == [(10,), (20,)]
    for command in ("show", "explain", "statements", "history", "contributions"):
        assert nenkin(command, "p", "--fy", "2024-06-30").status == 0
    assert "2024 (6 months)" in nenkin("history", "p").out
    assert "2024 (6 months)" in nenkin("contributions", "p", "--fy", "2023").out
    assert all(ledger.export("p", format, fy="2025-06-30") for format in ("xlsx", "html", "csv"))
