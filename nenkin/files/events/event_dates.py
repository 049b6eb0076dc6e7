"""Dating an event that names only its 年度."""

from __future__ import annotations

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS
from ledger.core.text import Text, fiscal_year_name
from ledger.rules.calendar import DAY
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.fields import unreadable
from nenkin.files.parsing.numbers import Unreadable, can_read, parse_count
from nenkin.files.parsing.year_ends import YearEnds
from nenkin.files.source import Located

Cells = dict[str, tuple[object, Text]]


class EventDates(YearEnds):
    def date_of(self, kind: str, cells: Cells, problems: list[Problem]) -> Located | None:
        """The date to use in place of the stated one, if the event is dated by its year."""
        stated, year = cells.get("date"), cells.get("fiscal_year")
        if stated and isinstance(stated[0], str) and "年度" in stated[0]:
            stated, year = None, stated
        if year is None:
            return None
        name, (value, place) = "fiscal_year", year
        try:
            if stated is None and can_read(parse_date, value):
                return Located(value, place)
            number = parse_fiscal_year(value)
            if "year_end_month" in cells:
                name, (value, place) = "year_end_month", cells["year_end_month"]
                self.month = _month(value)
        except Unreadable as error:
            problems.append(unreadable(error, value, place, name, name))
            return None
        if stated is not None:
            if (
                kind in ("opening", "closing")
                and can_read(parse_date, stated[0])
                and self.name(parse_date(stated[0])) != number
            ):
                message = Text(
                    "“{value}” is not the year that ends on {day}, which is {right}: a 年度 is named by its start.",
                    "「{value}」は{day}に終わる年度ではありません。年度は開始の年で呼ぶため、{right}です。",
                    value=year[0],
                    day=parse_date(stated[0]),
                    right=fiscal_year_name(self.name(parse_date(stated[0]))),
                )
                problems.append(Problem("year_and_date_differ", message, field="fiscal_year", place=year[1]))
            return None
        if kind not in ("opening", "closing", "appropriation"):
            message = Text(
                "A {type} needs a date, not only a year.",
                "{type}には、年度ではなく日付が必要です。",
                type=TERMS[f"type:{kind}"].label,
            )
            problems.append(Problem("missing_field", message, field="date", place=year[1]))
            return None
        try:
            end = self.end_of(number)
        except Unreadable as error:
            problems.append(unreadable(error, *year, "fiscal_year", "fiscal_year"))
            return None
        if kind == "appropriation":
            self.note_undated_appropriation()
        return Located(end + DAY if kind == "appropriation" else end, year[1])

    def note_undated_appropriation(self) -> None:
        message = Text(
            "An appropriation (剰余金処分) with no date of its own is dated the day after its year-end.",
            "日付のない剰余金処分は、事業年度末の翌日付けとして記録します。",
        )
        notice = Finding("appropriation_dated", "info", message)
        self.notices += [] if notice in self.notices else [notice]


def read_month(cell: Located, problems: list[Problem]) -> int | None:
    try:
        return _month(cell.value)
    except Unreadable as error:
        problems.append(unreadable(error, cell.value, cell.place, "year_end_month", "year_end_month"))
        return None


def _month(value: object) -> int:
    month = parse_count(value)
    if not 1 <= month <= 12:
        raise Unreadable("out_of_range", "a month is 1 to 12", "月は1から12で入力してください")
    return month
