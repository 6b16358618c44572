# The cubic transmutation of a CDF (Hengcharoensuk and Moumeesri 2025).
#
# Generated from derivations/cubic_transmuted.py. Edit that file, not this one.

cimport cython
from libc.math cimport exp, fabs, log, log1p, sqrt


@cython.cdivision(True)
cdef inline double small_root(double q, double p) noexcept nogil:
    """Return the G that is mapped to q ≤ 1/2."""
    cdef double rest = 1 - p
    cdef double G = 2 * q / (rest + sqrt(8 * p * q + rest**2))
    for _ in range(5):
        G = (G**2 * p * (3 - 4 * G) + q) / (6 * G * p * (1 - G) + rest)
    return G


@cython.cdivision(True)
cdef inline double inverse(double t, double p) noexcept nogil:
    """Return the base's log-odds from the new ones."""
    cdef double level = -fabs(t)
    cdef double root = small_root(1 / (1 + exp(-level)), p)
    cdef double smaller = (
        log(root) - log1p(-root) if level > -600
        else (level / 2 - log(3) / 2 if p == 1 else level - log1p(-p))
    )
    return -smaller * ((t > 0) - (t < 0))
