"""Dates, years and points of knowledge as callers give them: typed, or as text."""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from typing import TypeVar

from ledger.core.findings import UsageError
from ledger.core.text import Text
from ledger.plan.books import FIGURES
from nenkin.files.parsing.dates import parse_date, parse_fiscal_year
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import parse_plan_id, parse_text
from nenkin.files.source import folded

T = TypeVar("T")

_JAPANESE = {"plan": "制度", "user": "利用者名", "as_of": "基準日", "fy": "年度", "known_at": "記録時点"}

Day = date | str | None
Year = int | str | None
Knowledge = int | date | str | None


def plan_id(value: str) -> str:
    return _argument("plan", value, parse_plan_id)


def user_name(value: str) -> str:
    return _argument("user", value, parse_text)


def day(value: Day) -> date | None:
    return None if value is None else _argument("as_of", value, parse_date)


def year(value: Year) -> int | None:
    return None if value is None else _argument("fy", value, parse_fiscal_year)


def knowledge(value: Knowledge) -> int | datetime | None:
    """A seq, or a time. A time without a zone is local, and a date alone means the end of that day."""
    return value if value is None or isinstance(value, int) else _argument("known_at", value, _seq_or_time)


def _seq_or_time(value: object) -> int | datetime:
    if isinstance(value, str):
        text = folded(value)
        if re.fullmatch(r"[0-9]{1,7}", text):
            return int(text)
        if ":" in text:
            try:
                text = re.sub(r" ?UTC(?:([+-])([0-9]{1,2})(:[0-9]{2})?)?$", _offset, text)
                if typed := re.fullmatch(r"(\S+) +([0-9]{1,2})(:.+)", text):
                    text = f"{parse_date(typed[1])}T{typed[2]:0>2}{typed[3]}"
                value = datetime.fromisoformat(text.replace("/", "-"))
            except ValueError:
                raise Unreadable(
                    "not_a_time",
                    "give a seq, a date, or a time such as 2024-07-20T15:00+09:00",
                    "連番、日付、または「2024/7/20 15:00」の形の日時を指定してください",
                ) from None
    moment = value if isinstance(value, datetime) else datetime.combine(parse_date(value), time.max)
    parse_date(moment.date())
    return moment if moment.tzinfo else moment.astimezone()


def _offset(zone: re.Match[str]) -> str:
    """A zone as a Japanese page writes it."""
    return f"{zone[1] or '+'}{zone[2] or '':0>2}{zone[3] or ':00'}"


def _argument(name: str, value: object, parse: Callable[[object], T]) -> T:
    try:
        return parse(value)
    except Unreadable as error:
        said = Text(name, _JAPANESE.get(name, name))
        message = Text(
            "{name} “{v}”: {why}.", "{name}の「{v}」: {why}。", name=said, v=str(value)[:60], why=error.reason
        )
        raise UsageError(error.code, message) from None


def words(name: str, value: str | None) -> str | None:
    return None if value is None else _argument(name, value, parse_text)


def figure(value: str) -> str:
    """By its name or its Japanese term."""
    from nenkin.files.parsing.fields import reported_shape, unknown_name

    found = reported_shape().find(value)
    if found is None or found.name not in FIGURES:
        raise UsageError("unknown_figure", unknown_name(value, reported_shape()))
    return found.name
