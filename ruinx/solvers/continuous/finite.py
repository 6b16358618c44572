"""Ruin within a horizon in the Cramér–Lundberg model, by inverting a double transform.

With κ(ρ) = cρ − λρŜ(ρ), the transform in time of ψ(u, t) at q = κ(ρ) is φ(u)/q, for the φ of
`ladder`. Taking ρ itself along a vertical line, and not q, leaves no equation to solve:

    ψ(u, t) = 1/(2πi) ∫ exp(κ(ρ)t) φ(u) κ′(ρ)/κ(ρ) dρ.

The integrand dies out sooner the more claims there are, so a long horizon costs no more.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ruinx.estimate import Estimate
from ruinx.models import CramerLundberg
from ruinx.settings import Settings
from ruinx.solvers import laplace
from ruinx.solvers.continuous import mesh, windows
from ruinx.solvers.continuous.ladder import ALIASING, FADED, Ladder
from ruinx.solvers.continuous.windows import EPSILON, NEGLIGIBLE, Trial
from ruinx.solvers.laplace import Complexes, Line
from ruinx.validation import Floats

MOST_POINTS = 2**18
MOST_PAIRS = 2**26
_PAIRS_AT_ONCE = 2**15  # what stays in the processor's cache
_FIRST_COUNT = 384


def ruin(model: CramerLundberg, u: Floats, horizons: Floats, settings: Settings) -> Estimate:
    """Return ψ(u, t), one row a horizon."""
    earned = model.premium * min(1 / float(model.rate), horizons[0])
    u = np.where(u > EPSILON * earned / 16, u, 0.0)
    window_at = partial(_Window, model, settings.rtol)
    return windows.estimate(*windows.cover(window_at, u, horizons, settings.rtol), settings.rtol)


class Root(NamedTuple):
    """A real ρ with κ(ρ) and κ′(ρ)."""

    rho: float
    kappa: float
    slope: float


@lru_cache(maxsize=256)
def root(model: CramerLundberg, q: float) -> Root:
    """Return the ρ > 0 at which κ(ρ) is about q > 0."""
    rate, premium = float(model.rate), model.premium
    nodes = mesh.survey(model.claims, 0.0, FADED * premium / q)
    areas = rate * nodes.weights * nodes.survival

    def excess(log_rho: float) -> float:
        rho = math.exp(log_rho)
        return premium - areas @ np.exp(-rho * nodes.x) - q / rho

    low, high = math.log(0.5 * q / premium), math.log(2 * (q + rate) / premium)
    rho = math.exp(brentq(excess, low, high, xtol=1e-13))
    faded = areas * np.exp(-rho * nodes.x)
    return Root(rho, q, q / rho + rho * float(faded @ nodes.x))


def saddle(
    model: CramerLundberg, ladder: Ladder, capital: float, horizon: float, rtol: float
) -> tuple[Root, float]:
    """Return the ρ and the R that make the bound ψ(u, t) ≤ exp(κ(ρ)t − Ru) about the least."""

    def tilt(q: float) -> tuple[float, Root, float]:
        found = root(model, q)
        decay = ladder.decay(found.rho, q / (float(model.rate) * found.rho))
        return q * horizon - decay * capital, found, decay

    best = tilt(_margin(rtol) / horizon)
    # A bound that is not small can gain nothing, and one below floating point needs nothing.
    while -700 < best[0] < -2:
        spent = best[1].kappa * horizon
        following = tilt((spent + min(spent, 3 * math.sqrt(spent))) / horizon)
        if following[0] >= best[0]:
            break
        best = following
    return best[1:]


def time_line(found: Root, horizon: float, rtol: float) -> Line:
    """Return the line for ρ, with a period that covers the spread of the surplus."""
    margin = _margin(rtol)
    count = round(_FIRST_COUNT * 4 / margin)
    return Line(found.rho, ALIASING / margin * found.slope * horizon, count)


def _margin(rtol: float) -> float:
    """Return the least κ(ρ)t. Its exponential multiplies the rounding error."""
    return 4.0 if rtol > 1e-9 else 2.0


class _Exponent(NamedTuple):
    """What depends on ρ alone, along a line. S is integrated up to `length`."""

    length: float
    lost: Complexes  # the integral of S less Ŝ(ρ)
    slack: Complexes
    kappa: Complexes
    weight: Complexes  # κ′/κ


@lru_cache(maxsize=4)
def _exponent(model: CramerLundberg, line: Line) -> _Exponent:
    rho, rate, length = line.points, float(model.rate), FADED / line.abscissa
    nodes = mesh.survey(model.claims, 0.0, length, line.frequency + line.abscissa)
    layer = line.transform(nodes.x, nodes.layer)
    slack = model.premium / rate - nodes.area + rho * layer
    slope = layer - rho * line.transform(nodes.x, nodes.x * nodes.layer)
    return _Exponent(length, rho * layer, slack, rate * rho * slack, 1 / rho + slope / slack)


class _Window:
    """The double transform on two lines, for capitals and horizons up to those given."""

    def __init__(self, model: CramerLundberg, rtol: float, capital: float, horizon: float) -> None:
        self.model, self.earned = model, model.premium / float(model.rate)
        if capital:
            self.ladder = Ladder.above(model.claims, capital)
            self.root, self.decay = saddle(model, self.ladder, capital, horizon, rtol)
            self.space = self.ladder.line(self.decay, rtol, avoid=self.root.rho)
        else:
            self.root, self.decay = root(model, _margin(rtol) / horizon), 0.0
            self.space = Line(0.0, 1.0, 1)
        self.time = time_line(self.root, horizon, rtol)
        self.live_share = 1.0

    def refine(self, directions: Floats) -> bool:
        self.space = self.space.doubled(int(directions[0]))
        self.time = self.time.doubled(int(directions[1]))
        pairs = 2 * self.space.count * self.time.count * self.live_share
        return max(self.space.count, self.time.count) <= MOST_POINTS and pairs <= MOST_PAIRS

    def solve(self, u: Floats, horizons: Floats) -> Trial:
        bound = np.exp(np.minimum(self.root.kappa * horizons[:, None] - self.decay * u, 600))
        if bound.max() < NEGLIGIBLE:
            return windows.nothing(bound, directions=2)

        exponent = _exponent(self.model, self.time)
        growth = exponent.kappa - self.root.kappa
        live = np.flatnonzero(np.exp(growth.real * horizons[0]) * self.time.filters[0] > 1e-18)
        self.live_share = len(live) / self.time.count
        weights = np.exp(np.outer(horizons, growth[live])) * exponent.weight[live]
        weights = weights * self.time.filters[:, None, live] / self.time.period
        weights[..., 0] /= 2
        scale = np.exp(self.root.kappa * horizons)[:, None]

        if u.any():
            spectra, sizes = self._spectra(exponent, live, weights)
            spectra, sizes = spectra * scale, sizes * scale
            by_time = self.space.invert(spectra * self.space.filters[0], u)
            by_space = self.space.invert(spectra[0] * self.space.filters[:, None], u)
            magnitude = self.space.magnitude(sizes, u)
        else:
            terms = 2 * weights * scale * self._at_zero(exponent)[live]
            by_time = terms.sum(-1).real[..., None] + u
            by_space = by_time[[0, 0]]
            magnitude = np.abs(terms[0]).sum(-1)[:, None] + u

        # κt is a small difference of the premium and the claims, each times ρt.
        exponents = self.decay * u + self.root.rho * self.model.premium * horizons[:, None]
        floor = EPSILON * (16 + 4 * exponents) * magnitude + 100 * math.exp(-ALIASING) * bound
        return Trial(by_time[0], np.array([laplace.blur(by_space), laplace.blur(by_time)]), floor)

    def _at_zero(self, exponent: _Exponent) -> Complexes:
        """Return φ(0) = λŜ(ρ)/c."""
        area = mesh.survey(self.model.claims, 0.0, exponent.length).area
        return (area - exponent.lost) / self.earned

    def _spectra(
        self, exponent: _Exponent, live: Floats, weights: Complexes
    ) -> tuple[Complexes, Floats]:
        """Sum over ρ: return the transforms in u, by cut-off and horizon, and the terms' sizes."""
        law, cap, time = self.model.claims, self.ladder.cap, self.time
        low, high = sorted([cap, exponent.length])
        between = math.copysign(mesh.survey(law, low, high - low).area, cap - exponent.length)
        far = mesh.survey(law, cap, exponent.length, time.frequency + time.abscissa)
        beyond = time.transform(far.x, far.weights * far.survival)
        columns = np.array([time.points, exponent.lost + between, beyond, exponent.slack])[:, live]
        rho, head, beyond, slack = np.hstack([columns, columns.conj()])[:, :, None]
        weights = np.concatenate([weights, weights.conj()], -1)

        points, layer = self.space.points, self.ladder.layer(self.space)
        spectra = np.empty((*weights.shape[:2], len(points)), complex)
        sizes = np.empty(spectra.shape[1:])
        rows, moduli = weights.reshape(-1, len(rho)), np.abs(weights[0])
        step = max(_PAIRS_AT_ONCE // len(rho), 16)
        for start in range(0, len(points), step):
            some = slice(start, start + step)
            forcing = self.ladder.forcing(points[some], layer[some], rho, head, beyond)
            forcing /= slack + points[some] * forcing
            spectra[..., some] = (rows @ forcing).reshape(*weights.shape[:2], -1)
            sizes[:, some] = moduli @ np.abs(forcing)
        return spectra, sizes
