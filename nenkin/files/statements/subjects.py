"""What the tables under a title are about: the 年金経理, the 業務経理, a budget, or something else."""

from __future__ import annotations

import re
from dataclasses import dataclass

from nenkin.files.statements.publication import Book
from nenkin.files.statements.tokens import Token

TITLE = re.compile(
    "貸借対照表|損益計算書|収支計算書|積立状況|積立水準|財政検証|財政状況|balancesheet|incomestatement|fundingtests",
    re.IGNORECASE,
)
EXPENSES = re.compile("業務経理|業務会計|福祉(?:施設|事業)会計")
_FUNDING = re.compile("積立状況|積立水準|財政検証")
_BUDGET = re.compile("予算|予定(?!利率)|見込")
# These name accounts too, with amounts that are not the statements'.
_OTHER = re.compile(
    "(?:給付|支給|徴収|収納|納付|運用|適用)の?(?:状況|概況|実績)|資産(?:構成|配分|別)|(?:剰余金|不足金)の?処[分理](?![金額日])"
)
_TEST = re.compile("(非)?継続基準")


@dataclass(slots=True)
class Subject:
    expenses: bool = False
    budget: bool = False
    other: bool = False
    foreign: range = range(0)  # the columns of a 業務経理 that stands beside the 年金経理
    ratio: str | None = None  # the figure that a bare 積立比率 stands for

    @property
    def book(self) -> Book:
        return (
            "expenses" if self.expenses else "budget" if self.budget else "other" if self.other else "pension"
        )

    def read(self, tokens: list[Token], words: str, *, is_heads: bool) -> bool:
        """Whether these words, of a row without amounts, begin another book."""
        before = self.expenses, self.budget, self.other
        unknown = [token for token in tokens if token.sort == "words" and token.word.sort == "unknown"]
        pension = [token.column for token in unknown if "年金経理" in token.text]
        expenses = [
            token.column
            for token in unknown
            if EXPENSES.search(token.text) and not re.search("への|からの", token.text)
        ]
        if pension and expenses and pension[0] != expenses[0]:
            self.expenses = False
            self.foreign = range(expenses[0], 10_000 if pension[0] < expenses[0] else pension[0])
        elif expenses or pension or _FUNDING.search(words):
            self.expenses, self.foreign = bool(expenses), range(0)
        if not is_heads and _BUDGET.search(words) and words != "予算額":
            self.budget = "決算" not in words or "見込" in words or bool(TITLE.search(words))
        elif not is_heads and "決算" in words and words != "決算額":
            self.budget = False
        if pension or TITLE.search(words) or any(token.word.sort == "side" for token in tokens):
            self.other = False
        elif any(_OTHER.search(token.text) for token in unknown):
            self.other = True
        if tests := set(_TEST.findall(words)):
            self.ratio = (
                None if len(tests) > 1 else "discontinuance_ratio" if "非" in tests else "going_concern_ratio"
            )
        return before != (self.expenses, self.budget, self.other)

    def read_sentence(self, words: str) -> bool:
        """A page may begin a book with a sentence that explains it, and no title."""
        before = self.expenses
        if begun := re.match(r"\W*(年金|業務)経理(?:と|で)?は", words):
            self.expenses = begun[1] == "業務"
        return before != self.expenses


def names_budget_and_result(words: str) -> bool:
    return "決算" in words and bool(_BUDGET.search(words))
