"""The board's two-page summary and the members' one-page notice: HTML that loads nothing."""

from collections.abc import Sequence
from typing import Literal

from ledger.core.glossary import TERMS
from ledger.core.notation import Notation
from ledger.core.text import UNIT, Language, Text
from nenkin.views.board import verdicts
from nenkin.views.board.notice import notice
from nenkin.views.board.phrases import clipped, sum_of
from nenkin.views.board.summary import for_a_board, summary
from nenkin.views.html import STATIC, environment
from nenkin.views.tables import Value
from projections.briefing import Briefing

Handout = Literal["summary", "notice"]

_STYLES = ("document.css", "sheet.css")


def write_handout(
    brief: Briefing,
    kind: Handout,
    language: Language,
    notation: Notation,
    tools: Sequence[tuple[str, Text]] = (),
) -> bytes:
    """With `tools`, which are addresses and their words, it is a page of the web app."""
    template = environment(language, notation=for_a_board(brief, notation)).get_template(f"{kind}.html")
    return template.render(
        {"summary": summary(brief)} if kind == "summary" else {"items": notice(brief)},
        brief=brief,
        tools=tools,
        styles={name: (STATIC / name).read_text(encoding="utf-8") for name in _STYLES},
        terms=TERMS,
        marks_of=verdicts.MARKS,
        words_of=verdicts.WORDS,
        UNIT=UNIT,
        Value=Value,
        sum_of=sum_of,
        clipped=clipped,
    ).encode()
