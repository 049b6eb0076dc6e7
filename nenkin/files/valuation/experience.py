"""A plan's experience (実績): members, leavers, salaries and entrants by year and age."""

from collections.abc import Collection

import numpy as np

from ledger.actuarial.census import OLDEST_ACTIVE, WORKING_AGE
from ledger.actuarial.experience import Experience
from ledger.core.findings import Finding
from ledger.core.glossary import TERMS, field_label
from ledger.core.text import Text
from nenkin.files.parsing.dates import parse_fiscal_year
from nenkin.files.parsing.fields import Field, Shape
from nenkin.files.source import Source
from nenkin.files.tables.column_sheet import Layout
from nenkin.files.tables.columns import Records
from nenkin.files.tables.mistakes import Mistakes

_REQUIRED = ("fiscal_year", "age", "opening_members", "leavers")
_OPTIONAL = ("deaths", "salary", "entrants", "entrant_salary")
_SHAPE = Shape.of(
    [Field(name, TERMS[name].kind, name in _REQUIRED) for name in (*_REQUIRED, *_OPTIONAL, "note", "remarks")]
)
_LAYOUT = Layout(_SHAPE, ("age",), {"fiscal_year": parse_fiscal_year}, ignored=("note", "remarks"))


def read_experience(source: Source, excluded: Collection[int] = ()) -> tuple[Experience, list[Finding]]:
    records = Records(source, _LAYOUT, Mistakes())
    values = records.values
    records.require(*_REQUIRED, *(name for name in ("deaths", "entrants") if name in records.present))
    year, age, members, leavers = (values[name] for name in _REQUIRED)
    message = Text(
        "It must be from {low} to {high}.",
        "{low}から{high}の範囲で入力してください。",
        low=WORKING_AGE,
        high=OLDEST_ACTIVE,
    )
    records.object_to((age < WORKING_AGE) | (age > OLDEST_ACTIVE), "impossible_age", "age", message)
    message = Text("There are more leavers than members.", "脱退者数が加入者数を超えています。")
    records.object_to(leavers > members, "contradiction", "leavers", message)
    message = Text(
        "Deaths are counted among the leavers, and cannot exceed them.",
        "死亡者数は脱退者数の内数で、これを超えられません。",
    )
    records.object_to(values["deaths"] > leavers, "contradiction", "deaths", message)
    keys = year * 10**10 + age
    repeated = ~np.isnan(keys)
    repeated[np.unique(keys, return_index=True)[1]] = False
    message = Text("This year and age are in an earlier row too.", "同じ年度・年齢の行が前にもあります。")
    records.object_to(repeated, "duplicate_row", "age", message)

    used = ~np.isin(year, list(excluded))
    latest = year == np.nanmax(year[used], initial=0)
    for name, needed in (("salary", latest & (members > 0)), ("entrant_salary", values["entrants"] > 0)):
        if name in records.present:
            message = Text(
                "{field} is required, and above zero.",
                "{field}に0より大きい額が必要です。",
                field=field_label(name),
            )
            records.object_to(needed & ~(values[name] > 0), "missing_field", name, message)
    records.mistakes.refuse_if_any()
    if strange := sorted(set(excluded) - set(year)):
        message = Text(
            "There is no year {year} to leave out.", "除外する{year}年度の実績がありません。", year=strange[0]
        )
        raise source.refusal("unknown_year", message)
    if not members[used & latest].any():
        raise source.refusal(
            "no_rows", Text("The latest year has no members.", "直近の年度に加入者がいません。")
        )
    rest = (values[name] for name in ("opening_members", "leavers", *_OPTIONAL))
    return Experience(year.astype(np.int64), age.astype(np.int64), *rest)[used], records.findings
