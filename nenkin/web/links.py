"""The address that each cell of a page's tables opens."""

from collections.abc import Callable
from dataclasses import dataclass

from ledger.core.findings import Finding
from ledger.core.text import Text
from nenkin.views.tables import Cell, Linked, PlanName, Seq, Value
from nenkin.web.answers import answers_to
from nenkin.web.articles import article_of
from projections.obligations import Due


@dataclass(frozen=True, slots=True)
class Links:
    url: Callable[..., str]
    plan: str | None
    may_write: bool

    def __call__(self, cell: Cell) -> str | None:
        if isinstance(cell, PlanName):
            return self.url("plans", cell)
        if isinstance(cell, Linked):
            first, *rest = cell.path
            within = (str(first)[1:],) if str(first).startswith("/") else ("plans", self.plan, first)
            return self.url(*within, *rest, fragment="", **cell.query)
        if self.plan and isinstance(cell, Seq):
            return self.url("plans", self.plan, "events", cell.seq)
        if self.plan and isinstance(cell, Value) and cell.linked and cell.figure is not None:
            year = {"as_of": f"FY{cell.fiscal_year}"} if cell.fiscal_year else {}
            page = "statements" if cell.reconciliation else "explain"
            line = {"figure": cell.line or cell.name, "sheet": cell.reconciliation}
            return self.url("plans", self.plan, page, fragment="chosen", **line, **year)
        article = article_of(cell) if isinstance(cell, str) else None
        return article and self.url("articles", fragment=article)

    def answers(self, about: Finding | Due) -> list[tuple[Text, str]]:
        """The words and the address of each, as far as this user may go there."""
        plan, seq = (about.plan, None) if isinstance(about, Due) else (self.plan, about.seq)
        return [
            (answer.words, answer.address(self.url, plan, seq))
            for answer in answers_to(about)
            if plan and (self.may_write or not answer.writes)
        ]
