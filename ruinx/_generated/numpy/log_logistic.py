"""The log-logistic family.

Generated from derivations/log_logistic.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, gammaln

from ruinx._special import Real
from ruinx._special.beta import beta_log_odds
from ruinx._special.elementary import log_ratio, scaled_exp, softplus


def logpdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return the logarithm of the density."""
    z = log_ratio(x, scale)
    return z * (shape - 1) + np.log(shape / scale) - 2 * softplus(shape * z)


def log_odds(x: Real, shape: Real, scale: Real) -> Real:
    """Return log(F/S)."""
    z = log_ratio(x, scale)
    return shape * z


def cdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, shape, scale))


def sf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, shape, scale))


def logsf(x: Real, shape: Real, scale: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, shape, scale))


def score(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = log_ratio(x, scale)
    v1 = expit(shape * z)
    by_shape = z + 1 / shape - 2 * v1 * z
    by_scale = 2 * shape * v1 / scale - (shape - 1) / scale - 1 / scale
    return by_shape, by_scale


def score_log_odds(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = log_ratio(x, scale)
    by_shape = z
    by_scale = -shape / scale
    return by_shape, by_scale


def from_log_odds(t: Real, shape: Real, scale: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return scaled_exp(scale, t / shape)


def ppf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return scaled_exp(scale, (np.log(q) - np.log1p(-q)) / shape)


def isf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return scaled_exp(scale, (np.log1p(-q) - np.log(q)) / shape)


def log_moment(k: Real, shape: Real, scale: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return k * np.log(scale) + gammaln((shape - k) / shape) + gammaln(k / shape + 1)


def lev(x: Real, shape: Real, scale: Real) -> Real:
    """Return E min(X, x)."""
    log_mean = gammaln((shape - 1) / shape) + gammaln(1 + 1 / shape) + np.log(scale)
    z = log_ratio(x, scale)
    return np.exp(log_mean - softplus(-beta_log_odds(1 / shape, (shape - 1) / shape, shape * z)))


def stop_loss(x: Real, shape: Real, scale: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    log_mean = gammaln((shape - 1) / shape) + gammaln(1 + 1 / shape) + np.log(scale)
    z = log_ratio(x, scale)
    return np.exp(log_mean - softplus(beta_log_odds(1 / shape, (shape - 1) / shape, shape * z)))
