"""The gamma family.

Generated from derivations/gamma.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import digamma, expit, gammaln

from ruinx._special import Real
from ruinx._special.elementary import softplus
from ruinx._special.gamma import (
    gamma_log_odds,
    gamma_log_odds_by_shape,
    gamma_log_quantile,
    gamma_logpdf,
    log_poch,
)


def logpdf(x: Real, shape: Real, rate: Real) -> Real:
    """Return the logarithm of the density."""
    z = rate * x
    return gamma_logpdf(shape, z) + np.log(rate)


def log_odds(x: Real, shape: Real, rate: Real) -> Real:
    """Return log(F/S)."""
    z = rate * x
    log_z = np.log(rate) + np.log(x)
    return gamma_log_odds(shape, z, log_z)


def cdf(x: Real, shape: Real, rate: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, shape, rate))


def sf(x: Real, shape: Real, rate: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, shape, rate))


def logsf(x: Real, shape: Real, rate: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, shape, rate))


def score(x: Real, shape: Real, rate: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = rate * x
    by_shape = np.log(z) - digamma(shape)
    by_rate = x * ((shape - 1) / z - 1) + 1 / rate
    return by_shape, by_rate


def score_log_odds(x: Real, shape: Real, rate: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = rate * x
    log_z = np.log(rate) + np.log(x)
    by_shape = gamma_log_odds_by_shape(shape, z, log_z)
    v1 = gamma_log_odds(shape, z, log_z)
    by_rate = np.exp(log_z * shape + softplus(-v1) + softplus(v1) - z - gammaln(shape)) / rate
    return by_shape, by_rate


def from_log_odds(t: Real, shape: Real, rate: Real) -> Real:
    """Return the x with log(F/S) = t."""
    log_rate = np.log(rate)
    return np.exp(gamma_log_quantile(shape, t) - log_rate)


def log_moment(k: Real, shape: Real, rate: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return log_poch(shape, k) - k * np.log(rate)


def mean(shape: Real, rate: Real) -> Real:
    """Return E X, where it is finite."""
    return shape / rate


def var(shape: Real, rate: Real) -> Real:
    """Return the variance, where it is finite."""
    return shape / rate**2


def lev(x: Real, shape: Real, rate: Real) -> Real:
    """Return E min(X, x)."""
    z = rate * x
    log_z = np.log(rate) + np.log(x)
    return (
        x * expit(-gamma_log_odds(shape, z, log_z))
        + shape * expit(gamma_log_odds(shape + 1, z, log_z)) / rate
    )


def stop_loss(x: Real, shape: Real, rate: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    z = rate * x
    log_z = np.log(rate) + np.log(x)
    return shape * expit(-gamma_log_odds(shape + 1, z, log_z)) / rate - x * expit(
        -gamma_log_odds(shape, z, log_z)
    )


def mgf(t: Real, shape: Real, rate: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return np.exp(-shape * np.log1p(-t / rate))
