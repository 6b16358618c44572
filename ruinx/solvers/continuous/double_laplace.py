"""Finite-time ruin in the Cramér–Lundberg model, by inverting a double Laplace transform.

With κ(ρ) = cρ − λρŜ(ρ), the transform in time of ψ(u, t) at q = κ(ρ) is φ(u)/q [Gerber1998]_, for
the φ of `ladder_transform`. Taking ρ along a vertical line, and not q, leaves no equation to solve:

    ψ(u, t) = 1/(2πi) ∫ exp(κ(ρ)t) φ(u) κ′(ρ)/κ(ρ) dρ.

Both inversions use the Fourier-series method [Abate1995]_. The integrand decays sooner the more
claims there are, so a long horizon costs no more.
"""

import math
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from ruinx._ext import renewal
from ruinx.distributions.laplace import bromwich
from ruinx.distributions.laplace.bromwich import ALIASING, DECAYED, Complexes, Line
from ruinx.distributions.laplace.quadrature import effective_end, gauss_rule, layer_integrals
from ruinx.estimate import Estimate
from ruinx.models import CramerLundberg
from ruinx.precision import EPSILON
from ruinx.settings import Settings
from ruinx.solvers import refinement
from ruinx.solvers.continuous import low_premium, saddle_point
from ruinx.solvers.continuous.generating_function import GeneratingFunction
from ruinx.solvers.continuous.ladder_transform import Ladder, line_for
from ruinx.solvers.continuous.lattice_oscillation import oscillation
from ruinx.solvers.continuous.seal import Seal
from ruinx.solvers.refinement import BlockSolver, Iterate, solve_in_blocks
from ruinx.validation import Floats

MOST_POINTS = 2**18  # on each contour; caps the memory
MOST_PAIRS = 2**26  # of a point on each contour; caps the time
_PAIRS_AT_ONCE = 2**15  # what stays in the processor's cache
_FEW_CLAIMS = 15  # past so many expected, the first claim's kinks no longer show


def ruin(model: CramerLundberg, u: Floats, horizons: Floats, settings: Settings) -> Estimate:
    """Return ψ(u, t), one row a horizon."""
    found, rest, rtol = np.empty((2, len(horizons), len(u))), horizons, settings.rtol
    while len(rest) and (row := low_premium.ruin(model, u, rest[0], rtol)) is not None:
        found[:, -len(rest)], rest = row, rest[1:]
    if len(rest):
        earned = model.premium * min(1 / float(model.rate), rest[0])
        u = np.where(u > EPSILON * earned / 16, u, 0.0)
        solver_at = partial(_solver, model, rtol)
        found[:, -len(rest) :] = solve_in_blocks(solver_at, u, rest, rtol, (ruin, model))
    return refinement.estimate(found[0], found[1], rtol)


def _solver(model: CramerLundberg, rtol: float, capital: float, horizon: float) -> BlockSolver:
    arguments = model, rtol, capital, horizon
    exact = GeneratingFunction.if_suited(*arguments) or Seal.if_suited(model, capital, horizon)
    return exact or _Inversion(*arguments)


class _Exponent(NamedTuple):
    """The Laplace exponent κ and all else that depends on ρ alone. S ends at `length`."""

    length: float
    shortfall: Complexes  # the integral of S less Ŝ(ρ)
    drift: Complexes
    kappa: Complexes
    weight: Complexes  # κ′/κ


@lru_cache(maxsize=4)
def _exponent(model: CramerLundberg, line: Line) -> _Exponent:
    rho, rate, length = line.points, float(model.rate), DECAYED / line.abscissa
    nodes = gauss_rule(model.claims, 0.0, length, line.frequency + line.abscissa)
    layer = line.transform(nodes.x, nodes.layer)
    drift = model.premium / rate - nodes.area + rho * layer
    slope = layer - rho * line.transform(nodes.x, nodes.x * nodes.layer)
    return _Exponent(length, rho * layer, drift, rate * rho * drift, 1 / rho + slope / drift)


