"""AGEW: the gamma generator on an exponentiated Weibull (Paksaranuwat 2016).

Generated from derivations/agew.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import digamma, expit, gammaln

from ruinx._special import Real
from ruinx._special.elementary import from_log_hazard, log_hazard, softplus
from ruinx._special.gamma import gamma_log_odds, gamma_log_odds_by_shape, gamma_log_quantile


def logpdf(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the logarithm of the density."""
    z = np.log(tau) + np.log(x)
    weibull = from_log_hazard(beta * z)
    log_reversed = log_hazard(-weibull) + np.log(alpha)
    odds = -from_log_hazard(log_reversed)
    h = log_hazard(odds)
    return (
        h * (delta - 1)
        + z * (beta - 1)
        + (1 - alpha) * softplus(-weibull)
        + np.log(alpha * beta * tau)
        - gammaln(delta)
        - np.exp(beta * z)
    )


def log_odds(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return log(F/S)."""
    z = np.log(tau) + np.log(x)
    weibull = from_log_hazard(beta * z)
    log_reversed = log_hazard(-weibull) + np.log(alpha)
    odds = -from_log_hazard(log_reversed)
    h = log_hazard(odds)
    return gamma_log_odds(delta, np.exp(h), h)


def cdf(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, delta, alpha, beta, tau))


def sf(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, delta, alpha, beta, tau))


def logsf(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, delta, alpha, beta, tau))


def score(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = np.log(tau) + np.log(x)
    weibull = from_log_hazard(beta * z)
    v1 = log_hazard(-weibull)
    log_reversed = v1 + np.log(alpha)
    v2 = from_log_hazard(log_reversed)
    odds = -v2
    h = log_hazard(odds)
    by_delta = h - digamma(delta)
    v3 = np.exp(log_reversed + softplus(-v2))
    v4 = log_hazard(odds)
    v5 = np.exp(-v4 - softplus(-odds))
    by_alpha = 1 / alpha - softplus(-weibull) - v3 * v5 * (delta - 1) / alpha
    v6 = np.exp(beta * z)
    v7 = expit(-weibull)
    v8 = from_log_hazard(beta * z)
    v9 = np.exp(beta * z + softplus(-v8))
    v10 = np.exp(-v1 - softplus(weibull))
    by_beta = (
        v10 * v3 * v5 * v9 * z * (delta - 1) + z + 1 / beta - v6 * z - v7 * v9 * z * (1 - alpha)
    )
    by_tau = (
        beta * v10 * v3 * v5 * v9 * (delta - 1) / tau
        + (beta - 1) / tau
        + 1 / tau
        - beta * v6 / tau
        - beta * v7 * v9 * (1 - alpha) / tau
    )
    return by_delta, by_alpha, by_beta, by_tau


def score_log_odds(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = np.log(tau) + np.log(x)
    weibull = from_log_hazard(beta * z)
    v1 = log_hazard(-weibull)
    log_reversed = v1 + np.log(alpha)
    v2 = from_log_hazard(log_reversed)
    odds = -v2
    h = log_hazard(odds)
    v3 = np.exp(h)
    by_delta = gamma_log_odds_by_shape(delta, v3, h)
    v4 = np.exp(log_reversed + softplus(-v2))
    v5 = log_hazard(odds)
    v6 = np.exp(-v5 - softplus(-odds))
    v7 = gamma_log_odds(delta, v3, h)
    v8 = np.exp(delta * h + softplus(-v7) + softplus(v7) - v3 - gammaln(delta))
    by_alpha = -v4 * v6 * v8 / alpha
    v9 = from_log_hazard(beta * z)
    v10 = np.exp(beta * z + softplus(-v9))
    v11 = np.exp(-v1 - softplus(weibull))
    by_beta = v10 * v11 * v4 * v6 * v8 * z
    by_tau = beta * v10 * v11 * v4 * v6 * v8 / tau
    return by_delta, by_alpha, by_beta, by_tau


def from_log_odds(t: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the x with log(F/S) = t."""
    weibull = -from_log_hazard(
        log_hazard(-from_log_hazard(gamma_log_quantile(delta, t))) - np.log(alpha)
    )
    return np.exp(log_hazard(weibull) / beta) / tau
