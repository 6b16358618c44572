# The exponentiated Weibull family, as Paksaranuwat (2016) writes it.
#
# Generated from derivations/exponentiated_weibull.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, expm1, fabs, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double alpha, double beta, double tau) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    cdef double weibull = log(q) / alpha - log(-expm1(log(q) / alpha))
    return exp(log(log1p(exp(-fabs(weibull))) + max(0, weibull)) / beta) / tau


@cython.cdivision(True)
cdef inline double isf(double q, double alpha, double beta, double tau) noexcept nogil:
    """Return the x with P(X > x) = q."""
    cdef double weibull = log1p(-q) / alpha - log(-expm1(log1p(-q) / alpha))
    return exp(log(log1p(exp(-fabs(weibull))) + max(0, weibull)) / beta) / tau
