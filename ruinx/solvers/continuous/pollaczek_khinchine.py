"""Ultimate ruin and its severity by Fourier inversion of the Pollaczek–Khinchine transform.

With Ŝ the Laplace transform of the claims' survival function, μ their mean and a = c/λ,

    ψ*(s) = (μ − Ŝ(s))/(s (a − Ŝ(s))).

The severity G(u, y) solves the same renewal equation with another forcing term [Gerber1987]_.
`ladder_transform` computes both, and the Fourier-series method [Abate1995]_ inverts them.
"""

import math
from functools import partial

import numpy as np

from ruinx.distributions.laplace.bromwich import ALIASING, DECAYED, Complexes
from ruinx.distributions.laplace.quadrature import effective_end, gauss_rule, layer_integrals
from ruinx.estimate import Estimate
from ruinx.models import CramerLundberg, PremiumModel
from ruinx.precision import EPSILON
from ruinx.settings import Settings
from ruinx.solvers import refinement
from ruinx.solvers.continuous.ladder_transform import Ladder, invert, line_for, lundberg_root
from ruinx.solvers.refinement import NEGLIGIBLE, ULTIMATE, BlockSolver, Iterate, solve_in_blocks
from ruinx.validation import Floats

MOST_POINTS = 2**20  # on the contour; caps the memory
_MEAN_ERROR = 2e-14  # relative, of a law's mean and stop-loss premium


def ruin(model: CramerLundberg, u: Floats, settings: Settings) -> Estimate:
    """Return ψ(u)."""
    return refinement.estimate(*_solve(model, u, math.inf, settings.rtol), settings.rtol)


def severity(model: CramerLundberg, u: Floats, y: Floats, settings: Settings) -> Estimate:
    """Return G(u, y) for each pair."""
    value, error = np.zeros((2, len(u)))
    if model.expected_claims:
        for deficit in np.unique(y[y > 0]):
            pairs = y == deficit
            value[pairs], error[pairs] = _solve(model, u[pairs], float(deficit), settings.rtol)
    return refinement.estimate(value, error, settings.rtol)


def _solve(model: CramerLundberg, u: Floats, deficit: float, rtol: float) -> tuple[Floats, Floats]:
    law, earned = model.claims, model.premium / float(model.rate)
    mean = law.mean()
    rho = lundberg_root(law, earned)
    if deficit >= effective_end(law):
        deficit = math.inf
    if earned <= mean and deficit == math.inf:
        return np.ones(len(u)), np.zeros(len(u))

    at_zero, rounding = _at_zero(model, rho, deficit)
    value, error = np.full(len(u), at_zero), np.full(len(u), rounding)
    inside = u > EPSILON * min(earned, deficit) / 16
    solver_at = partial(_Inversion, model, rho, deficit, rtol)
    found = solve_in_blocks(solver_at, u[inside], ULTIMATE, rtol, (severity, model, deficit))
    (value[inside],), (error[inside],) = found
    return value, error + error_from_mean(model, value)


def error_from_mean(model: PremiumModel, value: Floats) -> Floats:
    """Return the error that rounding in the mean claim leaves in a probability.

    It moves the exponent of ψ, and beside a given premium it moves the loading too.
    """
    margin = model.premium - model.expected_claims
    condition = model.premium / margin if margin > 0 and model._given[0] == "premium" else 1.0
    return _MEAN_ERROR * condition * (1 - np.log(np.clip(value, NEGLIGIBLE, 1))) * np.abs(value)


def _at_zero(model: CramerLundberg, rho: float, deficit: float) -> tuple[float, float]:
    """Return G(0, y), which is λ/c times the forcing at 0, and its error."""
    law, earned = model.claims, model.premium / float(model.rate)
    if not rho:
        return (law.mean() if deficit == math.inf else law.lev(deficit)) / earned, 0.0
    far = gauss_rule(law, deficit, DECAYED / rho)
    return 1 - float(far.weights * far.survival @ np.exp(-rho * far.x)) / earned, 64 * EPSILON


class _Inversion(BlockSolver):
    """The transform of G(·, y) along one line, for capitals up to `capital`."""

    def __init__(
        self, model: CramerLundberg, rho: float, y: float, rtol: float, capital: float, _: float
    ) -> None:
        self.law, self.earned = model.claims, model.premium / float(model.rate)
        self.rho, self.deficit = rho, y
        self.drift = model.loading * self.law.mean() if self.earned > self.law.mean() else 0.0
        self.ladder = Ladder.above(self.law, capital)
        self.decay = self.ladder.decay(rho, self.drift)
        self.line = line_for(self.ladder.cap, self.decay, rtol, avoid=rho)
        self.at_zero, self.aliases = _at_zero(model, rho, y)[0], 2 * math.exp(-ALIASING)

    def refine(self, directions: Floats) -> bool:
        if room := 2 * self.line.count <= MOST_POINTS:
            self.line = self.line.doubled(1)
        return room

    def solve(self, u: Floats, horizons: Floats) -> Iterate:
        line, s, cap = self.line, self.line.points, self.ladder.cap
        layer = self.ladder.layer(line)
        forcing = self.ladder.forcing(s, layer, self.rho, *self.ladder.discounted(self.rho))
        resolvent = 1 / (self.drift + s * forcing)
        sizes = np.abs(forcing * resolvent)
        # Each atom puts a kink in the answer. They are those of these layers, known exactly.
        kinks = [(0.0, 1 - self.at_zero, layer)]
        if self.deficit < math.inf:
            shifted = Ladder(self.law, cap, self.deficit)
            layer = shifted.layer(line)
            if self.rho or self.deficit > cap or self.deficit * self.decay > 1:
                forcing -= shifted.forcing(s, layer, self.rho, *shifted.discounted(self.rho))
            else:
                forcing = self._thin_layer(shifted)
                sizes = np.abs(forcing * resolvent)
            kinks.append((self.deficit, -1.0, layer))

        spectrum, known = forcing * resolvent, np.zeros(len(u))
        for start, weight, layer in kinks if len(self.law._breakpoints()) else ():
            spectrum -= weight / self.earned * layer
            sizes += np.abs(weight / self.earned * layer)
            known += weight / self.earned * layer_integrals(self.law, start + u, start + cap)
        found = invert(line, spectrum, sizes, u, self.decay * cap)
        return found._replace(value=found.value + known)

    def _thin_layer(self, shifted: Ladder) -> Complexes:
        """Return the transform of S integrated from x to x + y, with no difference to cancel."""
        line, s, y = self.line, self.line.points, self.deficit
        nodes = shifted.nodes(line.frequency)
        above = line.transform(nodes.x, nodes.weights * nodes.survival)
        return Ladder(self.law, y).layer(line) - np.expm1(-s * y) / s * above
