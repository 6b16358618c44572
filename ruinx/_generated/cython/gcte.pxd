# GCTE: a gamma claim whose rate is CTE (Hengcharoensuk and Moumeesri 2025).
#
# Generated from derivations/gcte.py. Edit that file, not this one.

cimport cython
from libc.math cimport log, log1p, sqrt


@cython.cdivision(True)
cdef inline double small_root(double q, double p) noexcept nogil:
    """Return the G that is mapped to q ≤ 1/2."""
    cdef double rest = 1 - p
    cdef double G = 2 * q / (rest + sqrt(8 * p * q + rest**2))
    for _ in range(5):
        G = (G**2 * p * (3 - 4 * G) + q) / (6 * G * p * (1 - G) + rest)
    return G


@cython.cdivision(True)
cdef inline double isf(double q, double theta, double p) noexcept nogil:
    """Return the x with P(X > x) = q."""
    cdef double root = small_root(min(q, 1 - q), p)
    return (-log(root) / theta if q < 1.0 / 2 else -log1p(-root) / theta)


@cython.cdivision(True)
cdef inline double from_gamma(
    double z, double q, double alpha, double theta, double p
) noexcept nogil:
    """Return a claim, from z of law Gamma(alpha, 1) and q uniform."""
    return z / isf(q, theta, p)
