"""The Pareto family of the second kind (Lomax), which starts at 0.

Generated from derivations/pareto.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import exprel, gammaln

from ruinx._special import Real
from ruinx._special.elementary import log1p_ratio, log_expm1, softplus
from ruinx._special.gamma import log_poch


def logpdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return the logarithm of the density."""
    z = log1p_ratio(x, scale)
    return np.log(shape / scale) - z * (shape + 1)


def log_odds(x: Real, shape: Real, scale: Real) -> Real:
    """Return log(F/S)."""
    z = log1p_ratio(x, scale)
    return log_expm1(shape * z)


def cdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    z = log1p_ratio(x, scale)
    return -np.expm1(-shape * z)


def sf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    z = log1p_ratio(x, scale)
    return np.exp(-shape * z)


def logsf(x: Real, shape: Real, scale: Real) -> Real:
    """Return log P(X > x)."""
    z = log1p_ratio(x, scale)
    return -shape * z


def score(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = log1p_ratio(x, scale)
    by_shape = 1 / shape - z
    by_scale = x * (shape + 1) / (scale * (scale + x)) - 1 / scale
    return by_shape, by_scale


def score_log_odds(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = log1p_ratio(x, scale)
    v1 = np.expm1(-shape * z)
    by_shape = -z / v1
    by_scale = shape * x / (scale * v1 * (scale + x))
    return by_shape, by_scale


def from_log_odds(t: Real, shape: Real, scale: Real) -> Real:
    """Return the x with log(F/S) = t."""
    half = np.expm1(softplus(t) / (2 * shape))
    return half * scale * (half + 2)


def ppf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    half = np.expm1(-np.log1p(-q) / (2 * shape))
    return half * scale * (half + 2)


def isf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X > x) = q."""
    half = np.expm1(-np.log(q) / (2 * shape))
    return half * scale * (half + 2)


def log_moment(k: Real, shape: Real, scale: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return k * np.log(scale) + gammaln(k + 1) + log_poch(shape, -k)


def mean(shape: Real, scale: Real) -> Real:
    """Return E X, where it is finite."""
    return scale / (shape - 1)


def var(shape: Real, scale: Real) -> Real:
    """Return the variance, where it is finite."""
    return scale**2 * shape / ((shape - 2) * (shape - 1) ** 2)


def lev(x: Real, shape: Real, scale: Real) -> Real:
    """Return E min(X, x)."""
    z = log1p_ratio(x, scale)
    return scale * z * exprel(z * (1 - shape))


def stop_loss(x: Real, shape: Real, scale: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    z = log1p_ratio(x, scale)
    return scale * np.exp(z * (1 - shape)) / (shape - 1)
