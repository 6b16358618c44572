"""Composite Gauss–Legendre quadrature for the Laplace transform of a survival function.

It gives Ŝ(s) = ∫ exp(−sx) S(x) dx, on panels within which S is a polynomial to rounding error and
exp(−sx) turns by a few radians at most. `bromwich.Line.transform` sums the rule for all s at once.
See [DLMF]_, section 3.5, for the rule.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ruinx.distributions import panels
from ruinx.distributions.base import Distribution
from ruinx.distributions.laplace.lattice import is_atomic
from ruinx.validation import Floats

_ORDER = 12  # nodes in a panel, for which `panels.edges` chooses the panels
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1))
# From the values at the nodes: the integrals from each to the right end, both ends, the slopes.
_TO_INTEGRALS = -legendre.legval(_NODES, legendre.legint(_TO_SERIES, lbnd=1))
_TO_ENDS = legendre.legval(np.array([-1.0, 1.0]), _TO_SERIES)
_TO_SLOPES = legendre.legval(_NODES, legendre.legder(_TO_SERIES))
_FEW_NODES, _FEW_WEIGHTS = legendre.leggauss(3)
PHASE = 7.0  # radians in one panel that the rule integrates to rounding error
_FEW_PHASE = 0.02  # and the same for the three-point rule


class GaussRule(NamedTuple):
    """S(start + x) for x from 0 to a length, on panels within which it is smooth.

    The panels stop early where S reaches 0. Arrays are flat and in the order of `x`.
    """

    edges: Floats
    x: Floats
    weights: Floats
    survival: Floats
    layer: Floats  # the weights times the integral of S from each node to the last edge

    @property
    def area(self) -> float:
        """The integral of S over the panels."""
        return float((self.weights * self.survival).sum())


@lru_cache(maxsize=16)
def gauss_rule(law: Distribution, start: float, length: float, frequency: float = 0.0) -> GaussRule:
    """Return a rule that is fine enough for exp(−sx) with |s| up to `frequency`."""
    length = min(length, max(effective_end(law) - start, 0.0)) or length
    even = np.linspace(0, length, 2 + int(frequency * length / PHASE))
    # Without a frequency, these serve exp(−sx) for any real s > 0.
    halving = length * 2.0 ** -np.arange(0 if frequency else 60)
    edges = _edges(law, start, np.union1d(even, halving))
    if is_atomic(law):
        return _atomic_rule(law, start, edges, frequency)
    x, weights = _rule(edges[:-1], edges[1:])
    survival = law.sf(start + x)
    within = survival @ _TO_INTEGRALS * (np.diff(edges)[:, None] / 2)
    layer = weights * (within + sums_beyond((weights * survival).sum(1))[1:, None])
    return GaussRule(edges, x.ravel(), weights.ravel(), survival.ravel(), layer.ravel())


def _atomic_rule(law: Distribution, start: float, edges: Floats, frequency: float) -> GaussRule:
    """Return the rule for a law of atoms. Data have thousands, and narrow steps need few nodes."""
    half = np.diff(edges) / 2
    level = law.sf(start + edges[:-1] + half)
    # Without a frequency, exp(−sx) has decayed before it changes faster than this.
    narrow = 2 * half * (frequency or 4 / edges[1:]) < _FEW_PHASE
    counts = np.where(narrow, len(_FEW_NODES), _ORDER)
    panel = np.repeat(np.arange(len(half)), counts)
    node = np.arange(len(panel)) - (np.cumsum(counts) - counts - _ORDER * narrow)[panel]
    place, weight = np.append(_NODES, _FEW_NODES)[node], np.append(_WEIGHTS, _FEW_WEIGHTS)[node]
    beyond, half, level = sums_beyond(2 * half * level)[1:][panel], half[panel], level[panel]
    layer = half * weight * (beyond + level * half * (1 - place))
    return GaussRule(edges, edges[panel] + half * (1 + place), half * weight, level, layer)


def layer_integrals(law: Distribution, points: Floats, end: float, times: int = 1) -> Floats:
    """Return S integrated from each point up to `end`, once or more `times` over.

    It integrates the panels' polynomials, so that many points need no more values of S.
    """
    edges, half, series = _layer_series(law, float(end), times)
    panel = np.searchsorted(edges[1:-1], points)
    position = (points - edges[panel]) / half[panel] - 1
    return np.maximum(legendre.legval(position, series[:, panel], tensor=False), 0)


@lru_cache(maxsize=4)
def _layer_series(law: Distribution, end: float, times: int) -> tuple[Floats, Floats, Floats]:
    """Return the panels' edges and half widths, and the Legendre series of the integral on each."""
    edges = _edges(law, 0.0, np.array([0.0, end]))
    if is_atomic(law):
        series = law.sf((edges[:-1] + edges[1:])[None] / 2)
    else:
        edges = np.union1d(edges, edges[:-1] + np.diff(edges) / 2)
        series = _TO_SERIES @ law.sf(_rule(edges[:-1], edges[1:])[0]).T
    half = np.diff(edges) / 2
    for _ in range(times):
        series = -legendre.legint(series, lbnd=1) * half
        series[0] += sums_beyond(legendre.legval(-1.0, series))[1:]
    return edges, half, series


