"""Dates and fiscal years as people write them, in the western calendar or by era."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from math import isfinite

from ledger.rules.calendar import month_end
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.source import folded

_ERAS = {
    "令和R令": date(2019, 5, 1),
    "平成H平": date(1989, 1, 8),
    "昭和S昭": date(1926, 12, 25),
    "大正T大": date(1912, 7, 30),
}
_YEAR = r"(?:(?P<era>令和|平成|昭和|大正|[RHST令平昭大])\.?(?P<n>元|[0-9]{1,2})|(?P<year>[0-9]{4}))"
_DATE = re.compile(
    rf"{_YEAR}[-/.年](?P<month>[0-9]{{1,2}})(?:[-/.月](?P<day>[0-9]{{1,2}})日?|月(?:末日?|期末?))"
    r"(?:現在|\([日月火水木金土]\)|T?0?0:00(?::00(?:\.0+)?)?)?"
)
_FISCAL_YEAR = re.compile(rf"(?:FY)?{_YEAR}(?:年度末?|年)?(?:決算)?")
_SERIAL_ZERO = date(1899, 12, 30)


def parse_date(value: object) -> date:
    day = _date(value)
    if not 1900 <= day.year <= 2200:
        raise Unreadable(
            "out_of_range",
            "its year is not between 1900 and 2200",
            "年は1900から2200の範囲で入力してください",
        )
    return day


def _date(value: object) -> date:
    if isinstance(value, datetime):
        if value.time() != time():
            raise Unreadable(
                "not_a_date",
                "it has a time of day. Give the date alone",
                "時刻を含んでいます。日付だけにしてください",
            )
        return value.date()
    if isinstance(value, date):
        return value
    text = _compact(value)
    if re.fullmatch(r"[0-9]{5}", text):  # a spreadsheet's serial number, from 1927 on
        return _SERIAL_ZERO + timedelta(days=int(text))
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    match = _DATE.fullmatch(text)
    if match is None:
        raise Unreadable(
            "not_a_date",
            "it is not a date with the year first, such as 2024-03-31, 2024/3/31 or R6.3.31",
            "日付として読めません。2024/3/31、令和6年3月31日、R6.3.31 のように入力してください",
        )
    year, era_start = _year(match)
    try:
        first = date(year, int(match["month"]), int(match["day"] or 1))
    except ValueError:
        raise Unreadable("not_a_date", "the calendar has no such day", "暦にない日付です") from None
    day = first if match["day"] else month_end(first)
    if day < era_start:
        raise Unreadable(
            "not_a_date", "that era began only on {start}", "この元号は{start}からです", start=era_start
        )
    return day


def parse_fiscal_year(value: object) -> int:
    """2023, FY2023, 2023年度, 令和5年度 or R5: the year in which the 年度 starts."""
    match = _FISCAL_YEAR.fullmatch(_compact(value))
    if match is None or not 1900 <= _year(match)[0] <= 2200:
        raise Unreadable(
            "not_a_year",
            "it is not a fiscal year such as 2023, 2023年度 or 令和5年度",
            "年度として読めません。2023年度、令和5年度 のように入力してください",
        )
    return _year(match)[0]


def _compact(value: object) -> str:
    if isinstance(value, float | Decimal) and isfinite(value) and 0 <= value < 10**9 and value == int(value):
        value = int(value)
    return re.sub(r"^([0-9]+)\.0+$", r"\1", folded(str(value)).replace(" ", "").upper())


def _year(match: re.Match[str]) -> tuple[int, date]:
    """A year past its era's end is taken as written: forward dates such as H32 are common."""
    if match["year"]:
        return int(match["year"]), date.min
    start = next(start for names, start in _ERAS.items() if match["era"] in names)
    number = 1 if match["n"] == "元" else int(match["n"])
    if number == 0:
        raise Unreadable("not_a_date", "an era has no year 0", "元号に0年はありません")
    return start.year + number - 1, start
