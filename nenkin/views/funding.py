"""What is due, contributions, alternatives and single calculations."""

from collections.abc import Iterable

from ledger.core.glossary import choice_label, label, spoken
from ledger.core.text import UNIT, Text, joined, verbatim
from ledger.plan.books import FIGURES
from ledger.rules.layers import ACTUARIAL_LEVEL, LEVEL
from nenkin.calc.calculator import Calculation
from nenkin.files.rates import Parameter
from nenkin.views.books import DRAWN_ONLY, figure_tables, year_label
from nenkin.views.tables import (
    AMOUNT,
    ARTICLE,
    ITEM,
    SEQ,
    SEVERITY,
    YEAR,
    YEN,
    Cell,
    PlanName,
    Remark,
    Seq,
    Table,
    Value,
    findings_table,
    heading,
)
from nenkin.views.worksheets import MARKS, worksheet_table
from projections.comparison import Comparison, Margins
from projections.contributions import ContributionLayer, ContributionPlan
from projections.obligations import Agenda

STATUS = {
    "overdue": Text("OVERDUE", "期限超過"),
    "open": Text("To do", "要対応"),
    "upcoming": Text("Upcoming", "予定"),
}

# Shown for every alternative. Any other figure is shown if the alternatives differ in it.
_DECISIVE = (
    "separate_reserve",
    "past_service_liability",
    "special_contribution_pv",
    "annual_special_contribution",
    "risk_funding_cap",
    "risk_contribution_pv",
    "annual_risk_contribution",
    "supplementary_cost",
    "yearly_cost",
    "reserve",
    "surplus",
)


def agenda_table(agenda: Agenda, *, with_plan: bool = True) -> Table:
    columns = Text("Plan", "制度"), Text("Status", "状態"), Text("Due", "期限"), Text("What", "内容"), ARTICLE
    table = Table(Text("Due as of {day}", "{day}時点の対応事項", day=agenda.as_of), columns, key="due")
    table.rows += [
        (PlanName(item.plan), STATUS[item.status], item.due, Remark(item), item.article)
        for item in agenda.items
    ]
    if not with_plan:
        table.columns, table.rows = columns[1:], [row[1:] for row in table.rows]
    if not agenda.items:
        table.notes.append(Text("Nothing needs attention.", "対応が必要な事項はありません。"))
    if agenda.next_page:
        table.notes.append(
            Text("The list goes on after plan {p}.", "制度{p}より後にも続きがあります。", p=agenda.next_page)
        )
    return table


def contribution_tables(plan: ContributionPlan) -> list[Table]:
    columns = (
        Text("Contribution", "掛金"),
        Text("From", "開始"),
        Text("Until", "終了"),
        Text("In the plan's rules (規約上)", "規約上掛金"),
        Text("Actuarial (数理上)", "数理上掛金"),
        label("yearly_amount"),
        SEQ,
    )
    layers = Table(
        Text("Schedules", "掛金の内訳"), columns, [_layer_row(layer) for layer in plan.layers], key="layers"
    )
    payments = _by_year(
        Text("Payments to come ({u})", "今後の拠出額（{u}）", u=UNIT), plan, "payments", "contribution"
    )
    payments.notes.append(
        Text(
            "From the valuation at {day}, on its payroll and headcount.",
            "{day}の評価時点の給与総額・加入者数による見込みです。",
            day=plan.valuation_date,
        )
    )
    balances = _by_year(
        Text("Balances at each year-end ({u})", "各年度末の収入現価（{u}）", u=UNIT),
        plan,
        "balances",
        "contribution_pv",
    )
    tables = [*figure_tables(plan.figures), layers, payments, balances]
    return [heading(plan), *(table for table in tables if table.rows), *findings_table(plan.findings)]


