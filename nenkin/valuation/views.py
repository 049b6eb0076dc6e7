"""A member-level valuation, and assumptions derived from experience, as tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from ledger.core.glossary import Figure, choice_label, label
from ledger.core.text import Text, joined, verbatim
from nenkin.valuation import Assumptions, CashFlows, Difference, MemberStatement, Summary, Variation
from nenkin.valuation.variations import PROPORTIONAL
from nenkin.views.tables import AMOUNT, ITEM, Cell, Table, Value, findings_table
from nenkin.views.worksheets import worksheet_table

Figures = Mapping[str, Figure]

# Shown as unknown when they are. Any other figure without a value does not apply, and is left out.
_ALWAYS = ("minimum_funding", "actuarial_liability", "ceiling_liability")
_AS_STATED = Text("As stated", "前提どおり")
_SAME_CONTRIBUTIONS = Text("Contributions stay as they are.", "掛金は変更しないものとしています。")


def valuation_tables(summary: Summary) -> list[Table]:
    tables = [heading_table(summary), *total_tables(summary), *map(worksheet_table, summary.worksheets)]
    tables += sensitivity_tables(summary)
    if summary.cash_flows:
        tables += cash_flow_tables(summary.cash_flows)
    if summary.gains:
        tables += map(worksheet_table, summary.gains.worksheets)
    for statement in summary.member:
        tables += member_tables(statement)
    return [*tables, *comparison_tables(summary), *findings_table(summary.findings)]


def heading_table(summary: Summary) -> Table:
    title = Text("Valuation from member data", "加入者データによる評価")
    head = Table(
        title, rows=[(label("base_date"), summary.date), (label("census_sha256"), summary.census_sha256)]
    )
    head.notes += [finding.message for finding in summary.findings if finding.code == "invented_mortality"]
    head.notes.append(summary.notice)
    return head


def total_tables(summary: Summary) -> list[Table]:
    tables = [_side_by_side(Text("Totals", "合計"), [AMOUNT], [summary.figures])]
    if len(summary.sections) > 1 or summary.sections[0].figures["new_entrants"] is not None:
        names = [verbatim(section.name) for section in summary.sections]
        tables.append(
            _side_by_side(label("sections"), names, [section.figures for section in summary.sections])
        )
    return tables


def sensitivity_tables(summary: Summary) -> list[Table]:
    tables = [_sensitivities(summary)] if summary.sensitivities else []
    return tables + (_variations(summary.variations) if summary.variations else [])


def _variations(variations: Sequence[Variation]) -> list[Table]:
    def moved(found: Variation) -> Text:
        if found.name is None:
            return _AS_STATED
        size = f"{(found.change * 100).normalize():+f}%"
        by = f"×{(1 + found.change).normalize():f}" if found.name in PROPORTIONAL else size
        return joined([choice_label("varied_rate", found.name), Text(by, by.replace("-", "△"))], " ", " ")

    def table(title: Text, names: Sequence[str], variations: Sequence[Variation]) -> Table:
        known = [name for name in names if variations[0].figures[name] is not None]
        rows: list[Sequence[Cell]] = [
            (moved(v), *(Value(n, v.figures[n]) for n in known)) for v in variations
        ]
        return Table(title, (Text("Change", "変更"), *map(label, known)), rows, totals=(0,))

    kept = table(
        Text("Each rate moved alone", "基礎率を1つずつ動かした場合"),
        ("minimum_funding", "benefit_pv", "actuarial_liability"),
        variations,
    )
    if not variations[0].sections:
        return [kept]
    kept.notes.append(_SAME_CONTRIBUTIONS)
    variations = [each for each in variations if each.name != "discontinuance_rate"]
    fresh = table(
        Text("The normal contribution worked out again", "標準掛金を算定し直した場合"),
        ("new_annual_contribution", "new_actuarial_liability"),
        variations,
    )
    for section in variations[0].sections:
        name, several = next(iter(section.figures)), len(variations[0].sections) > 1
        words = (
            Text("{term}, {name}", "{term}（{name}）", term=label(name), name=section.name)
            if several
            else label(name)
        )
        rates = [
            next((s.figures[name] for s in v.sections if s.name == section.name), None) for v in variations
        ]
        fresh.columns = (*fresh.columns, words)
        fresh.rows = [
            (*row, Value(name, round(rate, 6) if isinstance(rate, Decimal) else rate))
            for row, rate in zip(fresh.rows, rates, strict=True)
        ]
    return [kept, fresh]


def cash_flow_tables(flows: CashFlows) -> list[Table]:
    title = Text("Present values and duration of the cash flows", "キャッシュフローの現価とデュレーション")
    totals = _side_by_side(title, [AMOUNT], [flows.figures])
    totals.notes.append(
        Text(
            "Each payment is discounted from its own time. The totals differ from the valuation's only by the "
            "rounding of each member to the yen.",
            "それぞれの支払時点から割り引いています。評価の合計との差は、個人別の円未満の端数処理によるものです。",
        )
    )
    return [totals, _by_age(Text("Expected cash flows (yen)", "給付と掛金の見込み（円）"), flows.years)]


def _side_by_side(title: Text, headings: Iterable[Text], columns: Sequence[Figures]) -> Table:
    table = Table(title, (ITEM, *headings))
    names = [name for name in columns[0] if name in _ALWAYS or any(c[name] is not None for c in columns)]
    for name in names:
        cells = (Value(name, c[name]) if c[name] is not None or name in _ALWAYS else None for c in columns)
        table.rows.append((label(name), *cells))
    table.totals = tuple(n for n, name in enumerate(names) if name in _ALWAYS)
    return table


def _sensitivities(summary: Summary) -> Table:
    columns = [{name: summary.figures[name] for name in summary.sensitivities[0].figures}]
    headings = [_AS_STATED]
    for moved in summary.sensitivities:
        columns.append(moved.figures)
        headings.append(verbatim(f"{(moved.change * 100).normalize():+f}%"))
    table = _side_by_side(Text("If interest changes", "利率の変動の影響"), headings, columns)
    table.notes.append(_SAME_CONTRIBUTIONS)
    return table


def _by_age(title: Text, rows: Sequence[Figures]) -> Table:
    cells = [
        [None if figure is None else Value(name, figure) for name, figure in row.items()] for row in rows
    ]
    return Table(title, [label(name) for name in rows[0]], list(cells))


def member_tables(statement: MemberStatement) -> list[Table]:
    title = Text(
        "Member {id} {section}",
        "加入者番号 {id} {section}",
        id=statement.member_id,
        section=statement.section,
    )
    tables = [
        _side_by_side(title, [AMOUNT], [statement.figures]),
        *map(worksheet_table, statement.worksheets),
    ]
    if statement.years:
        tables.append(_by_age(Text("Year by year", "年度ごとの予測"), statement.years))
    return tables


def comparison_tables(summary: Summary) -> list[Table]:
    tables = []
    if summary.against_report:
        title = Text("Against the actuary's report", "年金数理人の報告書との比較")
        tables.append(_compared(title, Text("Reported", "報告書"), summary.against_report))
    if found := summary.reconciliation:
        title = Text(
            "Against plan {plan}, seq {seq}",
            "制度{plan}の記録（連番{seq}）との比較",
            plan=found.plan,
            seq=found.seq,
        )
        tables.append(_compared(title, Text("Recorded", "記録"), found.differences))
        tables[-1].notes.append(Text("Head hash: {hash}", "末尾のハッシュ値: {hash}", hash=found.head_hash))
    return tables


def _compared(title: Text, other: Text, differences: Iterable[Difference]) -> Table:
    columns = ITEM, Text("Computed", "計算値"), other, Text("Difference", "差"), label("relative_difference")
    rows: list[Sequence[Cell]] = [
        (
            label(d.name),
            *(Value(d.name, figure) for figure in (d.computed, d.recorded, d.difference)),
            None if relative(d) is None else Value("relative_difference", relative(d)),
        )
        for d in differences
    ]
    return Table(title, columns, rows)


def relative(found: Difference) -> Decimal | None:
    """Of an amount or a headcount, as a share of the other side's."""
    if isinstance(found.difference, int) and isinstance(found.recorded, int) and found.recorded:
        return round(Decimal(found.difference) / abs(found.recorded), 4) + 0  # which has no negative zero
    return None


def assumption_tables(found: Assumptions) -> list[Table]:
    tables = [_side_by_side(Text("Assumptions (基礎率)", "基礎率"), [Text("Value", "値")], [found.figures])]
    if found.ages:
        tables.append(_by_age(Text("By age", "年齢別の基礎率"), found.ages))
    return [*tables, *findings_table(found.findings)]
