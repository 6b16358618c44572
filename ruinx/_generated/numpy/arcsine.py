"""The arcsine law on (0, 1), which is Beta(1/2, 1/2).

Generated from derivations/arcsine.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit

from ruinx._special import Real
from ruinx._special.elementary import softplus
from ruinx._special.gamma import log_poch
from ruinx._special.tilted_beta import log_kummer


def logpdf(x: Real) -> Real:
    """Return the logarithm of the density."""
    return -np.log1p(-x) / 2 - np.log(x) / 2 - np.log(np.pi)


def log_odds(x: Real) -> Real:
    """Return log(F/S)."""
    tangent = np.sqrt(x) / np.sqrt(1 - x)
    return np.log(np.arctan(tangent) / np.arctan(1 / tangent))


def cdf(x: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x))


def sf(x: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x))


def logsf(x: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x))


def from_log_odds(t: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return np.sin(np.pi * expit(t) / 2) ** 2


def ppf(q: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return np.sin(np.pi * q / 2) ** 2


def isf(q: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return np.sin(np.pi * (1 / 2 - q / 2)) ** 2


def log_moment(k: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return -log_poch(k + 1 / 2, 1 / 2) - np.log(np.pi) / 2


def mean() -> Real:
    """Return E X, where it is finite."""
    return 1 / 2


def var() -> Real:
    """Return the variance, where it is finite."""
    return 1 / 8


def mgf(t: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return np.exp(log_kummer(1 / 2, 1, t))
