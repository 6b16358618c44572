# The generalized Pareto family, for a shape of either sign.
#
# Generated from derivations/generalized_pareto.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, log, log1p
from scipy.special.cython_special cimport exprel


@cython.cdivision(True)
cdef inline double ppf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    cdef double level = -log1p(-q)
    cdef double half = level * shape / 2
    return level * scale * (exp(half) + 1) * exprel(half) / 2


@cython.cdivision(True)
cdef inline double isf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    cdef double level = -log(q)
    cdef double half = level * shape / 2
    return level * scale * (exp(half) + 1) * exprel(half) / 2
