"""The state at a date, and the years."""

from collections.abc import Iterable, Mapping, Sequence

from ledger.core.glossary import Figure, choice_label, label
from ledger.core.text import UNIT, Text, fiscal_year_name
from ledger.plan.books import FIGURE_GROUPS
from ledger.rules.calendar import add_months
from nenkin.views.lineage import ending_label, exits_table, transfers_table
from nenkin.views.statements import opening_note
from nenkin.views.tables import (
    AMOUNT,
    DATE,
    ITEM,
    SEQ,
    YEAR,
    Cell,
    FiscalYear,
    Linked,
    Seq,
    Table,
    Value,
    findings_table,
    heading,
    restated_mark,
)
from projections.contributions import ContributionYear
from projections.history import History, Year
from projections.separate_reserve import ReserveMovement
from projections.state import State

# Listed even when unknown. Any other figure is listed only if it is known.
_ALWAYS = frozenset(
    ("net_assets", "actuarial_liability", "deterioration_risk", "risk_adequacy", "reserve", "surplus")
)
DRAWN_ONLY = frozenset(("net_liability", "uncovered", "unallocated"))
_ONLY_IF_NOT_ZERO = frozenset(
    (
        "successor_reserve",
        "exceptional_contribution_pv",
        "annual_exceptional_contribution",
        "pending_shortfall_contribution",
        "transfer_contributions",
        "awaiting_valuation",
    )
)
_PARTS_OF_ONE = Text(
    "The plan pays one contribution. Its 標準掛金, 特別掛金 and リスク対応掛金 are the parts that it was calculated from.",
    "拠出するのはリスク分担型企業年金掛金です。標準掛金、特別掛金、リスク対応掛金は、その算定上の内訳です。",
)


def state_heading(state: State) -> Table:
    year = fiscal_year_name(state.fiscal_year)
    if not state.appropriated:
        year = Text("{year}, before its 剰余金処分", "{year}（剰余金処分前）", year=year)
    rows: list[tuple[Text, Cell]] = [
        (Text("Latest closing", "直近の決算"), year),
        (Text("Valuation date", "評価の基準日"), state.valuation_date),
        (Text("Standard", "財政運営基準"), choice_label("standard", state.standard)),
    ]
    if state.plan_form:
        rows.append((label("plan_form"), choice_label("plan_form", state.plan_form)))
    if state.plan_kind != "ordinary":
        rows.append((label("plan_kind"), choice_label("plan_kind", state.plan_kind)))
    if state.next_year_end not in (None, add_months(state.year_end, 12)):
        rows.append((label("next_year_end"), state.next_year_end))
    if state.ended:
        rows.append((ending_label(state), state.ended))
    return heading(state, *rows)


def life_tables(state: State) -> list[Table]:
    """Those that most plans have no rows for."""
    successor = movements_table(state.successor_reserve_movements, "successor_reserve")
    return [table for table in (successor, transfers_table(state), exits_table(state)) if table.rows]


def state_figure_tables(state: State) -> list[Table]:
    """After the 剰余金処分 the running result starts again, and must not be read as the year's."""
    tables = figure_tables(state.figures)
    note = Text(
        "Balances after the 剰余金処分 of {year}. A surplus here is not that year's result.",
        "{year}の剰余金処分後の残高です。この表の剰余金は、同年度の決算の結果ではありません。",
        year=fiscal_year_name(state.fiscal_year),
    )
    for table in tables:
        table.notes += [note] if state.appropriated and not state.ended and table.key == "reserve" else []
    return tables


def listed(figures: Mapping[str, Figure], group: str) -> list[str]:
    """The figures of a group that deserve a row."""
    # A リスク分担型企業年金 has no 数理債務, and a plan that has ended has no valuation at all.
    always = _ALWAYS - {"actuarial_liability"} if figures.get("benefit_funds") is not None else _ALWAYS
    has_merged = figures.get("net_assets") == 0 and figures.get("actuarial_assets") is None
    always = frozenset() if has_merged or figures.get("residual_assets") is not None else always
    names = FIGURE_GROUPS[group]
    return [
        name
        for name in (names if always or any(figures.get(name) for name in names) else ())
        if name in figures
        and name not in DRAWN_ONLY
        and (figures[name] is not None or name in always)
        and not (figures[name] == 0 and name in _ONLY_IF_NOT_ZERO)
    ]


