"""Where a plan's assets came from and went to, and the employers that left it."""

from ledger.core.glossary import choice_label, label
from ledger.core.text import UNIT, Text, verbatim
from nenkin.views.tables import DATE, SEQ, YEN, PlanName, Seq, Table, Value
from projections.state import State

_MERGER = {"fund": Text("merger (合併)", "合併"), "contract": Text("merger (統合)", "統合")}
_RELATION = {"in": Text("predecessor", "移転元"), "out": Text("successor", "移転先")}


def ending_label(state: State) -> Text:
    """A fund dissolves, and a contract-type plan terminates."""
    if state.figures["residual_assets"] is None:
        return Text("Went into another plan on", "他の制度への移行日")
    return (
        Text("Dissolved (解散) on", "解散日")
        if state.plan_form == "fund"
        else Text("Ended (終了) on", "終了日")
    )


def transfers_table(state: State) -> Table:
    columns = DATE, SEQ, label("kind"), Text("Relation", "関係"), label("counterpart"), YEN
    table = Table(Text("Predecessors and successors", "移転元・移転先の制度"), columns, key="transfers")
    for each in state.transfers:
        kind = _MERGER.get(state.plan_form or "") if each.kind == "merger" else None
        other = each.counterpart or ""
        table.rows.append(
            (
                each.date,
                Seq(each.seq),
                kind or choice_label("kind", each.kind),
                _RELATION[each.direction],
                PlanName(other) if each.in_ledger else verbatim(other),
                Value("amount", each.amount),
            )
        )
    return table


def exits_table(state: State) -> Table:
    amount = Text("{term} ({u})", "{term}（{u}）", term=label("exit_contribution"), u=UNIT)
    table = Table(
        Text("Employers that left", "脱退した事業所"),
        (DATE, SEQ, label("employer"), label("method"), amount),
        key="exits",
    )
    table.rows += [
        (
            each.date,
            Seq(each.seq),
            verbatim(each.employer or ""),
            choice_label("method", each.method),
            Value("amount", each.exit_contribution),
        )
        for each in state.exits
    ]
    return table
