"""Corrected rules. A sealed figure that one of them explains is a restatement, and no sign of tampering."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from ledger.core.text import Text
from ledger.plan.books import Books


@dataclass(frozen=True, slots=True)
class Erratum:
    number: int
    article: str
    figures: tuple[str, ...]  # the sealed figures that it can move
    message: Text  # what was wrong


def _load() -> tuple[Erratum, ...]:
    rows = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))["erratum"]
    return tuple(
        Erratum(r["number"], r["article"], tuple(r["figures"]), Text(r["en"], r["ja"])) for r in rows
    )


ERRATA = _load()
LATEST = ERRATA[-1].number

# The corrected rule itself says when its circumstances arise, with `Posting.meets_erratum`.
MOVED_ASSETS, RATE_CUT_LAYER, SCALED_BASE, RUNNING_RECOVERY = 1, 2, 3, 4


def covering(books: Books, name: str, known: int) -> Erratum | None:
    """The erratum that explains a figure of these books, sealed by a release that knew those up to `known`."""
    later = (each for each in ERRATA if each.number > known and each.number in books.errata)
    return next((each for each in later if name in each.figures), None)
