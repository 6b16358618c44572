"""The exponential family.

Generated from derivations/exponential.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import gammaln

from ruinx._special import Real
from ruinx._special.elementary import log_expm1, softplus


def logpdf(x: Real, rate: Real) -> Real:
    """Return the logarithm of the density."""
    return np.log(rate) - rate * x


def log_odds(x: Real, rate: Real) -> Real:
    """Return log(F/S)."""
    return log_expm1(rate * x)


def cdf(x: Real, rate: Real) -> Real:
    """Return P(X ≤ x)."""
    return -np.expm1(-rate * x)


def sf(x: Real, rate: Real) -> Real:
    """Return P(X > x)."""
    return np.exp(-rate * x)


def logsf(x: Real, rate: Real) -> Real:
    """Return log P(X > x)."""
    return -rate * x


def score(x: Real, rate: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    by_rate = 1 / rate - x
    return (by_rate,)


def score_log_odds(x: Real, rate: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    by_rate = -x / np.expm1(-rate * x)
    return (by_rate,)


def from_log_odds(t: Real, rate: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return softplus(t) / rate


def ppf(q: Real, rate: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return -np.log1p(-q) / rate


def isf(q: Real, rate: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return -np.log(q) / rate


def log_moment(k: Real, rate: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return gammaln(k + 1) - k * np.log(rate)


def mean(rate: Real) -> Real:
    """Return E X, where it is finite."""
    return 1 / rate


def var(rate: Real) -> Real:
    """Return the variance, where it is finite."""
    return 1 / rate**2


def lev(x: Real, rate: Real) -> Real:
    """Return E min(X, x)."""
    return -np.expm1(-rate * x) / rate


def stop_loss(x: Real, rate: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    return np.exp(-rate * x) / rate


def mgf(t: Real, rate: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return rate / (rate - t)
