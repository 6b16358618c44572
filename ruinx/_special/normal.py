"""The normal law in log-odds, and the difference that makes the inverse Gaussian tail."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import erfc, erfcx, log_ndtr, ndtri_exp

from ruinx._special import Real
from ruinx._special.elementary import softplus

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_ASYMPTOTIC = [(-1) ** n * math.prod(range(1, 2 * n + 2, 2)) for n in range(10)]


def normal_log_odds(z: Real) -> Real:
    """Return log(Φ(z)/Φ(−z))."""
    smaller = log_ndtr(-np.abs(z))
    return np.copysign(np.log1p(-np.exp(smaller)) - smaller, z)


def normal_score(t: Real) -> Real:
    """Return the z with log(Φ(z)/Φ(−z)) = t."""
    level = -softplus(np.abs(t))
    z = ndtri_exp(level)
    if np.any(far := (z < -40) & (z > -1e8)):
        # Beyond underflow SciPy keeps only twelve digits; one Newton step restores the rest.
        z = np.where(far, z + (log_ndtr(z) - level) / z, z)
    return np.copysign(z, t)


def log_erfc_gap(u: Real, h: Real) -> Real:
    """Return log(erfc(u) − exp(−u²) erfcx(u + h)) for h > 0 and u ≥ −h/2."""
    u, h = np.broadcast_arrays(np.atleast_1d(u), h)
    at_end = erfcx(u + h)
    drop = erfcx(np.abs(u)) - at_end
    result = np.where(u > 0, np.log(drop) - u**2, np.log(erfc(u) - np.exp(-(u**2)) * at_end))
    if (close := h < 0.02 * np.maximum(1, u)).any():
        # The two terms nearly agree, so integrate the slope between them instead.
        start, half = u[close], h[close] / 2
        slopes = _erfcx_decline((start + half)[:, None] + half[:, None] * _NODES)
        result[close] = np.log(half) + np.log(slopes @ _WEIGHTS) - start**2
    return result


def _erfcx_decline(u: Real) -> Real:
    """Return minus the derivative of erfcx."""
    w = 0.5 / u**2
    far = 2 / math.sqrt(math.pi) * w * polyval(w, _ASYMPTOTIC)
    return np.where(u > 15, far, 2 / math.sqrt(math.pi) - 2 * u * erfcx(u))
