"""GEW: the generator of Ristić and Balakrishnan on an exponentiated Weibull.

Generated from derivations/gew.py. Edit that file, not this one.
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
    return (
        log_reversed * (delta - 1)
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
    return -gamma_log_odds(delta, np.exp(log_reversed), log_reversed)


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
    by_delta = log_reversed - digamma(delta)
    by_alpha = (delta - 1) / alpha + 1 / alpha - softplus(-weibull)
    v2 = np.exp(beta * z)
    v3 = expit(-weibull)
    v4 = np.exp(beta * z + softplus(-weibull))
    v5 = np.exp(-v1 - softplus(weibull))
    by_beta = z + 1 / beta - v2 * z - v3 * v4 * z * (1 - alpha) - v4 * v5 * z * (delta - 1)
    by_tau = (
        (beta - 1) / tau
        + 1 / tau
        - beta * v2 / tau
        - beta * v3 * v4 * (1 - alpha) / tau
        - beta * v4 * v5 * (delta - 1) / tau
    )
    return by_delta, by_alpha, by_beta, by_tau


def score_log_odds(x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    v1 = log_hazard(-weibull)
    log_reversed = v1 + np.log(alpha)
    v2 = np.exp(log_reversed)
    by_delta = -gamma_log_odds_by_shape(delta, v2, log_reversed)
    v3 = gamma_log_odds(delta, v2, log_reversed)
    v4 = np.exp(delta * log_reversed + softplus(-v3) + softplus(v3) - v2 - gammaln(delta))
    by_alpha = -v4 / alpha
    v5 = np.exp(beta * z + softplus(-weibull))
    v6 = np.exp(-v1 - softplus(weibull))
    by_beta = v4 * v5 * v6 * z
    by_tau = beta * v4 * v5 * v6 / tau
    return by_delta, by_alpha, by_beta, by_tau


def from_log_odds(t: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the x with log(F/S) = t."""
    weibull = -from_log_hazard(gamma_log_quantile(delta, -t) - np.log(alpha))
    return scaled_exp(1 / tau, log_hazard(weibull) / beta)
