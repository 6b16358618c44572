# The Wang-PH transform (Ieosanurak and Moumeesri 2025): proportional hazards, then Wang's.
#
# Generated from derivations/wang_ph.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, expm1, fabs, log, log1p
from scipy.special.cython_special cimport log_ndtr, ndtri


@cython.cdivision(True)
cdef inline double inverse(double t, double theta, double c) noexcept nogil:
    """Return the base's log-odds from the new ones."""
    cdef double z = (ndtri(1 / (1 + exp(-t))) if t < 0 else -ndtri(1 / (exp(t) + 1))) - theta
    cdef double odds = log_ndtr(z) - log_ndtr(-z)
    cdef double h = log(log1p(exp(-fabs(odds))) + max(0, odds)) - log(c)
    return exp(h) + log(-expm1(-exp(h)))
