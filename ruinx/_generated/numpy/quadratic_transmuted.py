"""The quadratic transmutation of a CDF.

Generated from derivations/quadratic_transmuted.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit

from ruinx._special import Real
from ruinx._special.elementary import log_blend, softplus


def log_odds(t: Real, lam: Real) -> Real:
    """Return the new log-odds from the base's."""
    above = -softplus(t)
    below = -softplus(-t)
    return t + log_blend(-lam, 0, below) - log_blend(lam, 0, above)


def log_slope(t: Real, lam: Real) -> Real:
    """Return the logarithm of the factor on the density."""
    above = -softplus(t)
    below = -softplus(-t)
    return log_blend(lam / 2 + 1 / 2, below, above) + np.log(2)


def score(t: Real, lam: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_slope`."""
    above = -softplus(t)
    below = -softplus(-t)
    v1 = log_blend(lam / 2 + 1 / 2, below, above)
    v2 = np.exp(above - v1)
    v3 = np.exp(below - v1)
    by_t = v3 * (1 / 2 - lam / 2) * expit(-t) - v2 * (lam / 2 + 1 / 2) * expit(t)
    by_lam = v2 / 2 - v3 / 2
    return by_t, by_lam


def score_log_odds(t: Real, lam: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    above = -softplus(t)
    v1 = log_blend(lam, 0, above)
    v2 = np.exp(above - v1)
    below = -softplus(-t)
    v3 = log_blend(-lam, 0, below)
    v4 = np.exp(below - v3)
    by_t = lam * v2 * expit(t) + 1 - lam * v4 * expit(-t)
    by_lam = np.exp(-v3) + np.exp(-v1) - v2 - v4
    return by_t, by_lam


def inverse(t: Real, lam: Real) -> Real:
    """Return the base's log-odds from the new ones."""
    v1 = np.log1p(-lam)
    v2 = np.log1p(lam)
    above = -softplus(t)
    below = -softplus(-t)
    log_root = np.logaddexp(above + 2 * v2, below + 2 * v1) / 2
    return t + np.logaddexp(v1, log_root) - np.logaddexp(v2, log_root)
