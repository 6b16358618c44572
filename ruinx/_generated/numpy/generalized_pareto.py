"""The generalized Pareto family, for a shape of either sign.

Generated from derivations/generalized_pareto.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import exprel, gammaln

from ruinx._special import Real
from ruinx._special.elementary import log1p_ratio, log1prel, log1prel2, log_expm1, softplus
from ruinx._special.gamma import log_poch


def logpdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return the logarithm of the density."""
    hazard = x * log1prel(shape * x / scale) / scale
    return -hazard * (shape + 1) - np.log(scale)


def log_odds(x: Real, shape: Real, scale: Real) -> Real:
    """Return log(F/S)."""
    end = scale / shape
    hazard = np.where(
        x > np.abs(end) / 2, log1p_ratio(x, end) / shape, x * log1prel(x / end) / scale
    )
    return log_expm1(hazard)


def cdf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    end = scale / shape
    hazard = np.where(
        x > np.abs(end) / 2, log1p_ratio(x, end) / shape, x * log1prel(x / end) / scale
    )
    return -np.expm1(-hazard)


def sf(x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    end = scale / shape
    hazard = np.where(
        x > np.abs(end) / 2, log1p_ratio(x, end) / shape, x * log1prel(x / end) / scale
    )
    return np.exp(-hazard)


def logsf(x: Real, shape: Real, scale: Real) -> Real:
    """Return log P(X > x)."""
    end = scale / shape
    hazard = np.where(
        x > np.abs(end) / 2, log1p_ratio(x, end) / shape, x * log1prel(x / end) / scale
    )
    return -hazard


def score(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    v1 = log1prel(shape * x / scale)
    hazard = v1 * x / scale
    v2 = log1prel2(shape * x / scale)
    by_shape = -hazard - x**2 * (shape + 1) * (v2 - 1 / (1 + shape * x / scale)) / scale**2
    by_scale = (
        -(shape + 1)
        * (-v1 * x / scale**2 - shape * x**2 * (v2 - 1 / (1 + shape * x / scale)) / scale**3)
        - 1 / scale
    )
    return by_shape, by_scale


def score_log_odds(x: Real, shape: Real, scale: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    v1 = log1prel(shape * x / scale)
    hazard = v1 * x / scale
    v2 = np.expm1(-hazard)
    v3 = log1prel2(shape * x / scale)
    by_shape = -(x**2) * (v3 - 1 / (1 + shape * x / scale)) / (scale**2 * v2)
    by_scale = (
        -(-v1 * x / scale**2 - shape * x**2 * (v3 - 1 / (1 + shape * x / scale)) / scale**3) / v2
    )
    return by_shape, by_scale


def from_log_odds(t: Real, shape: Real, scale: Real) -> Real:
    """Return the x with log(F/S) = t."""
    level = softplus(t)
    half = level * shape / 2
    return level * scale * (np.exp(half) + 1) * exprel(half) / 2


def ppf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    level = -np.log1p(-q)
    half = level * shape / 2
    return level * scale * (np.exp(half) + 1) * exprel(half) / 2


def isf(q: Real, shape: Real, scale: Real) -> Real:
    """Return the x with P(X > x) = q."""
    level = -np.log(q)
    half = level * shape / 2
    return level * scale * (np.exp(half) + 1) * exprel(half) / 2


def log_moment(k: Real, shape: Real, scale: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return (
        k * np.log(scale)
        + np.where(
            shape > 0,
            log_poch(1 / shape, -k) - k * np.log(shape),
            np.where(shape < 0, -k * np.log(-shape) - log_poch(1 - 1 / shape, k), 0),
        )
        + gammaln(k + 1)
    )


def mean(shape: Real, scale: Real) -> Real:
    """Return E X, where it is finite."""
    return scale / (1 - shape)


def var(shape: Real, scale: Real) -> Real:
    """Return the variance, where it is finite."""
    return scale**2 / ((1 - 2 * shape) * (1 - shape) ** 2)


def lev(x: Real, shape: Real, scale: Real) -> Real:
    """Return E min(X, x)."""
    end = scale / shape
    hazard = np.where(
        x > np.abs(end) / 2, log1p_ratio(x, end) / shape, x * log1prel(x / end) / scale
    )
    return hazard * scale * exprel(hazard * (shape - 1))


def stop_loss(x: Real, shape: Real, scale: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    end = scale / shape
    hazard = np.where(
        x > np.abs(end) / 2, log1p_ratio(x, end) / shape, x * log1prel(x / end) / scale
    )
    return scale * np.exp(hazard * (shape - 1)) / (1 - shape)
