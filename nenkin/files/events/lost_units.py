"""An amount without a unit among amounts that name one: 千円 is often printed on the first row alone."""

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.events.fiscal import UNIT_SIZE
from ledger.plan.published.units import ALIKE
from nenkin.files.parsing.fields import FieldReader


def check_lost_units(reader: FieldReader, place: Text, notices: list[Finding]) -> None:
    """A total that fits the others only in their unit is refused. Any other amount that could is warned of."""
    largest = max(
        (each for each in reader.named if (each.unit or 1) > 1), key=lambda each: abs(each.yen), default=None
    )
    if largest is None or largest.unit is None:
        return
    for path, amount, _ in (each for each in reader.named if each.unit is None):
        name, in_unit = path.rpartition(".")[2], abs(amount) * largest.unit
        if in_unit > 10 * abs(largest.yen) or name.isdecimal():
            continue
        at = reader.cells.get(path, place)
        message = Text(
            "The {term}, {amount:,}, names no unit, while other amounts of the event are in {unit}. "
            "Write its unit after it, or state one unit for the table, as 単位：{unit}.",
            "{term}の{amount:,}には単位がありませんが、同じ記録のほかの金額は{unit}単位です。"
            "金額に単位を付けるか、表の上に「単位：{unit}」と書いてください。",
            term=label(name),
            amount=amount,
            unit=[words for words, size in UNIT_SIZE.items() if size <= largest.unit][-1],
        )
        if name in ALIKE and largest.path.rpartition(".")[2] in ALIKE and 10 * in_unit >= abs(largest.yen):
            reader.problems.append(Problem("unit_in_doubt", message, field=path, place=at))
        else:
            said = Text(
                "{place}: {said} It was read as yen.",
                "{place}: {said}円として読みました。",
                place=at,
                said=message,
            )
            notices.append(Finding("unit_mistake", "warning", said))
