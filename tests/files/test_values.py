"""Numbers and dates as people write them."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.glossary import Kind
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.numbers import Unreadable, parse_rate, parse_years, parse_yen
from nenkin.files.parsing.values import parse_value

FULL_WIDTH = {n: n + 0xFEE0 for n in range(0x21, 0x7F)}


@pytest.mark.parametrize(
    ("written", "unit", "yen"),
    [
        ("1,234円", 1, 1234),
        ("　１，２３４　", 1, 1234),
        ("¥1,234", 1, 1234),
        ("\\1,234", 1, 1234),
        ("1 234 567", 1, 1234567),
        ("△2,239", 10**6, -2239_000_000),
        ("▲ 5", 1, -5),
        ("−5", 1, -5),
        ("Δ1,000", 1, -1000),
        ("ー1,000", 1, -1000),
        ("ｰ1,000", 1, -1000),
        ("1,000-", 1, -1000),
        ("¥1,000-", 1, 1000),
        (5401.3 - 5398.1, 10**6, 3_200_000),
        ("3.199999999999818百万円", 1, 3_200_000),
        (0.3 - 0.2 - 0.1, 10**6, 0),
        ("(1,234)", 1, -1234),
        ("848億1,631万円", 1, 84_816_310_000),
        ("302億11百万円", 1, 30_211_000_000),
        ("302億11百万円", 10**6, 30_211_000_000),
        ("1兆5千億円", 1, 1_500_000_000_000),
        ("3.5億", 1, 350_000_000),
        ("1,234千円", 1000, 1_234_000),
        ("12.345", 1000, 12345),
        (20000000.000000004, 1, 20_000_000),
        (Decimal("1E+9"), 1, 10**9),
    ],
)
def test_amounts(written, unit, yen):
    assert parse_yen(written, unit)[0] == yen


@pytest.mark.parametrize(
    ("written", "unit", "code"),
    [
        ("103,544,0000", 1, "misplaced_comma"),
        ("1,23", 1, "misplaced_comma"),
        ("0,123", 1, "misplaced_comma"),
        ("100.5", 1, "fraction_of_yen"),
        ("1.2345", 1000, "fraction_of_yen"),
        ("1,234円", 1000, "two_units"),
        ("5万", 1000, "two_units"),
        ("1.23E+11", 1, "digits_lost"),
        ("1万2億", 1, "not_a_number"),
        ("1億20000万", 1, "not_a_number"),
        ("1.234.567", 1, "not_a_number"),
        ("△-5", 1, "not_a_number"),
        ("-5-", 1, "not_a_number"),
        (100.01, 1, "fraction_of_yen"),
        ("円", 1, "not_a_number"),
        (True, 1, "not_a_number"),
        (float("nan"), 1, "out_of_range"),
        (Decimal("1E+999999"), 1, "out_of_range"),
        (10**12, 1000, "out_of_range"),
    ],
)
def test_amounts_that_are_refused(written, unit, code):
    with pytest.raises(Unreadable) as caught:
        parse_yen(written, unit)
    assert caught.value.code == code


@pytest.mark.parametrize("written", ["2.5%", "２．５０％", "0.025", 0.025, "25‰"])
def test_rates(written):
    assert str(parse_rate(written, Kind.RATE)) == "0.025"


@pytest.mark.parametrize(
    ("written", "kind"), [("2.5", Kind.RATE), (0.3, Kind.RATE), (15, Kind.SHARE), ("102", Kind.RATIO)]
)
def test_a_bare_number_that_could_be_a_percentage_is_refused(written, kind):
    with pytest.raises(Unreadable, match="ambiguous_rate"):
        parse_rate(written, kind)


def test_years():
    assert [parse_years(text) for text in ("10年", "9年6か月", 9.5)] == [10, Decimal("9.5"), Decimal("9.5")]


@pytest.mark.parametrize(
    "written",
    ["2024-03-31", "2024/3/31", "2024.3.31", "2024年3月31日", "令和6年3月31日", "令和６年３月末", "R6.3.31",
     "r06/03/31", "R060331", "5060331", 5060331.0, "令和6年3月31日時点", "2024‐03‐31", "2024ー3ー31",
     "令和六年三月三十一日", "二〇二四年三月三一日", "二千二十四年三月末日",
     "20240331", 20240331, 45382, 45382.0, "2024-03-31 00:00:00",
     "2024/3/31（日）", "㋿6年3月31日現在"],
)  # fmt: skip
def test_dates(written):
    assert parse_date(written) == date(2024, 3, 31)


def test_eras():
    assert [parse_date(text) for text in ("H31.3.31", "令和元年5月1日", "H32.4.1", "昭和64年1月7日")] == [
        date(2019, 3, 31),
        date(2019, 5, 1),
        date(2020, 4, 1),
        date(1989, 1, 7),
    ]
    assert {parse_date(text) for text in ("S450402", "3450402", "昭和四十五年四月二日")} == {date(1970, 4, 2)}
    assert parse_date("4101001") == parse_date("平成十年十月一日") == date(1998, 10, 1)
    assert [
        parse_fiscal_year(text) for text in ("平成31年度", "令和元年度", "令和元年", "FY2019", 2019.0, "R1")
    ] == [2019] * 6


@pytest.mark.parametrize(
    "written",
    [
        "01/02/2024",
        "24/3/31",
        "2023-02-29",
        "令和元年3月31日",
        "2024",
        "0001-01-01",
        45382.5,
        "R0.5.1",
        "6060331",
        "5061331",
    ],
)
def test_dates_that_are_refused(written):
    with pytest.raises(Unreadable):
        parse_date(written)


@given(st.integers(-(10**15) + 1, 10**15 - 1), st.sampled_from("-△▲"), st.booleans())
def test_every_spelling_of_an_amount_is_that_amount(amount, minus, wide):
    oku, rest = divmod(abs(amount), 10**8)
    man, ones = divmod(rest, 10**4)
    for digits in (f"{abs(amount)}", f"{abs(amount):,}円", f"{oku:,}億{man:,}万{ones:,}円"):
        text = minus * (amount < 0) + digits
        assert parse_yen(text.translate(FULL_WIDTH) if wide else text)[0] == amount


@given(st.dates(date(2019, 5, 1), date(2100, 1, 1)))
def test_every_spelling_of_a_date_is_that_date(day):
    serial = (day - date(1900, 3, 1)) // timedelta(days=1) + 61
    era = day.year - 2018
    for written in (
        f"{day:%Y/%m/%d}",
        f"R{era}.{day.month}.{day.day}",
        f"令和{era}年{day.month}月{day.day}日",
        serial,
    ):
        assert parse_date(written) == day


@given(st.decimals("-0.09", "0.09", places=6))
def test_a_percentage_is_its_decimal(rate):
    assert parse_rate(f"{rate * 100:f}%", Kind.RATE) == parse_rate(f"{rate:f}", Kind.RATE) == rate


@given(
    st.sampled_from([kind for kind in Kind if kind not in (Kind.GROUP, Kind.CHOICE)]),
    st.one_of(
        st.text("0123456789,. -△%円万億年月日/eRH()"),
        st.text(),
        st.floats(),
        st.integers(),
        st.decimals(),
        st.booleans(),
    ),
)
def test_any_value_is_read_or_refused_with_a_reason(kind, value):
    try:
        assert parse_value(kind, value) is not None
    except Unreadable as error:
        assert error.reason.render("ja") != error.reason.render("en")
