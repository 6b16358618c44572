"""The Weibull family.

Generated from derivations/weibull.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import gammaln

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
    z = log_ratio(x, scale)
    hazard = np.exp(shape * z)
    return z * (shape - 1) + np.log(shape / scale) - hazard


def log_odds(x: Real, shape: Real, scale: Real) -> Real:
    """Return log(F/S)."""
    z = sharp_log_ratio(x, scale)
    return from_log_hazard(shape * z)


def cdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    z = sharp_log_ratio(x, scale)
    hazard = np.exp(shape * z)
    return -np.expm1(-hazard)


def sf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    z = sharp_log_ratio(x, scale)
    hazard = np.exp(shape * z)
    return np.exp(-hazard)


def logsf(x: Real, shape: Real, scale: Real) -> Real:
    """Return log P(X > x)."""
    z = sharp_log_ratio(x, scale)
    hazard = np.exp(shape * z)
    return -hazard


def score(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = log_ratio(x, scale)
    v1 = np.exp(shape * z)
    by_shape = z + 1 / shape - v1 * z
    by_scale = shape * v1 / scale - (shape - 1) / scale - 1 / scale
    return by_shape, by_scale


def score_log_odds(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = sharp_log_ratio(x, scale)
    v1 = np.exp(shape * z + softplus(-from_log_hazard(shape * z)))
    by_shape = v1 * z
    by_scale = -shape * v1 / scale
    return by_shape, by_scale


def from_log_odds(t: Real, shape: Real, scale: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return scaled_exp(scale, log_hazard(t) / shape)


def ppf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return scaled_exp(scale, np.log(-np.log1p(-q)) / shape)


def isf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return scaled_exp(scale, np.log(-np.log(q)) / shape)


def log_moment(k: Real, shape: Real, scale: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return k * np.log(scale) + gammaln(k / shape + 1)


def lev(x: Real, shape: Real, scale: Real) -> Real:
    """Return E min(X, x)."""
    log_mean = gammaln(1 + 1 / shape) + np.log(scale)
    z = sharp_log_ratio(x, scale)
    hazard = np.exp(shape * z)
    return np.exp(log_mean - softplus(-gamma_log_odds(1 / shape, hazard, shape * z)))


def stop_loss(x: Real, shape: Real, scale: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    log_mean = gammaln(1 + 1 / shape) + np.log(scale)
    z = sharp_log_ratio(x, scale)
    hazard = np.exp(shape * z)
    return np.exp(log_mean - softplus(gamma_log_odds(1 / shape, hazard, shape * z)))
