"""Continued fractions on arrays, for tail probabilities too small for SciPy to return."""

from collections.abc import Callable

import numpy as np

from ruinx._special import Real

_MOST_TERMS = 5000


def continued_fraction(first: Real, term: Callable[[int], tuple[Real, Real]]) -> Real:
    """Return first + a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method; ``term(n)`` is (aₙ, bₙ)."""
    value, upper, lower = first, first, 0.0
    for n in range(1, _MOST_TERMS):
        a, b = term(n)
        upper, lower = b + a / upper, 1 / (b + a * lower)
        factor = upper * lower
        value = value * factor
        if not np.any(np.abs(factor - 1) > 5e-16):
            break
    return value