class _Inversion(BlockSolver):
    """The double transform on two lines, for capitals and horizons up to those given."""

    def __init__(self, model: CramerLundberg, rtol: float, capital: float, horizon: float) -> None:
        self.model, self.law, self.earned = model, model.claims, model.premium / float(model.rate)
        if capital:
            self.ladder = Ladder.above(model.claims, capital)
            self.root, self.decay = saddle_point.search(model, self.ladder, capital, horizon, rtol)
            self.space = line_for(self.ladder.cap, self.decay, rtol, avoid=self.root.rho)
        else:
            self.root, self.decay = saddle_point.Root.least(model, horizon, rtol), 0.0
            self.space = Line(0.0, 1.0, 1)
        self.time = self.root.line(horizon, rtol)
        self.has_kinks = len(model.claims._breakpoints()) > 0
        self.kept_share, self.kappa, self.aliases = 1.0, self.root.kappa, 100 * math.exp(-ALIASING)
        # Of `_spectra`. They serve any capitals, and a solver is asked about one set of horizons.
        self.sums: tuple[Complexes, Floats] | None = None

    def refine(self, directions: Floats) -> bool:
        space, time = self.space.doubled(int(directions[0])), self.time.doubled(int(directions[1]))
        pairs = 2 * space.count * time.count * self.kept_share
        if max(space.count, time.count) > MOST_POINTS or pairs > MOST_PAIRS:
            return False
        self.space, self.time, self.sums = space, time, None
        return True

    def solve(self, u: Floats, horizons: Floats) -> Iterate:
        exponent = _exponent(self.model, self.time)
        growth = exponent.kappa - self.kappa
        kept = np.flatnonzero(np.exp(growth.real * horizons[0]) * self.time.filters[0] > 1e-18)
        self.kept_share = len(kept) / self.time.count
        rule = self.time.filters[:, None, kept] / self.time.period * np.where(kept, 1, 0.5)
        weights = rule * np.exp(np.outer(horizons, growth[kept])) * exponent.weight[kept]
        # One row for each cut-off, and a last one for the density of the time of ruin.
        weights = np.concatenate([weights, weights[:1] * exponent.kappa[kept]])
        first, known, rounding = self._first_claim(u, horizons, kept, rule)
        log_scale = self.kappa * horizons[:, None]
        at_zero = self._at_zero(exponent)[kept]

        if u.any():
            layer = self.ladder.layer(self.space)
            self.sums = self.sums or self._spectra(exponent, kept, weights, first, layer)
            spectra, sizes = self.sums
            kinks = np.zeros((len(weights), len(horizons), len(u)))
            if self.has_kinks:
                # An atom bends ψ as it does the layer, times the chance to survive from 0.
                share = 2 * (weights @ (1 - at_zero) / self.earned - first.sum(-1)).real[..., None]
                spectra, sizes = spectra - share * layer, sizes + np.abs(share[0] * layer)
                layers = np.maximum(layer_integrals(self.law, u, self.ladder.cap), 1e-320)
                kinks = share * np.exp(log_scale + np.log(layers)) * (u < effective_end(self.law))
            by_time = self.space.invert(spectra * self.space.filters[0], u, log_scale) + kinks
            by_space = self.space.invert(spectra[0] * self.space.filters[:, None], u, log_scale)
            magnitude = self.space.magnitude(sizes, u, log_scale)
        else:
            terms = 2 * (weights - first * self.earned) * np.exp(log_scale) * at_zero
            by_time = terms.sum(-1).real[..., None] + u
            by_space = by_time[[0, 0]]
            magnitude = np.abs(terms[0]).sum(-1)[:, None] + u

        truncation = np.array([bromwich.truncation_error(x) for x in (by_space, by_time[:-1])])
        for part, line in zip(truncation, (self.space, self.time), strict=True):
            if line.count > 1:
                missed = oscillation(self.model, line.frequency / 3, self.root.rho, horizons)
                part += np.abs(by_time[-1]) * missed[:, None]
        # κt is a small difference of the premium and the claims, each times ρt.
        exponents = self.decay * u + self.root.rho * self.model.premium * horizons[:, None]
        floor = EPSILON * (16 + 4 * exponents) * magnitude
        return Iterate(by_time[0] + known, truncation, floor + rounding)

    def _at_zero(self, exponent: _Exponent) -> Complexes:
        """Return φ(0) = λŜ(ρ)/c."""
        area = gauss_rule(self.law, 0.0, exponent.length).area
        return (area - exponent.shortfall) / self.earned

    def _first_claim(
        self, u: Floats, horizons: Floats, kept: Any, rule: Floats
    ) -> tuple[Complexes, Floats, Floats]:
        """Take out ruin by the only claim so far, which has a kink where u + ct passes an atom.

        Return its weights on the forcing, its exact value, and the rounding error of that.
        """
        claims, earned = float(self.model.rate) * horizons, self.model.premium * horizons
        taken = self.has_kinks & (claims < _FEW_CLAIMS) & (2 * earned < self.time.period)
        weights = np.zeros((len(rule) + 1, len(horizons), len(kept)), complex)
        value, noise = np.zeros((2, len(horizons), len(u)))
        if taken.any():
            rho, fall = self.time.points[kept], (claims + self.kappa * horizons)[taken, None]
            growth = np.exp(np.outer(earned[taken], rho) - fall)
            weights[:-1, taken] = rule * growth / (rho * self.earned)
            ends = u + np.append(0, earned[taken])[:, None]
            layers = layer_integrals(self.law, ends.ravel(), ends.max()).reshape(ends.shape)
            scale = np.exp(-claims[taken, None]) / self.earned
            value[taken] = scale * (layers[0] - layers[1:])
            noise[taken] = 64 * EPSILON * scale * (layers[0] + ends[1:] * self.law.sf(u))
        return weights, value, noise

    def _spectra(
        self, exponent: _Exponent, kept: Any, weights: Complexes, first: Complexes, layer: Complexes
    ) -> tuple[Complexes, Floats]:
        """Sum over ρ: return the transforms in u, by row and horizon, and the terms' sizes."""
        law, cap, time = self.law, self.ladder.cap, self.time
        low, high = sorted([cap, exponent.length])
        between = math.copysign(gauss_rule(law, low, high - low).area, cap - exponent.length)
        far = gauss_rule(law, cap, exponent.length, time.frequency + time.abscissa)
        beyond = time.transform(far.x, far.weights * far.survival)
        head = exponent.shortfall + between
        columns = np.array([time.points, head, beyond, exponent.drift])[:, kept]
        by_rho = np.asfortranarray(np.hstack([columns, columns.conj()]))
        weights, first = (np.concatenate([part, part.conj()], -1) for part in (weights, first))

        s, count = self.space.points, by_rho.shape[1]
        by_s = np.array([s, s * layer, self.ladder.shift(s), s])
        spectra = np.empty((weights[..., 0].size, len(s)), complex)
        sizes = np.empty((weights.shape[1], len(s)))
        rows, moduli = weights.reshape(-1, count), np.abs(weights[0])
        unit_drift, no_feedback = by_rho.copy("F"), by_s.copy()
        unit_drift[3], no_feedback[3] = 1, 0
        step = max(_PAIRS_AT_ONCE // count // 8 * 8, 32)
        for start in range(0, len(s), step):
            some = slice(start, start + step)
            phi, size = renewal.transforms(by_rho, by_s[:, some])
            spectra[:, some], sizes[:, some] = rows @ phi, moduli @ size
            if first.any():
                forcing = renewal.transforms(unit_drift, no_feedback[:, some])[0]
                spectra[:, some] -= first.reshape(rows.shape) @ forcing
        return spectra.reshape(*weights.shape[:2], -1), sizes
