"""A basis held against 規則43 and 実務基準 第1節."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from ledger.actuarial.basis import Basis, Section
from ledger.actuarial.census import EARLIEST_PENSION_AGE
from ledger.actuarial.design import RETIREMENT, VOLUNTARY
from ledger.core.findings import Finding, Problem
from ledger.core.glossary import field_label, percent
from ledger.core.quantity import to_decimal
from ledger.core.text import Text
from ledger.rules.law import Law

# Leaving at such a rate is taken for a 定年. It only prompts a warning.
MASS_EXIT = 0.4
_PRINTED_DIGIT = 5e-6  # mortality tables are rounded to five decimals

_RANGES = (
    ("male", "lowest_male_multiple", "highest_former_multiple", "規則43条2項2号ロ"),
    ("female", "lowest_female_multiple", "highest_former_multiple", "規則43条2項2号ハ"),
    ("disabled", "lowest_disabled_multiple", None, "規則43条2項2号ニ"),
)


def statutory(name: str, basis: Basis, law: Law) -> Decimal | None:
    value = law.value(name, basis.day).value
    return None if value is None else to_decimal(value)


def floor_rate(basis: Basis, law: Law) -> Decimal | None:
    return statutory("floor_rate", basis, law) if basis.floor_rate is None else basis.floor_rate


def breaches(basis: Basis, law: Law) -> Iterator[Problem]:
    """What a 財政計算 on this basis would break."""
    if basis.interest_rate is None:
        return
    # A basis cannot excuse itself by stating a lower floor than the one on file.
    floors = [rate for rate in (basis.floor_rate, statutory("floor_rate", basis, law)) if rate is not None]
    lowest_rate = min(map(basis.interest_of, basis.sections))
    if floors and lowest_rate < max(floors):
        message = Text(
            "The assumed interest rate (予定利率) of {rate} is below the floor rate (下限予定利率) of {floor}.",
            "予定利率{rate}が下限予定利率{floor}を下回っています。",
            rate=percent(lowest_rate),
            floor=percent(max(floors)),
        )
        yield Problem("below_floor_rate", message, "規則43条2項1号", "interest_rate", nearest=max(floors))
    for who, lowest, highest, article in _RANGES:
        stated = Decimal(str(getattr(basis.multiples, who)))
        low, high = statutory(lowest, basis, law), statutory(highest, basis, law) if highest else None
        if basis.revised_mortality:
            yield from _against_revised_table(basis, who, low, high, article)
            continue
        values = {"field": field_label(f"{who}_multiple"), "stated": stated}
        if low is not None and stated < low:
            limit = low
            message = Text(
                "{field} is {stated}; it must be at least {n}.",
                "{field}が{stated}です。{n}以上が必要です。",
                n=low,
                **values,
            )
        elif high is not None and stated > high:
            limit = high
            message = Text(
                "{field} is {stated}; it must be at most {n}.",
                "{field}が{stated}です。上限は{n}です。",
                n=high,
                **values,
            )
        else:
            continue
        yield Problem("mortality_out_of_range", message, article, f"{who}_multiple", nearest=limit)


def _against_revised_table(
    basis: Basis, who: str, low: Decimal | None, high: Decimal | None, article: str
) -> Iterator[Problem]:
    """実務基準 第1節2: at every age, the plan's rate must lie within the limits of the table in force."""
    outside: set[int] = set()
    for sex in {"male": (0,), "female": (1,)}.get(who, (0, 1)):
        own, table = basis.mortality.by_sex[sex], basis.statutory_mortality.by_sex[sex]
        ages = np.arange(max(own.first, table.first), min(own.last, table.last))
        rates, standard = (
            np.minimum(own.by_age()[ages] * getattr(basis.multiples, who), 1),
            table.by_age()[ages],
        )
        under = rates < standard * float(low or 0) - _PRINTED_DIGIT
        over = high is not None and rates > standard * float(high) + _PRINTED_DIGIT
        outside.update(ages[under | over].tolist())
    if outside:
        message = Text(
            "With {field}, the plan's mortality is outside the limits of the table in force at {n} ages, from {age}.",
            "{field}を乗じた予定死亡率が、{age}歳など{n}個の年齢で、現行の基準死亡率に対する限度を外れています。",
            field=field_label(f"{who}_multiple"),
            n=len(outside),
            age=min(outside),
        )
        yield Problem("mortality_out_of_range", message, article, f"{who}_multiple")


