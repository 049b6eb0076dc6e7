"""Ages, service, pensions and guarantees, from whichever columns a census gives them in."""

from datetime import date

import numpy as np

from ledger.actuarial.arrays import Flags, Floats
from ledger.actuarial.basis import Basis
from ledger.actuarial.census import ACTIVE, DEFERRED, month_and_day, month_of, months_until
from ledger.actuarial.design import MONTHS
from ledger.core.findings import Finding
from ledger.core.glossary import field_label
from ledger.core.text import Text, verbatim
from ledger.rules.calendar import DAY
from nenkin.files.tables.columns import Records, no_column
from nenkin.files.valuation.census_headings import IN_MONTHS


def by_section(basis: Basis, section: Floats, values: list[float | None]) -> Floats:
    """For each row, its section's value; NaN where there is none."""
    table = np.array([*values, None], dtype=float)
    return table[np.nan_to_num(section, nan=len(basis.sections)).astype(np.int64)]


def merge_months(records: Records) -> None:
    """Months beside years are either the rest of them (12年 and 6月) or the same period again (12 and 150)."""
    values = records.values
    for name, years_name in IN_MONTHS.items():
        if name in records.present:
            years, months = values[years_name], values[name]
            rest = (months < MONTHS) & (years % 1 == 0)
            _disagree(records, ~rest & (np.abs(months / MONTHS - years) >= 1), name, years_name)
            values[years_name] = np.where(np.isnan(months), years, months / MONTHS + np.where(rest, years, 0))
            message = Text("That is more than 150 years.", "150年を超えています。")
            records.object_to(months > 150 * MONTHS, "out_of_range", name, message)
    if "monthly_pension" in records.present:
        yearly, from_monthly = values["annual_pension"], values["monthly_pension"] * MONTHS
        # A monthly amount may be rounded to 100 yen.
        _disagree(records, np.abs(yearly - from_monthly) > 100 * MONTHS, "monthly_pension", "annual_pension")
        values["annual_pension"] = np.where(np.isnan(yearly), from_monthly, yearly)


def _disagree(records: Records, rows: Flags, name: str, other: str) -> None:
    message = Text(
        "{field} does not agree with {other}.",
        "{field}が{other}と合いません。",
        field=field_label(name),
        other=field_label(other),
    )
    records.object_to(rows, "contradiction", name, message)


