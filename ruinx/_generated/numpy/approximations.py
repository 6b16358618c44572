"""Approximations of Cramér–Lundberg ruin from the first moments m1, m2, m3 of a claim.

Generated from derivations/approximations.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, log_ndtr, ndtr

from ruinx._special import Real
from ruinx._special.gamma import gamma_log_odds


def lundberg(u: Real, adjustment: Real) -> Real:
    """Return Lundberg's upper bound."""
    return np.exp(-adjustment * u)


def cramer_lundberg(u: Real, loading: Real, m1: Real, adjustment: Real, slope: Real) -> Real:
    """Return the asymptote for light tails."""
    return loading * m1 * np.exp(-adjustment * u) / (slope - m1 * (loading + 1))


def bowers(u: Real, loading: Real, m1: Real, m2: Real) -> Real:
    """Return Bowers' approximation."""
    decay = 2 * loading * m1 / (m2 * (loading + 1))
    return np.exp(-decay * u) / (loading + 1)


def de_vylder(u: Real, loading: Real, m1: Real, m2: Real, m3: Real) -> Real:
    """Return De Vylder's approximation."""
    margin = 2 * loading * m1 * m3 / (3 * m2**2)
    rate = 3 * m2 / m3
    return np.exp(-margin * rate * u / (margin + 1)) / (margin + 1)


def beekman_bowers(u: Real, loading: Real, m1: Real, m2: Real, m3: Real) -> Real:
    """Return the gamma approximation."""
    scale = 2 * m3 / (3 * m2) + m2 * (1 - loading) / (2 * loading * m1)
    z = u / scale
    mean = m2 * (loading + 1) / (2 * loading * m1)
    return expit(-gamma_log_odds(mean / scale, z, np.log(z))) / (loading + 1)


def diffusion(u: Real, drift: Real, variance: Real) -> Real:
    """Return Brownian ruin for ever."""
    return np.exp(-2 * drift * u / variance)


def diffusion_by(u: Real, horizon: Real, drift: Real, variance: Real) -> Real:
    """Return Brownian ruin within a horizon."""
    spread = np.sqrt(horizon) * np.sqrt(variance)
    return ndtr((-drift * horizon - u) / spread) + np.exp(
        log_ndtr((drift * horizon - u) / spread) - 2 * drift * u / variance
    )
