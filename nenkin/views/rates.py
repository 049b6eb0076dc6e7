"""The yearly statutory rates, as tables."""

from decimal import Decimal

from ledger.core.glossary import label, spoken
from ledger.core.text import Text, fiscal_year_name, verbatim
from ledger.plan.stamps import minute
from nenkin.services.yearly_rates import YearlyRate, YearlyRates, names
from nenkin.storage.added_rates import AddedRate
from nenkin.views.tables import ITEM, YEAR, Table

EARLIER_EVENTS = Text(
    "A rate is used by what is recorded from now on. An event already recorded keeps the value that it had, "
    "or had not: to change it, correct that event and state the rate in it.",
    "追加した利率は、これから記録する内容に使われます。記録済みの内容は変わりません。"
    "反映させるには、その記録を訂正して利率を入力してください。",
)


def rate_tables(found: YearlyRates) -> list[Table]:
    years = Table(
        Text("By year (April to March)", "年度別の利率（4月〜翌年3月）"),
        (YEAR, *map(label, names())),
        key="rates",
    )
    for year in dict.fromkeys(rate.fiscal_year for rate in found.rates):
        years.rows.append((year, *(_cell(rate) for rate in found.rates if rate.fiscal_year == year)))
    columns = (
        Text("When", "日時"),
        Text("By", "記録者"),
        ITEM,
        YEAR,
        Text("Rate", "利率"),
        Text("Source or reason", "出典・理由"),
    )
    history = Table(Text("Added in this ledger", "この帳簿で追加した利率"), columns, key="added")
    history.rows += [
        (
            minute(r.added_at),
            verbatim(r.added_by),
            label(r.name),
            r.fiscal_year,
            _value(r),
            verbatim(r.source),
        )
        for r in found.history
    ]
    return [history, years] if history.rows else [years]


def rate_outcome(rate: AddedRate) -> Text:
    said = {"name": label(rate.name), "year": fiscal_year_name(rate.fiscal_year)}
    if rate.value is None:
        return Text("The {name} of {year} is withdrawn.", "{year}の{name}を取り下げました。", **said)
    return Text(
        "The {name} of {year} is now {value}, for all plans.",
        "{year}の{name}を{value}としました。全制度に適用されます。",
        value=_value(rate),
        **said,
    )


def _value(rate: AddedRate) -> Text:
    return Text("withdrawn", "取下げ") if rate.value is None else spoken(rate.name, Decimal(rate.value))


def _cell(rate: YearlyRate) -> Text:
    if rate.value is None:
        return Text("missing", "未登録")
    value = spoken(rate.name, rate.value)
    return Text("{v} (added)", "{v}（追加）", v=value) if rate.added else value
