"""Every row of a census that cannot be valued on a basis, and why."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from ledger.actuarial.arrays import OLDEST, Flags
from ledger.actuarial.basis import INDIVIDUAL_METHODS, Basis, Section
from ledger.actuarial.census import ACTIVE, DEFERRED, OLDEST_ACTIVE, SURVIVOR, WORKING_AGE, Census, filled
from ledger.actuarial.deferred import holdings
from ledger.actuarial.design import SLACK
from ledger.actuarial.tables import Table
from ledger.core.glossary import field_label
from ledger.core.text import Text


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
    yield from _mortality_faults(census, basis)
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
    message = Text(
        "Only a deferred member can have a deferred lump sum (脱退一時金の繰下げ). Correct the status.",
        "繰下げ中の一時金を入力できるのは、受給待期脱退者（繰下者）だけです。区分を直してください。",
    )
    yield Fault(
        (status >= 0) & (status != DEFERRED) & (census["deferred_lump_sum"] > 0),
        "contradiction",
        "deferred_lump_sum",
        message,
    )
    for number, section in enumerate(basis.sections):
        here = census["section"] == number
        pensions = yield from _holding_faults(census, section, former & here)
        yield from _recipient_faults(census, section, pensions)
        yield from _staff_faults(census, basis, section, active & here)


def _mortality_faults(census: Census, basis: Basis) -> Iterator[Fault]:
    """An annuity certain or a lump sum needs no mortality, and so no age in its table."""
    age, status, needed = census["age"], census["status"], census["age"] > OLDEST
    for number, section in enumerate(basis.sections):
        life, design = section.pension.life, section.design
        of_staff = bool(basis.method or (life and design and design.rights))
        no_pension = ~(census["annual_pension"] > 0) & (census["deferred_lump_sum"] > 0)
        of_former = (filled(census["pension_form"], life) == 1) & ~no_pension
        needed |= (census["section"] == number) & np.where(status == ACTIVE, of_staff, of_former)
    tables = {"mortality": basis.mortality, "statutory_mortality": basis.revised_mortality}
    for name, mortality in tables.items():
        for sex, table in enumerate(mortality.by_sex if mortality else ()):
            rows = needed & (census["sex"] == sex) & ((age < table.first) | (age > table.last))
            yield _outside(rows, table, name)


def _holding_faults(census: Census, section: Section, rows: Flags) -> Generator[Fault, None, Flags]:
    """Returns the rows that have a pension, whose terms are then needed."""
    deferred = np.flatnonzero(rows & (census["status"] == DEFERRED))
    held = holdings(census, section, deferred)

    def among_deferred(which: Flags) -> Flags:
        found = np.zeros(len(rows), dtype=bool)
        found[deferred[which]] = True
        return found

    pension = census["annual_pension"]
    fund, lump_sum = among_deferred(held.fund != 0), among_deferred(held.lump_sum != 0)
    message = Text(
        "These points need a benefit rate. State the {service} on leaving, or the amount as {balance}.",
        "ポイントに支給率を乗じるため、脱退時の{service}か、支給率を乗じた後の{balance}を入力してください。",
        service=field_label("service"),
        balance=field_label("account_balance"),
    )
    yield Fault(among_deferred(np.isnan(held.fund + held.lump_sum)), "balance_unclear", "points", message)
    message = Text(
        "The basis does not say how this balance is paid. State the section's {formula}, "
        "or give the amount as {pension} or, for 脱退一時金の繰下げ, as {lump_sum}.",
        "この残高の支給方法が評価の前提にありません。給付区分の{formula}を入力するか、"
        "{pension}、または脱退一時金の繰下げであれば{lump_sum}で入力してください。",
        formula=field_label("benefit_formula"),
        pension=field_label("annual_pension"),
        lump_sum=field_label("deferred_lump_sum"),
    )
    holds = among_deferred((census["account_balance"][deferred] > 0) | (census["points"][deferred] > 0))
    unclear = holds & ~(pension > 0) & ~fund & ~lump_sum
    yield Fault(unclear, "design_not_covered", "annual_pension", message)
    yield missing(rows & np.isnan(pension) & ~fund & ~lump_sum & ~unclear, "annual_pension")
    if (design := section.design) and fund.any():
        life = filled(census["pension_form"], section.pension.life) == 1
        guarantee = filled(census["guarantee_years"], section.pension.guarantee or 0)
        for option in design.options:
            fund = fund & ~((life == option.life) & (guarantee == option.guarantee))
        message = Text(
            "The basis has no conversion for a pension on these terms. Add them to {options}, or state {pension}.",
            "この支給条件の年金換算率が評価の前提にありません。{options}に加えるか、{pension}を入力してください。",
            options=field_label("pension_options"),
            pension=field_label("annual_pension"),
        )
        yield Fault(fund, "balance_unclear", "guarantee_years", message)
    return rows & ~unclear & ((pension > 0) | ~lump_sum)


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
    certain = filled(census["pension_form"], pension.life) == 0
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
    if design.formula == "career_average":
        needs.append("average_salary")
    terms = section.contribution
    funded_on_pay = design.formula in ("cash_balance", "career_average") or not (
        terms.per_member or terms.on_points
    )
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
        past = 0 if basis.method == "deemed_entry_age" else filled(census["past_service"], 0)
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
    if basis.method and workforce.points_scale:
        yield _outside(
            rows & (earliest < workforce.points_scale.first), workforce.points_scale, "points_scale"
        )
    factors = (protection.lump_sum_factor, protection.pension_factor) if protection else ()
    if "salary_sum" in factors:
        earliest = census["full_age"] - np.floor(service + SLACK)
    if workforce.salary_scale and (basis.method or {"salary_sum", "salary_ratio"} & set(factors)):
        yield _outside(
            rows & (earliest < workforce.salary_scale.first), workforce.salary_scale, "salary_scale"
        )
    if protection and "bands" in factors:
        message = Text(
            "This member is younger than the first of the age bands.",
            "この加入者の年齢は、最初の年齢群団より下です。",
        )
        yield Fault(rows & (census["full_age"] < protection.bands[0][0]), "outside_table", "age", message)


def _outside(rows: Flags, table: Table, name: str) -> Fault:
    message = Text(
        "{table} covers the ages {first} to {last}, and this member needs one outside them.",
        "{table}は{first}歳から{last}歳までですが、この人の計算には範囲外の年齢が必要です。",
        table=field_label(name),
        first=table.first,
        last=table.last,
    )
    return Fault(rows, "outside_table", "age", message)
