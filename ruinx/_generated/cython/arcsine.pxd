# The arcsine law on (0, 1), which is Beta(1/2, 1/2).
#
# Generated from derivations/arcsine.py. Edit that file, not this one.

cimport cython
from libc.math cimport M_PI, sin


@cython.cdivision(True)
cdef inline double ppf(double q) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return sin(M_PI * q / 2)**2


@cython.cdivision(True)
cdef inline double isf(double q) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return sin(M_PI * (1.0 / 2 - q / 2))**2
