"""One exponential claim a period, without interest (Chan and Zhang 2006).

Generated from derivations/ruin_discrete.py. Edit that file, not this one.
"""

import numpy as np

from ruinx._special import Real
from ruinx._special.skellam import poisson_pmf


def first_ruin(u: Real, k: Real, c: Real, loading: Real) -> Real:
    """Return the chance that ruin first comes in period k, with money in mean claims."""
    return (c + u) * poisson_pmf(k - 1, k * loading + u + 1) / (c * k + u)


def psi(u: Real, r: Real, c: Real) -> Real:
    """Return the probability of ruin for ever."""
    return np.exp(-r * (c + u))


def capital(risk: Real, r: Real, c: Real) -> Real:
    """Return the u with ψ(u) = risk."""
    return -c - np.log(risk) / r
