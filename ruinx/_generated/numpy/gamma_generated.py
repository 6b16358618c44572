"""The gamma generator of Zografos and Balakrishnan: the cumulative hazard becomes gamma.

Generated from derivations/gamma_generated.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import digamma, gammaln

from ruinx._special import Real
from ruinx._special.elementary import from_log_hazard, log_hazard, softplus
from ruinx._special.gamma import gamma_log_odds, gamma_log_odds_by_shape, gamma_log_quantile


def log_odds(t: Real, delta: Real) -> Real:
    """Return the new log-odds from the base's."""
    h = log_hazard(t)
    return gamma_log_odds(delta, np.exp(h), h)


def log_slope(t: Real, delta: Real) -> Real:
    """Return the logarithm of the factor on the density."""
    h = log_hazard(t)
    return h * (delta - 1) - gammaln(delta)


def score(t: Real, delta: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_slope`."""
    h = log_hazard(t)
    by_t = (delta - 1) * np.exp(-h - softplus(-t))
    by_delta = h - digamma(delta)
    return by_t, by_delta


def score_log_odds(t: Real, delta: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    h = log_hazard(t)
    v1 = np.exp(h)
    v2 = gamma_log_odds(delta, v1, h)
    by_t = np.exp(-h - softplus(-t)) * np.exp(
        delta * h + softplus(-v2) + softplus(v2) - v1 - gammaln(delta)
    )
    by_delta = gamma_log_odds_by_shape(delta, v1, h)
    return by_t, by_delta


def inverse(t: Real, delta: Real) -> Real:
    """Return the base's log-odds from the new ones."""
    return from_log_hazard(gamma_log_quantile(delta, t))
