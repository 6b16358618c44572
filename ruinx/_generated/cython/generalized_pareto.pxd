# The generalized Pareto family, for a shape of either sign.
#
# Generated from derivations/generalized_pareto.py. Edit that file, not this one.

cimport cython
from libc.math cimport log, log1p
from scipy.special.cython_special cimport exprel


@cython.cdivision(True)
cdef inline double ppf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    cdef double level = -log1p(-q)
    return level * scale * exprel(level * shape)


@cython.cdivision(True)
cdef inline double isf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    cdef double level = -log(q)
    return level * scale * exprel(level * shape)
