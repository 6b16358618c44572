"""Ruin within a horizon in the Cramér–Lundberg model, for claims that are multiples of one step.

Count money in steps, and time in steps earned. It is enough to look at the surplus each time that
u + t is a whole number, and at the horizon. Say that m = ⌊u⌋, that the first look comes after a
time a, and that n more come before a last stretch b. With g(z) the generating function of the
claims in one unit of time, E(z) = g(z)ᵇ/(1 − z) and v = w/g(w), the chance of survival is

    the coefficient of zᵐvⁿ in g(z)ᵃ (E(z) − E(w))/(z − v·g(z)).

Two circles, in z = exp(−s) and w = exp(−ρ), extract it. Nothing is cut off, so kinks cost nothing.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import fft

from ruinx.distributions.base import Distribution
from ruinx.models import CramerLundberg
from ruinx.precision import EPSILON
from ruinx.solvers.continuous import mesh, saddle, series, windows
from ruinx.solvers.continuous.ladder import ALIASING, Ladder, line_for
from ruinx.solvers.continuous.windows import NEGLIGIBLE, Trial
from ruinx.solvers.laplace import Complexes
from ruinx.validation import Floats, Mask

MOST_STEPS = 2**14  # in the largest claim
MOST_POINTS = 2**21
MOST_PAIRS = 2**26
_ENTRIES_AT_ONCE = 2**16
_CELLS_AT_ONCE = 256
_FAR = 4.0  # times the spread of the poles, from where a series in 1/distance replaces them
_TERMS = 27  # 4⁻²⁷ is below rounding error


class _Circle(NamedTuple):
    """Points exp(−s), with log g, κ = s + log g and κ′ at each, and the weight that each has."""

    s: Any
    log_g: Any
    kappa: Any
    slope: Any
    weight: Any

    @classmethod
    def upper_half(cls, survival: Floats, abscissa: float, size: int) -> Self:
        """Take `survival[k]` for the expected number of claims above k in a unit of time."""
        index = np.arange(len(survival))
        tilted = series.tilt(survival, -abscissa)
        tail, moment = (
            fft.rfft(np.bincount(index % size, part, size)) for part in (tilted, index * tilted)
        )
        s = abscissa + 2j * math.pi / size * np.arange(len(tail))
        weight = np.where(2 * np.arange(len(tail)) % size, 2, 1) / size
        log_g = np.expm1(-s) * tail
        return cls(s, log_g, s + log_g, 1 - np.exp(-s) * tail - np.expm1(-s) * moment, weight)

    def part(self, which: Mask | slice) -> Self:
        return type(self)(*(column[which] for column in self))

    def whole(self) -> Self:
        """Add the mirror image, and share the weights with it."""
        both = type(self)(*(np.concatenate([column, column.conj()]) for column in self))
        return both._replace(weight=both.weight / 2)


class Window:
    """The two circles, for capitals and horizons up to those given."""

    def __init__(
        self, model: CramerLundberg, step: float, rtol: float, capital: float, horizon: float
    ) -> None:
        law, self.step, self.speed = model.claims, step, model.premium / step
        whole = Ladder(law, max(capital, mesh.reach(law)) + step)
        self.root, self.decay = saddle.search(model, whole, capital, horizon, rtol)
        self.space = line_for(capital + step, self.decay, rtol, avoid=self.root.rho)
        self.time = self.root.line(horizon, rtol)
        middles = step * (np.arange(round(mesh.reach(law) / step)) + 0.5)
        self.survival = float(model.rate) / self.speed * law.sf(middles)

    @classmethod
    def if_suited(
        cls, model: CramerLundberg, rtol: float, capital: float, horizon: float
    ) -> Self | None:
        """Return a window, unless there is no lattice or it is too fine to be worth the work."""
        if not (step := _step(model.claims)) or model.premium * horizon < step / 100:
            return None
        window = cls(model, step, rtol, capital, horizon)
        if max(window.space.period, window.time.period) > MOST_POINTS * step:
            return None
        # The finer the lattice beside the claims, the less the general method misses.
        share = min(1, 100 * step / model.claims.mean())
        return window if window._pairs(horizon / windows.SPAN) <= share * MOST_PAIRS else None

    def refine(self, directions: Floats) -> bool:
        return False

    def solve(self, u: Floats, horizons: Floats) -> Trial:
        bound = np.exp(np.minimum(self.root.kappa * horizons[:, None] - self.decay * u, 600))
        if bound.max() < NEGLIGIBLE:
            return windows.nothing(bound, directions=1)
        z, w = self._circle(self.space.abscissa, self.space.period), self._time_circle(horizons[0])
        cells = np.reshape(np.meshgrid(u / self.step, horizons * self.speed), (2, -1))
        blocks = np.array_split(cells, 1 + bound.size // _CELLS_AT_ONCE, axis=1)
        value, noise = np.hstack([self._extract(z, w, *block) for block in blocks])
        floor = noise.reshape(bound.shape) + 100 * math.exp(-ALIASING) * bound
        return Trial(value.reshape(bound.shape), np.zeros((1, *bound.shape)), floor)

    def _pairs(self, horizon: float) -> int:
        """Return the work of one solve, in pairs of a z and a w."""
        z, w = self._circle(self.space.abscissa, self.space.period), self._time_circle(horizon)
        poles, points = (np.expm1(circle.kappa - w.kappa[0].real) for circle in (w, z))
        near = np.count_nonzero(np.abs(points) < _FAR * np.abs(poles).max())
        return int(near) * len(poles) + len(points) * 4 * _TERMS

    def _circle(self, abscissa: float, period: float) -> _Circle:
        size = fft.next_fast_len(math.ceil(period / self.step) + 8, real=True)
        return _Circle.upper_half(self.survival, abscissa * self.step, size)

    def _time_circle(self, horizon: float) -> _Circle:
        """Return the points that still count at the horizon."""
        w = self._circle(self.time.abscissa, self.time.period)
        looks = max(horizon * self.speed - 2, 0)
        return w.part((w.kappa.real - w.kappa[0].real) * looks > -ALIASING).whole()

    def _extract(self, z: _Circle, w: _Circle, u: Floats, t: Floats) -> Floats:
        """Return ψ and its rounding error at each pair of a capital and a horizon, in steps."""
        m = np.floor(u)[:, None]
        a = np.minimum(m + 1 - u[:, None], t[:, None])
        n, b = np.divmod(t[:, None] - a, 1)

        def ending(circle: _Circle) -> Complexes:
            return np.exp(b * circle.log_g) / -np.expm1(-circle.s)

        top = w.kappa[0].real
        in_time = np.exp(n * (w.kappa - top)) * w.slope * w.weight
        certain = in_time @ (-1 / np.expm1(-w.kappa))
        # 1/(z − v·g(z)) is exp(s + κ(ρ))/(exp κ(ρ) − exp κ(s)), here in units of exp(top).
        rows = np.array([in_time, in_time * ending(w)]) * np.exp(w.kappa - top)
        fractions = _Fractions(rows, np.expm1(w.kappa - top))
        value, size = np.zeros((2, len(u)))
        width = max(_ENTRIES_AT_ONCE // max(len(w.s), len(u)), 64)
        for start in range(0, len(z.s), width):
            some = z.part(slice(start, start + width))
            (plain, ended), moduli = fractions.at(np.expm1(some.kappa - top))
            scale = np.exp(m * some.s + n * top) * some.weight
            first, last = scale * np.exp(a * some.log_g + some.s), ending(some)
            terms = first * (ended - last * plain) - scale * certain[:, None] / np.expm1(-some.s)
            value += terms.real.sum(1)
            size += (np.abs(first) * (moduli[1] + np.abs(last) * moduli[0])).sum(1)
        exponents = np.abs(z.s[0]) * u + w.s[0].real * t
        return np.array([value, EPSILON * (16 + 4 * exponents) * size])


class _Fractions:
    """Sums of weight/(pole − x) along the last axis of the weights, for poles close to 0."""

    def __init__(self, weights: Complexes, poles: Complexes) -> None:
        self.weights, self.moduli, self.poles = weights, np.abs(weights), poles
        self.radius = max(float(np.abs(poles).max()), EPSILON)
        self.moments = weights @ np.vander(poles / self.radius, _TERMS, increasing=True)

    def at(self, x: Complexes) -> tuple[Complexes, Floats]:
        """Return the sums at each x, and those of the terms' sizes."""
        if np.abs(x).min() < _FAR * self.radius:
            kernel = 1 / (self.poles[:, None] - x)
            return self.weights @ kernel, self.moduli @ np.abs(kernel)
        powers = np.vander(self.radius / x, _TERMS, increasing=True).T
        return self.moments @ powers / -x, self.moduli.sum(-1, keepdims=True) / np.abs(x)


@lru_cache(maxsize=16)
def _step(law: Distribution) -> float | None:
    return series.span(law.atoms()[0], MOST_STEPS) if mesh.is_atomic(law) else None
