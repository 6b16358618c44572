"""The Burr family (type XII): a Pareto variable raised to the power 1/shape2.

Generated from derivations/burr.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, gammaln

from ruinx._special import Real
from ruinx._special.beta import beta_log_odds
from ruinx._special.elementary import from_log_hazard, log_hazard, log_ratio, scaled_exp, softplus
from ruinx._special.gamma import log_poch


def logpdf(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return the logarithm of the density."""
    z = log_ratio(x, scale)
    return (
        np.log(shape1 * shape2 / scale) - shape1 * softplus(shape2 * z) - z - softplus(-shape2 * z)
    )


def log_odds(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return log(F/S)."""
    z = log_ratio(x, scale)
    return from_log_hazard(log_hazard(shape2 * z) + np.log(shape1))


def cdf(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    z = log_ratio(x, scale)
    return -np.expm1(-shape1 * softplus(shape2 * z))


def sf(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    z = log_ratio(x, scale)
    return np.exp(-shape1 * softplus(shape2 * z))


def logsf(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return log P(X > x)."""
    z = log_ratio(x, scale)
    return -shape1 * softplus(shape2 * z)


def score(x: Real, shape1: Real, shape2: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = log_ratio(x, scale)
    by_shape1 = 1 / shape1 - softplus(shape2 * z)
    v1 = expit(-shape2 * z)
    v2 = expit(shape2 * z)
    by_shape2 = v1 * z + 1 / shape2 - shape1 * v2 * z
    by_scale = shape1 * shape2 * v2 / scale - shape2 * v1 / scale
    return by_shape1, by_shape2, by_scale


def score_log_odds(x: Real, shape1: Real, shape2: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = log_ratio(x, scale)
    v1 = log_hazard(shape2 * z)
    by_shape1 = np.exp(v1 + softplus(-from_log_hazard(v1 + np.log(shape1))))
    v2 = np.exp(-v1 - softplus(-shape2 * z))
    by_shape2 = by_shape1 * shape1 * v2 * z
    by_scale = -by_shape1 * shape1 * shape2 * v2 / scale
    return by_shape1, by_shape2, by_scale


def from_log_odds(t: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return scaled_exp(scale, from_log_hazard(log_hazard(t) - np.log(shape1)) / shape2)


def ppf(q: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    return scaled_exp(scale, from_log_hazard(np.log(-np.log1p(-q)) - np.log(shape1)) / shape2)


def isf(q: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return the x with P(X > x) = q."""
    return scaled_exp(scale, from_log_hazard(np.log(-np.log(q)) - np.log(shape1)) / shape2)


def log_moment(k: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return k * np.log(scale) + gammaln(k / shape2 + 1) + log_poch(shape1, -k / shape2)


def lev(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return E min(X, x)."""
    log_mean = gammaln(1 + 1 / shape2) + log_poch(shape1, -1 / shape2) + np.log(scale)
    z = log_ratio(x, scale)
    return np.exp(log_mean - softplus(-beta_log_odds(1 / shape2, shape1 - 1 / shape2, shape2 * z)))


def stop_loss(x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    log_mean = gammaln(1 + 1 / shape2) + log_poch(shape1, -1 / shape2) + np.log(scale)
    z = log_ratio(x, scale)
    return np.exp(log_mean - softplus(beta_log_odds(1 / shape2, shape1 - 1 / shape2, shape2 * z)))