def figure_tables(figures: Mapping[str, Figure], *, linked: bool = True) -> list[Table]:
    tables = []
    for group in FIGURE_GROUPS:
        rows: list[Sequence[Cell]] = [
            (label(name), Value(name, figures[name], linked)) for name in listed(figures, group)
        ]
        if rows:
            tables.append(Table(label(f"group:{group}"), (ITEM, AMOUNT), rows, key=group))
            if group == "contributions" and figures.get("annual_risk_sharing_contribution") is not None:
                tables[-1].notes.append(_PARTS_OF_ONE)
    return tables


def movements_table(movements: Iterable[ReserveMovement], sheet: str = "reserve_movement") -> Table:
    columns = (
        DATE,
        SEQ,
        Text("Cause", "事由"),
        Text("Change ({u})", "増減（{u}）", u=UNIT),
        Text("Balance ({u})", "残高（{u}）", u=UNIT),
    )
    table = Table(label(f"sheet:{sheet}"), columns, key="movements")
    for move in movements:
        cause = choice_label(
            "cause" if move.cause in ("release", "negative_liability") else "type", move.cause
        )
        table.rows.append(
            (move.date, Seq(move.seq), cause, Value("surplus", move.amount), Value("surplus", move.balance))
        )
    return table


_YEAR_TABLES = (
    (
        Text("Assets and reserve, as closed ({u})", "積立状況（各年度の決算時、{u}）", u=UNIT),
        ("net_assets", "reserve", "risk_adequacy"),
    ),
    (
        Text("Result, before appropriation ({u})", "剰余・不足（剰余金処分前、{u}）", u=UNIT),
        ("separate_reserve", "carried_deficit", "surplus"),
    ),
    (
        Text("Funding tests ({u})", "財政検証（{u}）", u=UNIT),
        ("going_concern_ratio", "recalculation_required", "minimum_funding", "discontinuance_ratio"),
    ),
)


_ADJUSTMENT = (
    Text("{title} ({u})", "{title}（{u}）", title=label("group:risk_sharing"), u=UNIT),
    ("benefit_funds", "funded_share", "excess_ratio", "adjustment_rate", "next_adjustment_rate"),
)


def year_label(year: Year | ContributionYear) -> Cell:
    if year.months == 12:
        return FiscalYear(year.fiscal_year)
    return Text("{y} ({n} months)", "{y}年度（{n}か月）", y=year.fiscal_year, n=year.months)


def as_closed(year: Year, name: str) -> Value:
    return Value(name, year.figures[name], True, year.key)


def _year_mark(year: Year) -> Linked | None:
    if year.restated:
        return restated_mark(year.date, year.restated.from_seq)
    if any(finding.code == "restated_by_erratum" for finding in year.findings):
        return Linked(Text("restated by an erratum", "訂正あり（計算方法）"), "explain", fy=year.key)
    return None


def year_tables(history: History) -> list[Table]:
    tables = []
    marks = {year.date: mark for year in history.years if (mark := _year_mark(year))}
    adjusted = [year for year in history.years if year.figures["adjustment_rate"] is not None]
    for title, names in (*_YEAR_TABLES, *[_ADJUSTMENT] * bool(adjusted)):
        table = Table(
            title, (YEAR, *map(label, names), *([Text("Restated", "訂正")] if marks else [])), key="years"
        )
        for year in adjusted if "adjustment_rate" in names else history.years:
            table.rows.append(
                (
                    year_label(year),
                    *(as_closed(year, name) for name in names),
                    *([marks.get(year.date)] if marks else []),
                )
            )
        if "surplus" in names:
            table.notes.append(opening_note(history.years[0].fiscal_year))
        tables.append(table)
    return tables


def history_tables(history: History) -> list[Table]:
    movements = movements_table(history.reserve_movements)
    return [heading(history), *year_tables(history), movements, *findings_table(history.findings)]
