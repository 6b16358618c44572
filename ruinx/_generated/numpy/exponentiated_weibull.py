"""The exponentiated Weibull family, as Paksaranuwat (2016) writes it.

Generated from derivations/exponentiated_weibull.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit

from ruinx._special import Real
from ruinx._special.elementary import from_log_hazard, log_hazard, log_product, scaled_exp, softplus


def logpdf(x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the logarithm of the density."""
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    return (
        z * (beta - 1)
        + (1 - alpha) * softplus(-weibull)
        + np.log(alpha * beta * tau)
        - np.exp(beta * z)
    )


def log_odds(x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return log(F/S)."""
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    log_reversed = log_hazard(-weibull) + np.log(alpha)
    return -from_log_hazard(log_reversed)


def cdf(x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, alpha, beta, tau))


def sf(x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, alpha, beta, tau))


def logsf(x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, alpha, beta, tau))


def score(x: Real, alpha: Real, beta: Real, tau: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    by_alpha = 1 / alpha - softplus(-weibull)
    v1 = np.exp(beta * z)
    v2 = expit(-weibull)
    v3 = np.exp(beta * z + softplus(-weibull))
    by_beta = z + 1 / beta - v1 * z - v2 * v3 * z * (1 - alpha)
    by_tau = (beta - 1) / tau + 1 / tau - beta * v1 / tau - beta * v2 * v3 * (1 - alpha) / tau
    return by_alpha, by_beta, by_tau


def score_log_odds(x: Real, alpha: Real, beta: Real, tau: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    z = log_product(tau, x)
    weibull = from_log_hazard(beta * z)
    v1 = log_hazard(-weibull)
    log_reversed = v1 + np.log(alpha)
    v2 = np.exp(log_reversed + softplus(-from_log_hazard(log_reversed)))
    by_alpha = -v2 / alpha
    v3 = np.exp(beta * z + softplus(-weibull))
    v4 = np.exp(-v1 - softplus(weibull))
    by_beta = v2 * v3 * v4 * z
    by_tau = beta * v2 * v3 * v4 / tau
    return by_alpha, by_beta, by_tau


def from_log_odds(t: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the x with log(F/S) = t."""
    weibull = -from_log_hazard(log_hazard(-t) - np.log(alpha))
    return scaled_exp(1 / tau, log_hazard(weibull) / beta)


def ppf(q: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the x with P(X ≤ x) = q."""
    weibull = -from_log_hazard(np.log(-np.log(q)) - np.log(alpha))
    return scaled_exp(1 / tau, log_hazard(weibull) / beta)


def isf(q: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the x with P(X > x) = q."""
    weibull = -from_log_hazard(np.log(-np.log1p(-q)) - np.log(alpha))
    return scaled_exp(1 / tau, log_hazard(weibull) / beta)
