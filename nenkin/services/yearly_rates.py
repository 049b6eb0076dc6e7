"""The yearly statutory rates: those that ship, and the gaps that administrators have filled."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from ledger.core.findings import NenkinError, NotFound, UsageError
from ledger.core.glossary import Kind, label, spoken
from ledger.core.text import Text, fiscal_year_name, joined
from ledger.rules.calendar import statutory_year
from ledger.rules.law import Provision, Statutes, shipped, yearly
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import parse_text, parse_value
from nenkin.files.source import folded
from nenkin.storage import added_rates
from nenkin.storage.added_rates import AddedRate
from nenkin.storage.store import Session

FIRST_YEAR = 2002  # the Act came into force
LONGEST_SOURCE = 300
_LOWEST, _HIGHEST = Decimal("-0.02"), Decimal("0.1")
# Neither rate has moved by half of this in a year.
_USUAL_STEP = Decimal("0.015")


@dataclass(frozen=True, slots=True)
class YearlyRate:
    """`value` is None where the year is missing. `added` is the entry that supplies it, unless it ships."""

    name: str
    fiscal_year: int
    value: Decimal | None
    source: str | None
    added: AddedRate | None


@dataclass(frozen=True, slots=True)
class YearlyRates:
    """Latest first: every year up to next year's, and all that was ever added, replaced or withdrawn."""

    rates: tuple[YearlyRate, ...]
    history: tuple[AddedRate, ...]


@cache
def names() -> tuple[str, ...]:
    def is_yearly(p: Provision) -> bool:
        return p.last != date.max and p.first.month == 4 and p.last == date(p.first.year + 1, 3, 31)

    return tuple(name for name, provisions in shipped().by_name.items() if all(map(is_yearly, provisions)))


def with_added(history: Iterable[AddedRate]) -> Statutes:
    """A year that a later release ships takes the shipped value."""
    gaps = [yearly(r.name, r.fiscal_year, r.value or "", r.source) for r in _in_force(history).values()]
    return shipped().amended(gaps) if gaps else shipped()


def overview(history: Sequence[AddedRate], today: date) -> YearlyRates:
    statutes, added, rates = with_added(history), _in_force(history), []
    for year in range(statutory_year(today) + 1, FIRST_YEAR - 1, -1):
        for name in names():
            found = statutes.find(name, date(year, 4, 1))
            value, source = (Decimal(found.value), found.source) if found else (None, None)
            rates.append(YearlyRate(name, year, value, source, added.get((name, year))))
    return YearlyRates(tuple(rates), tuple(reversed(history)))


def change(
    session: Session,
    name: str,
    year: int,
    typed: object,
    source: str,
    by: str,
    now: datetime,
    *,
    replace: bool,
) -> AddedRate:
    """With `typed` None, the added rate is withdrawn. Stating the one in force again adds nothing."""
    history, name, source = added_rates.history(session), _name(name), _source(source)
    present, said = (
        _in_force(history).get((name, year)),
        {"name": label(name), "year": fiscal_year_name(year)},
    )
    if not FIRST_YEAR <= year <= statutory_year(now.astimezone().date()) + 1:
        message = Text(
            "A rate is for a year from FY{first} to next year.",
            "年度は、{first}年度から来年度までの範囲で指定します。",
            first=FIRST_YEAR,
        )
        raise UsageError("out_of_range", message)
    if ships := shipped().find(name, date(year, 4, 1)):
        message = Text(
            "The {name} of {year} ships with this release, as {value}. To use another, state it in the event.",
            "{year}の{name}（{value}）は本製品に同梱されているため、変更できません。別の値を使う場合は、各記録に入力します。",
            value=spoken(name, Decimal(ships.value)),
            **said,
        )
        raise NenkinError("rate_ships", message)
    if typed is None and present is None:
        raise NotFound(
            "rate_not_added",
            Text("No {name} was added for {year}.", "{year}の{name}は追加されていません。", **said),
        )
    value = None if typed is None else _value(name, year, typed, with_added(history))
    if present and (present.value, present.source) == (value, source):
        return present
    if present and value is not None and not replace:
        message = Text(
            "{by} has added the {name} of {year} already, as {value}. Replace it only if it is wrong.",
            "{year}の{name}は、{by}がすでに追加しています（{value}）。誤りの場合に限り、置き換えを指定してください。",
            by=present.added_by,
            value=spoken(name, Decimal(present.value or 0)),
            **said,
        )
        raise NenkinError("rate_added_already", message)
    return added_rates.append(session.connection, name, year, value, source, by, session.stamp(now))


def _in_force(history: Iterable[AddedRate]) -> dict[tuple[str, int], AddedRate]:
    latest = {(rate.name, rate.fiscal_year): rate for rate in history}
    return {
        (name, year): rate
        for (name, year), rate in latest.items()
        if rate.value is not None and name in names() and not shipped().find(name, date(year, 4, 1))
    }


def _name(given: str) -> str:
    for name in names():
        if folded(given).replace("-", "_") in (name, folded(label(name).render("ja"))):
            return name
    message = Text(
        "“{given}” is not a yearly rate. They are: {names}.",
        "「{given}」は年度ごとの利率ではありません。指定できるのは{names}です。",
        given=given[:60],
        names=joined(Text(name, label(name).render("ja")) for name in names()),
    )
    raise UsageError("unknown_choice", message)


def _source(given: str) -> str:
    try:
        source = " ".join(parse_text(given).split())
    except Unreadable:
        source = ""
    if not 0 < len(source) <= LONGEST_SOURCE:
        message = Text(
            "Give the rate's source, or the reason for withdrawing it, in up to {n} characters.",
            "出典（取り下げる場合は理由）を{n}文字以内で入力してください。",
            n=LONGEST_SOURCE,
        )
        raise UsageError("missing_field", message)
    return source


def _value(name: str, year: int, typed: object, statutes: Statutes) -> str:
    """It reaches every plan, so a bare 0.05 is not taken for 5% where 0.05% is likelier."""
    try:
        value = Decimal(str(parse_value(Kind.RATE, typed)))
    except Unreadable as error:
        message = Text(
            "The rate “{v}”: {why}.", "利率の「{v}」: {why}。", v=str(typed)[:60], why=error.reason
        )
        raise UsageError(error.code, message) from None
    nearest = min(statutes.by_name[name], key=lambda provision: abs(provision.first.year - year))
    is_doubtful = "%" not in folded(str(typed)) and abs(value - Decimal(nearest.value)) > _USUAL_STEP
    if is_doubtful or not _LOWEST <= value <= _HIGHEST:
        message = Text(
            "That reads as {value}, and the {name} of {year} is {near}. Write it with a percent sign, "
            "between -2% and 10%.",
            "入力は{value}と読めますが、{year}の{name}は{near}です。△2%から10%までの値を、%を付けて入力してください。",
            value=spoken(name, value),
            name=label(name),
            year=fiscal_year_name(nearest.first.year),
            near=spoken(name, Decimal(nearest.value)),
        )
        raise UsageError("out_of_range", message)
    return f"{value.normalize():f}"
