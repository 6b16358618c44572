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
from numpy.typing import NDArray

from ruinx.estimate import Estimate
from ruinx.models import CramerLundberg
from ruinx.precision import EPSILON
from ruinx.settings import Settings
from ruinx.solvers import laplace
from ruinx.solvers.continuous import lattice, mesh, ripples, saddle, totals, windows
from ruinx.solvers.continuous.ladder import ALIASING, FADED, Ladder, line_for
from ruinx.solvers.continuous.windows import NEGLIGIBLE, Trial
from ruinx.solvers.laplace import Complexes, Line
from ruinx.validation import Floats

Indices = NDArray[np.intp]

MOST_POINTS = 2**18
MOST_PAIRS = 2**26
_PAIRS_AT_ONCE = 2**15  # what stays in the processor's cache
_FEW_CLAIMS = 15  # past so many expected, the first claim's kinks no longer show


def ruin(model: CramerLundberg, u: Floats, horizons: Floats, settings: Settings) -> Estimate:
    """Return ψ(u, t), one row a horizon."""
    earned = model.premium * min(1 / float(model.rate), horizons[0])
    u = np.where(u > EPSILON * earned / 16, u, 0.0)
    window_at = partial(_window, model, settings.rtol)
    return windows.estimate(*windows.cover(window_at, u, horizons, settings.rtol), settings.rtol)


