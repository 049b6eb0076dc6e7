"""Dates and fiscal years as people write them, in the western calendar or by era."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from math import isfinite

from ledger.core.notation import ERAS
from ledger.rules.calendar import month_end
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.source import folded

_ERAS = {name + letter: start for (name, start), letter in zip(ERAS.items(), "RHST", strict=True)}
_YEAR = r"(?:(?P<era>令和|平成|昭和|大正|[RHST令平昭大])\.?(?P<n>元|[0-9]{1,2})|(?P<year>[0-9]{4}))"
_DATE = re.compile(
    rf"{_YEAR}[-/.年](?P<month>[0-9]{{1,2}})(?:[-/.月](?P<day>[0-9]{{1,2}})日?|月(?:末日?|期末?))"
    r"(?:\([日月火水木金土]\))?(?:現在|時点|付け?|T?0?0:00(?::00(?:\.0+)?)?)?"
)
# Payroll and social-insurance systems write an era as a letter or a digit, then YYMMDD.
_PACKED = re.compile(r"([RHST2-5])-?([0-9]{2})([0-9]{2})([0-9]{2})")
_ERA_OF_DIGIT = {"2": "T", "3": "S", "4": "H", "5": "R"}
_HYPHENS = str.maketrans(dict.fromkeys("−‐‑‒–—―ー─", "-"))
_KANJI_DIGITS = str.maketrans("〇一二三四五六七八九", "0123456789")
_KANJI_NUMBER = re.compile(
    r"(?:([一二])?(千))?(?:([一二九])?(百))?(?:([二三四五六七八九])?(十))?([一二三四五六七八九])?"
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
    return _written_date(value if isinstance(value, str) else _compact(value))


@lru_cache(maxsize=4096)
def _written_date(written: str) -> date:
    text = _compact(written)
    if re.fullmatch(r"[0-9]{5}", text):  # a spreadsheet's serial number, from 1927 on
        return _SERIAL_ZERO + timedelta(days=int(text))
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif packed := _PACKED.fullmatch(text):
        text = "{}{}.{}.{}".format(_ERA_OF_DIGIT.get(packed[1], packed[1]), *packed.groups()[1:])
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
    return re.sub(r"^([0-9]+)\.0+$", r"\1", in_digits(folded(str(value)).replace(" ", "").upper()))


def in_digits(text: str) -> str:
    """With one kind of hyphen, and 三十一 or 三一 as 31 where it counts years, months or days."""
    if text.isascii():
        return text
    return re.sub("[〇一二三四五六七八九十百千]+(?=[年月日])", _kanji_number, text.translate(_HYPHENS))


def _kanji_number(found: re.Match[str]) -> str:
    parts = _KANJI_NUMBER.fullmatch(found[0])
    if parts is None:
        return found[0].translate(_KANJI_DIGITS)
    counts = [int((digit or "一").translate(_KANJI_DIGITS)) for digit in parts.group(1, 3, 5)]
    sizes = [size if named else 0 for size, named in zip((1000, 100, 10), parts.group(2, 4, 6), strict=True)]
    ones = int((parts[7] or "〇").translate(_KANJI_DIGITS))
    return str(sum(count * size for count, size in zip(counts, sizes, strict=True)) + ones)


def _year(match: re.Match[str]) -> tuple[int, date]:
    """A year past its era's end is taken as written: forward dates such as H32 are common."""
    if match["year"]:
        return int(match["year"]), date.min
    start = next(start for names, start in _ERAS.items() if match["era"] in names)
    number = 1 if match["n"] == "元" else int(match["n"])
    if number == 0:
        raise Unreadable("not_a_date", "an era has no year 0", "元号に0年はありません")
    return start.year + number - 1, start
