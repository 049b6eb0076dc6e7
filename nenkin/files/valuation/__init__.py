"""The files of a valuation: census, basis, tables by age and experience."""