def _window(model: CramerLundberg, rtol: float, capital: float, horizon: float) -> windows.Window:
    arguments = model, rtol, capital, horizon
    exact = lattice.Window.if_suited(*arguments) or totals.Window.if_suited(model, capital, horizon)
    return exact or _Window(*arguments)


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
        self.model, self.law, self.earned = model, model.claims, model.premium / float(model.rate)
        if capital:
            self.ladder = Ladder.above(model.claims, capital)
            self.root, self.decay = saddle.search(model, self.ladder, capital, horizon, rtol)
            self.space = line_for(self.ladder.cap, self.decay, rtol, avoid=self.root.rho)
        else:
            self.root, self.decay = saddle.Root.least(model, horizon, rtol), 0.0
            self.space = Line(0.0, 1.0, 1)
        self.time = self.root.line(horizon, rtol)
        self.has_kinks = len(model.claims._breakpoints()) > 0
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
        rule = self.time.filters[:, None, live] / self.time.period * np.where(live, 1, 0.5)
        weights = rule * np.exp(np.outer(horizons, growth[live])) * exponent.weight[live]
        # One row for each cut-off, and a last one for the density of the time of ruin.
        weights = np.concatenate([weights, weights[:1] * exponent.kappa[live]])
        first, known, lost = self._first_claim(u, horizons, live, rule)
        log_scale = self.root.kappa * horizons[:, None]
        at_zero = self._at_zero(exponent)[live]

        if u.any():
            spectra, sizes = self._spectra(exponent, live, weights, first)
            kinks = np.zeros((len(weights), *bound.shape))
            if self.has_kinks:
                # An atom bends ψ as it does the layer, times the chance to survive from 0.
                share = 2 * (weights @ (1 - at_zero) / self.earned - first.sum(-1)).real[..., None]
                layer = self.ladder.layer(self.space)
                spectra, sizes = spectra - share * layer, sizes + np.abs(share[0] * layer)
                layers = np.maximum(mesh.layers(self.law, u, self.ladder.cap), 1e-320)
                kinks = share * np.exp(log_scale + np.log(layers)) * (u < mesh.reach(self.law))
            by_time = self.space.invert(spectra * self.space.filters[0], u, log_scale) + kinks
            by_space = self.space.invert(spectra[0] * self.space.filters[:, None], u, log_scale)
            magnitude = self.space.magnitude(sizes, u, log_scale)
        else:
            terms = 2 * (weights - first * self.earned) * np.exp(log_scale) * at_zero
            by_time = terms.sum(-1).real[..., None] + u
            by_space = by_time[[0, 0]]
            magnitude = np.abs(terms[0]).sum(-1)[:, None] + u

        blur = np.array([laplace.blur(by_space), laplace.blur(by_time[:-1])])
        for part, line in zip(blur, (self.space, self.time), strict=True):
            if line.count > 1:
                unseen = ripples.beyond(self.model, line.frequency / 3, self.root.rho, horizons)
                part += np.abs(by_time[-1]) * unseen[:, None]
        # κt is a small difference of the premium and the claims, each times ρt.
        exponents = self.decay * u + self.root.rho * self.model.premium * horizons[:, None]
        floor = EPSILON * (16 + 4 * exponents) * magnitude + 100 * math.exp(-ALIASING) * bound
        return Trial(by_time[0] + known, blur, floor + lost)

    def _at_zero(self, exponent: _Exponent) -> Complexes:
        """Return φ(0) = λŜ(ρ)/c."""
        area = mesh.survey(self.law, 0.0, exponent.length).area
        return (area - exponent.lost) / self.earned

    def _first_claim(
        self, u: Floats, horizons: Floats, live: Indices, rule: Floats
    ) -> tuple[Complexes, Floats, Floats]:
        """Take out ruin by the only claim so far, which has a kink where u + ct passes an atom.

        Return its weights on the forcing, its exact value, and the rounding error of that.
        """
        claims, earned = float(self.model.rate) * horizons, self.model.premium * horizons
        taken = self.has_kinks & (claims < _FEW_CLAIMS) & (2 * earned < self.time.period)
        weights = np.zeros((len(rule) + 1, len(horizons), len(live)), complex)
        value, noise = np.zeros((2, len(horizons), len(u)))
        if taken.any():
            rho, fall = self.time.points[live], (claims + self.root.kappa * horizons)[taken, None]
            growth = np.exp(np.outer(earned[taken], rho) - fall)
            weights[:-1, taken] = rule * growth / (rho * self.earned)
            ends = u + np.append(0, earned[taken])[:, None]
            layers = mesh.layers(self.law, ends.ravel(), ends.max()).reshape(ends.shape)
            scale = np.exp(-claims[taken, None]) / self.earned
            value[taken] = scale * (layers[0] - layers[1:])
            noise[taken] = 64 * EPSILON * scale * (layers[0] + ends[1:] * self.law.sf(u))
        return weights, value, noise

    def _spectra(
        self, exponent: _Exponent, live: Indices, weights: Complexes, first: Complexes
    ) -> tuple[Complexes, Floats]:
        """Sum over ρ: return the transforms in u, by row and horizon, and the terms' sizes."""
        law, cap, time = self.law, self.ladder.cap, self.time
        low, high = sorted([cap, exponent.length])
        between = math.copysign(mesh.survey(law, low, high - low).area, cap - exponent.length)
        far = mesh.survey(law, cap, exponent.length, time.frequency + time.abscissa)
        beyond = time.transform(far.x, far.weights * far.survival)
        columns = np.array([time.points, exponent.lost + between, beyond, exponent.slack])[:, live]
        rho, head, beyond, slack = np.hstack([columns, columns.conj()])[:, :, None]
        weights, first = (np.concatenate([part, part.conj()], -1) for part in (weights, first))

        points, layer = self.space.points, self.ladder.layer(self.space)
        spectra = np.zeros((weights[..., 0].size, len(points)), complex)
        sizes = np.empty((weights.shape[1], len(points)))
        rows, moduli = weights.reshape(-1, len(rho)), np.abs(weights[0])
        first_rows = first.reshape(rows.shape) if first.any() else None
        step = max(_PAIRS_AT_ONCE // len(rho), 16)
        for start in range(0, len(points), step):
            some = slice(start, start + step)
            forcing = self.ladder.forcing(points[some], layer[some], rho, head, beyond)
            if first_rows is not None:
                spectra[:, some] -= first_rows @ forcing
            forcing /= slack + points[some] * forcing
            spectra[:, some] += rows @ forcing
            sizes[:, some] = moduli @ np.abs(forcing)
        return spectra.reshape(*weights.shape[:2], -1), sizes
