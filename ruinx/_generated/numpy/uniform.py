"""The uniform law on (0, 1).

Generated from derivations/uniform.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, exprel

from ruinx._special import Real


def logpdf(x: Real) -> Real:
    """Return the logarithm of the density."""
    return 0


def log_odds(x: Real) -> Real:
    """Return log(F/S)."""
    return np.log(x) - np.log1p(-x)


def cdf(x: Real) -> Real:
    """Return P(X ≤ x)."""
    return x


def sf(x: Real) -> Real:
    """Return P(X > x)."""
    return 1 - x


def logsf(x: Real) -> Real:
    """Return log P(X > x)."""
    return np.log1p(-x)


def from_log_odds(t: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return expit(t)


def ppf(q: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return q


def isf(q: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return 1 - q


def log_moment(k: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return -np.log1p(k)


def mean() -> Real:
    """Return E X, where it is finite."""
    return 1 / 2


def var() -> Real:
    """Return the variance, where it is finite."""
    return 1 / 12


def lev(x: Real) -> Real:
    """Return E min(X, x)."""
    return x * (1 - x / 2)


def stop_loss(x: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    return (1 - x) ** 2 / 2


def mgf(t: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return exprel(t)
