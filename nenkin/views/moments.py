"""A plan's figures with a column for each moment, so that none is read beside one of another time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ledger.core.glossary import Figure, label
from ledger.core.text import UNIT, Text, fiscal_year_name, verbatim
from ledger.plan.books import FIGURE_GROUPS
from nenkin.views.books import figure_tables, life_tables, listed, movements_table, state_heading
from nenkin.views.statements import balance_sheet_table
from nenkin.views.tables import ITEM, Cell, Table, Value, findings_table
from projections.moments import Moment
from projections.state import State

NOT_MEASURED = verbatim("―")

_HEADINGS = {
    "opening": Text("Opening (開始残高)", "開始残高"),
    "closing": Text("As closed (決算時)", "決算時"),
    "appropriation": Text("After appropriation (剰余金処分後)", "剰余金処分後"),
    "recalculation": Text("Recalculated (再計算後)", "再計算後"),
    "ending": Text("At its end (終了時)", "終了時"),
}
_GROUP_OF = {name: group for group, names in FIGURE_GROUPS.items() for name in names}
_RESULT = ("net_assets", "reserve", "surplus", "separate_reserve")
_TESTS = ("going_concern_ratio", "recalculation_required", "discontinuance_ratio")
_IF_KNOWN = ("benefit_funds", "adjustment_rate", "termination_contribution", "residual_assets")


def state_tables(state: State) -> list[Table]:
    return [
        state_heading(state),
        key_figures(state),
        *moment_tables(state),
        present_balance_sheet(state),
        movements_table(state.reserve_movements),
        *life_tables(state),
        *findings_table(state.findings),
    ]


def present_balance_sheet(state: State) -> Table:
    table = balance_sheet_table(state.balance_sheet)
    table.title = Text(
        "{title}: {moment}",
        "{title}（{moment}）",
        title=table.title,
        moment=moment_heading(state.moments[-1]),
    )
    return table


def moment_heading(moment: Moment) -> Text:
    return _HEADINGS.get(moment.kind) or Text("At {day}", "{day}現在", day=moment.date)


def key_figures(state: State) -> Table:
    def some(name: str) -> list[Figure]:
        return [moment.figures[name] for moment in state.moments if moment.figures.get(name) is not None]

    shown = [
        *_RESULT,
        *["carried_deficit"] * any(some("carried_deficit")),
        *["position"] * bool(some("position")),
    ]
    shown += [*_TESTS, *filter(some, _IF_KNOWN)]
    title = Text("Key figures, {year}", "{year}の主な数値", year=fiscal_year_name(state.fiscal_year))
    table = _side_by_side(title, state, state.moments, shown, "headline")
    table.notes += moment_notes(state.moments)
    return table


def moment_notes(moments: Sequence[Moment]) -> list[Text]:
    notes = []
    if moments[0].kind == "opening":
        notes.append(
            Text(
                "An opening is after its year's 剰余金処分, so that year's result is not in the books.",
                "開始残高は剰余金処分後の残高です。その年度の剰余金・不足金は含みません。",
            )
        )
    for moment in moments[1:]:
        if moment.kind == "recalculation":
            notes.append(
                Text(
                    "The recalculation is that of {day}, with base date {base}. The tests are those of the closing.",
                    "「再計算後」は、{base}を計算基準日とする再計算（{day}）の結果です。財政検証は決算時の数値で行います。",
                    day=moment.date,
                    base=moment.valuation_date,
                )
            )
        elif moment.valuation_stands:
            notes.append(
                Text(
                    "The assets and the reserve are not valued again until the next closing.",
                    "純資産額と責任準備金は、次の決算まで評価し直しません。",
                )
            )
    return notes


def moment_tables(state: State) -> list[Table]:
    """One for each group of figures. A moment that adds nothing to a group has no column in it."""
    tables = []
    for group, names in FIGURE_GROUPS.items():
        if group == "contributions":
            column = Text("At {day} ({u})", "{day}現在（{u}）", day=state.as_of, u=UNIT)
            tables += [
                replace(t, columns=(ITEM, column)) for t in figure_tables(state.figures) if t.key == group
            ]
            continue
        kept: list[Moment] = []
        seen: dict[str, Figure] = {}
        for moment in state.moments:
            own = {name: moment.figures[name] for name in listed(moment.figures, group)}
            if not own.items() <= seen.items():
                kept.append(moment)
                seen |= own
        shown = [name for name in names if name in seen]
        tables += [_side_by_side(label(f"group:{group}"), state, kept, shown, group)] if shown else []
    return tables


def _side_by_side(
    title: Text, state: State, moments: Sequence[Moment], names: Iterable[str], key: str
) -> Table:
    title = Text("{title}, in {u}", "{title}（{u}）", title=title, u=UNIT)
    table = Table(title, (ITEM, *map(moment_heading, moments)), key=key)
    table.rows += [(label(name), *(_cell(state, moment, name) for moment in moments)) for name in names]
    return table


def _cell(state: State, moment: Moment, name: str) -> Cell:
    """A figure opens its own worksheet: that of the closing, or the present one while it still stands."""
    figure, is_first = moment.figures.get(name), moment is state.moments[0]
    is_owed = moment.kind == "closing" and name in _TESTS
    if figure is None and not is_owed and name not in listed(moment.figures, _GROUP_OF[name]):
        return NOT_MEASURED
    if moment.kind == "opening" and name == "surplus" and figure == 0:
        return Value(
            name, None
        )  # it is after its year's 剰余金処分, so a nil would not be that year's result
    if not is_first:
        return Value(name, figure, figure == state.figures[name])
    return Value(name, figure, True, state.fy if len(state.moments) > 1 else None)
