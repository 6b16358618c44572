# The exponential family.
#
# Generated from derivations/exponential.py. Edit that file, not this one.

cimport cython
from libc.math cimport log, log1p


@cython.cdivision(True)
cdef inline double ppf(double q, double rate) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return -log1p(-q) / rate


@cython.cdivision(True)
cdef inline double isf(double q, double rate) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return -log(q) / rate
