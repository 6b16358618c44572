# The Burr family (type XII): a Pareto variable raised to the power 1/shape2.
#
# Generated from derivations/burr.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, expm1, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double shape1, double shape2, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return scale * exp((log(-expm1(log1p(-q) / shape1)) - log1p(-q) / shape1) / shape2)


@cython.cdivision(True)
cdef inline double isf(double q, double shape1, double shape2, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return scale * exp((log(-expm1(log(q) / shape1)) - log(q) / shape1) / shape2)
