"""Tables and pictures as HTML, for the report and the web app. Everything is escaped."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ledger.core.text import Language, Text
from nenkin.views.tables import written
from nenkin.views.worksheets import MARKS, printed_formula, worksheet_table

TEMPLATES = Path(__file__).parent / "templates"
STATIC = Path(__file__).parent / "static"


@cache
def environment(language: Language, *more: Path) -> Environment:
    """In a template, `t("English", "日本語")` picks the wording and `cell | say` writes any cell."""
    env = Environment(
        loader=FileSystemLoader([TEMPLATES, *more]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    env.filters["say"] = lambda cell: written(cell, language)
    env.globals.update(
        t=lambda en, ja, **values: Text(en, ja, **values).render(language),
        language=language,
        worksheet_table=worksheet_table,
        printed_formula=printed_formula,
        marks=MARKS,
    )
    return env
