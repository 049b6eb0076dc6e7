"""A user's own file of statutory rates and constants, laid over those that ship."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from ledger.core.findings import Problem, Refused
from ledger.core.glossary import TERMS, Kind
from ledger.core.text import Text
from ledger.rules.law import Provision, Statutes, shipped, yearly
from nenkin.files.documents import read_records
from nenkin.files.parsing.dates import parse_fiscal_year
from nenkin.files.parsing.fields import Field, FieldReader, Shape, unknown_name, unreadable
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import parse_value
from nenkin.files.source import Source

# A rates file, or the values that were read already.
Rates = str | Path | Statutes | None

_ROW = Shape.of(
    [
        *(Field(name, Kind.TEXT, required=True) for name in ("name", "value", "source")),
        *(Field(name, Kind.TEXT) for name in ("fiscal_year", "note")),
        *(Field(name, Kind.DATE) for name in ("from", "until")),
    ]
)


@dataclass(frozen=True, slots=True)
class Parameter:
    """A legal constant or yearly rate. `first` and `last` are None where the period is open."""

    name: str
    label: Text
    value: str
    first: date | None
    last: date | None
    source: str
    mark: str | None


def parameters(statutes: Statutes) -> tuple[Parameter, ...]:
    return tuple(
        Parameter(
            p.name,
            TERMS[p.name].label,
            p.value,
            None if p.first == date.min else p.first,
            None if p.last == date.max else p.last,
            p.source,
            p.mark,
        )
        for p in statutes.provisions()
    )


def read_statutes(path: Rates, under: Statutes | None = None) -> Statutes:
    """The file's values over `under`, by default those that ship."""
    if isinstance(path, Statutes):
        return path
    if not path:
        return under or shipped()
    source, reader, provisions = Source.of(path), FieldReader(), []
    known = Shape.of([Field(name, TERMS[name].kind) for name in shipped().by_name])
    for item in read_records(source, _ROW, ["value"], reader.problems):
        count = len(reader.problems)
        row = reader.group(_ROW, item.value, item.place)
        if len(reader.problems) > count:
            continue
        field = known.find(row["name"])
        if field is None:
            reader.problems.append(
                Problem("unknown_field", unknown_name(row["name"], known), place=item.place)
            )
        elif ("fiscal_year" in row) == ("from" in row) or row.get("from", date.min) > row.get(
            "until", date.max
        ):
            message = Text(
                "Give either fiscal_year, or from and perhaps a later until.",
                "年度（fiscal_year）か、開始日（from）と必要なら終了日（until）のどちらかを入力します。",
            )
            reader.problems.append(Problem("missing_field", message, place=item.place))
        else:
            reading = "value"
            try:
                value = _value(field.kind, row["value"])
                reading = "fiscal_year"
                if "from" in row:
                    provisions.append(
                        Provision(field.name, value, row["from"], row.get("until", date.max), row["source"])
                    )
                else:
                    provisions.append(
                        yearly(field.name, parse_fiscal_year(row["fiscal_year"]), value, row["source"])
                    )
            except Unreadable as error:
                reader.problems.append(unreadable(error, row[reading], item.place, reading, reading))
    if reader.problems:
        raise Refused(reader.problems)
    if not provisions:  # a failed save would otherwise bring back the shipped rates unnoticed
        raise source.refusal(
            "empty_file", Text("The file holds no rate.", "ファイルに利率や定数がありません。")
        )
    return (under or shipped()).amended(provisions)


def _value(kind: Kind, text: str) -> str:
    top, slash, bottom = text.partition("/")
    if kind is Kind.FACTOR and slash and top.isdecimal() and bottom.isdecimal() and int(bottom):
        return str(Fraction(int(top), int(bottom)))
    value = parse_value(kind, text)
    if kind is not Kind.RATE and isinstance(value, int | Decimal) and not 0 <= value <= 1000:
        raise Unreadable(
            "out_of_range", "it must be between 0 and 1,000", "0から1,000の範囲で入力してください"
        )
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
