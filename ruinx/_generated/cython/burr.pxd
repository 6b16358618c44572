# The Burr family (type XII): a Pareto variable raised to the power 1/shape2.
#
# Generated from derivations/burr.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, expm1, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double shape1, double shape2, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    cdef double v1 = log1p(-q)
    return scale * exp((log(-expm1(v1 / shape1)) - v1 / shape1) / shape2)


@cython.cdivision(True)
cdef inline double isf(double q, double shape1, double shape2, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    cdef double v1 = log(q)
    return scale * exp((log(-expm1(v1 / shape1)) - v1 / shape1) / shape2)
