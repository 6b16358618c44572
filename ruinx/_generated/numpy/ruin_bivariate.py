"""Exponential claims under the joint prior of Gómez-Déniz and others (2019, appendix A).

Generated from derivations/ruin_bivariate.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import gammaln, xlogy

from ruinx._special import Real
from ruinx._special.beta_mixing import beta_complement, log_beta_laplace
from ruinx._special.elementary import log1p_ratio, log_ratio
from ruinx._special.gamma import log_poch


def psi(u: Real, excess: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the probability of ruin for ever."""
    start = beta / (beta + excess)
    return start * np.exp(-gamma * log1p_ratio(u, sigma))


def severity(u: Real, y: Real, excess: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    log_w = log_ratio(sigma + u, y)
    start = beta / (beta + excess)
    psi = start * np.exp(-gamma * log1p_ratio(u, sigma))
    return psi * beta_complement(excess, beta + 1, gamma, log_w)


def capital(risk: Real, excess: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    start = beta / (beta + excess)
    return sigma * np.expm1(np.log(start / risk) / gamma)


def rate_logpdf(z: Real, excess: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the log density of the rate."""
    constant = (
        gamma * np.log(sigma)
        + log_poch(excess, gamma)
        - gammaln(gamma)
        - log_poch(beta + excess, gamma)
    )
    return constant + log_beta_laplace(excess + gamma, beta, sigma * z) + xlogy(gamma - 1, z)


def rate_log_moment(k: Real, excess: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return log E rateᵏ, for k < α − γ."""
    return (
        log_poch(excess, -k) + log_poch(gamma, k) - k * np.log(sigma) - log_poch(beta + excess, -k)
    )


def covariance(excess: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return Cov(v, rate)."""
    return -beta * gamma / (sigma * (beta + excess) * (excess - 1))
