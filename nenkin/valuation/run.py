"""One census valued on one basis for every purpose that the basis allows, and why any is left unknown."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from ledger.actuarial import liabilities, limits
from ledger.actuarial.arrays import Ints, apportion, to_yen
from ledger.actuarial.basis import Basis
from ledger.actuarial.census import ACTIVE, filled
from ledger.actuarial.enrolment import enrol
from ledger.actuarial.funding import Endless
from ledger.actuarial.liabilities import Discontinuance, Ongoing
from ledger.actuarial.members import Group
from ledger.actuarial.unrecognised import unrecognised
from ledger.actuarial.winding_up import Sharing, share_out
from ledger.core.findings import Finding, Problem, Refused
from ledger.core.glossary import field_label
from ledger.core.text import Text, yen
from ledger.core.worksheet import Sheet
from ledger.rules.law import Law
from nenkin.files.valuation.census import CensusFile
from nenkin.valuation.doubts import doubts
from nenkin.valuation.rate_check import against_actuarial

_NO_MINIMUM = Text("the minimum funding (最低積立基準額) is unknown", "最低積立基準額は不明です")
_NO_CEILING = Text(
    "the liability for the ceiling (規則62条の数理債務) is unknown", "規則62条の数理債務は不明です"
)


class Run:
    """Each list has one element for each section, or is None if the figure is unknown for the plan."""

    def __init__(self, census: CensusFile, basis: Basis, law: Law) -> None:
        self.census, self.basis, self.law = census, basis, law
        self.groups = enrol(census.columns, basis)
        self.findings = [*limits.cautions(basis, law), *census.findings]
        self.breaches = list(limits.breaches(basis, law))
        self.findings += map(_tolerated, self.breaches)
        stated = basis.discontinuance_rate
        self.discontinuance_rate = (
            limits.statutory("discontinuance_rate", basis, law) if stated is None else stated
        )
        self.minimum_multiples = liabilities.minimum_multiples(basis, law)
        self.floor_rate = limits.floor_rate(basis, law)

        obstacles = list(self._obstacles_to_minimum())
        if obstacles and basis.interest_rate is None:
            raise Refused(Problem(f.code, f.message, f.article) for f in obstacles)
        self.findings += obstacles
        self.minimum = None if obstacles else self.minimum_at(Decimal(0))
        self.unrecognised = self._unrecognised()
        self.ongoing = (
            None if basis.interest_rate is None else [liabilities.ongoing(basis, g) for g in self.groups]
        )
        self.ceiling = self._ceiling()
        self.findings += self._remarks()
        self.findings += doubts(census, basis, self.groups)

    def _obstacles_to_minimum(self) -> Iterator[Finding]:
        if self.discontinuance_rate is None:
            message = Text(
                "{field} is not on file for {day}, so {consequence}. State it in the basis.",
                "{day}時点の{field}が未収録のため、{consequence}。評価の前提に入力してください。",
                field=field_label("discontinuance_rate"),
                day=self.basis.day,
                consequence=_NO_MINIMUM,
            )
            yield Finding("rate_not_on_file", "warning", message, "規則55条1項1号")
        for name in ("minimum_male_multiple", "minimum_female_multiple"):
            if not self.law.value(name, self.basis.day).known:
                yield limits.not_on_file(name, self.basis, _NO_MINIMUM, "規則55条1項2号")
        for group in self.groups:
            if len(group.staff) and group.section.protection is None:
                message = Text(
                    "{name} has active members but no {field}, so {consequence}.",
                    "{name}には加入者がいますが{field}の入力がないため、{consequence}。",
                    name=group.section.name,
                    field=field_label("minimum_method"),
                    consequence=_NO_MINIMUM,
                )
                yield Finding("no_minimum_method", "warning", message, "規則54条1項")

    def minimum_at(self, change: Decimal, groups: Sequence[Group] | None = None) -> list[Discontinuance]:
        assert self.discontinuance_rate is not None and self.minimum_multiples is not None
        rate = float(self.discontinuance_rate + change)
        return [
            liabilities.discontinuance(self.basis, group, rate, self.minimum_multiples)
            for group in groups or self.groups
        ]

    def unrecognised_at(self, change: Decimal) -> Sheet:
        assert self.discontinuance_rate is not None
        # One measured at today's rate has to move with it too.
        rate = self.discontinuance_rate
        improvements = [
            replace(i, rate=rate) if change and i.rate is None else i for i in self.basis.improvements
        ]
        return unrecognised(improvements, rate + change, self.law, self.basis.day)

    def _unrecognised(self) -> Sheet | None:
        if self.minimum is None:
            return None
        sheet, whole = self.unrecognised_at(Decimal(0)), sum(part.total for part in self.minimum)
        if sheet["unrecognised_amount"].exceeds(whole):
            message = Text(
                "The unrecognised amount (未認識額) of {amount} exceeds the minimum funding (最低積立基準額) of {whole}.",
                "未認識額{amount}が、控除前の最低積立基準額{whole}を超えています。",
                amount=yen(sheet["unrecognised_amount"].yen),
                whole=yen(whole),
            )
            raise Refused([Problem("out_of_range", message, "規則54条2項", "improvements")])
        return sheet

    def revalued(self, how: Callable[[Group, Ongoing], Ongoing]) -> list[Ongoing] | None:
        """None if there is no interest rate, or future entrants have no finite value."""
        try:
            return self.ongoing and [how(*pair) for pair in zip(self.groups, self.ongoing, strict=True)]
        except Endless:
            return None

    def _ceiling(self) -> list[Ongoing] | None:
        if self.ongoing is None or self.floor_rate is None:
            return None
        basis, rate = self.basis, float(self.floor_rate)
        multiples = liabilities.ceiling_multiples(basis, self.law)
        if multiples is None:
            for name in ("ceiling_male_multiple", "ceiling_female_multiple"):
                if not self.law.value(name, basis.day).known:
                    self.findings.append(limits.not_on_file(name, basis, _NO_CEILING, "規則62条1号ロ"))
            return None
        found = self.revalued(lambda group, own: liabilities.for_ceiling(basis, group, rate, multiples, own))
        if found is None:
            message = Text(
                "At the floor rate future entrants have no finite value, so {consequence}. "
                "With `ceiling_contribution: recomputed` they drop out.",
                "下限予定利率では将来加入者の現価が発散するため、{consequence}。"
                "「積立上限額に用いる標準掛金」を「再算定」にすると算定できます。",
                consequence=_NO_CEILING,
            )
            self.findings.append(Finding("endless_entrants", "warning", message, "規則62条1号"))
        return found

    def _remarks(self) -> Iterator[Finding]:
        for number, group in enumerate(self.groups):
            section, staff = group.section, group.staff
            pensions = group.recipients.row[(group.recipients.pension > 0) | (group.recipients.lump_sum == 0)]
            blank = int(np.isnan(self.census.columns["guarantee_years"][pensions]).sum())
            if blank and section.pension.guarantee is None:
                message = Text(
                    "Pensions with no guarantee_years (保証期間) are valued as having no guarantee: {n:,} of them.",
                    "保証期間が空欄の{n:,}人は、保証期間がないものとして評価しています。",
                    n=blank,
                )
                yield Finding("no_guarantee_assumed", "warning", message)
            if section.design and len(staff):
                until = max(
                    section.workforce.final_age or 0, section.protection.exit_age if section.protection else 0
                )
                last = section.design.by_service[0].last
                if (staff.service + np.maximum(until - staff.age, 0) > last + 1).any():
                    message = Text(
                        "{name}: the benefit rates end at {n} years, and that rate is used for longer service.",
                        "{name}: 支給率表は{n}年までのため、それより長い期間にも同じ支給率を使っています。",
                        name=section.name,
                        n=last,
                    )
                    yield Finding("benefit_rates_held", "info", message)
            yield from self._unfloored(group)
            funding = self.ongoing[number].funding if self.ongoing else None
            if funding and funding.actuarial_rate is not None and funding.actuarial_rate < 0:
                message = Text(
                    "{name}: the actuarial contribution (数理上掛金) is negative. None is counted unless a rate is stated.",
                    "{name}: 数理上掛金が負です。規約上掛金の入力がなければ、標準掛金は0として評価します。",
                    name=section.name,
                )
                yield Finding("negative_contribution", "warning", message, "実務基準 第2節")
            if funding:
                yield from against_actuarial(section, funding)
        for name, day, used in self.law.departures():
            message = Text(
                "{field} for {day} is {value}, from your own rates (a file, or added in the ledger).",
                "{day}時点の{field}は、利率ファイルまたは帳簿に登録された{value}を使っています。",
                field=field_label(name),
                day=day,
                value=used,
            )
            yield Finding("own_rates_used", "info", message)

    def _unfloored(self, group: Group) -> Iterator[Finding]:
        design = group.section.design
        blank = int(np.isnan(self.census.columns["unrevalued_balance"][group.staff.row]).sum())
        if blank and design and design.formula == "cash_balance":
            message = Text(
                "{name}: accounts with no {field} are not floored at it: {n:,} of them.",
                "{name}: {field}が空欄の{n:,}人は、これを下限とする計算をしていません。",
                name=group.section.name,
                field=field_label("unrevalued_balance"),
                n=blank,
            )
            yield Finding("no_unrevalued_balance", "info", message, "実務基準 第4節2(1)①イ, (2)③ア")

    def spread(self, parts: Iterator[tuple[Ints | int, Ints | int]]) -> Ints:
        """From each section's active and former members back to the order of the census."""
        found = np.zeros(len(self.census.ids), dtype=np.int64)
        for group, (staff, recipients) in zip(self.groups, parts, strict=True):
            found[group.staff.row], found[group.recipients.row] = staff, recipients
        return found

    @cached_property
    def minimum_by_row(self) -> tuple[Ints, Ints] | None:
        """Before the 未認識額, and each member's part of that (実務基準 第6節14)."""
        if self.minimum is None or self.unrecognised is None:
            return None
        before = self.spread((part.staff, part.recipients) for part in self.minimum)
        return before, apportion(self.unrecognised["unrecognised_amount"].yen or 0, before)

    def liability_by_row(self, parts: Sequence[Ongoing]) -> Ints:
        return self.spread(
            (p.funding.benefit - p.funding.income if p.funding else 0, p.recipients) for p in parts
        )

    @cached_property
    def sharing(self) -> Sharing | None:
        """Reading: a person's 責任準備金 in 規則99条 is their 数理債務, and not less than nothing."""
        terms, columns = self.basis.winding_up, self.census.columns
        if terms is None or self.minimum_by_row is None:
            return None
        key = minimum = self.minimum_by_row[0] - self.minimum_by_row[1]
        if terms.excess_key == "actuarial_liability" and self.ongoing:
            key = np.maximum(self.liability_by_row(self.ongoing), 0)
        funded = to_yen(filled(columns["member_funded"], 0))
        return share_out(terms, minimum, columns["status"] != ACTIVE, funded, key)


def _tolerated(breach: Problem) -> Finding:
    """実務基準 第1節2: a basis that the law has overtaken may stand until the next recalculation."""
    message = Text(
        "{said} A closing may keep it; a recalculation (財政再計算) may not.",
        "{said}決算では継続して使えますが、財政再計算では使えません。",
        said=breach.message,
    )
    return Finding(breach.code, "warning", message, breach.article)
