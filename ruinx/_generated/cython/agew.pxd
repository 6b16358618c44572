# AGEW: the gamma generator on an exponentiated Weibull (Paksaranuwat 2016).
#
# Generated from derivations/agew.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, expm1, log, log1p, pow


@cython.cdivision(True)
cdef inline double from_gamma(
    double z, double delta, double alpha, double beta, double tau
) noexcept nogil:
    """Return a claim, from z of law Gamma(delta, 1)."""
    cdef double level = (log(-expm1(-z)) if z < 1 else log1p(-exp(-z))) / alpha
    return pow(-(log(-expm1(level)) if level > -1 else log1p(-exp(level))), 1 / beta) / tau