def ages(records: Records, basis: Basis) -> tuple[Floats, Floats]:
    """As the basis counts them, and in completed years.

    An age is attained at the end of the day before the birthday (年齢計算ニ関スル法律).
    """
    stated, born = records.values["age"], records.values["birth_date"]
    if not {"age", "birth_date"} & records.present:
        records.mistakes.add(no_column("age", verbatim(records.source.name)))
        return stated, stated
    message = Text(
        "{age} or {born} is required.",
        "{age}か{born}の入力が必要です。",
        age=field_label("age"),
        born=field_label("birth_date"),
    )
    records.object_to(np.isnan(stated) & np.isnan(born), "missing_field", "age", message)
    unborn = born > basis.day.toordinal()
    records.object_to(unborn, "impossible_date", "birth_date", _later_than(basis.day))
    months = months_until(np.where(unborn, np.nan, born), basis.day + DAY)
    counted = (months + MONTHS // 2 * basis.nearest_age) // MONTHS
    if "age" in records.present:
        # A spreadsheet counts an age on the day itself, a day behind the law.
        lowest = months_until(born, basis.day) // MONTHS
        message = Text("The age does not agree with the date of birth.", "年齢が生年月日と合いません。")
        records.object_to(~unborn & ((stated < lowest) | (stated > counted)), "contradiction", "age", message)
    found = np.where(np.isnan(counted), stated, counted)
    return found, np.where(np.isnan(months), stated, months // MONTHS) if basis.nearest_age else found


def service(records: Records, day: date) -> Floats:
    """Stated service comes first, since leave may not count. It cannot exceed what the dates allow."""
    values = records.values
    stated, entered, active = values["service"], values["entry_date"], values["status"] == ACTIVE
    future = entered > day.toordinal()
    records.object_to(future, "impossible_date", "entry_date", _later_than(day))
    message = Text("The date of entry is before the date of birth.", "加入年月日が生年月日より前です。")
    early = entered < values["birth_date"]
    records.object_to(early, "impossible_date", "entry_date", message)
    by_date = np.maximum(months_until(entered, day + DAY), 0) / MONTHS + np.nan_to_num(values["past_service"])
    message = Text(
        "The service is longer than the date of entry allows. State service from before it as {field}. "
        "If this column is service with the employer, skip it in the basis's {columns}.",
        "加入者期間が加入年月日からの期間を超えています。加入前の期間は{field}に入力してください。"
        "この列が会社での勤続年数であれば、評価の前提の{columns}で「読み込まない」とします。",
        field=field_label("past_service"),
        columns=field_label("census_columns"),
    )
    records.object_to(active & ~future & (stated >= by_date + 1), "contradiction", "service", message)
    # The service of one who has left did not run until today.
    return np.where(np.isnan(stated) & active, np.where(early, 0, by_date), stated)


def start_ages(records: Records, day: date) -> Floats:
    """A deferred member's may follow from the month in which the pension will start."""
    values = records.values
    if "pension_start" not in records.present:
        return values["start_age"]
    start = month_and_day(values["pension_start"])[0]
    message = Text(
        "The pension is in payment, yet it starts after the valuation date. Is this a deferred member?",
        "受給中ですが、支給開始年月が計算基準日より後です。受給待期脱退者ではありませんか。",
    )
    to_come = start - month_of(day + DAY)
    records.object_to(
        (values["status"] > DEFERRED) & (to_come > 0), "contradiction", "pension_start", message
    )
    by_birth = (start - month_and_day(values["birth_date"] - 1)[0]) // MONTHS
    derived = np.where(np.isnan(by_birth), values["age"] + np.floor(to_come / MONTHS + 0.5), by_birth)
    return np.where(
        np.isnan(values["start_age"]) & (values["status"] == DEFERRED), derived, values["start_age"]
    )


def guarantees(records: Records, basis: Basis) -> tuple[Floats, Flags]:
    """The years left, and the rows where a plain 保証期間 was taken to mean that.

    Beside the month in which a pension started, 保証期間 is the whole term. The last month of a guarantee is
    part of it.
    """
    values = records.values
    plain, left = values["guarantee_years"], values["remaining_guarantee"]
    in_payment = values["status"] > DEFERRED
    if "guarantee_end" in records.present:
        through = month_and_day(values["guarantee_end"])[0] + 1 - month_of(basis.day + DAY)
        left = np.where(in_payment & np.isnan(left), np.maximum(through, 0) / MONTHS, left)
    if "pension_start" in records.present:
        own = by_section(basis, values["section"], [section.pension.guarantee for section in basis.sections])
        elapsed = np.maximum(months_until(values["pension_start"], basis.day + DAY), 0) / MONTHS
        derived = np.maximum(np.where(np.isnan(plain), own, plain) - elapsed, 0)
        used = in_payment & np.isnan(left) & ~np.isnan(derived)
        left = np.where(used, derived, left)
        if count := int(np.count_nonzero(used & (plain > 0) & (plain < own))):
            message = Text(
                "For {n:,} pensioners {field} is shorter than the plan's, and was taken as the whole term from "
                "{start}. If it is the years left, head the column {left}.",
                "{field}が規約の期間より短い受給者が{n:,}人います。{start}からの全期間として計算しました。"
                "残りの期間であれば、見出しを{left}にしてください。",
                n=count,
                field=field_label("guarantee_years"),
                start=field_label("pension_start"),
                left=field_label("remaining_guarantee"),
            )
            records.findings.append(Finding("guarantee_in_doubt", "warning", message))
    return np.where(np.isnan(left), plain, left), in_payment & np.isnan(left) & (plain > 0)


def _later_than(day: date) -> Text:
    return Text("This is after the valuation date, {day}.", "計算基準日（{day}）より後の日付です。", day=day)
