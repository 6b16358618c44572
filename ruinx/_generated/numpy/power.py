"""The power family on (0, 1), which is Beta(a, 1).

Generated from derivations/power.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, xlogy

from ruinx._special import Real
from ruinx._special.elementary import log_expm1, softplus
from ruinx._special.tilted_beta import log_kummer


def logpdf(x: Real, a: Real) -> Real:
    """Return the logarithm of the density."""
    return xlogy(a - 1, x) + np.log(a)


def log_odds(x: Real, a: Real) -> Real:
    """Return log(F/S)."""
    return -log_expm1(-a * np.log(x))


def cdf(x: Real, a: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, a))


def sf(x: Real, a: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, a))


def logsf(x: Real, a: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, a))


def score(x: Real, a: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    by_a = np.log(x) + 1 / a
    return (by_a,)


def score_log_odds(x: Real, a: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    v1 = np.log(x)
    by_a = -v1 / np.expm1(a * v1)
    return (by_a,)


def from_log_odds(t: Real, a: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return np.exp(-softplus(-t) / a)


def ppf(q: Real, a: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return np.exp(np.log(q) / a)


def isf(q: Real, a: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return np.exp(np.log1p(-q) / a)


def log_moment(k: Real, a: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return -np.log1p(k / a)


def mean(a: Real) -> Real:
    """Return E X, where it is finite."""
    return a / (a + 1)


def var(a: Real) -> Real:
    """Return the variance, where it is finite."""
    return a / ((a + 1) ** 2 * (a + 2))


def mgf(t: Real, a: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return np.exp(log_kummer(a, a + 1, t))
