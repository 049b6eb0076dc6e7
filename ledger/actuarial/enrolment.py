"""From the columns of a census to the groups that are valued, with every row that cannot be."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ledger.actuarial.arrays import Flags, Floats, Ints
from ledger.actuarial.basis import INDIVIDUAL_METHODS, MONTHS, SLACK, Basis, Section
from ledger.actuarial.members import Group, Recipients, Staff
from ledger.actuarial.tables import DISABLED_ROWS, Table
from ledger.core.glossary import field_label
from ledger.core.text import Text

STATUSES = ("active", "deferred", "pensioner", "survivor", "disabled")
ACTIVE, DEFERRED, PENSIONER, SURVIVOR, DISABLED = range(5)
SEXES = ("male", "female")
FORMS = ("certain", "life")

WORKING_AGE = 15  # 労働基準法56条
OLDEST_ACTIVE = 100
EARLIEST_PENSION_AGE = 50  # below it, an old-age pension or a 定年 is taken for a slip

# By glossary name. A choice is its position among the options, and what is not stated is NaN.
Census = Mapping[str, Floats]


@dataclass(frozen=True, slots=True)
class Fault:
    """The rows of the census that share one mistake."""

    rows: Flags
    code: str
    field: str
    message: Text
    article: str | None = None


def missing(rows: Flags, field: str) -> Fault:
    message = Text(
        "{field} is required for this member.",
        "この人には{field}の入力が必要です。",
        field=field_label(field),
    )
    return Fault(rows, "missing_field", field, message)


def faults(census: Census, basis: Basis) -> Iterator[Fault]:
    age, status, service = census["age"], census["status"], census["service"]
    active, former = status == ACTIVE, status > ACTIVE
    for sex, table in enumerate(basis.mortality.by_sex):
        yield _outside(
            (census["sex"] == sex) & ((age < table.first) | (age > table.last)), table, "mortality"
        )
    message = Text(
        "An active member's age must be from {low} to {high}.",
        "加入者の年齢は{low}歳から{high}歳の範囲です。",
        low=WORKING_AGE,
        high=OLDEST_ACTIVE,
    )
    yield Fault(active & ((age < WORKING_AGE) | (age > OLDEST_ACTIVE)), "impossible_age", "age", message)
    message = Text(
        "This service would have begun before the age of {n}.",
        "この加入者期間では{n}歳より前の加入になります。",
        n=WORKING_AGE,
    )
    # A whole age may be up to a year short of the true one.
    yield Fault(
        active & (age >= WORKING_AGE) & (service > age + 1 - WORKING_AGE),
        "impossible_service",
        "service",
        message,
    )
    message = Text(
        "Past service is part of the service, and cannot exceed it.",
        "過去勤務期間は加入者期間の内数で、これを超えられません。",
    )
    yield Fault(
        active & (census["past_service"] > service + SLACK), "impossible_service", "past_service", message
    )
    message = Text(
        "An active member has no pension in the same section. Correct the status, or leave the amount out.",
        "加入者には同じ給付区分の年金額を入力できません。区分を直すか、年金額を空欄にしてください。",
    )
    yield Fault(active & (census["annual_pension"] > 0), "contradiction", "annual_pension", message)
    message = Text(
        "The pension is in payment, yet its start age is still to come. Is this a deferred member (受給待期脱退者)?",
        "受給中ですが、支給開始年齢に達していません。受給待期脱退者ではありませんか。",
    )
    yield Fault((status > DEFERRED) & (census["start_age"] > age), "contradiction", "start_age", message)
    last = np.where(census["sex"] == 1, basis.mortality.by_sex[1].last, basis.mortality.by_sex[0].last)
    message = Text(
        "The start age is past the end of the mortality table.",
        "支給開始年齢が死亡率の表の最終年齢を超えています。",
    )
    yield Fault((status == DEFERRED) & (census["start_age"] > last), "impossible_age", "start_age", message)
    message = Text(
        "A deferred member's start age must be over {n}. Leave it blank to use the section's.",
        "受給待期脱退者の支給開始年齢は{n}歳より上にしてください。給付区分の年齢を使う場合は空欄にします。",
        n=WORKING_AGE,
    )
    yield Fault(
        (status == DEFERRED) & (census["start_age"] <= WORKING_AGE), "impossible_age", "start_age", message
    )
    yield missing(former & np.isnan(census["annual_pension"]), "annual_pension")
    message = Text(
        "This member has a balance but no pension. A deferred lump sum (脱退一時金の繰下げ) cannot be valued.",
        "残高がありますが、年金額が0です。脱退一時金の繰下げは評価できません。",
    )
    holds = (census["account_balance"] > 0) | (census["points"] > 0)
    yield Fault(
        (status == DEFERRED) & (census["annual_pension"] == 0) & holds,
        "design_not_covered",
        "annual_pension",
        message,
    )
    for number, section in enumerate(basis.sections):
        here = census["section"] == number
        yield from _recipient_faults(census, section, former & here)
        yield from _staff_faults(census, basis, section, active & here)


def _recipient_faults(census: Census, section: Section, rows: Flags) -> Iterator[Fault]:
    pension, guarantee = section.pension, census["guarantee_years"]
    deferred = census["status"] == DEFERRED
    if pension.start_age is None:
        yield missing(rows & deferred & np.isnan(census["start_age"]), "start_age")
    if pension.life:
        message = Text(
            "State this survivor's {field}: certain (確定) if only the rest of the guarantee is paid, "
            "or life (終身) if it is paid for the survivor's own life.",
            "遺族には{field}を入力してください。保証期間の残りだけを支給する場合は確定、"
            "遺族の終身にわたり支給する場合は終身です。",
            field=field_label("pension_form"),
        )
        unstated = (census["status"] == SURVIVOR) & np.isnan(census["pension_form"])
        yield Fault(rows & unstated, "survivor_form", "pension_form", message)
    certain = _filled(census["pension_form"], pension.life) == 0
    # The design tells a deferred member's guarantee, but not how much of a pensioner's is left.
    needed = ~deferred if pension.guarantee else certain
    yield missing(rows & needed & np.isnan(guarantee), "guarantee_years")
    message = Text(
        "A pension certain (確定年金) with no years left has ended.",
        "残余期間のない確定年金は支給が終わっています。",
    )
    yield Fault(rows & certain & (guarantee == 0), "contradiction", "guarantee_years", message)


def _staff_faults(census: Census, basis: Basis, section: Section, rows: Flags) -> Iterator[Fault]:
    design, workforce, protection = section.design, section.workforce, section.protection
    if design is None:
        message = Text(
            "The basis has no {field} for this active member's section.",
            "この加入者の給付区分には、評価の前提に{field}がありません。",
            field=field_label("benefit_formula"),
        )
        yield Fault(rows, "no_design", "status", message)
        return
    needs = ["service"]
    if design.formula == "points":
        needs += ["points", *(["yearly_points"] if basis.method else [])]
    if design.formula == "cash_balance":
        needs.append("account_balance")
    funded_on_pay = design.formula == "cash_balance" or not section.contribution.per_member
    if design.formula == "final_salary" or (basis.method and funded_on_pay):
        needs.append("salary")
        message = Text("The salary must be above zero.", "基準給与は0より大きい額にしてください。")
        yield Fault(rows & (census["salary"] == 0), "out_of_range", "salary", message)
    if protection and protection.member_funded_floor:
        needs.append("member_funded")
    for name in needs:
        yield missing(rows & np.isnan(census[name]), name)

    age, service = census["age"], census["service"]
    earliest = age
    if basis.method in INDIVIDUAL_METHODS:
        past = 0 if basis.method == "deemed_entry_age" else _filled(census["past_service"], 0)
        earliest = age - np.floor(service - past + SLACK)
        for sex, table in enumerate(basis.mortality.by_sex):
            yield _outside(
                rows & (census["sex"] == sex) & (earliest < table.first) & (age >= table.first),
                table,
                "mortality",
            )
    if basis.method and workforce.withdrawal:
        yield _outside(
            rows & (earliest < workforce.withdrawal.first), workforce.withdrawal, "withdrawal_rates"
        )
    factors = (protection.lump_sum_factor, protection.pension_factor) if protection else ()
    if "salary_sum" in factors:
        earliest = age - np.floor(service + SLACK)
    if workforce.salary_scale and (basis.method or {"salary_sum", "salary_ratio"} & set(factors)):
        yield _outside(
            rows & (earliest < workforce.salary_scale.first), workforce.salary_scale, "salary_scale"
        )
    if protection and "bands" in factors:
        message = Text(
            "This member is younger than the first of the age bands.",
            "この加入者の年齢は、最初の年齢群団より下です。",
        )
        yield Fault(rows & (age < protection.bands[0][0]), "outside_table", "age", message)


def _outside(rows: Flags, table: Table, name: str) -> Fault:
    message = Text(
        "{table} covers the ages {first} to {last}, and this member needs one outside them.",
        "{table}は{first}歳から{last}歳までですが、この人の計算には範囲外の年齢が必要です。",
        table=field_label(name),
        first=table.first,
        last=table.last,
    )
    return Fault(rows, "outside_table", "age", message)


def enrol(census: Census, basis: Basis) -> tuple[Group, ...]:
    """Of a census that has no faults."""
    active = census["status"] == ACTIVE
    return tuple(
        Group(
            section,
            _staff(census, section, np.flatnonzero(active & (census["section"] == number))),
            _recipients(census, section, np.flatnonzero(~active & (census["section"] == number))),
        )
        for number, section in enumerate(basis.sections)
    )


def _staff(census: Census, section: Section, rows: Ints) -> Staff:
    design, salary = section.design, census["salary"][rows]
    credit = balance = principal = np.zeros(len(rows))
    if design and design.formula == "points":
        credit, balance = (census[name][rows] * design.unit for name in ("yearly_points", "points"))
    elif design and design.formula == "cash_balance":
        credit, balance = MONTHS * salary * design.credit_rate, census["account_balance"][rows]
        principal = _filled(census["unrevalued_balance"][rows], 0)
    return Staff(
        rows,
        census["sex"][rows].astype(np.int64),
        census["age"][rows].astype(np.int64),
        census["service"][rows],
        _filled(census["past_service"][rows], 0),
        salary,
        credit,
        balance,
        principal,
        _filled(census["member_funded"][rows], 0),
        census["member_reserve"][rows],
    )


def _recipients(census: Census, section: Section, rows: Ints) -> Recipients:
    status, pension = census["status"][rows], section.pension
    start = np.where(status == DEFERRED, _filled(census["start_age"][rows], pension.start_age or 0), 0)
    return Recipients(
        rows,
        census["sex"][rows].astype(np.int64) + DISABLED_ROWS * (status == DISABLED),
        census["age"][rows].astype(np.int64),
        census["annual_pension"][rows],
        start.astype(np.int64),
        _filled(census["guarantee_years"][rows], pension.guarantee or 0),
        _filled(census["pension_form"][rows], pension.life) == 1,
    )


def _filled(values: Floats, default: float) -> Floats:
    return np.where(np.isnan(values), default, values)
