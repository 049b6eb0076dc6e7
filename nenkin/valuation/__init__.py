"""Member-level valuation. Importing this loads NumPy, which the rest of `nenkin` does without."""

from nenkin.valuation.assumptions import Assumptions, derive_assumptions
from nenkin.valuation.books import Difference, Reconciliation
from nenkin.valuation.member_sheets import MemberStatement
from nenkin.valuation.result import Summary, Valuation, value
from nenkin.valuation.totals import SectionTotals, Sensitivity

__all__ = [
    "Assumptions",
    "Difference",
    "MemberStatement",
    "Reconciliation",
    "SectionTotals",
    "Sensitivity",
    "Summary",
    "Valuation",
    "derive_assumptions",
    "value",
]
