"""Cutting a long formula into 小計 lines, so that a reader, a cell of Excel and Python's stack can each hold it."""

from ledger.core.quantity import Quantity
from ledger.core.worksheet import Line, Sheet

# No formula then has over twice as many operands, which is under Excel's 8,192 characters even if all are long literals.
MOST_OPERANDS = 50


def with_subtotals(sheet: Sheet) -> Sheet:
    """The sheet as it is shown. A part that several formulas share gets one 小計."""
    shown = Sheet(sheet.key, sheet.facts, sheet.caption)
    shown.notes = sheet.notes
    # By the id of each node: what stands for it on the new sheet, and how many operands that has.
    copies: dict[int, tuple[Quantity, int]] = {}
    for line in sheet:
        source, write = line.operands[0], shown.derive if line.is_derived else shown.given
        source = _shortened(source, shown, copies) if line.is_derived else source
        copies[id(line)] = write(line.name, source, line.article, caption=line.caption, mark=line.mark), 1
    return shown


def _shortened(formula: Quantity, shown: Sheet, copies: dict[int, tuple[Quantity, int]]) -> Quantity:
    pending = [formula]
    while pending:
        node = pending[-1]
        if id(node) in copies:
            pending.pop()
        elif isinstance(node, Line) or not node.operands:
            copies[id(node)] = node, 1
        elif waiting := [operand for operand in node.operands if id(operand) not in copies]:
            pending += reversed(waiting)
        else:
            for operand in node.operands:
                if copies[id(operand)][1] >= MOST_OPERANDS:
                    copies[id(operand)] = shown.derive("subtotal", copies[id(operand)][0]), 1
            operands, counts = zip(*(copies[id(operand)] for operand in node.operands), strict=True)
            copies[id(node)] = Quantity(node.value, node.operator, operands, node.seq), sum(counts)
    return copies[id(formula)][0]
