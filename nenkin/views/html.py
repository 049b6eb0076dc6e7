"""Tables and pictures as HTML, for the report and the web app. Everything is escaped."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ledger.core.notation import ON_A_PAGE, Notation
from ledger.core.text import Language, Text
from nenkin.views.tables import rounding_note, written
from nenkin.views.worksheets import MARKS, printed_formula, worksheet_table

TEMPLATES = Path(__file__).parent / "templates"
STATIC = Path(__file__).parent / "static"


@cache
def environment(language: Language, *more: Path, notation: Notation = ON_A_PAGE) -> Environment:
    """In a template, `t("English", "日本語")` picks the wording and `cell | say` writes any cell.

    Both follow the reader's calendar, in yen. `cell | say(table)` uses the unit of that table or picture.
    """
    env = Environment(
        loader=FileSystemLoader([TEMPLATES, *more]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    env.filters["say"] = lambda cell, within=None: written(
        cell, language, within.notation(notation) if within else notation.in_yen
    )
    env.filters["combined"] = lambda first, second: {k: v for k, v in (first | second).items() if v}
    env.globals.update(
        t=lambda en, ja, **values: Text(en, ja, **values).render(language, notation.in_yen),
        notation=notation,
        rounding_note=rounding_note(notation),
        language=language,
        worksheet_table=worksheet_table,
        printed_formula=printed_formula,
        marks=MARKS,
    )
    return env
