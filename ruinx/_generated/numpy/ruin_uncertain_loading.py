"""Exponential claims with a prior on v = loading/(1 + loading) (Gómez-Déniz and others 2019).

Generated from derivations/ruin_uncertain_loading.py. Edit that file, not this one.
"""

import numpy as np

from ruinx._special import Real
from ruinx._special.beta_mixing import log_beta_laplace
from ruinx._special.elementary import exprel2


def confluent_hypergeometric_psi(u: Real, a: Real, b: Real, sigma: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    log_mass = log_beta_laplace(a, b, sigma)
    return b * np.exp(log_beta_laplace(a, b + 1, rate * u + sigma) - log_mass) / (a + b)


def confluent_hypergeometric_severity(
    u: Real, y: Real, a: Real, b: Real, sigma: Real, rate: Real
) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    log_mass = log_beta_laplace(a, b, sigma)
    psi = b * np.exp(log_beta_laplace(a, b + 1, rate * u + sigma) - log_mass) / (a + b)
    return -psi * np.expm1(-rate * y)


def beta_psi(u: Real, a: Real, b: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return b * np.exp(log_beta_laplace(a, b + 1, rate * u)) / (a + b)


def beta_severity(u: Real, y: Real, a: Real, b: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    psi = b * np.exp(log_beta_laplace(a, b + 1, rate * u)) / (a + b)
    return -psi * np.expm1(-rate * y)


def power_psi(u: Real, a: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return np.exp(log_beta_laplace(a, 2, rate * u)) / (a + 1)


def power_severity(u: Real, y: Real, a: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    psi = np.exp(log_beta_laplace(a, 2, rate * u)) / (a + 1)
    return -psi * np.expm1(-rate * y)


def arcsine_psi(u: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return np.exp(log_beta_laplace(1 / 2, 3 / 2, rate * u)) / 2


def arcsine_severity(u: Real, y: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    psi = np.exp(log_beta_laplace(1 / 2, 3 / 2, rate * u)) / 2
    return -psi * np.expm1(-rate * y)


def uniform_psi(u: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return exprel2(-rate * u)


def uniform_severity(u: Real, y: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    psi = exprel2(-rate * u)
    return -psi * np.expm1(-rate * y)
