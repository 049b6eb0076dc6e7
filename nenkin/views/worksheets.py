"""Worksheets as the standard prints them."""

from ledger.core.text import Text, joined, verbatim
from nenkin.views.events import events_table
from nenkin.views.tables import AMOUNT, ITEM, Table, Value, findings_table, heading
from projections.explanation import Explanation, Worksheet, WorksheetLine

MARKS = {"reading": Text("our reading", "本製品の解釈"), "secondary": Text("secondary source", "二次資料")}

_PRINTED = str.maketrans({"*": "×", "/": "÷"})


def printed_formula(formula: str) -> str:
    return f"= {formula.translate(_PRINTED)}"


def derivation(line: WorksheetLine) -> Text:
    """The formula or the event that the line comes from, then its article and mark."""
    parts = []
    if line.formula:
        parts.append(verbatim(printed_formula(line.formula)))
    elif line.seq:
        parts.append(Text("from #{seq}", "連番#{seq}より", seq=line.seq))
    sources = [verbatim(line.article)] if line.article else []
    sources += [MARKS[line.mark]] if line.mark else []
    if sources:
        parts.append(Text("[{s}]", "［{s}］", s=joined(sources, "; ", "、")))
    return joined(parts, " ", " ")


def worksheet_title(sheet: Worksheet) -> Text:
    if sheet.seq is None:
        return sheet.title
    return Text("{title}, seq {seq}", "{title}（連番{seq}）", title=sheet.title, seq=sheet.seq)


def worksheet_table(sheet: Worksheet) -> Table:
    columns = verbatim(""), ITEM, AMOUNT, Text("Derivation and source", "算式・根拠")
    table = Table(worksheet_title(sheet), columns, notes=list(sheet.notes), key="worksheet", exact=True)
    table.rows += [
        (line.number, line.label, Value(line.name, line.amount), derivation(line)) for line in sheet.lines
    ]
    return table


def explanation_tables(explanation: Explanation) -> list[Table]:
    return [
        heading(explanation),
        *map(worksheet_table, explanation.worksheets),
        events_table(Text("The events that this rests on", "根拠となる記録"), explanation.events),
        *findings_table(explanation.findings),
    ]
