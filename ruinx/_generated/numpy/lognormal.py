"""The lognormal family.

Generated from derivations/lognormal.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import log_ndtr, ndtri

from ruinx._special import Real
from ruinx._special.elementary import softplus
from ruinx._special.normal import normal_log_odds, normal_score


def logpdf(x: Real, mu: Real, sigma: Real) -> Real:
    """Return the logarithm of the density."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return -log_x - z**2 / 2 - np.log(np.sqrt(2) * np.sqrt(np.pi) * sigma)


def log_odds(x: Real, mu: Real, sigma: Real) -> Real:
    """Return log(F/S)."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return normal_log_odds(z)


def cdf(x: Real, mu: Real, sigma: Real) -> Real:
    """Return P(X ≤ x)."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return -np.expm1(log_ndtr(-z))


def sf(x: Real, mu: Real, sigma: Real) -> Real:
    """Return P(X > x)."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return np.exp(log_ndtr(-z))


def logsf(x: Real, mu: Real, sigma: Real) -> Real:
    """Return log P(X > x)."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return log_ndtr(-z)


def score(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    by_mu = z / sigma
    by_sigma = z * (log_x - mu) / sigma**2 - 1 / sigma
    return by_mu, by_sigma


def score_log_odds(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    v1 = normal_log_odds(z)
    v2 = np.exp(softplus(-v1) + softplus(v1) - z**2 / 2)
    by_mu = -np.sqrt(2) * v2 / (2 * np.sqrt(np.pi) * sigma)
    by_sigma = -np.sqrt(2) * v2 * (log_x - mu) / (2 * np.sqrt(np.pi) * sigma**2)
    return by_mu, by_sigma


def from_log_odds(t: Real, mu: Real, sigma: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return np.exp(mu + sigma * normal_score(t))


def ppf(q: Real, mu: Real, sigma: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return np.exp(mu + sigma * ndtri(q))


def isf(q: Real, mu: Real, sigma: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return np.exp(mu - sigma * ndtri(q))


def log_moment(k: Real, mu: Real, sigma: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return k**2 * sigma**2 / 2 + k * mu


def mean(mu: Real, sigma: Real) -> Real:
    """Return E X, where it is finite."""
    return np.exp(mu + sigma**2 / 2)


def var(mu: Real, sigma: Real) -> Real:
    """Return the variance, where it is finite."""
    return -np.expm1(-(sigma**2)) * np.exp(2 * mu + 2 * sigma**2)


def lev(x: Real, mu: Real, sigma: Real) -> Real:
    """Return E min(X, x)."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return np.exp(log_x + log_ndtr(-z)) + np.exp(mu + sigma**2 / 2 + log_ndtr(z - sigma))


def stop_loss(x: Real, mu: Real, sigma: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    log_x = np.log(x)
    z = (log_x - mu) / sigma
    return np.exp(mu + sigma**2 / 2 + log_ndtr(sigma - z)) - np.exp(log_x + log_ndtr(-z))
