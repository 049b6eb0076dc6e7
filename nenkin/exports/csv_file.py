"""The export's tables, one under another, as CSV that Japanese Excel opens as it is."""

import csv
from decimal import Decimal
from io import StringIO

from ledger.core.glossary import MONEY
from ledger.core.text import Language
from nenkin.files.output import inert
from nenkin.views.dossier import chapters
from nenkin.views.tables import Cell, Value, written
from nenkin.views.worksheets import worksheet_table
from projections.dossier import Dossier


def write_csv(dossier: Dossier, language: Language) -> bytes:
    """Excel takes a file for UTF-8 only if it has a byte-order mark."""
    out = StringIO()
    writer = csv.writer(out)
    for chapter in chapters(dossier):
        for table in (*chapter.tables, *map(worksheet_table, chapter.worksheets)):
            rows = [[table.title], table.columns, *table.rows, *([note] for note in table.notes)]
            writer.writerows([*([_field(cell, language) for cell in row] for row in rows if any(row)), []])
    return out.getvalue().encode("utf-8-sig")


def _field(cell: Cell, language: Language) -> str:
    if isinstance(cell, Value) and cell.kind in MONEY and isinstance(cell.figure, int | Decimal):
        return str(cell.figure) if isinstance(cell.figure, int) else f"{cell.figure:.2f}"
    words = written(cell, language)
    # A spreadsheet reads -0.5% as a number, and △0.5% as text.
    return words.replace("△", "-") if isinstance(cell, Value) else inert(words)
