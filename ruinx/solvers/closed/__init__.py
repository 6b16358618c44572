"""Closed forms, in floating point and to any number of digits, and their averages over a prior."""

from ruinx.solvers.closed import averaging, bound, exact

METHODS = (*exact.METHODS, averaging.METHOD, bound.METHOD)
