"""Figures as a handout words them."""

from decimal import ROUND_HALF_UP, Decimal

from ledger.core.glossary import Figure, spoken
from ledger.core.round_amounts import in_short
from ledger.core.text import Text


def sum_of(figure: Figure) -> Text:
    """Its size: the sentence says whether it is a gain or a loss."""
    return in_short(abs(figure) if isinstance(figure, int) else None)


def rate(figure: Figure) -> Text:
    """A 調整率, to four places."""
    places = Decimal("0.0001")
    shown = figure.quantize(places, ROUND_HALF_UP).normalize() if isinstance(figure, Decimal) else None
    return spoken("adjustment_rate", shown)


def clipped(words: str, most: int) -> str:
    line = " ".join(words.split())
    return line if len(line) <= most else line[: most - 1] + "…"
