# The Pareto family of the second kind (Lomax), which starts at 0.
#
# Generated from derivations/pareto.py. Edit that file, not this one.

cimport cython
from libc.math cimport expm1, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    cdef double half = expm1(-log1p(-q) / (2 * shape))
    return half * scale * (half + 2)


@cython.cdivision(True)
cdef inline double isf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    cdef double half = expm1(-log(q) / (2 * shape))
    return half * scale * (half + 2)
