"""The beta family on (0, 1).

Generated from derivations/beta.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import digamma, expit, xlog1py, xlogy

from ruinx._special import Real
from ruinx._special.beta import beta_log_odds, beta_quantile_odds, log_beta
from ruinx._special.elementary import softplus
from ruinx._special.gamma import log_poch
from ruinx._special.tilted_beta import log_kummer


def logpdf(x: Real, a: Real, b: Real) -> Real:
    """Return the logarithm of the density."""
    return xlog1py(b - 1, -x) + xlogy(a - 1, x) - log_beta(a, b)


def log_odds(x: Real, a: Real, b: Real) -> Real:
    """Return log(F/S)."""
    point = np.log(x) - np.log1p(-x)
    return beta_log_odds(a, b, point)


def cdf(x: Real, a: Real, b: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, a, b))


def sf(x: Real, a: Real, b: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, a, b))


def logsf(x: Real, a: Real, b: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, a, b))


def score(x: Real, a: Real, b: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    v1 = digamma(a + b)
    by_a = v1 + np.log(x) - digamma(a)
    by_b = v1 + np.log1p(-x) - digamma(b)
    return by_a, by_b


def from_log_odds(t: Real, a: Real, b: Real) -> Real:
    """Return the x with log(F/S) = t."""
    return expit(beta_quantile_odds(a, b, t))


def log_moment(k: Real, a: Real, b: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return log_poch(a, k) - log_poch(a + b, k)


def mean(a: Real, b: Real) -> Real:
    """Return E X, where it is finite."""
    return a / (a + b)


def var(a: Real, b: Real) -> Real:
    """Return the variance, where it is finite."""
    return a * b / ((a + b) ** 2 * (a + b + 1))


def lev(x: Real, a: Real, b: Real) -> Real:
    """Return E min(X, x)."""
    point = np.log(x) - np.log1p(-x)
    return a * expit(beta_log_odds(a + 1, b, point)) / (a + b) + x * expit(
        -beta_log_odds(a, b, point)
    )


def stop_loss(x: Real, a: Real, b: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    point = np.log(x) - np.log1p(-x)
    return (1 - x) * expit(-beta_log_odds(a, b, point)) - b * expit(
        -beta_log_odds(a, b + 1, point)
    ) / (a + b)


def mgf(t: Real, a: Real, b: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return np.exp(log_kummer(a, a + b, t))
