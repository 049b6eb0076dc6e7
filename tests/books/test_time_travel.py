"""Corrections, voids, backdating, and the two time axes."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from nenkin import Ledger, NenkinError, NotFound
from tests.support.histories import (
    appropriation,
    closing,
    correcting,
    drawdown,
    event,
    figures,
    finding_codes,
    opening,
    refusal,
    refusal_codes,
)

YEARS = [opening(), closing(2019, 700), appropriation(2019), closing(2020, 500)]


def void(seq):
    return event("void", "2021-01-15", voids=seq, reason="誤登録")


def test_a_correction_flows_through_later_years_and_the_old_view_stays(stored):
    stored.record(YEARS)
    old = stored.show("p", fy=2019)
    receipt = stored.record([correcting(2, closing(2019, 750))])
    moved = {(c.fiscal_year, c.name): (c.before, c.after) for c in receipt.plans[0].moved}
    assert moved[2018, "surplus"] == (100, 150)
    assert moved[2019, "reserve"] == (400, 350)
    assert stored.show("p", fy=2019, known_at=4) == old
    assert [(e.status, e.ended_by) for e in stored.log("p").events][1] == ("corrected", 5)


def test_an_ordinary_new_year_moves_nothing(ledger):
    ledger.record(YEARS[:3])
    assert ledger.record(YEARS).plans[0].moved == ()


def test_recording_a_file_again_adds_nothing_even_after_a_correction_or_void(stored):
    stored.record(YEARS)
    stored.record([correcting(2, closing(2019, 750)), void(4)])
    receipt = stored.record(YEARS)
    assert (receipt.added, receipt.plans[0].repeated) == (0, (1, 2, 3, 4))
    assert [finding.code for finding in receipt.plans[0].findings] == ["repeats_voided_event"]


def test_the_same_amount_in_another_unit_is_the_same_event(ledger):
    ledger.record([opening(unit="千円")])
    in_yen = opening(
        net_assets=400_000,
        actuarial_liability=500_000,
        special_contribution_pv=100_000,
        deterioration_risk=300_000,
    )
    assert ledger.record([in_yen]).added == 0


def test_an_id_tells_twins_apart(ledger):
    ledger.record(YEARS[:3])
    twin = drawdown("2019-10-01", 10)
    receipt = ledger.record([twin, twin])
    assert (receipt.added, receipt.plans[0].findings[0].code) == (1, "repeated_in_file")
    assert ledger.record([twin | {"id": "a"}, twin | {"id": "b"}]).added == 2
    assert figures(ledger, "separate_reserve") == (70,)
    assert refusal_codes(ledger, drawdown("2019-10-01", 11, id="a")) == ["id_in_use"]
    assert ledger.record([twin | {"reason": "言い換え"}]).plans[0].findings[0].code == "possible_duplicate"


def test_a_correction_that_breaks_a_later_event_names_it_unless_the_file_mends_it(ledger):
    ledger.record([*YEARS, drawdown("2020-10-01", 100)])
    smaller = correcting(2, closing(2019, 650))
    assert "would make seq 5, the drawdown (別途積立金取崩し) of 2020-10-01, impossible" in str(
        refusal(ledger, smaller)
    )
    ledger.record([smaller, correcting(5, drawdown("2020-10-01", 50))])
    assert figures(ledger, "separate_reserve") == (0,)
    assert "inside_a_file" in finding_codes(ledger, known_at=6)
    assert "inside_a_file" not in finding_codes(ledger, known_at=3)
    assert ledger.verify().ok


def test_a_correction_keeps_its_place_among_events_of_one_day(ledger):
    ledger.record([opening(), closing(2019, 700), event("appropriation", "2019-03-31")])
    ledger.record([correcting(2, closing(2019, 750))])
    assert figures(ledger, "separate_reserve", "surplus") == (150, 0)
    assert figures(ledger, "separate_reserve", "surplus", fy=2018) == (0, 150)


def test_a_file_need_not_be_in_date_order(ledger):
    ledger.record(reversed(YEARS))
    assert figures(ledger, "reserve", "separate_reserve") == (400, 100)
    assert ledger.verify().ok


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (correcting(2, closing(2019, 1)), "now in force, seq 5"),
        (correcting(99, closing(2019, 1)), "no event with seq 99"),
        (correcting(3, closing(2019, 1)), "another type"),
        (correcting(4, closing(2020, 1)), "was voided"),
        (void(6), "is a void"),
        (closing(2019, 1, corrects=5), "correction_reason"),
        (void(1), "would make seq 5"),
    ],
)
def test_what_cannot_be_corrected_or_voided(ledger, stated, words):
    ledger.record([*YEARS, correcting(2, closing(2019, 750)), void(4)])
    assert words in str(refusal(ledger, stated))


def test_a_plan_opened_by_mistake_can_be_voided(stored):
    stored.record([opening()])
    stored.record([void(1)])
    with pytest.raises(NotFound, match="no opening"):
        stored.show("p")
    assert stored.plans()[0].figures["reserve"] is None
    assert stored.verify().ok


def test_diff_lists_what_was_backdated_in_between(stored):
    stored.record(YEARS)
    stored.record([drawdown("2019-10-01", 40)])
    difference = stored.diff("p", from_known_at=4)
    assert [(e.seq, e.backdated) for e in difference.recorded] == [(5, True)]
    assert {c.name: c.difference for c in difference.changes}["reserve"] == 40
    dates = stored.diff("p", from_fy=2018, to_date="2019-12-31")
    assert ([e.seq for e in dates.effective], dates.recorded) == ([3, 5], ())


def test_recorded_time_never_goes_back_and_selects_knowledge(db):
    noon = datetime(2021, 5, 1, 12, tzinfo=UTC)
    for days, batch in ((0, YEARS[:2]), (1, YEARS[2:3]), (0.995, YEARS[3:])):
        with Ledger(db, clock=lambda days=days: noon + timedelta(days)) as ledger:
            ledger.record(batch)
    with Ledger(db) as ledger:
        assert [e.recorded_at.day for e in ledger.log("p").events] == [1, 1, 2, 2]
        assert ledger.log("p").events[3].recorded_at == noon + timedelta(1)
        assert ledger.show("p", known_at="2021-05-01T21:00+09:00").seq == 2
        with pytest.raises(NotFound, match="Nothing about plan p was known"):
            ledger.show("p", known_at="2021-05-01T20:59+09:00")


def test_a_stale_preview_is_refused(stored):
    stored.record(YEARS[:3])
    preview = stored.record([drawdown("2019-10-01", 10)], dry_run=True).plans[0]
    assert (preview.figures["separate_reserve"], stored.show("p").seq) == (90, 3)
    stored.record([drawdown("2019-09-01", 20)])
    with pytest.raises(NenkinError, match="changed since the preview"):
        stored.record([drawdown("2019-10-01", 10)], expect={"p": preview.previous_hash})


def test_history_has_each_year_as_closed(ledger):
    ledger.record(YEARS)
    years = ledger.history("p").years
    assert [(y.fiscal_year, y.figures["reserve"], y.figures["surplus"]) for y in years] == [
        (2017, 400, None),  # an opening does not say what its year's result was
        (2018, 600, 100),
        (2019, 400, 0),
    ]


@pytest.mark.parametrize("when", [{"fy": 2025}, {"as_of": "2018-03-30"}, {"known_at": 5}, {"known_at": 0}])
def test_a_point_outside_the_history_is_not_answered(ledger, when):
    ledger.record(YEARS)
    with pytest.raises(NotFound):
        ledger.show("p", **when)


def test_the_time_that_a_report_shows_includes_its_event(nenkin):
    for minute, events in enumerate((YEARS[:1], YEARS[1:])):
        with Ledger(clock=lambda minute=minute: datetime(2021, 5, 1, 0, minute, 7, 300, UTC)) as ledger:
            ledger.record(events)
    shown = re.search(r"recorded (.*)", nenkin("show", "p").out)[1].strip()
    with Ledger() as ledger:
        assert ledger.show("p", known_at=shown).seq == 4
        for typed in ("2021/5/1 9:01+09:00", "R3.5.1 9:01:00+09:00"):
            assert ledger.show("p", known_at=typed).seq == 1


def test_a_contribution_that_starts_between_two_dates_is_a_difference(ledger):
    ledger.record([opening(admin_contribution={"amount": 1200, "start": "2018-10-01"})])
    [change] = ledger.diff("p", from_date="2018-09-30", to_date="2018-10-01").changes
    assert (change.name, change.after) == ("annual_admin_contribution", 1200)


def test_every_figure_is_explained_by_its_own_value(ledger):
    ledger.record(YEARS)
    for name, figure in ledger.show("p").figures.items():
        if isinstance(figure, int):
            lines = [line for sheet in ledger.explain("p", figure=name).worksheets for line in sheet.lines]
            assert figure in [line.amount for line in lines if line.name == name], name


def test_the_old_standard_result_is_derived_after_an_appropriation(ledger):
    ledger.record(YEARS[:3])
    [sheet] = ledger.explain("p", figure="old_standard_surplus").worksheets
    # 700 − (400 − 100), less the surplus of 700 − (400 + 300 − 100)
    assert [line.amount for line in sheet.lines] == [400, 100, 300]
