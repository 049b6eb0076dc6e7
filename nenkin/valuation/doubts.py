"""What can be valued as it is stated, but may not be what was meant."""

from collections.abc import Iterator

import numpy as np

from ledger.actuarial.arrays import Flags
from ledger.actuarial.basis import Basis
from ledger.actuarial.enrolment import EARLIEST_PENSION_AGE, PENSIONER
from ledger.actuarial.members import Group
from ledger.core.findings import Finding
from ledger.core.glossary import field_label
from ledger.core.text import Text
from nenkin.files.valuation.census import CensusFile

_LONG_GUARANTEE = 20


def doubts(census: CensusFile, basis: Basis, groups: tuple[Group, ...]) -> Iterator[Finding]:
    yield from _of_pensions(census, groups)
    for group in groups:
        if len(group.staff):
            yield from _of_design(basis, group)


def _of_pensions(census: CensusFile, groups: tuple[Group, ...]) -> Iterator[Finding]:
    """Counts only: a finding is shown with the totals, and names nobody."""

    def count(rows: Flags) -> int:
        return int(np.count_nonzero(rows))

    if n := sum(count(group.recipients.pension == 0) for group in groups):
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
    if section.pension.start_age is not None and np.isinf(design.pension_service):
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
            "決算では、規約上掛金を rate か per_member に入力してください。",
            name=section.name,
        )
        yield Finding("contribution_computed", "info", message, "実務基準 第4節1(1)")
