# The log-logistic family.
#
# Generated from derivations/log_logistic.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return scale * exp((log(q) - log1p(-q)) / shape)


@cython.cdivision(True)
cdef inline double isf(double q, double shape, double scale) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return scale * exp((log1p(-q) - log(q)) / shape)
