# The uniform law on (0, 1).
#
# Generated from derivations/uniform.py. Edit that file, not this one.

cimport cython


@cython.cdivision(True)
cdef inline double ppf(double q) noexcept nogil:
    """Return the x with P(X ≤ x) = q."""
    return q


@cython.cdivision(True)
cdef inline double isf(double q) noexcept nogil:
    """Return the x with P(X > x) = q."""
    return 1 - q
