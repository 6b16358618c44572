"""CTE: the cubic transmutation of an exponential (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/cte.py. Edit that file, not this one.
"""

import numpy as np
from scipy.special import expit, gammaln

from ruinx._special import Real
from ruinx._special.elementary import log_blend, log_expm1, softplus


def logpdf(x: Real, theta: Real, p: Real) -> Real:
    """Return the logarithm of the density."""
    base = log_expm1(theta * x)
    above = -softplus(base)
    below = -softplus(-base)
    return log_blend(p, 0, above + below + np.log(6)) + np.log(theta) - theta * x


def log_odds(x: Real, theta: Real, p: Real) -> Real:
    """Return log(F/S)."""
    base = log_expm1(theta * x)
    above = -softplus(base)
    below = -softplus(-base)
    return (
        base
        + log_blend(p, 0, below + np.log(3 - 2 * np.exp(below)))
        - log_blend(p, 0, above + np.log(3 - 2 * np.exp(above)))
    )


def cdf(x: Real, theta: Real, p: Real) -> Real:
    """Return P(X ≤ x)."""
    return expit(log_odds(x, theta, p))


def sf(x: Real, theta: Real, p: Real) -> Real:
    """Return P(X > x)."""
    return expit(-log_odds(x, theta, p))


def logsf(x: Real, theta: Real, p: Real) -> Real:
    """Return log P(X > x)."""
    return -softplus(log_odds(x, theta, p))


def score(x: Real, theta: Real, p: Real) -> tuple[Real, ...]:
    """Return the gradient of `logpdf`."""
    base = log_expm1(theta * x)
    v1 = np.expm1(-theta * x)
    above = -softplus(base)
    below = -softplus(-base)
    v2 = log_blend(p, 0, above + below + np.log(6))
    v3 = np.exp(above + below - v2)
    by_theta = 6 * p * v3 * (x * expit(base) / v1 - x * expit(-base) / v1) + 1 / theta - x
    by_p = 6 * v3 - np.exp(-v2)
    return by_theta, by_p


def score_log_odds(x: Real, theta: Real, p: Real) -> tuple[Real, ...]:
    """Return the gradient of `log_odds`."""
    v1 = np.expm1(-theta * x)
    base = log_expm1(theta * x)
    above = -softplus(base)
    v2 = np.exp(above)
    v3 = log_blend(p, 0, above + np.log(3 - 2 * v2))
    v4 = np.exp(above - v3)
    v5 = expit(base)
    below = -softplus(-base)
    v6 = np.exp(below)
    v7 = log_blend(p, 0, below + np.log(3 - 2 * v6))
    v8 = np.exp(below - v7)
    v9 = expit(-base)
    by_theta = (
        p * v8 * (3 - 2 * v6) * (2 * v6 * v9 * x / (v1 * (3 - 2 * v6)) - v9 * x / v1)
        - p * v4 * (3 - 2 * v2) * (v5 * x / v1 - 2 * v2 * v5 * x / (v1 * (3 - 2 * v2)))
        - x / v1
    )
    by_p = v8 * (3 - 2 * v6) + np.exp(-v3) - v4 * (3 - 2 * v2) - np.exp(-v7)
    return by_theta, by_p


def log_moment(k: Real, theta: Real, p: Real) -> Real:
    """Return log E Xᵏ, where it is finite."""
    return gammaln(k + 1) + np.log(1 + 3 * p / 2**k - p - 2 * p / 3**k) - k * np.log(theta)


def mean(theta: Real, p: Real) -> Real:
    """Return E X, where it is finite."""
    return (6 - p) / (6 * theta)


def var(theta: Real, p: Real) -> Real:
    """Return the variance, where it is finite."""
    return (36 - p**2 - 22 * p) / (36 * theta**2)


def lev(x: Real, theta: Real, p: Real) -> Real:
    """Return E min(X, x)."""
    below = -np.expm1(-theta * x)
    return below * (below * p * (3 - 4 * below) / 6 + 1) / theta


def stop_loss(x: Real, theta: Real, p: Real) -> Real:
    """Return E max(X − x, 0), where it is finite."""
    above = np.exp(-theta * x)
    rest = 1 - p
    return above * (above * p * (9 - 4 * above) / 6 + rest) / theta


def mgf(t: Real, theta: Real, p: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    second = 2 * theta / (2 * theta - t)
    return 3 * p * second * theta / (3 * theta - t) + np.where(
        p < 1, theta * (1 - p) / (theta - t), 0
    )


def small_root(q: Real, p: Real) -> Real:
    """Return the G that is mapped to q ≤ 1/2."""
    rest = 1 - p
    G = 2 * q / (rest + np.sqrt(8 * p * q + rest**2))
    for _ in range(5):
        G = (G**2 * p * (3 - 4 * G) + q) / (6 * G * p * (1 - G) + rest)
    return G


def from_log_odds(t: Real, theta: Real, p: Real) -> Real:
    """Return the x with log(F/S) = t."""
    level = -np.abs(t)
    root = small_root(expit(level), p)
    smaller = np.where(
        level > -600,
        np.log(root) - np.log1p(-root),
        np.where(p == 1, level / 2 - np.log(3) / 2, level - np.log1p(-p)),
    )
    return softplus(-smaller * np.sign(t)) / theta
