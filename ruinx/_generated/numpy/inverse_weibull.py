"""The inverse Weibull (Fréchet) family.

Generated from derivations/inverse_weibull.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, gammaln

from ruinx._special import Real
from ruinx._special.elementary import (
    from_log_hazard,
    log_hazard,
    log_ratio,
    scaled_exp,
    sharp_log_ratio,
    softplus,
)
from ruinx._special.gamma import gamma_log_odds


def logpdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return the logarithm of the density."""
    z = log_ratio(scale, x)
    return z * (shape + 1) + np.log(shape / scale) - np.exp(shape * z)


def log_odds(x: Real, shape: Real, scale: Real) -> Real:
    """Return log(F/S)."""
    z = sharp_log_ratio(scale, x)
    return -from_log_hazard(shape * z)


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
    z = log_ratio(scale, x)
    v1 = np.exp(shape * z)
    by_shape = z + 1 / shape - v1 * z
    by_scale = (shape + 1) / scale - shape * v1 / scale - 1 / scale
    return by_shape, by_scale


def score_log_odds(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = sharp_log_ratio(scale, x)
    v1 = np.exp(shape * z + softplus(-from_log_hazard(shape * z)))
    by_shape = -v1 * z
    by_scale = -shape * v1 / scale
    return by_shape, by_scale


def from_log_odds(t: Real, shape: Real, scale: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return scaled_exp(scale, -log_hazard(-t) / shape)


def ppf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return scaled_exp(scale, -np.log(-np.log(q)) / shape)


def isf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return scaled_exp(scale, -np.log(-np.log1p(-q)) / shape)


def log_moment(k: Real, shape: Real, scale: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return k * np.log(scale) + gammaln((shape - k) / shape)


def lev(x: Real, shape: Real, scale: Real) -> Real:
    """Return E min(X, x)."""
    log_x = np.log(x)
    z = sharp_log_ratio(scale, x)
    log_mean = gammaln((shape - 1) / shape) + np.log(scale)
    return np.exp(
        log_mean - softplus(gamma_log_odds((shape - 1) / shape, np.exp(shape * z), shape * z))
    ) + np.exp(log_x - softplus(-from_log_hazard(shape * z)))


def stop_loss(x: Real, shape: Real, scale: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    log_x = np.log(x)
    z = sharp_log_ratio(scale, x)
    log_mean = gammaln((shape - 1) / shape) + np.log(scale)
    return np.exp(
        log_mean - softplus(-gamma_log_odds((shape - 1) / shape, np.exp(shape * z), shape * z))
    ) - np.exp(log_x - softplus(-from_log_hazard(shape * z)))
