"""What can be valued as it is stated, but may not be what was meant."""

from collections.abc import Iterator

import numpy as np

from ledger.actuarial.arrays import AGES, Flags
from ledger.actuarial.basis import Basis
from ledger.actuarial.census import EARLIEST_PENSION_AGE, PENSIONER, SURVIVOR, filled
from ledger.actuarial.deferred import holdings
from ledger.actuarial.design import RETIREMENT, VOLUNTARY, Option
from ledger.actuarial.members import Group
from ledger.actuarial.retirement import years_to_retirement
from ledger.core.findings import Finding
from ledger.core.glossary import field_label
from ledger.core.text import Text, yen
from nenkin.files.valuation.census import CensusFile

_LONG_GUARANTEE = 20
_USUAL_SALARY = 10_000, 2_000_000  # a month: a median outside it only prompts a warning
_LATEST_START = 70  # 法36条2項1号


def doubts(census: CensusFile, basis: Basis, groups: tuple[Group, ...]) -> Iterator[Finding]:
    yield from _of_pensions(census, groups)
    for group in groups:
        yield from _of_guarantees(census, group)
        yield from _of_balances(census, group)
        yield from _of_postponed(census, group)
        if len(group.staff):
            yield from _of_design(basis, group)
            yield from _of_retirement_day(census, basis, group)
            yield from _of_unvested(group)
            yield from _of_salaries(group)


def _of_pensions(census: CensusFile, groups: tuple[Group, ...]) -> Iterator[Finding]:
    """Counts only: a finding is shown with the totals, and names nobody."""

    def count(rows: Flags) -> int:
        return int(np.count_nonzero(rows))

    if n := sum(count(group.recipients.pension + group.recipients.lump_sum == 0) for group in groups):
        message = Text(
            "Pensions of zero add nothing to any liability: {n:,} of them.",
            "年金額が0の{n:,}人は、どの債務にも含まれていません。",
            n=n,
        )
        yield Finding("zero_pension", "warning", message)
    if n := sum(
        count(group.recipients.guarantee > max(group.section.pension.guarantee or 0, _LONG_GUARANTEE))
        for group in groups
    ):
        message = Text(
            "Guarantees with more than {years} years left: {n:,}. Check that they are not in months.",
            "保証期間の残りが{years}年を超える人が{n:,}人います。月数で入力していないか確認してください。",
            years=_LONG_GUARANTEE,
            n=n,
        )
        yield Finding("long_guarantee", "warning", message)
    columns = census.columns
    if n := count((columns["status"] == PENSIONER) & (columns["age"] < EARLIEST_PENSION_AGE)):
        message = Text(
            "Pensioners younger than {age}: {n:,}. Check their ages, and whether they are deferred or survivors.",
            "{age}歳未満の年金受給者が{n:,}人います。年齢と、受給待期脱退者や遺族でないかを確認してください。",
            age=EARLIEST_PENSION_AGE,
            n=n,
        )
        yield Finding("young_pensioner", "warning", message)


def _of_design(basis: Basis, group: Group) -> Iterator[Finding]:
    section, design = group.section, group.section.design
    assert design is not None
    if section.pension.start_age is not None and not design.rights:
        message = Text(
            "{name} has a start age but no {field}, so its active members are valued on lump sums alone.",
            "{name}には支給開始年齢がありますが{field}の入力がないため、加入者は一時金だけで評価しています。",
            name=section.name,
            field=field_label("pension_service"),
        )
        yield Finding("no_pension_service", "warning", message)
    if basis.method in ("entry_age", "open_group", "aggregate") and section.contribution.in_force is None:
        message = Text(
            "{name}: the contribution is computed afresh, as in a recalculation. "
            "For a closing, state the one in force (規約上掛金) as `rate` or `per_member`.",
            "{name}: 標準掛金は、財政再計算と同様に算定し直しています。"
            "決算では、規約上掛金率か規約上掛金額を入力してください。",
            name=section.name,
        )
        yield Finding("contribution_computed", "info", message, "実務基準 第4節1(1)")


def _of_salaries(group: Group) -> Iterator[Finding]:
    stated = group.staff.salary[group.staff.salary > 0]
    if len(stated) and not _USUAL_SALARY[0] <= (median := int(np.median(stated))) <= _USUAL_SALARY[1]:
        message = Text(
            "{name}: the median {field} is {amount} a month. Check that it is monthly, and its unit.",
            "{name}: {field}の中央値が月額{amount}です。年額ではないか、単位が違っていないか確認してください。",
            name=group.section.name,
            field=field_label("salary"),
            amount=yen(median),
        )
        yield Finding("salary_in_doubt", "warning", message)


def _of_guarantees(census: CensusFile, group: Group) -> Iterator[Finding]:
    """An export often prints the plan's whole 保証期間 against every pensioner."""
    pension, columns = group.section.pension, census.columns
    people = group.recipients[census.plain_guarantee[group.recipients.row]]
    start = filled(columns["start_age"][people.row], pension.start_age or _LATEST_START)
    longest = max([pension.guarantee or _LONG_GUARANTEE, *(o.guarantee for o in _options(group))])
    # Half a year allows for a pension that starts in the months after the birthday.
    over = columns["full_age"][people.row] + people.guarantee > start + longest + 0.5
    over &= columns["status"][people.row] != SURVIVOR
    if len(people) > 2 and np.ptp(people.guarantee) == 0 and np.ptp(people.age) > 2:
        over[:] = True
    if n := int(np.count_nonzero(over)):
        message = Text(
            "{field} is taken as the years left, but for {n:,} pensioners it looks like the whole term, which would "
            "overstate their value. Give {start} too, or the years left as {left}.",
            "{field}は残りの期間として評価していますが、{n:,}人は当初の保証期間のようで、現価が過大になるおそれがあります。"
            "{start}の列を加えるか、残りの期間を{left}の列に入力してください。",
            field=field_label("guarantee_years"),
            n=n,
            start=field_label("pension_start"),
            left=field_label("remaining_guarantee"),
        )
        yield Finding("guarantee_in_doubt", "warning", message, "実務基準 第4節2(2)②")


