# The lognormal family.
#
# Generated from derivations/lognormal.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp
from scipy.special.cython_special cimport ndtri


@cython.cdivision(True)
cdef inline double ppf(double q, double mu, double sigma) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return exp(mu + sigma * ndtri(q))


@cython.cdivision(True)
cdef inline double isf(double q, double mu, double sigma) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return exp(mu - sigma * ndtri(q))
