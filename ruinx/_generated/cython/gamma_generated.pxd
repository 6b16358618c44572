# The gamma generator of Zografos and Balakrishnan: the cumulative hazard becomes gamma.
#
# Generated from derivations/gamma_generated.py. Edit that file, not this one.

cimport cython
from libc.math cimport expm1, log


@cython.cdivision(True)
cdef inline double from_gamma(double z, double delta) noexcept nogil:
    """Return the base's log-odds, from z of law Gamma(delta, 1)."""
    return z + log(-expm1(-z))
