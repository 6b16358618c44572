# The Weibull family.
#
# Generated from derivations/weibull.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return scale * exp(log(-log1p(-q)) / shape)


@cython.cdivision(True)
cdef inline double isf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return scale * exp(log(-log(q)) / shape)
