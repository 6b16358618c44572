"""Expectations as integrals of the survival function, for laws without a closed form.

Panels end at quantiles, at breakpoints and at a geometric grid, so that neither the amount nor the
probability changes much within one. A fixed Gauss rule is then accurate to rounding error at any
scale, and all panels are evaluated in one call.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ruinx.errors import AccuracyWarning, warn
from ruinx.validation import Floats

if TYPE_CHECKING:
    from ruinx.distributions.base import Distribution

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_SMALLEST, _LARGEST = 1e-300, 1e300
_PANELS_AT_ONCE = 100_000
# Steps of 0.5 in the log of the probability near the middle, then of 4 down to 1e-304.
_LEVELS = np.exp(
    -np.concatenate([np.arange(0.5, 8, 0.5), np.arange(8, 40, 2), np.arange(40, 701, 4)])
)


def moment(law: Distribution, k: float) -> float:
    """Return E Xᵏ = ∫ k x^(k−1) S(x) dx, given that it is finite."""
    edges = _edges(law)

    def integrand(x: Floats) -> Floats:
        return k * np.exp((k - 1) * np.log(x) + law.logsf(x))

    first = np.power(edges[0], k) * (1.0 if law.support()[0] else law.sf(edges[0]))
    return float(first + _panels(integrand, edges).sum() + _beyond(law, k, edges[-1]))


def variance(law: Distribution) -> float:
    """Return the variance as two integrals of positive terms, either side of the mean."""
    mean = law.mean()
    edges = np.union1d(_edges(law), mean)
    left = _panels(lambda x: (mean - x) * law.cdf(x), edges[edges <= mean])
    right = _panels(lambda x: (x - mean) * law.sf(x), edges[edges >= mean])
    return float(2 * (left.sum() + right.sum()) + _beyond(law, 2, edges[-1]))


def lev(law: Distribution, d: Floats) -> Floats:
    """Return ∫₀ᵈ S for limits inside the support."""
    edges = np.union1d(_edges(law), d)
    edges = edges[edges <= d.max()]
    first = edges[0] * (1.0 if law.support()[0] else law.sf(edges[0]))
    return np.cumsum(np.append(first, _panels(law.sf, edges)))[np.searchsorted(edges, d)]


def stop_loss(law: Distribution, d: Floats) -> Floats:
    """Return the integral of S from d up, summed from the far end to keep small values accurate."""
    edges = np.union1d(_edges(law), d)
    edges = edges[edges >= d.min()]
    pieces = _panels(lambda x: np.exp(np.log(x) + law.logsf(x)) / x, edges)
    pieces = np.append(pieces, _beyond(law, 1, edges[-1]))
    return np.cumsum(pieces[::-1])[::-1][np.searchsorted(edges, d)]


def mgf(law: Distribution, t: float) -> float:
    """Return E exp(tX) for t ≠ 0, given that it is finite."""
    edges = _edges(law)
    low, high = law.support()
    if t < 0:
        # −t ∫ exp(tx) F(x) dx has no cancellation, however small the result.
        last = min(high, low - 745 / t)
        edges = np.union1d(edges[edges < last], np.linspace(low, last, 200))
        return float(
            -t * _panels(lambda x: np.exp(t * x) * law.cdf(x), edges).sum() + np.exp(t * last)
        )

    # The weight exp(tx) can move the mass far beyond the law's own last quantile.
    last = edges[-1]
    peak = np.max(t * edges + law.logsf(edges))
    while last < min(high, _LARGEST) and (level := t * last + law.logsf(last)) > peak - 60:
        last, peak = 1.25 * last, max(peak, level)
    farther = np.geomspace(edges[-1], last, 400)
    edges = np.union1d(np.union1d(edges, farther), np.linspace(low, last, 400))
    pieces = _panels(lambda x: np.exp(t * x + law.logsf(x)), edges)
    return float(np.exp(t * low) + t * pieces.sum())


@lru_cache(maxsize=16)
def _edges(law: Distribution) -> Floats:
    """Return panel edges from the start of the support to the end of floating point."""
    low, high = law.support()
    breaks = law._breakpoints()
    quantiles = np.concatenate([law.ppf(_LEVELS[_LEVELS > 1e-18]), law.isf(_LEVELS), breaks])
    first, last = np.clip([quantiles.min(), quantiles.max()], _SMALLEST, _LARGEST)
    if math.isfinite(law._tail().index):
        last = _LARGEST  # a moment close to the tail index gathers mass that far out
    first = low or first * 1e-8
    last = high if math.isfinite(high) else last
    grids = [quantiles, np.geomspace(first, last, 2 + int(math.log2(last) - math.log2(first)))]
    if len(breaks) < 100:
        # The density may be unbounded at a breakpoint: close in on each from both sides.
        steps = 2.0 ** -np.arange(0.0, 52.0)
        grids.append(np.outer(breaks, np.concatenate([1 - steps, 1 + steps])).ravel())
    return np.unique(np.clip(np.concatenate(grids), first, last))


def _panels(integrand: Callable[[Floats], Floats], edges: Floats) -> Floats:
    """Return the integral over each panel."""
    parts = [np.empty(0)]
    for start in range(0, len(edges) - 1, _PANELS_AT_ONCE):
        block = edges[start : start + _PANELS_AT_ONCE + 1]
        half = np.diff(block) / 2
        points = (block[:-1] + half)[:, None] + half[:, None] * _NODES
        parts.append(integrand(points) @ _WEIGHTS * half)
    return np.concatenate(parts)


def _beyond(law: Distribution, k: float, x: float) -> float:
    """Return the part of E Xᵏ past x, taking the tail for the power that it has there."""
    near, middle, far = law.logsf(x / np.array([4.0, 2.0, 1.0]))
    if far == -math.inf:
        return 0.0
    power, drift = (middle - far) / math.log(2), (2 * middle - near - far) / math.log(2)
    weight = k * np.exp(k * math.log(x) + far)
    rest = weight / (power - k) if power > k else math.inf
    scale = np.power(law.isf(0.01), k) / 100  # no more than the whole moment
    if weight > 1e-12 * scale and (
        power <= k or rest * abs(drift) > 1e-9 * scale * (power - k) ** 2
    ):
        warn(
            f"the moment of order {k:g} of {law!r} is finite, but lies partly beyond the range of "
            "floating point and is extrapolated; put a limit on the claims",
            AccuracyWarning,
        )
    return float(rest) if weight else 0.0
