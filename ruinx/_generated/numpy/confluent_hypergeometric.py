"""The confluent hypergeometric family on (0, 1): a beta density tilted by exp(−σx).

Generated from derivations/confluent_hypergeometric.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, xlog1py, xlogy

from ruinx._special import Real
from ruinx._special.beta import log_beta
from ruinx._special.elementary import softplus
from ruinx._special.gamma import log_poch
from ruinx._special.tilted_beta import log_kummer, tilted_beta_log_odds, tilted_beta_quantile_odds


def logpdf(x: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return the logarithm of the density."""
    return (
        xlog1py(b - 1, -x)
        + xlogy(a - 1, x)
        - sigma * x
        - log_beta(a, b)
        - log_kummer(a, a + b, -sigma)
    )


def log_odds(x: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return log(F/S)."""
    return tilted_beta_log_odds(a, b, sigma, np.log(x) - np.log1p(-x))


def cdf(x: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, a, b, sigma))


def sf(x: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, a, b, sigma))


def logsf(x: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, a, b, sigma))


def from_log_odds(t: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return expit(tilted_beta_quantile_odds(a, b, sigma, t))


def log_moment(k: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return (
        log_kummer(a + k, a + b + k, -sigma)
        + log_poch(a, k)
        - log_kummer(a, a + b, -sigma)
        - log_poch(a + b, k)
    )


def mgf(t: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return np.exp(log_kummer(a, a + b, t - sigma) - log_kummer(a, a + b, -sigma))
