"""Families made from a user's CDF or density.

`definition` checks the formula, `logarithms` rewrites it into a form that floats can hold, and
`program` runs that form. `table` integrates the density from both ends, which gives each tail its
relative accuracy whatever the formula. `member` makes a distribution of these.
"""
