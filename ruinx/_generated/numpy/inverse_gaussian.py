"""The inverse Gaussian family.

Generated from derivations/inverse_gaussian.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import erfcx, expit, log_ndtr, ndtr

from ruinx._special import Real
from ruinx._special.elementary import softplus
from ruinx._special.normal import log_erfc_gap


def logpdf(x: Real, mu: Real, shape: Real) -> Real:
    """Return the logarithm of the density."""
    excess = (x - mu) / mu
    share = excess / x
    return np.log(shape / (2 * np.pi)) / 2 - excess * shape * share / 2 - 3 * np.log(x) / 2


def log_odds(x: Real, mu: Real, shape: Real) -> Real:
    """Return log(F/S)."""
    h = np.sqrt(2) * np.sqrt(shape) / np.sqrt(x)
    excess = (x - mu) / mu
    u = excess * h / 2
    log_above = log_erfc_gap(u, h) - np.log(2)
    log_reflected = np.log(erfcx(h + u) / 2) - u**2
    log_below = np.logaddexp(log_ndtr(np.sqrt(2) * u), log_reflected)
    return log_below - log_above


def cdf(x: Real, mu: Real, shape: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, mu, shape))


def sf(x: Real, mu: Real, shape: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, mu, shape))


def logsf(x: Real, mu: Real, shape: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, mu, shape))


def score(x: Real, mu: Real, shape: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    excess = (x - mu) / mu
    share = excess / x
    by_mu = (
        -excess * shape * (-1 / mu - (x - mu) / mu**2) / (2 * x)
        - shape * share * (-1 / mu - (x - mu) / mu**2) / 2
    )
    by_shape = 1 / (2 * shape) - excess * share / 2
    return by_mu, by_shape


def score_log_odds(x: Real, mu: Real, shape: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    h = np.sqrt(2) * np.sqrt(shape) / np.sqrt(x)
    excess = (x - mu) / mu
    u = excess * h / 2
    log_above = log_erfc_gap(u, h) - np.log(2)
    log_reflected = np.log(erfcx(h + u) / 2) - u**2
    log_below = np.logaddexp(log_ndtr(np.sqrt(2) * u), log_reflected)
    ratio = np.exp(log_reflected - log_above - log_below)
    by_mu = -2 * ratio * shape / mu**2
    by_shape = 2 * ratio / mu - np.sqrt(2) * np.exp(-log_above - log_below - u**2) / (
        2 * np.sqrt(np.pi) * np.sqrt(shape) * np.sqrt(x)
    )
    return by_mu, by_shape


def mean(mu: Real, shape: Real) -> Real:
    """Return E X, where it is finite."""
    return mu


def var(mu: Real, shape: Real) -> Real:
    """Return the variance, where it is finite."""
    return mu**3 / shape


def lev(x: Real, mu: Real, shape: Real) -> Real:
    """Return E min(X, x)."""
    h = np.sqrt(2) * np.sqrt(shape) / np.sqrt(x)
    g = h * x / mu
    excess = (x - mu) / mu
    u = excess * h / 2
    log_x = np.log(x)
    log_above = log_erfc_gap(u, h) - np.log(2)
    return mu * np.exp(log_erfc_gap(-u, g)) / 2 + np.exp(log_above + log_x)


def stop_loss(x: Real, mu: Real, shape: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    log_x = np.log(x)
    h = np.sqrt(2) * np.sqrt(shape) / np.sqrt(x)
    excess = (x - mu) / mu
    u = excess * h / 2
    log_above = log_erfc_gap(u, h) - np.log(2)
    log_reflected = np.log(erfcx(h + u) / 2) - u**2
    return mu * (ndtr(-np.sqrt(2) * u) + np.exp(log_reflected)) - np.exp(log_above + log_x)


def mgf(t: Real, mu: Real, shape: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return np.exp(2 * mu * t / (np.sqrt(np.abs(2 * mu**2 * t / shape - 1)) + 1))