def _options(group: Group) -> tuple[Option, ...]:
    return group.section.design.options if group.section.design else ()


def _of_balances(census: CensusFile, group: Group) -> Iterator[Finding]:
    held = holdings(census.columns, group.section, group.recipients.row)
    if held.from_balance.any():
        message = Text(
            "{name}: deferred members are valued from their balance or points: {pensions:,} as a pension from the "
            "start age, and {lump_sums:,} as a lump sum. To mark a lump sum, give it as {field}.",
            "{name}: 年金額のない待期者は残高またはポイントから評価しました（支給開始年齢からの年金{pensions:,}人、"
            "一時金{lump_sums:,}人）。一時金の繰下げであれば、{field}の列に入力してください。",
            name=group.section.name,
            pensions=int(np.count_nonzero(held.fund)),
            lump_sums=int(np.count_nonzero(held.from_balance & (held.fund == 0))),
            field=field_label("deferred_lump_sum"),
        )
        yield Finding("valued_from_balance", "info", message, "令37条3号, 4号")


def _of_postponed(census: CensusFile, group: Group) -> Iterator[Finding]:
    """A later start may be the member's own by the plan's rules, or a 繰下げ, which a census does not tell apart."""
    people, due = group.protected, group.section.pension.start_age or AGES
    waiting = (people.start > people.age) & (people.pension > 0)
    if n := int(np.count_nonzero(waiting & (census.columns["full_age"][people.row] >= due))):
        message = Text(
            "{name}: {n:,} deferred members are past the start age of {age}, and are valued from their own later one. "
            "A pension that was put off (繰下げ) is protected as if claimed today: give that amount, and no start.",
            "{name}: 支給開始年齢（{age}歳）に達した待期者{n:,}人を、本人の支給開始時期から評価しています。"
            "老齢給付金の繰下げであれば、最低保全給付は基準日に請求した場合の年金です。その額を入力し、開始時期は空欄にしてください。",
            name=group.section.name,
            n=n,
            age=due,
        )
        yield Finding("pension_put_off", "warning", message, "令37条2号")


def _of_retirement_day(census: CensusFile, basis: Basis, group: Group) -> Iterator[Finding]:
    design, workforce, staff = group.section.design, group.section.workforce, group.staff
    if design is None or not basis.method:
        return
    born, limit = census.columns["birth_date"][staff.row], workforce.age_limit
    if workforce.retirement_months is not None:
        if n := int(np.count_nonzero(np.isnan(born) & (staff.age < limit))):
            message = Text(
                "{name}: {n:,} members have no {field}, and retire after whole years.",
                "{name}: {field}のない{n:,}人は、定年までの期間を年単位で計算しています。",
                name=group.section.name,
                n=n,
                field=field_label("birth_date"),
            )
            yield Finding("retirement_day_unknown", "info", message)
        return
    exact = staff.service + years_to_retirement(born, basis.day, limit, ())
    assumed, age = staff.service + np.maximum(limit - staff.age, 1), np.array([limit])
    differs = design.pensionable(RETIREMENT, assumed, age) != design.pensionable(RETIREMENT, exact, age)
    if n := int(np.count_nonzero(differs & ~np.isnan(exact))):
        message = Text(
            "{name}: service to the 定年 is counted in whole years from the valuation date. For {n:,} members that "
            "decides the right to a pension, which would differ if they retired on their birthday. State {field}.",
            "{name}: 定年までの期間を計算基準日から年単位で数えています。誕生日に退職する場合とは、"
            "{n:,}人の年金の受給資格が異なります。{field}を入力してください。",
            name=group.section.name,
            n=n,
            field=field_label("retirement_timing"),
        )
        yield Finding("retirement_day_unknown", "warning", message)


def _of_unvested(group: Group) -> Iterator[Finding]:
    design, terms = group.section.design, group.section.protection
    if design is None or terms is None or terms.method != "projected" or terms.proration != "benefit_rate":
        return
    waiting = group.staff[~design.vested(group.staff.service) & (group.staff.service > 0)]
    service = waiting.service[design.vested(waiting.service + terms.exit_age - waiting.age)]
    unprotected = int(np.count_nonzero(design.rate(VOLUNTARY, service) == 0))
    if unprotected:
        message = Text(
            "{name}: {n:,} members have no right yet and a voluntary rate of zero, so their protected benefit "
            "(最低保全給付) is zero. If the plan's rules prorate by service or points, state {field}.",
            "{name}: 受給資格がまだなく自己都合の支給率が0の{n:,}人は、最低保全給付を0としています。"
            "規約で加入者期間やポイントにより按分する場合は、{field}を入力してください。",
            name=group.section.name,
            n=unprotected,
            field=field_label("proration"),
        )
        yield Finding("nothing_protected_yet", "info", message, "令37条6号")
    if len(service) > unprotected:
        message = Text(
            "{name}: members with no right yet count in the minimum funding (最低積立基準額) with their part to date: "
            "{n:,} of them. If the plan's rules give them none, make the voluntary rate zero for that service.",
            "{name}: 受給資格がまだない{n:,}人も、現在までの分を最低積立基準額に含めています。"
            "規約の按分率が0となる場合は、その期間の自己都合支給率を0にしてください。",
            name=group.section.name,
            n=len(service) - unprotected,
        )
        yield Finding("protected_without_right", "info", message, "令37条6号")
