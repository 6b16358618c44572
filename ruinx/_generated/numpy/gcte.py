"""GCTE: a gamma claim whose rate is CTE (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/gcte.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, exprel, gammaln

from ruinx._special import Real
from ruinx._special.elementary import (
    exprel2,
    log1mexp,
    log1p_ratio,
    log1prel,
    log1prel2,
    log_blend,
    log_ratio,
    softplus,
)
from ruinx._special.gamma import log_poch


def logpdf(x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return the logarithm of the density."""
    log1 = log1p_ratio(theta, x)
    log2 = log1p_ratio(2 * theta, x)
    gap = log1p_ratio(theta, 2 * theta + x)
    return (
        log_blend(
            p, log1 * (-alpha - 1), log1mexp(gap * (-alpha - 1)) + np.log(6) - log2 * (alpha + 1)
        )
        + np.log(alpha * theta)
        - 2 * np.log(x)
    )


def log_odds(x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return log(F/S)."""
    log1 = log1p_ratio(theta, x)
    log2 = log1p_ratio(2 * theta, x)
    gap = log1p_ratio(theta, 2 * theta + x)
    below = log_blend(p, -alpha * log1, np.log(3 - 2 * np.exp(-alpha * gap)) - alpha * log2)
    single = log1mexp(-alpha * log1)
    log3 = log1p_ratio(3 * theta, x)
    near = np.log(2 * np.expm1(-alpha * log3) - 3 * np.expm1(-alpha * log2))
    e = theta / x
    rest2 = alpha**2 * exprel2(-2 * alpha * e * log1prel(2 * e)) * log1prel(
        2 * e
    ) ** 2 + alpha * log1prel2(2 * e)
    rest3 = alpha**2 * exprel2(-3 * alpha * e * log1prel(3 * e)) * log1prel(
        3 * e
    ) ** 2 + alpha * log1prel2(3 * e)
    far = 2 * log_ratio(theta, x) + np.log(18 * rest3 - 12 * rest2)
    above = log_blend(p, single, np.where(e * (alpha + 1) < 1, far, near))
    return below - above


def cdf(x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, alpha, theta, p))


def sf(x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, alpha, theta, p))


def logsf(x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, alpha, theta, p))


def score(x: Real, alpha: Real, theta: Real, p: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    log1 = log1p_ratio(theta, x)
    log2 = log1p_ratio(2 * theta, x)
    gap = log1p_ratio(theta, 2 * theta + x)
    v1 = log1mexp(gap * (-alpha - 1))
    v2 = log_blend(p, log1 * (-alpha - 1), v1 + np.log(6) - log2 * (alpha + 1))
    v3 = np.exp(log1 * (-alpha - 1) - v2)
    v4 = np.expm1(-gap * (-alpha - 1))
    v5 = np.exp(v1 - log2 * (alpha + 1) - v2)
    by_alpha = 6 * p * v5 * (gap / v4 - log2) + 1 / alpha - log1 * v3 * (1 - p)
    by_theta = (
        6
        * p
        * v5
        * (
            -2 * (alpha + 1) / (2 * theta + x)
            - (-alpha - 1)
            * (1 / (3 * theta + x) - 2 * theta / ((2 * theta + x) * (3 * theta + x)))
            / v4
        )
        + v3 * (1 - p) * (-alpha - 1) / (theta + x)
        + 1 / theta
    )
    by_p = 6 * v5 - v3
    return by_alpha, by_theta, by_p


def score_log_odds(x: Real, alpha: Real, theta: Real, p: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    log1 = log1p_ratio(theta, x)
    log2 = log1p_ratio(2 * theta, x)
    gap = log1p_ratio(theta, 2 * theta + x)
    v1 = np.exp(-alpha * gap)
    v2 = log_blend(p, -alpha * log1, np.log(3 - 2 * v1) - alpha * log2)
    v3 = np.exp(-alpha * log1 - v2)
    v4 = np.expm1(alpha * log1)
    single = log1mexp(-alpha * log1)
    v5 = np.expm1(-alpha * log2)
    log3 = log1p_ratio(3 * theta, x)
    v6 = np.expm1(-alpha * log3)
    near = np.log(2 * v6 - 3 * v5)
    v7 = log_blend(p, single, near)
    v8 = np.exp(single - v7)
    v9 = np.exp(-alpha * log2 - v2)
    v10 = np.exp(-alpha * log2)
    v11 = np.exp(-alpha * log3)
    v12 = np.exp(near - v7)
    by_alpha = (
        p * v9 * (3 - 2 * v1) * (2 * gap * v1 / (3 - 2 * v1) - log2)
        - log1 * v3 * (1 - p)
        - log1 * v8 * (1 - p) / v4
        - p * v12 * (3 * log2 * v10 - 2 * log3 * v11) / (2 * v6 - 3 * v5)
    )
    by_theta = (
        p
        * v9
        * (3 - 2 * v1)
        * (
            2
            * alpha
            * v1
            * (1 / (3 * theta + x) - 2 * theta / ((2 * theta + x) * (3 * theta + x)))
            / (3 - 2 * v1)
            - 2 * alpha / (2 * theta + x)
        )
        - alpha * v3 * (1 - p) / (theta + x)
        - alpha * v8 * (1 - p) / (v4 * (theta + x))
        - p
        * v12
        * (6 * alpha * v10 / (2 * theta + x) - 6 * alpha * v11 / (3 * theta + x))
        / (2 * v6 - 3 * v5)
    )
    by_p = v8 + v9 * (3 - 2 * v1) - v12 - v3
    return by_alpha, by_theta, by_p


def log_moment(k: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return (
        k * np.log(theta)
        + gammaln(2 - k)
        + log_blend(
            p,
            -np.log(1 - k),
            np.log(3 * 2**k * (np.log(3) - np.log(2)) * exprel((k - 1) * (np.log(3) - np.log(2)))),
        )
        + log_poch(alpha, k)
    )
