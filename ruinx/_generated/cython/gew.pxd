# GEW: the generator of Ristić and Balakrishnan on an exponentiated Weibull.
#
# Generated from derivations/gew.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, expm1, log, log1p, pow


@cython.cdivision(True)
cdef inline double from_gamma(
    double z, double delta, double alpha, double beta, double tau
) noexcept nogil:
    """Return a claim, from z of law Gamma(delta, 1)."""
    return (
        pow(-(log(-expm1(-z / alpha)) if z / alpha < 1 else log1p(-exp(-z / alpha))), 1 / beta) /
        tau
    )
