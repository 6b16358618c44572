# The quadratic transmutation of a CDF.
#
# Generated from derivations/quadratic_transmuted.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, fabs, log1p


@cython.cdivision(True)
cdef inline double inverse(double t, double lam) noexcept nogil:
    """Return the base's log-odds from the new ones."""
    cdef double v1 = log1p(-lam)
    cdef double v2 = log1p(lam)
    cdef double above = -log1p(exp(-fabs(t))) - max(0, t)
    cdef double below = -log1p(exp(-fabs(t))) - max(0, -t)
    cdef double log_root = (
        log1p(exp(-fabs(above + 2 * v2 - below - 2 * v1))) / 2
        + max(above + 2 * v2, below + 2 * v1) / 2
    )
    return (
        t + log1p(exp(-fabs(log_root - v1))) + max(log_root, v1) - log1p(exp(-fabs(log_root - v2)))
        - max(log_root, v2)
    )
