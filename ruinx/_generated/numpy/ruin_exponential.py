"""Cramér–Lundberg with exponential claims: ruin for ever, its severity and the capital.

Generated from derivations/ruin_exponential.py. Edit that file, not this one.
"""

import numpy as np

from ruinx._special import Real


def psi(u: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    return np.exp(-loading * rate * u / (loading + 1)) / (loading + 1)


def severity(u: Real, y: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return -np.expm1(-rate * y) * np.exp(-loading * rate * u / (loading + 1)) / (loading + 1)


def capital(risk: Real, rate: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    return -(loading + 1) * np.log(risk * (loading + 1)) / (loading * rate)
