"""The Wang-PH transform (Ieosanurak and Moumeesri 2025): proportional hazards, then Wang's.

Generated from derivations/wang_ph.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit

from ruinx._special import Real
from ruinx._special.elementary import from_log_hazard, log_hazard, softplus
from ruinx._special.normal import normal_log_odds, normal_score


def log_odds(t: Real, theta: Real, c: Real) -> Real:
    """Return the new log-odds from the base's."""
    z = normal_score(from_log_hazard(log_hazard(t) + np.log(c)))
    return normal_log_odds(theta + z)


def log_slope(t: Real, theta: Real, c: Real) -> Real:
    """Return the logarithm of the factor on the density."""
    v1 = np.log(c)
    z = normal_score(from_log_hazard(v1 + log_hazard(t)))
    return v1 + (1 - c) * softplus(t) - theta**2 / 2 - theta * z


def score(t: Real, theta: Real, c: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_slope`."""
    v1 = log_hazard(t)
    v2 = from_log_hazard(v1 + np.log(c))
    v3 = softplus(-v2)
    v4 = np.exp(v1 + v3)
    z = normal_score(v2)
    v5 = np.exp(z**2 / 2 - v3 - softplus(v2))
    by_t = (1 - c) * expit(t) - np.sqrt(2) * np.sqrt(np.pi) * c * theta * v4 * v5 * np.exp(
        -v1 - softplus(-t)
    )
    by_theta = -theta - z
    by_c = 1 / c - np.sqrt(2) * np.sqrt(np.pi) * theta * v4 * v5 - softplus(t)
    return by_t, by_theta, by_c


def score_log_odds(t: Real, theta: Real, c: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    v1 = log_hazard(t)
    v2 = from_log_hazard(v1 + np.log(c))
    v3 = softplus(-v2)
    v4 = np.exp(v1 + v3)
    z = normal_score(v2)
    v5 = np.exp(z**2 / 2 - v3 - softplus(v2))
    v6 = normal_log_odds(theta + z)
    v7 = np.exp(softplus(-v6) + softplus(v6) - (theta + z) ** 2 / 2)
    by_t = c * v4 * v5 * v7 * np.exp(-v1 - softplus(-t))
    by_theta = np.sqrt(2) * v7 / (2 * np.sqrt(np.pi))
    by_c = v4 * v5 * v7
    return by_t, by_theta, by_c


def inverse(t: Real, theta: Real, c: Real) -> Real:
    """Return the base's log-odds from the new ones."""
    z = normal_score(t) - theta
    odds = normal_log_odds(z)
    h = log_hazard(odds) - np.log(c)
    return from_log_hazard(h)
