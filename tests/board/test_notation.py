"""和暦 or 西暦, and 円, 千円 or 百万円."""

import time
from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.notation import Notation
from ledger.core.text import UNIT, Text, fiscal_year_name, joined, verbatim, yen
from nenkin.files.parsing import arguments
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.views.tables import ITEM, YEN, Table, Value, written
from tests.support.histories import ROOT

ERA, MILLIONS = Notation("era"), Notation("western", "million")


@pytest.mark.parametrize(
    ("day", "words"),
    [
        (date(2019, 4, 30), "平成31年4月30日"),
        (date(2019, 5, 1), "令和元年5月1日"),
        (date(2024, 3, 31), "令和6年3月31日"),
        (date(1989, 1, 7), "昭和64年1月7日"),
        (date(1989, 1, 8), "平成元年1月8日"),
    ],
)
def test_a_day_belongs_to_the_era_of_that_day(day, words):
    assert written(day, "ja", ERA) == words
    assert written(day, "en", ERA) == written(day, "ja") == day.isoformat()


@given(st.dates(date(1900, 1, 1), date(2117, 12, 31)), st.sampled_from(["western", "era"]))
def test_a_date_or_year_that_is_shown_can_be_typed_back(day, calendar):
    notation = Notation(calendar)
    assert parse_date(written(day, "ja", notation)) == day
    assert parse_fiscal_year(fiscal_year_name(day.year).render("ja", notation)) == day.year


@pytest.mark.parametrize("zone", ["JST-9", "UTC0", "IST-5:30", "EST5"])
def test_a_time_that_is_shown_includes_its_own_event(zone):
    recorded = datetime(2024, 7, 20, 6, 0, 1, 250_000, UTC)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        shown = written(recorded, "ja", ERA)
        typed = arguments.knowledge(shown)
    time.tzset()
    assert typed - recorded == timedelta(microseconds=750_000)
    assert (shown == "令和6年7月20日 15:00:02") == (zone == "JST-9")


def test_a_users_own_words_are_never_reworded():
    said = joined([Text("{d}", "{d}", d=date(2024, 3, 31)), verbatim("2024-03-31の{p0}、2023年度")])
    assert said.render("ja", ERA) == "令和6年3月31日、2024-03-31の{p0}、2023年度"


@pytest.mark.parametrize(
    ("amount", "words"), [(1_499_999, "1"), (1_500_000, "2"), (-1_500_000, "△2"), (-1, "△0"), (None, "不明")]
)
def test_millions_are_rounded_half_up(amount, words):
    assert written(Value("surplus", amount), "ja", MILLIONS) == words


def test_a_table_is_scaled_only_if_it_names_the_unit():
    rows = [(verbatim("a"), Value("surplus", 2_000_000))]
    named, silent = Table(None, (ITEM, YEN), rows), Table(None, (ITEM, ITEM), rows)
    worksheet = Table(None, (ITEM, YEN), rows, exact=True)
    assert [each.notation(MILLIONS).size for each in (named, silent, worksheet)] == [10**6, 1, 1]
    assert [written(note, "ja") for note in silent.shown_notes(MILLIONS)] == ["金額の単位は円です。"]
    assert UNIT.render("ja", MILLIONS) == "百万円"
    assert yen(-1234).render("ja", MILLIONS) == "△1,234円"


def test_the_command_scales_its_tables_but_not_a_worksheet_or_json(nenkin):
    nenkin("record", ROOT / "examples/demo.yaml")
    choice = "--lang", "ja", "--calendar", "era", "--amounts", "million"
    shown = nenkin("show", "demo", *choice).out
    assert "令和8年7月22日" in shown and "金額（百万円）" in shown and " 12,711 " in shown
    assert "12,711,303,677" not in shown
    explained = nenkin("explain", "demo", *choice).out
    assert "12,711,303,677" in explained and "百万円" not in explained
    assert (
        nenkin("show", "demo", "--json", *choice).out == nenkin("show", "demo", "--json", "--lang", "ja").out
    )
