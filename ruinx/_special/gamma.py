"""The gamma law of rate 1, with both tails in logarithms and a fast quantile."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import gammainc, gammaincc, gammaln

from ruinx._ext import fractions
from ruinx._special import Real
from ruinx._special.elementary import log1mexp, log1prel2, log_ratio, softplus
from ruinx._special.roots import invert_log_odds

_STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188]
_STIRLING_FROM = 20


def log_poch(a: Real, k: Real) -> Real:
    """Return log(Γ(a + k)/Γ(a)), without the cancellation of a large a."""
    far = (a - 0.5) * np.log1p(k / a) + k * np.log(a + k) - k + _stirling(a + k) - _stirling(a)
    return np.where(np.minimum(a, a + k) < _STIRLING_FROM, gammaln(a + k) - gammaln(a), far)


def gamma_logpdf(a: float, z: Real) -> Real:
    """Return log(z^(a−1) e^(−z)/Γ(a))."""
    if a < 1000:
        return (a - 1) * np.log(z) - z - gammaln(a)
    return _log_kernel(a, z, np.log(z)) - np.log(z)


def gamma_log_odds(a: float, z: Real, log_z: Real) -> Real:
    """Return log(P(a, z)/Q(a, z)); `log_z` takes over where z has underflowed."""
    z, log_z = np.broadcast_arrays(np.atleast_1d(z), log_z)
    # SciPy is several times slower for Q than for P below z = 1.1, so go by P while it is safe.
    left = z < (max(a, 1.1) if a > 0.01 else a)
    tail = np.empty(z.shape)
    tail[left], tail[~left] = gammainc(a, z[left]), gammaincc(a, z[~left])
    tail = np.log(tail)
    # For large shapes SciPy loses digits outside the central few standard deviations.
    far = (tail < (-10 if a > 200 else -600)) & (z < np.inf) | (z < 1e-300)
    for side, fraction in (
        (far & left, fractions.lower_gamma),
        (far & ~left, fractions.upper_gamma),
    ):
        if side.any():
            tail[side] = _log_kernel(a, z[side], log_z[side]) - np.log(fraction(a, z[side]))
    odds = tail - log1mexp(tail)
    return np.where(left, odds, -odds)


def gamma_log_odds_by_shape(a: float, z: Real, log_z: Real) -> Real:
    """Return the derivative of `gamma_log_odds` in a, which has no closed form, to nine digits."""
    step = 1e-5 * min(a, math.sqrt(a))
    return (gamma_log_odds(a + step, z, log_z) - gamma_log_odds(a - step, z, log_z)) / (2 * step)


def gamma_log_quantile(a: float, t: Real) -> Real:
    """Return the logarithm of the z at which `gamma_log_odds` is t."""
    return invert_log_odds(_curve, (float(a),), t, centre=math.log(a))


def _curve(y: Real, a: float) -> tuple[Real, Real]:
    z = np.exp(y)
    odds = gamma_log_odds(a, z, y)
    return odds, _log_kernel(a, z, y) + softplus(odds) + softplus(-odds)


def _stirling(a: Real) -> Real:
    """Return what Stirling's formula lacks of log Γ(a)."""
    return polyval(1 / a / a, _STIRLING) / a


def _log_kernel(a: float, z: Real, log_z: Real) -> Real:
    """Return log(zᵃ e^(−z)/Γ(a)), measured from its peak when a is large."""
    if a < _STIRLING_FROM:
        return a * log_z - z - gammaln(a)
    u = (z - a) / a
    log_share = np.where(z > 1e-300, log_ratio(z, a), log_z - math.log(a))
    fall = np.where(np.abs(u) < 0.5, u * u * log1prel2(u), u - log_share)
    return 0.5 * math.log(a / (2 * math.pi)) - _stirling(a) - a * fall