@lru_cache(maxsize=256)
def cached_stop_loss(law: Distribution, d: float) -> float:
    """Return the law's stop-loss premium, which may have cost it a long quadrature."""
    return float(law.stop_loss(d))


def exceedance(law: Distribution, start: float, other: Distribution, scale: float) -> float:
    """Return P(X > start + scale·W), for X from `law` and W from `other`."""
    if is_atomic(other):
        points, masses = other.atoms()
        return float(law.sf(start + scale * points) @ masses)
    if is_atomic(law):
        points, masses = law.atoms()
        return float(other.cdf(np.nextafter((points - start) / scale, -math.inf)) @ masses)
    edges = np.union1d(smooth_panels(other), (smooth_panels(law) - start) / scale)
    edges = np.append(
        0, edges[(edges > 1e-100 * typical_amount(other)) & (edges <= other.isf(1e-18))]
    )
    x = _rule(edges[:-1], edges[1:])[0]
    # The CDF's polynomials stand in for a density, which may be unbounded; their gaps, for atoms.
    below = other.cdf(x)
    ends = below @ _TO_ENDS
    jumps = np.append(ends[:, 0], 1) - np.append(0, ends[:, 1])
    within = law.sf(start + scale * x) * (below @ _TO_SLOPES) @ _WEIGHTS
    return float(within.sum() + law.sf(start + scale * edges) @ jumps)


def sums_beyond(parts: Floats) -> Floats:
    """Return the sum from each index on, and a last 0. Small sums keep their accuracy."""
    return np.append(np.cumsum(parts[::-1])[::-1], 0.0)


def effective_end(law: Distribution) -> float:
    """Return the amount beyond which S is 0 in floating point."""
    return float(smooth_panels(law)[-1])


@lru_cache(maxsize=16)
def typical_amount(law: Distribution) -> float:
    """Return an amount of the order of the claims that are not 0, whatever their tail."""
    return float(law.isf(0.01 * law.sf(0.0)))


def _edges(law: Distribution, start: float, wanted: Floats) -> Floats:
    """Return the `wanted` edges, and the law's own between them."""
    own = smooth_panels(law) - start
    # Panels that hold no share of the integral worth a rounding error are merged.
    least = 1e-17 * min(wanted[-1], typical_amount(law))
    return np.union1d(wanted, own[(own > least) & (own < wanted[-1])])


def _rule(left: Floats, right: Floats) -> tuple[Floats, Floats]:
    half = (right - left)[:, None] / 2
    return left[:, None] + half * (1 + _NODES), half * _WEIGHTS


@lru_cache(maxsize=16)
def smooth_panels(law: Distribution) -> Floats:
    """Return amounts between which a polynomial fits S."""
    if is_atomic(law):
        return law.atoms()[0]
    with np.errstate(all="ignore"):
        return panels.edges(law)
