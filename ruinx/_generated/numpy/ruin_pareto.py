"""Cramér–Lundberg with Pareto claims: the Laplace transform, and the integral of Ramsay (2003).

Generated from derivations/ruin_pareto.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import gamma

from ruinx._special import Real
from ruinx._special.exponential_integral import scaled_ei


def parts(x: Real, m: Real) -> tuple[Real, ...]:
    """Return p and g."""
    return scaled_ei(m, x), x ** (m - 1) * np.exp(-x) / gamma(m)


def jump(x: Real, p: Real, g: Real, loading: Real) -> Real:
    """Return Ramsay's integrand at u = 0."""
    return g * loading / (np.pi**2 * g**2 * x**2 + (loading + p * x) ** 2)


def slope(x: Real, z: Real, m: Real) -> Real:
    """Return the slope of z = x (p + iπg)."""
    return 1 + z * (m - x) / x
