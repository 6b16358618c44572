"""The cubic transmutation of a CDF (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/cubic_transmuted.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit

from ruinx._special import Real
from ruinx._special.elementary import log_blend, softplus


def log_odds(t: Real, p: Real) -> Real:
    """Return the new log-odds from the base's."""
    above = -softplus(t)
    below = -softplus(-t)
    return (
        t
        + log_blend(p, 0, below + np.log(3 - 2 * np.exp(below)))
        - log_blend(p, 0, above + np.log(3 - 2 * np.exp(above)))
    )


def log_slope(t: Real, p: Real) -> Real:
    """Return the logarithm of the factor on the density."""
    above = -softplus(t)
    below = -softplus(-t)
    return log_blend(p, 0, above + below + np.log(6))


def score(t: Real, p: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_slope`."""
    above = -softplus(t)
    below = -softplus(-t)
    v1 = log_blend(p, 0, above + below + np.log(6))
    v2 = np.exp(above + below - v1)
    by_t = 6 * p * v2 * (expit(-t) - expit(t))
    by_p = 6 * v2 - np.exp(-v1)
    return by_t, by_p


def score_log_odds(t: Real, p: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    above = -softplus(t)
    v1 = np.exp(above)
    v2 = expit(t)
    v3 = log_blend(p, 0, above + np.log(3 - 2 * v1))
    v4 = np.exp(above - v3)
    below = -softplus(-t)
    v5 = np.exp(below)
    v6 = expit(-t)
    v7 = log_blend(p, 0, below + np.log(3 - 2 * v5))
    v8 = np.exp(below - v7)
    by_t = (
        p * v8 * (3 - 2 * v5) * (v6 - 2 * v5 * v6 / (3 - 2 * v5))
        + 1
        - p * v4 * (3 - 2 * v1) * (2 * v1 * v2 / (3 - 2 * v1) - v2)
    )
    by_p = v8 * (3 - 2 * v5) + np.exp(-v3) - v4 * (3 - 2 * v1) - np.exp(-v7)
    return by_t, by_p


def small_root(q: Real, p: Real) -> Real:
    """Return the G that is mapped to q ≤ 1/2."""
    rest = 1 - p
    G = 2 * q / (rest + np.sqrt(8 * p * q + rest**2))
    for _ in range(5):
        G = (G**2 * p * (3 - 4 * G) + q) / (6 * G * p * (1 - G) + rest)
    return G


def inverse(t: Real, p: Real) -> Real:
    """Return the base's log-odds from the new ones."""
    level = -np.abs(t)
    root = small_root(expit(level), p)
    smaller = np.where(
        level > -600,
        np.log(root) - np.log1p(-root),
        np.where(p == 1, level / 2 - np.log(3) / 2, level - np.log1p(-p)),
    )
    return -smaller * np.sign(t)
