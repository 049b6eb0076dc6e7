"""Workbooks to fill in: a census, and a basis with its tables."""

from nenkin.valuation.workbooks.basis import basis_template
from nenkin.valuation.workbooks.census import census_template

__all__ = ["basis_template", "census_template"]