def _layer_row(layer: ContributionLayer) -> list[Cell]:
    words = [label(f"{layer.kind}_contribution"), choice_label("basis", layer.basis)]
    words[:0] = map(verbatim, filter(None, (layer.section, layer.employer)))
    if layer.kind in ("special", "risk"):
        words.append(
            choice_label("method", layer.method) if layer.role == "main" else choice_label("role", layer.role)
        )
    level = Value("share" if layer.method == "declining_balance" else LEVEL[layer.basis], layer.level)
    if layer.upper_level is not None:
        words.append(Text("up to {n}", "上限 {n}", n=spoken(level.name, layer.upper_level)))
    actuarial = (
        None if layer.actuarial_level is None else Value(ACTUARIAL_LEVEL[layer.basis], layer.actuarial_level)
    )
    return [
        joined(words),
        layer.start,
        layer.until,
        level,
        actuarial,
        Value("amount", layer.yearly_amount),
        Seq(layer.seq),
    ]


def _by_year(title: Text, plan: ContributionPlan, part: str, suffix: str) -> Table:
    years = [getattr(year, part) for year in plan.years]
    kinds = [
        kind
        for kind in (years[0] if years else ())
        if any(year[kind] for year in years)
        or (kind != "admin" and any(year[kind] is None for year in years))
    ]
    table = Table(title, (YEAR, *(label(f"{kind}_{suffix}") for kind in kinds)), key=part)
    for year, amounts in zip(plan.years if kinds else (), years, strict=False):
        table.rows.append((year_label(year), *(Value("amount", amounts[kind]) for kind in kinds)))
    return table


def comparison_tables(comparison: Comparison) -> list[Table]:
    tables, options = [heading(comparison)], comparison.alternatives
    possible = [option.figures for option in options if option.figures]
    if options:
        table = Table(
            Text("Alternatives (nothing is recorded)", "案の比較（記録はしていません）"),
            (ITEM, *(o.title for o in options)),
            key="alternatives",
        )
        differing = [
            name
            for name in FIGURES
            if name not in DRAWN_ONLY and len({figures[name] for figures in possible}) > 1
        ]
        for name in dict.fromkeys([*_DECISIVE, *differing]):
            if any(figures[name] is not None for figures in possible):
                table.rows.append(
                    (
                        label(name),
                        *(
                            Value(name, o.figures[name]) if o.figures else Text("refused", "不可")
                            for o in options
                        ),
                    )
                )
        for option in options:
            said = [
                *(p.describe() for p in option.problems),
                *(joined([SEVERITY[f.severity], f.message], ": ", ": ") for f in option.findings),
            ]
            table.notes += [
                Text("{title}: {words}", "［{title}］{words}", title=option.title, words=words)
                for words in said
            ]
        tables.append(table)
    tables += [_margins_table(comparison.margins)] if comparison.margins else []
    return [*tables, *findings_table(comparison.findings)]


def _margins_table(margins: Margins) -> Table:
    title = Text("How far assets can fall, at {day}", "{day}の決算での資産の下落余地", day=margins.date)
    table = Table(
        title, (ITEM, YEN, Text("Of net assets", "純資産額に対する割合"), verbatim("")), key="margins"
    )
    for name, fall in margins.figures.items():
        remark = Text("already crossed", "すでに該当") if name in margins.already_crossed else None
        table.rows.append((label(name), Value(name, fall), Value("share", margins.shares[name]), remark))
    return table


def calculation_tables(calculation: Calculation) -> list[Table]:
    result = Table(Text("Result", "計算結果"), (ITEM, AMOUNT), key="result")
    result.rows += [(label(name), Value(name, figure)) for name, figure in calculation.figures.items()]
    result.notes.append(Text("By the law as of {day}.", "{day}時点の法令によります。", day=calculation.date))
    return [*map(worksheet_table, calculation.worksheets), result, *findings_table(calculation.findings)]


def parameters_table(parameters: Iterable[Parameter]) -> Table:
    columns = (
        Text("Name", "名前"),
        ITEM,
        Text("Value", "値"),
        Text("From", "開始"),
        Text("Until", "終了"),
        ARTICLE,
    )
    table = Table(Text("Statutory rates and constants", "法令上の利率・定数"), columns, key="rates")
    for p in parameters:
        table.rows.append(
            (
                p.name,
                p.label,
                p.value,
                p.first,
                p.last,
                joined([verbatim(p.source), *([MARKS[p.mark]] if p.mark else [])]),
            )
        )
    return table
