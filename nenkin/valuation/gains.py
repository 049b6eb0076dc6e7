"""利源分析 between two valuations a year apart."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

import numpy as np

from ledger.actuarial import gains, liabilities
from ledger.actuarial.arrays import Floats, Ints, total_yen
from ledger.actuarial.basis import Basis
from ledger.actuarial.census import ACTIVE, SURVIVOR
from ledger.actuarial.census_faults import faults
from ledger.actuarial.enrolment import enrol
from ledger.actuarial.gains import GONE, SOURCES, Sequel
from ledger.core.findings import Finding, Problem, Refused
from ledger.core.glossary import field_label
from ledger.core.quantity import rounded, to_decimal, total
from ledger.core.text import Text, verbatim
from ledger.core.worksheet import Sheet
from ledger.rules.calendar import DAY
from nenkin.files.parsing.values import key_of
from nenkin.valuation.cash_flows import needs_interest
from nenkin.valuation.run import Run
from nenkin.valuation.totals import Figures
from projections.explanation import Worksheet, worksheet

_LARGE_REMAINDER = 0.01  # of the closing liability


@dataclass(frozen=True, slots=True)
class Gains:
    """From `opening_liability`, the amounts down to `gains_remainder` add up to `closing_liability`."""

    previous_date: date
    previous_census_sha256: str
    figures: Figures
    worksheets: tuple[Worksheet, ...]
    findings: tuple[Finding, ...]


def year_before(day: date) -> date:
    following = day + DAY
    leap_day = (following.month, following.day) == (2, 29)
    return following.replace(year=following.year - 1, day=following.day - leap_day) - DAY + DAY * leap_day


def analyse(then: Run, now: Run, net_cash_flow: int | None) -> Gains:
    if then.ongoing is None or now.ongoing is None:
        raise needs_interest()
    if year_before(now.basis.day) != then.basis.day:
        message = Text(
            "The two valuations must be one year apart. They are of {a} and {b}.",
            "利源分析には、基準日がちょうど1年違う2つの評価が必要です（指定は{a}と{b}）。",
            a=then.basis.day,
            b=now.basis.day,
        )
        raise Refused([Problem("gains_not_comparable", message, field="date")])
    basis = _carried_forward(then, now.basis.day)
    columns = _on_earlier_basis(now, basis)
    groups = enrol(columns, basis)
    carried = [liabilities.ongoing(basis, group) for group in groups]
    liability = np.zeros(len(now.census.ids))
    for group, part in zip(groups, carried, strict=True):
        liability[group.recipients.row] = part.recipients
        liability[group.staff.row] = part.funding.benefit - part.funding.income if part.funding else 0

    row, status = _successors(then, now, columns["section"]), columns["status"]
    new = np.ones(len(liability), dtype=bool)
    new[row[row != GONE]] = False
    became = np.where(row == GONE, GONE, status[row]), np.where(row == GONE, 0, liability[row])
    amounts = dict.fromkeys(SOURCES, 0.0)
    for number, parts in enumerate(zip(then.groups, then.ongoing, groups, carried, strict=True)):
        here = new & (columns["section"] == number)
        joined, bereaved = (float(liability[here & (status == kind)].sum()) for kind in (ACTIVE, SURVIVOR))
        sequel = Sequel(then.census.columns["status"], row, *became, joined, bereaved)
        for name, amount in gains.sources(then.basis, *parts, sequel).items():
            amounts[name] += amount

    sheet = Sheet("gains")
    opening, closing = (sum(part.liability for part in run) for run in (then.ongoing, now.ongoing))
    lines = [sheet.given("opening_liability", opening)]
    lines += [sheet.given(name, total_yen(amount), mark="reading") for name, amount in amounts.items()]
    lines.append(
        sheet.given("basis_effect", closing - sum(part.liability for part in carried), mark="reading")
    )
    explained = sheet.derive("explained_liability", total(*lines))
    sheet.derive("gains_remainder", sheet.given("closing_liability", closing) - explained)
    sheet.notes += _NOTES
    sheets = [sheet, *_investment(then.basis, now.basis, net_cash_flow)]
    figures: Figures = {line.name: line.yen for line in sheet}
    figures["investment_gain"] = sheets[-1]["investment_gain"].yen
    doubts = _doubts(sheet["gains_remainder"].yen or 0, closing, row)
    return Gains(then.basis.day, then.census.sha256, figures, tuple(map(worksheet, sheets)), doubts)


def _carried_forward(then: Run, day: date) -> Basis:
    """The earlier basis a year on, with the contributions that it had."""
    sections = []
    for section, own in zip(then.basis.sections, then.ongoing or (), strict=True):
        rate = own.funding.rate if own.funding else None
        terms = replace(section.contribution, in_force=None if rate is None else to_decimal(rate))
        sections.append(replace(section, contribution=terms) if own.funding else section)
    return replace(then.basis, day=day, sections=tuple(sections))


def _on_earlier_basis(now: Run, basis: Basis) -> dict[str, Floats]:
    earlier = [key_of(section.name) for section in basis.sections]
    names = [key_of(section.name) for section in now.basis.sections]
    if len(earlier) == len(names) == 1:
        names = earlier
    problems = []
    if added := [
        section.name for section, name in zip(now.basis.sections, names, strict=True) if name not in earlier
    ]:
        message = Text(
            "The earlier basis lacks these sections: {names}.",
            "前年度の評価の前提に、次の給付区分がありません: {names}。",
            names=", ".join(added),
        )
        raise Refused([Problem("gains_not_comparable", message, field="sections")])
    numbers = np.array([earlier.index(name) for name in names], dtype=float)
    columns = now.census.columns | {"section": numbers[now.census.columns["section"].astype(np.int64)]}
    for fault in (fault for fault in faults(columns, basis) if fault.rows.any()):
        message = Text(
            "This census cannot be valued on the earlier basis. {said}",
            "当年度の加入者データを、前年度の前提で評価できません。{said}",
            said=fault.message,
        )
        place = verbatim(now.census.ids[int(fault.rows.argmax())])
        problems.append(Problem("gains_not_comparable", message, fault.article, fault.field, place))
    if problems:
        raise Refused(problems)
    return columns


def _successors(then: Run, now: Run, sections: Floats) -> Ints:
    """The same id in the same section. Leading zeros, which a spreadsheet drops, do not count."""

    def keys(ids: list[str], section: Floats, zeros: str) -> list[tuple[str, float]]:
        return list(zip((each.lstrip(zeros) for each in ids), section.tolist(), strict=True))

    pairs = (then.census.ids, then.census.columns["section"]), (now.census.ids, sections)
    earlier, later = (keys(*pair, "0") for pair in pairs)
    if len(set(earlier)) < len(earlier) or len(set(later)) < len(later):
        earlier, later = (keys(*pair, "") for pair in pairs)
    rows = {key: row for row, key in enumerate(later)}
    return np.array([rows.get(key, GONE) for key in earlier], dtype=np.int64)


def _investment(then: Basis, now: Basis, net_cash_flow: int | None) -> list[Sheet]:
    if net_cash_flow is None:
        return []
    if then.net_assets is None or now.net_assets is None:
        message = Text(
            "The gain on interest (利差損益) needs {field} in this year's basis and in last year's.",
            "利差損益の計算には、当年度と前年度の評価の前提に{field}が必要です。",
            field=field_label("net_assets"),
        )
        raise Refused([Problem("missing_field", message, field="net_assets")])
    sheet = Sheet("investment_gain")
    opening, closing = (
        sheet.given("previous_net_assets", then.net_assets),
        sheet.given("net_assets", now.net_assets),
    )
    flow, rate = sheet.given("net_cash_flow", net_cash_flow), sheet.given("interest_rate", then.interest_rate)
    expected = rounded(opening * rate + flow * ((1 + rate) ** Decimal("0.5") - 1))
    sheet.derive(
        "investment_gain", closing - opening - flow - sheet.derive("assumed_return", expected, mark="reading")
    )
    return [sheet]


def _doubts(remainder: int, closing: int, successors: Ints) -> tuple[Finding, ...]:
    findings = []
    if (successors == GONE).mean() > 0.5:
        message = Text(
            "More than half of last year's ids are not in this census. If members were renumbered, "
            "they count as leavers and entrants, and the analysis means little.",
            "前年度の加入者番号の半数超が、当年度の加入者データにありません。番号が変わった人は"
            "脱退と新規加入として扱われるため、利源分析は参考になりません。",
        )
        findings.append(Finding("members_not_matched", "warning", message))
    if abs(remainder) > _LARGE_REMAINDER * abs(closing):
        message = Text(
            "The remainder is over 1% of the liability. Look for corrected dates or service, changed pensions, "
            "and pensioners who were not in last year's census.",
            "その他の差が数理債務の1%を超えています。生年月日や加入者期間の訂正、年金額の変更、"
            "前年度のデータにない受給者がないか確認してください。",
        )
        findings.append(Finding("large_remainder", "warning", message))
    return tuple(findings)


_NOTES = (
    Text(
        "An amount that raises the liability is a loss. Contributions and pensions are those that last year's "
        "basis expected, and lump sums are by the formula: a census does not show what was paid.",
        "債務を増やす額が差損、減らす額が差益です。加入者データには実際の支払額がないため、"
        "掛金と年金は前年度の前提による見込額、一時金は給付の算定方法による額です。",
    ),
    Text(
        "Deaths in service count among the leavers. A pensioner who is gone is taken to have died, "
        "and a deferred member to have taken a lump sum.",
        "在職中の死亡は脱退差に含みます。データから除かれた受給者は死亡、待期者は一時金の選択とみなしています。",
    ),
)
