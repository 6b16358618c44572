"""The continued fractions of the incomplete gamma and beta functions, by Lentz's method.

Each is b₀ + a₁/(b₁ + a₂/(b₂ + …)). They serve tail probabilities too small for SciPy to return.
See [DLMF]_, sections 3.10, 8.9 and 8.17.
"""

import numpy as np

from libc.math cimport fabs


cdef enum:
    MOST_TERMS = 5000

# Gives aₙ and bₙ, for the shapes p and q and the argument x.
ctypedef (double, double) (*Term)(int n, double p, double q, double x) noexcept nogil


def lower_gamma(double p, const double[:] x):
    """Return xᵖ e⁻ˣ/γ(p, x), for x well below p. All its terms are positive."""
    return evaluate(lower_gamma_term, p, 0, x)


def upper_gamma(double p, const double[:] x):
    """Return xᵖ e⁻ˣ/Γ(p, x), for x well above p, by Legendre's fraction."""
    return evaluate(upper_gamma_term, p, 0, x)


def lower_beta(double p, double q, const double[:] x):
    """Return xᵖ (1 − x)^q/(p B(x; p, q)), for x well below p/(p + q)."""
    return evaluate(lower_beta_term, p, q, x)


cdef (double, double) lower_gamma_term(int n, double p, double q, double x) noexcept nogil:
    return n * x, p - x + n


cdef (double, double) upper_gamma_term(int n, double p, double q, double x) noexcept nogil:
    return n * (p - n), x - p + 2 * n + 1


cdef (double, double) lower_beta_term(int n, double p, double q, double x) noexcept nogil:
    cdef int m = n // 2
    cdef double top = -(p + m) * (p + q + m) if n % 2 else m * (q - m)
    return top / ((p + n - 1) * (p + n)) * x, 1


cdef evaluate(Term term, double p, double q, const double[:] x):
    result = np.empty(x.shape[0])
    cdef double[::1] value = result
    cdef double a, b, upper, lower
    cdef Py_ssize_t i
    cdef int n
    for i in range(x.shape[0]):
        value[i] = upper = term(0, p, q, x[i])[1]
        lower = 0
        for n in range(1, MOST_TERMS):
            a, b = term(n, p, q, x[i])
            upper, lower = b + a / upper, 1 / (b + a * lower)
            value[i] *= upper * lower
            if not fabs(upper * lower - 1) > 5e-16:
                break
    return result
