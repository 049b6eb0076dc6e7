"""Dating an event that names only its 年度."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS
from ledger.core.text import Text, fiscal_year_name
from ledger.rules.calendar import DAY, fiscal_year, month_end
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.fields import unreadable
from nenkin.files.parsing.numbers import Unreadable, can_read, parse_count
from nenkin.files.source import Located

Cells = dict[str, tuple[object, Text]]

USUAL_MONTH = 3


class YearEnds:
    """The month in which a plan's year ends: by the file, else the ledger, else March with a notice."""

    def __init__(self, plan: str | None, recorded: Callable[[], int | None], notices: list[Finding]) -> None:
        self.plan, self.recorded, self.notices = plan, recorded, notices
        self.month: int | None = None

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
                and fiscal_year(parse_date(stated[0])) != number
            ):
                message = Text(
                    "“{value}” is not the year that ends on {day}, which is {right}: a 年度 is named by its start.",
                    "「{value}」は{day}に終わる年度ではありません。年度は開始の年で呼ぶため、{right}です。",
                    value=year[0],
                    day=parse_date(stated[0]),
                    right=fiscal_year_name(fiscal_year(parse_date(stated[0]))),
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
        month = self._month()
        end = month_end(date(number + (month != 12), month, 1))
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

    def _month(self) -> int:
        if self.month is None:
            recorded = self.recorded()
            self.month = recorded or USUAL_MONTH
            if recorded is None:
                message = Text(
                    "Plan {plan} is dated by 年度 only, and its years are taken to end in March. "
                    "If they do not, add 決算月 (year_end_month).",
                    "制度{plan}は年度だけが入力されているため、3月決算として記録します。異なる場合は「決算月」を入力してください。",
                    plan=self.plan,
                )
                self.notices.append(Finding("march_assumed", "warning", message))
        return self.month


def _month(value: object) -> int:
    month = parse_count(value)
    if not 1 <= month <= 12:
        raise Unreadable("out_of_range", "a month is 1 to 12", "月は1から12で入力してください")
    return month
