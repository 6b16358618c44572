"""The beta law in log-odds, of the probability and of the point alike, so both ends are sharp."""

import math

import numpy as np
from scipy.special import betainc, betaincc, expit, gammaln

from ruinx._ext import fractions
from ruinx._special import Real
from ruinx._special.elementary import log1mexp, softplus
from ruinx._special.gamma import log_poch
from ruinx._special.roots import invert_log_odds


def log_beta(a: Real, b: Real) -> Real:
    """Return log B(a, b)."""
    return gammaln(np.minimum(a, b)) - log_poch(np.maximum(a, b), np.minimum(a, b))


def beta_log_odds(a: float, b: float, y: Real) -> Real:
    """Return log(I/(1 − I)) for the regularized incomplete beta function I at expit(y)."""
    y = np.atleast_1d(y)
    odds = np.empty(y.shape)
    left = y <= 0
    odds[left], odds[~left] = _left_half(a, b, y[left]), -_left_half(b, a, -y[~left])
    return odds


def beta_quantile_odds(a: float, b: float, t: Real) -> Real:
    """Return the y at which `beta_log_odds` is t."""
    return invert_log_odds(_curve, (float(a), float(b)), t, centre=math.log(a / b))


def log_kernel(a: Real, b: Real, y: Real) -> Real:
    """Return log(xᵃ (1 − x)ᵇ/B(a, b)) at x = expit(y), which is the log density of y."""
    return -a * softplus(-y) - b * softplus(y) - log_beta(a, b)


def _curve(y: Real, a: float, b: float) -> tuple[Real, Real]:
    odds = beta_log_odds(a, b, y)
    return odds, log_kernel(a, b, y) + softplus(odds) + softplus(-odds)


def _left_half(a: float, b: float, y: Real) -> Real:
    x = expit(y)
    below = betainc(a, b, x)
    above = 1 - below
    high = below > 0.99
    above[high] = betaincc(a, b, x[high])
    odds = np.log(below) - np.log(above)
    # SciPy's intermediate powers underflow some way before its result does.
    if (far := (below < 1e-200) | (y < -600)).any():
        tail = _log_lower(a, b, y[far])
        odds[far] = tail - log1mexp(tail)
    if (far := (above < 1e-200) & (y >= -600)).any():
        odds[far] = -_log_lower(b, a, -y[far])
    return odds


def _log_lower(a: float, b: float, y: Real) -> Real:
    """Return log I well below the mean, by its continued fraction."""
    return log_kernel(a, b, y) - np.log(a * fractions.lower_beta(a, b, expit(y)))
