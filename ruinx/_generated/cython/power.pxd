# The power family on (0, 1), which is Beta(a, 1).
#
# Generated from derivations/power.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double a) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return exp(log(q) / a)


@cython.cdivision(True)
cdef inline double isf(double q, double a) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return exp(log1p(-q) / a)
