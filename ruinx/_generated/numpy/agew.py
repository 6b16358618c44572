"""AGEW: the gamma generator on an exponentiated Weibull (Paksaranuwat 2016).

Generated from derivations/agew.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import digamma, expit, gammaln

from ruinx._special import Real
from ruinx._special.elementary import from_log_hazard, log_hazard, log_product, scaled_exp, softplus
from ruinx._special.gamma import gamma_log_odds, gamma_log_odds_by_shape, gamma_log_quantile


def logpdf(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the logarithm of the density."""
    z = log_product(tau, x)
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
    z = log_product(tau, x)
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
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    v1 = log_hazard(-weibull)
    log_reversed = v1 + np.log(alpha)
    v2 = from_log_hazard(log_reversed)
    odds = -v2
    h = log_hazard(odds)
    by_delta = h - digamma(delta)
    v3 = np.exp(log_reversed + softplus(-v2))
    v4 = np.exp(-h - softplus(-odds))
    by_alpha = 1 / alpha - softplus(-weibull) - v3 * v4 * (delta - 1) / alpha
    v5 = np.exp(beta * z)
    v6 = expit(-weibull)
    v7 = np.exp(beta * z + softplus(-weibull))
    v8 = np.exp(-v1 - softplus(weibull))
    by_beta = (
        v3 * v4 * v7 * v8 * z * (delta - 1) + z + 1 / beta - v5 * z - v6 * v7 * z * (1 - alpha)
    )
    by_tau = (
        beta * v3 * v4 * v7 * v8 * (delta - 1) / tau
        + (beta - 1) / tau
        + 1 / tau
        - beta * v5 / tau
        - beta * v6 * v7 * (1 - alpha) / tau
    )
    return by_delta, by_alpha, by_beta, by_tau


def score_log_odds(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    v1 = log_hazard(-weibull)
    log_reversed = v1 + np.log(alpha)
    v2 = from_log_hazard(log_reversed)
    odds = -v2
    h = log_hazard(odds)
    v3 = np.exp(h)
    by_delta = gamma_log_odds_by_shape(delta, v3, h)
    v4 = np.exp(log_reversed + softplus(-v2))
    v5 = np.exp(-h - softplus(-odds))
    v6 = gamma_log_odds(delta, v3, h)
    v7 = np.exp(delta * h + softplus(-v6) + softplus(v6) - v3 - gammaln(delta))
    by_alpha = -v4 * v5 * v7 / alpha
    v8 = np.exp(beta * z + softplus(-weibull))
    v9 = np.exp(-v1 - softplus(weibull))
    by_beta = v4 * v5 * v7 * v8 * v9 * z
    by_tau = beta * v4 * v5 * v7 * v8 * v9 / tau
    return by_delta, by_alpha, by_beta, by_tau


def from_log_odds(t: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the x with log(F/S) = t."""
    weibull = -from_log_hazard(
        log_hazard(-from_log_hazard(gamma_log_quantile(delta, t))) - np.log(alpha)
    )
    return scaled_exp(1 / tau, log_hazard(weibull) / beta)