def cautions(basis: Basis, law: Law) -> Iterator[Finding]:
    if basis.mortality.invented:
        yield INVENTED_MORTALITY
    for name, article in (("discontinuance_rate", "規則55条1項1号"), ("floor_rate", "規則43条2項1号")):
        stated, on_file = getattr(basis, name), statutory(name, basis, law)
        if None not in (stated, on_file) and stated != on_file:
            message = Text(
                "{field} is stated as {stated}, but the statutory rate on file for {day} is {rate}.",
                "{field}は{stated}と入力されていますが、{day}時点の法令上の率は{rate}です。",
                field=field_label(name),
                stated=percent(stated),
                rate=percent(on_file or Decimal(0)),
                day=basis.day,
            )
            yield Finding("rate_differs_from_law", "warning", message, article)
    if basis.interest_rate is None:
        return
    if floor_rate(basis, law) is None:
        yield not_on_file("floor_rate", basis, _NO_FLOOR, "規則43条2項1号")
    if statutory("lowest_male_multiple", basis, law) is None:
        yield not_on_file("lowest_male_multiple", basis, _NO_RANGE, "規則43条2項2号")
    for section in basis.sections:
        growth = section.workforce.salary_growth
        if growth < 0 or growth > max(float(basis.interest_of(section)), 0):
            message = Text(
                "{name}: general salary growth (ベア) may be neither negative nor, for good, above the interest rate.",
                "{name}: 負のベアや、予定利率を恒久的に上回るベアは見込めません。",
                name=section.name,
            )
            yield Finding("salary_growth_out_of_range", "warning", message, "実務基準 第1節3(5)")
        if section.design and section.workforce.withdrawal is None:
            message = Text(
                "{name}: no withdrawal rates (予定脱退率) are given, so members leave only by death or at the final age.",
                "{name}: 予定脱退率がないため、死亡と最終年齢への到達による脱退だけを見込んでいます。",
                name=section.name,
            )
            yield Finding("no_withdrawal_rates", "info", message, "規則43条2項3号")
        yield from _unnamed_retirement(section)
        yield from _unused_retirement(section)


def _unnamed_retirement(section: Section) -> Iterator[Finding]:
    design, workforce = section.design, section.workforce
    if not (design and workforce.withdrawal and workforce.final_age) or workforce.retirement_age:
        return
    rates = workforce.withdrawal.by_age()
    ages = [age for age in range(EARLIEST_PENSION_AGE, workforce.final_age - 1) if rates[age] >= MASS_EXIT]
    if ages and design.by_service[VOLUNTARY] is not design.by_service[RETIREMENT]:
        message = Text(
            "{name}: many members leave on reaching {age}, and are valued at the voluntary rate (自己都合). "
            "If they retire, state {field}.",
            "{name}: {age}歳到達時の脱退が多く、これを自己都合の支給率で評価しています。"
            "定年による脱退であれば{field}を入力してください。",
            name=section.name,
            age=ages[0] + 1,
            field=field_label("retirement_age"),
        )
        yield Finding("retirement_as_withdrawal", "warning", message, "実務基準 第1節3(3)")


def _unused_retirement(section: Section) -> Iterator[Finding]:
    workforce, age = section.workforce, section.workforce.age_limit
    if not section.design or workforce.retirement_months is not None or age >= (workforce.final_age or 0):
        return
    if not workforce.withdrawal or workforce.withdrawal.by_age()[age - 1 : age + 1].max() < MASS_EXIT:
        message = Text(
            "{name}: {field} sets the benefit rate, but retires nobody. By the withdrawal rates most members "
            "work on past {age}, up to {final}. If they retire at {age}, state {timing}.",
            "{name}: {field}は支給率の区分に使うだけで、退職は見込みません。予定脱退率では、大半の加入者が"
            "{age}歳を過ぎて{final}歳まで在職します。{age}歳で退職する場合は{timing}を入力してください。",
            name=section.name,
            field=field_label("retirement_age"),
            age=age,
            final=workforce.final_age,
            timing=field_label("retirement_timing"),
        )
        yield Finding("nobody_retires", "warning", message, "実務基準 第1節3(4)")


def not_on_file(name: str, basis: Basis, consequence: Text, article: str) -> Finding:
    message = Text(
        "{field} is not on file for {day}, so {consequence}. Add it to the statutory rates, or supply it with --rates.",
        "{day}時点の{field}が未収録のため、{consequence}。「告示の利率」か、--rates の利率ファイルで指定してください。",
        field=field_label(name),
        day=basis.day,
        consequence=consequence,
    )
    return Finding("rate_not_on_file", "warning", message, article)


_NO_FLOOR = Text(
    "the interest rate is not checked and the liability for the ceiling (規則62条の数理債務) is unknown",
    "予定利率は確認できず、規則62条の数理債務も不明です",
)
_NO_RANGE = Text("the lower limits on mortality are not checked", "予定死亡率の下限は確認していません")

INVENTED_MORTALITY = Finding(
    "invented_mortality",
    "warning",
    Text(
        "The mortality table is invented. It is not the 基準死亡率, and these figures serve only as an example.",
        "死亡率は架空のもので、基準死亡率ではありません。この結果は例示にしか使えません。",
    ),
    "規則43条2項2号",
)
