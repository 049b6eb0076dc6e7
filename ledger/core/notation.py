"""How a reader wants dates and amounts written: 和暦 or 西暦, and 円, 千円 or 百万円."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Literal, get_args

# `iso` is for what a program may read: JSON, CSV, a workbook, the command's output.
Calendar = Literal["iso", "western", "era"]
Amounts = Literal["yen", "thousand", "million"]

ERAS = {
    "令和": date(2019, 5, 1),
    "平成": date(1989, 1, 8),
    "昭和": date(1926, 12, 25),
    "大正": date(1912, 7, 30),
}
_SIZES = {"yen": 1, "thousand": 10**3, "million": 10**6}
_JAPAN = timedelta(hours=9)


@dataclass(frozen=True, slots=True)
class Notation:
    """The calendar applies to Japanese. The unit applies to a table or picture that names it."""

    calendar: Calendar = "iso"
    amounts: Amounts = "yen"

    def __post_init__(self) -> None:
        for value, choices in ((self.calendar, get_args(Calendar)), (self.amounts, get_args(Amounts))):
            if value not in choices:
                raise ValueError(f"{value!r} is not one of {', '.join(choices)}")

    @property
    def size(self) -> int:
        return _SIZES[self.amounts]

    @property
    def in_yen(self) -> Notation:
        return self if self.size == 1 else replace(self, amounts="yen")

    def scaled(self, yen: int) -> int:
        """四捨五入, alike on both sides of zero."""
        units = (2 * abs(yen) + self.size) // (2 * self.size)
        return units if yen >= 0 else -units

    def year(self, year: int) -> str:
        """Without 年. A year in which an era begins takes its name, as 令和元年度 does."""
        return self._year(date(year, 12, 31)) if 1 <= year <= 9999 else str(year)

    def day(self, day: date) -> str:
        return day.isoformat() if self.calendar == "iso" else f"{self._year(day)}年{day.month}月{day.day}日"

    def moment(self, time: datetime) -> str:
        """In the server's zone, which is named unless it is Japan's."""
        local = time.astimezone()
        if self.calendar == "iso":
            return local.isoformat(" ", "seconds")
        offset = f"{local:%z}"
        hours, minutes = int(offset[1:3]), offset[3:5]
        zone = f"{offset[0]}{hours}{'' if minutes == '00' else f':{minutes}'}" if local.utcoffset() else ""
        named = "" if local.utcoffset() == _JAPAN else f" UTC{zone}"
        return f"{self.day(local.date())} {local.hour}:{local:%M:%S}{named}"

    def _year(self, day: date) -> str:
        for name, start in ERAS.items() if self.calendar == "era" else ():
            if day >= start:
                return f"{name}{'元' if day.year == start.year else day.year - start.year + 1}"
        return str(day.year)


PLAIN = Notation()
ON_A_PAGE = Notation("western")
