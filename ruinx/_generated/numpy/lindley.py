"""The Lindley family: an exponential and a gamma of shape 2, of one rate, mixed.

Generated from derivations/lindley.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import gammaln

from ruinx._special import Real
from ruinx._special.elementary import log1prel2, log_expm1


def logpdf(x: Real, beta: Real) -> Real:
    """Return the logarithm of the density."""
    return np.log1p(x) + 2 * np.log(beta) - beta * x - np.log1p(beta)


def log_odds(x: Real, beta: Real) -> Real:
    """Return log(F/S)."""
    weight = beta / (beta + 1)
    w = weight * x
    excess = w * log1prel2(w)
    hazard = w * (beta + excess)
    return log_expm1(hazard)


def cdf(x: Real, beta: Real) -> Real:
    """Return P(X ≤ x)."""
    weight = beta / (beta + 1)
    w = weight * x
    excess = w * log1prel2(w)
    hazard = w * (beta + excess)
    return -np.expm1(-hazard)


def sf(x: Real, beta: Real) -> Real:
    """Return P(X > x)."""
    weight = beta / (beta + 1)
    w = weight * x
    excess = w * log1prel2(w)
    hazard = w * (beta + excess)
    return np.exp(-hazard)


def logsf(x: Real, beta: Real) -> Real:
    """Return log P(X > x)."""
    weight = beta / (beta + 1)
    w = weight * x
    excess = w * log1prel2(w)
    hazard = w * (beta + excess)
    return -hazard


def score(x: Real, beta: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    by_beta = 2 / beta - x - 1 / (beta + 1)
    return (by_beta,)


def score_log_odds(x: Real, beta: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    weight = beta / (beta + 1)
    w = weight * x
    excess = w * log1prel2(w)
    hazard = w * (beta + excess)
    return (-w * (beta + x * (beta + 1) + 2) / ((beta + 1) * (w + 1) * np.expm1(-hazard)),)


def log_moment(k: Real, beta: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return gammaln(k + 1) + np.log1p(k / (beta + 1)) - k * np.log(beta)


def mean(beta: Real) -> Real:
    """Return E X, where it is finite."""
    return (beta + 2) / (beta * (beta + 1))


def var(beta: Real) -> Real:
    """Return the variance, where it is finite."""
    return (beta**2 + 4 * beta + 2) / (beta**2 * (beta + 1) ** 2)


def lev(x: Real, beta: Real) -> Real:
    """Return E min(X, x)."""
    return -x * np.exp(-beta * x) / (beta + 1) - (beta + 2) * np.expm1(-beta * x) / (
        beta * (beta + 1)
    )


def stop_loss(x: Real, beta: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    return (x / (beta + 1) + (beta + 2) / (beta * (beta + 1))) * np.exp(-beta * x)


def mgf(t: Real, beta: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return beta**2 * (beta + 1 - t) / ((beta + 1) * (beta - t) ** 2)
