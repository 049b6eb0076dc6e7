"""The chart of accounts of the 年金経理, with the names under which funds print them.

A row of `chart.csv` is a name, its side, its heading, its English, and its Japanese spellings. A heading
leaves the third and fourth empty, and has its labels in the glossary. The names are those of published
statements, not of the gazette.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal, cast

from ledger.core.glossary import DATA, TERMS
from ledger.core.text import Text, verbatim

Side = Literal["asset", "liability", "cost", "income"]

SIDE_NAMES: dict[Side, Text] = {
    "asset": Text("Assets", "資産勘定"),
    "liability": Text("Liabilities", "負債勘定"),
    "cost": Text("Costs", "費用勘定"),
    "income": Text("Income", "収益勘定"),
}


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    side: Side
    heading: str  # its own name, unless it is a sub-account (中分類)
    en: str
    spellings: tuple[str, ...]

    @property
    def is_heading(self) -> bool:
        return self.name == self.heading

    @property
    def ja(self) -> str:
        return self.spellings[0]


@cache
def chart() -> dict[str, Account]:
    """In the order of a published statement."""
    accounts = {}
    with (DATA / "chart.csv").open(encoding="utf-8", newline="") as file:
        for name, side, heading, en, *spellings in csv.reader(file):
            if not heading:
                en, spellings = TERMS[name].en, [TERMS[name].ja, *TERMS[name].aliases, *spellings]
            accounts[name] = Account(name, cast(Side, side), heading or name, en, tuple(spellings))
    return accounts


def spelling_key(words: str) -> str:
    """Without the spaces, brackets and dots in which two printings of a name differ."""
    return re.sub(r"[\s_()・･、,/-]+", "", unicodedata.normalize("NFKC", words).casefold()).replace("▲", "△")


@cache
def _by_spelling() -> dict[str, Account]:
    return {
        spelling_key(words): account
        for account in chart().values()
        for words in (account.name, account.en, *account.spellings)
    }


def account_named(words: str) -> Account | None:
    """By one of its listed names, and never by likeness: 未払給付費 is no kind of 給付費."""
    return _by_spelling().get(spelling_key(words))


def sub_account_label(name: str) -> Text:
    account = account_named(name)
    return Text(f"{account.en} ({name})", name) if account else verbatim(name)
