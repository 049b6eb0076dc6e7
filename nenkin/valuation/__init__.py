"""Member-level valuation. Importing this loads NumPy, which the rest of `nenkin` does without."""

from nenkin.valuation.assumptions import Assumptions, derive_assumptions
from nenkin.valuation.books import Difference, Reconciliation
from nenkin.valuation.cash_flows import CashFlows
from nenkin.valuation.gains import Gains
from nenkin.valuation.member_sheets import MemberStatement
from nenkin.valuation.result import Summary, Valuation, value
from nenkin.valuation.totals import SectionTotals, Sensitivity
from nenkin.valuation.variations import Variation
from nenkin.valuation.workbooks import basis_template, census_template

__all__ = [
    "Assumptions",
    "CashFlows",
    "Difference",
    "Gains",
    "MemberStatement",
    "Reconciliation",
    "SectionTotals",
    "Sensitivity",
    "Summary",
    "Valuation",
    "Variation",
    "basis_template",
    "census_template",
    "derive_assumptions",
    "value",
]
